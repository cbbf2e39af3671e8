//! Coordinates as people type or paste them.

use super::{Point, utm};
use crate::base::{Result, msg};

pub const MAX_BYTES: usize = 2048;
/// In a map link, what comes just before a position. A pin outranks the middle of the view.
const LINK_MARKS: [&str; 15] = [
    "!3d",
    "mlat=",
    "?q=",
    "&q=",
    "query=",
    "destination=",
    "daddr=",
    "coordinate=",
    "/place/",
    "/search/",
    "geo:",
    "ll=",
    "center=",
    "cp=",
    "/@",
];

/// `None` if the text is not meant as coordinates.
pub fn parse(text: &str) -> Option<Result<Point>> {
    let text = Some(text.trim()).filter(|text| text.len() <= MAX_BYTES)?.to_lowercase();
    if is_link(&text) {
        return Some(in_link(&text).unwrap_or_else(|| Err(msg!("coordinates-link"))));
    }
    utm::parse(&text).or_else(|| typed(&text))
}

/// Whether the text begins as a link to a map does.
pub fn is_link(text: &str) -> bool {
    let text = text.trim_start().to_lowercase();
    ["geo:", "http://", "https://", "www.", "maps."].iter().any(|start| text.starts_with(start))
}

fn in_link(link: &str) -> Option<Result<Point>> {
    let link = percent_encoding::percent_decode_str(link).decode_utf8_lossy();
    let link = link
        .replace("!4d", ",")
        .replace("&mlon=", ",")
        .replace('~', ",")
        .replace('+', " ")
        .replace("loc:", "");
    let marked = LINK_MARKS.iter().filter_map(|mark| Some(link.rsplit_once(mark)?.1.to_owned()));
    let view = link.split_once("map=").and_then(|(_, rest)| Some(rest.split_once('/')?.1.replace('/', ",")));
    marked.chain(view).find_map(|rest| {
        let value = rest.split(['&', '/', '?', '#', ';', '!', '(']).next()?;
        let mut numbers = value.split(',').map(|part| part.trim().parse::<f64>().ok());
        match (numbers.next().flatten(), numbers.next().flatten()) {
            (Some(first), Some(second)) => Some(either_order(first, second)),
            _ => typed(value),
        }
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    /// With its place if it is marked: 0 for degrees, 1 for minutes, 2 for seconds.
    Number {
        value: f64,
        decimal: bool,
        place: Option<usize>,
    },
    /// A hemisphere, or the word for an axis.
    Axis {
        is_latitude: bool,
        negative: bool,
    },
    Separator,
}

fn tokens(text: &str) -> Option<Vec<Token>> {
    let text = text.replace(['′', '’', '‘', '´', '`'], "'").replace("''", "\"").replace(['−', '–'], "-");
    // Beside decimal points a comma separates; so does the middle one in 45,46,9,19.
    let text = match *text.split(',').collect::<Vec<_>>() {
        [a, b, c, d] if !text.contains('.') => format!("{a}.{b};{c}.{d}"),
        _ => text,
    };
    let comma_is_decimal = !text.contains('.');
    let (mut found, mut rest) = (Vec::new(), text.as_str());
    let is_digit = |c: char| c.is_ascii_digit();
    while let Some(first) = rest.chars().next() {
        let mut after = rest.strip_prefix(first)?;
        match first {
            '0'..='9' | '-' | '+' => {
                after = after.trim_start_matches(is_digit);
                let fraction = after.strip_prefix(if comma_is_decimal { ',' } else { '.' });
                let fraction = fraction.filter(|digits| digits.starts_with(is_digit));
                after = fraction.map_or(after, |digits| digits.trim_start_matches(is_digit));
                let value = rest.strip_suffix(after)?.replace(',', ".").parse().ok()?;
                found.push(Token::Number { value, decimal: fraction.is_some(), place: None });
            }
            'a'..='z' => {
                after = after.trim_start_matches(|c: char| c.is_ascii_lowercase());
                let (is_latitude, negative) = match rest.strip_suffix(after)? {
                    "n" | "nord" | "north" | "lat" | "latitudine" | "latitude" => (true, false),
                    "s" | "sud" | "south" => (true, true),
                    "e" | "est" | "east" | "lon" | "long" | "lng" | "longitudine" | "longitude" => {
                        (false, false)
                    }
                    "o" | "w" | "ovest" | "west" => (false, true),
                    _ => return None,
                };
                after = after.strip_prefix('.').unwrap_or(after);
                found.push(Token::Axis { is_latitude, negative });
            }
            '°' | 'º' | '˚' | '\'' | '"' | '″' | '”' | '“' => {
                let Token::Number { place, .. } = found.last_mut()? else { return None };
                *place = Some(if "°º˚".contains(first) { 0 } else { 1 + usize::from(first != '\'') });
            }
            ',' | ';' | '/' => found.push(Token::Separator),
            ':' | '=' | '(' | ')' | '[' | ']' => {}
            _ if first.is_whitespace() => {}
            _ => return None,
        }
        rest = after;
    }
    Some(found)
}

fn typed(text: &str) -> Option<Result<Point>> {
    let tokens = tokens(text)?;
    let count = |is: fn(&Token) -> bool| tokens.iter().filter(|token| is(token)).count();
    let numbers = count(|token| matches!(token, Token::Number { .. }));
    let is_meant = count(|token| matches!(token, Token::Number { place: Some(_), .. })) > 0
        || count(|token| matches!(token, Token::Number { decimal: true, .. })) > 1
        || count(|token| matches!(token, Token::Axis { .. })) > 1
        || (numbers == 6 && text.len() > 12);
    (is_meant && numbers > 1).then(|| pair(&tokens))
}

/// Where the second coordinate begins.
fn middle(tokens: &[Token]) -> Option<usize> {
    let at = |is: fn(&Token) -> bool| -> Vec<usize> {
        tokens.iter().enumerate().filter(|(_, token)| is(token)).map(|(index, _)| index).collect()
    };
    let numbers = at(|token| matches!(token, Token::Number { .. }));
    let axes = at(|token| matches!(token, Token::Axis { .. }));
    let degrees = at(|token| matches!(token, Token::Number { place: Some(0), .. }));
    match (&*axes, &*at(|token| *token == Token::Separator), &*degrees) {
        (_, &[separator], _) => Some(separator),
        (&[0, second], ..) if second + 1 < tokens.len() => Some(second),
        (&[first, _], ..) if first > 0 => Some(first + 1),
        (.., &[_, second]) => Some(second),
        _ => numbers.get(numbers.len() / 2).copied().filter(|_| numbers.len() % 2 == 0),
    }
}

fn pair(tokens: &[Token]) -> Result<Point> {
    let halves = middle(tokens).and_then(|middle| tokens.split_at_checked(middle));
    let (first, second) = halves.ok_or_else(|| msg!("coordinates-not-a-pair"))?;
    match (angle(first)?, angle(second)?) {
        ((first, None), (second, None)) => either_order(first, second),
        ((_, first), (_, second)) if first == second => Err(msg!("coordinates-not-a-pair")),
        ((lon, Some(false)), (lat, _)) | ((lon, _), (lat, Some(true))) => point(lat, lon),
        ((lat, _), (lon, _)) => point(lat, lon),
    }
}

/// Signed degrees, and whether they are a latitude if the text says.
fn angle(tokens: &[Token]) -> Result<(f64, Option<bool>)> {
    let (mut parts, mut axis, mut minus) = (Vec::new(), None, false);
    for token in tokens {
        match *token {
            Token::Number { value, place, .. } if place.is_none_or(|place| place == parts.len()) => {
                if value.is_sign_negative() && !parts.is_empty() {
                    return Err(msg!("coordinates-minutes"));
                }
                minus |= value.is_sign_negative();
                parts.push(value.abs());
            }
            Token::Axis { is_latitude, negative } if axis.is_none_or(|axis| axis == is_latitude) => {
                axis = Some(is_latitude);
                minus |= negative;
            }
            Token::Separator => {}
            _ => return Err(msg!("coordinates-not-a-pair")),
        }
    }
    let degrees = match *parts {
        [d] => d,
        [_, m] | [_, m, _] | [_, _, m] if m >= 60.0 => return Err(msg!("coordinates-minutes")),
        [d, m] if d.fract() == 0.0 => d + m / 60.0,
        [d, m, s] if d.fract() == 0.0 && m.fract() == 0.0 => d + m / 60.0 + s / 3600.0,
        _ => return Err(msg!("coordinates-not-a-pair")),
    };
    Ok((if minus { -degrees } else { degrees }, axis))
}

/// Whether the position is in the box that holds Italy and its seas.
pub(super) fn is_about_italy(lat: f64, lon: f64) -> bool {
    (35.0..=47.2).contains(&lat) && (6.5..=19.0).contains(&lon)
}

/// Latitude first, unless only the other order falls in Italy or its seas.
fn either_order(first: f64, second: f64) -> Result<Point> {
    match is_about_italy(second, first) {
        true => point(second, first),
        false => point(first, second),
    }
}

fn point(lat: f64, lon: f64) -> Result<Point> {
    match Point::new(lat, lon) {
        Some(_) if lat == 0.0 && lon == 0.0 => Err(msg!("mlp-zero-position")),
        Some(point) => Ok(point),
        None if lat.abs() <= 90.0 => Err(msg!("coordinates-longitude")),
        None => Err(msg!("coordinates-latitude")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SPELLINGS: &str = "45.51, 9.25|45,51 9,25|45,51, 9,25|45,51,9,25|9.25 45.51|45°30'36\"N 9°15'0\"E|\
        N 45º 30,6′ E 9º 15′|9°15'E 45°30’36''N|45 30 36 9 15 00|45°30.6' 9°15'|lat: 45.51 lon: 9.25|\
        geo:45.51,9.25,120;u=30|geo:0,0?q=45.51,9.25(Casa)|https://maps.example/?q=45.51%2C9.25&z=3|\
        https://maps.example/place/X/@45.1,9.1,17z/data=!3d45.51!4d9.25|https://maps.example/#map=17/45.51/9.25";

    #[test]
    fn every_usual_spelling_is_read() {
        for text in SPELLINGS.split('|') {
            let point = parse(text).and_then(Result::ok);
            assert!(point.is_some_and(|p| p.distance_m(Point { lat: 45.51, lon: 9.25 }) < 0.1), "{text}");
        }
        assert_eq!(parse("9.5S 45.5O"), Some(Ok(Point { lat: -9.5, lon: -45.5 })));
    }

    #[test]
    fn a_mistake_is_named_and_other_text_is_left_alone() {
        for (text, id) in [
            ("95.1 9.2", "coordinates-latitude"),
            ("45.1 190.2", "coordinates-longitude"),
            ("45°61' 9°10'", "coordinates-minutes"),
            ("45°30'N", "coordinates-not-a-pair"),
            ("45.1N 9.2N", "coordinates-not-a-pair"),
            ("https://maps.example/abc", "coordinates-link"),
        ] {
            assert_eq!(parse(text).unwrap().unwrap_err().id, id, "{text}");
        }
        for text in ["", "via 4 novembre 12", "12/14", "45,5", "2 e 4", "1° maggio", "A4 km 12,5"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    #[test]
    fn altered_text_gives_a_point_on_the_earth_or_none() {
        let (mut random, pool) = (fastrand::Rng::with_seed(112), SPELLINGS.chars().collect::<Vec<_>>());
        for text in SPELLINGS.split('|').cycle().take(3000) {
            let alter = |c| if random.u8(..10) == 0 { *random.choice(&pool).unwrap() } else { c };
            let text: String = text.chars().map(alter).collect();
            assert!(parse(&text).and_then(Result::ok).is_none_or(Point::is_valid), "{text}");
        }
    }
}
