//! MLP's spellings of coordinates, numbers, units and times. What is not understood is `None`.

use chrono::{FixedOffset, NaiveDateTime};

use crate::base::Time;

pub fn latitude(text: &str) -> Option<f64> {
    degrees(text, 'N', 'S').filter(|value| value.abs() <= 90.0)
}

pub fn longitude(text: &str) -> Option<f64> {
    degrees(text, 'E', 'W').filter(|value| value.abs() <= 180.0)
}

/// Signed decimal degrees, or degrees, minutes and seconds with a hemisphere before or after.
fn degrees(text: &str, positive: char, negative: char) -> Option<f64> {
    // No coordinate reaches a thousand, so a comma can only be a decimal one.
    let text = text.trim().to_ascii_uppercase().replace(',', ".");
    let lettered = |letter: char| text.strip_suffix(letter).or_else(|| text.strip_prefix(letter));
    let (sign, unsigned) = match lettered(negative).or_else(|| text.strip_prefix('-')) {
        Some(rest) => (-1.0, rest),
        None => (1.0, lettered(positive).or_else(|| text.strip_prefix('+')).unwrap_or(&text)),
    };
    let plain = |part: &str| number(part).filter(|_| part.bytes().all(|b| b.is_ascii_digit() || b == b'.'));
    let parts =
        unsigned.split(|c: char| c.is_whitespace() || "°'\":".contains(c)).filter(|part| !part.is_empty());
    let whole = |value: f64| value.fract() == 0.0;
    match *parts.map(plain).collect::<Option<Vec<f64>>>()? {
        [d] => Some(sign * d),
        [d, m] if whole(d) && m < 60.0 => Some(sign * (d + m / 60.0)),
        // Senders that round write 60 seconds.
        [d, m, s] if whole(d) && whole(m) && m < 60.0 && s <= 60.0 => {
            Some(sign * (d + m / 60.0 + s / 3600.0))
        }
        _ => None,
    }
}

pub fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

pub fn metres_per(unit: &str) -> Option<f64> {
    match unit.trim().to_ascii_lowercase().trim_end_matches('s') {
        "" | "m" | "meter" | "metre" | "metri" => Some(1.0),
        "km" | "kilometer" | "kilometre" => Some(1000.0),
        "ft" | "foot" | "feet" => Some(0.3048),
        _ => None,
    }
}

pub fn degrees_per(unit: &str) -> Option<f64> {
    match unit.trim().to_ascii_lowercase().trim_end_matches('s') {
        "" | "deg" | "degree" | "gradi" => Some(1.0),
        "rad" | "radian" | "radianti" => Some(1.0_f64.to_degrees()),
        _ => None,
    }
}

/// Whether a reference system, such as `www.epsg.org#4326`, is WGS 84 or within a metre or so of it.
pub fn is_wgs84(name: &str) -> bool {
    let code = name.trim().rsplit(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
    name.trim().is_empty() || ["4326", "4979", "4258", "6706", "84"].contains(&code)
}

/// `yyyyMMddhhmmss`, at an offset `hhmm` that may be unsigned or absent.
pub fn time(text: &str, utc_off: Option<&str>) -> Option<Time> {
    let text =
        Some(text.trim()).filter(|text| text.len() == 14 && text.bytes().all(|b| b.is_ascii_digit()))?;
    let offset: FixedOffset = match utc_off.unwrap_or_default() {
        "" | "0" | "Z" => FixedOffset::east_opt(0)?,
        odd if odd.trim_start_matches(['+', '-']).replace(':', "").len() != 4 => return None,
        signed if signed.starts_with(['+', '-']) => signed.parse().ok()?,
        unsigned => format!("+{unsigned}").parse().ok()?,
    };
    let local = NaiveDateTime::parse_from_str(text, "%Y%m%d%H%M%S").ok()?;
    Some(local.and_local_timezone(offset).single()?.to_utc())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_coordinate_is_read() {
        for text in
            ["45 30 00N", "045 29 60.0 n", "45 30N", "N45.5", "+45.5", "45,5", "45°30'0\"N", "\n45.5\n"]
        {
            assert!((latitude(text).unwrap() - 45.5).abs() < 1e-9, "{text}");
        }
        assert_eq!((latitude("-0 30 0"), longitude("009 15 00W")), (Some(-0.5), Some(-9.25)));
    }

    #[test]
    fn a_broken_coordinate_is_not_guessed() {
        for text in
            ["", "--45.1", "NaN", "inf", "91", "45 61 00N", "45 30 00E", "-45N", "-45S", "45.5 30", "4e1"]
        {
            assert_eq!(latitude(text), None, "{text}");
        }
    }

    #[test]
    fn the_offset_may_be_signed_unsigned_or_absent() {
        let hour = |offset| time("20260110110455", offset).map(|time| time.format("%H:%M").to_string());
        for (offset, expected) in
            [(Some("+0100"), "10:04"), (Some("0100"), "10:04"), (Some("-03:30"), "14:34")]
        {
            assert_eq!(hour(offset).as_deref(), Some(expected));
        }
        assert_eq!((hour(None).as_deref(), hour(Some("CET"))), (Some("11:04"), None));
        assert_eq!(time("20260230110455", None), None);
    }
}
