//! Advanced Mobile Location (ETSI TS 103 625): the position that a phone sends by SMS or HTTPS.

use chrono::{DateTime, TimeDelta};

use super::mlp::shapes::MAX_LENGTH_M;
use super::mlp::{MAX_REMARKS, MAX_TEXT_CHARS, values};
use crate::base::{Msg, Result, Time, msg, text};
use crate::geo::{Point, Shape};
use crate::procedure::location::{Findings, Fix, Handset};

const HEADER: &str = "A\"ML=";

/// An SMS of version 2. An area that is no circle is sent as the circle that holds it.
pub fn encode(fix: &Fix, language: Option<&str>) -> String {
    let mut fields = vec![format!("{HEADER}2;en=112")];
    fields.extend(fix.time.map(|time| format!("et={};lt=0", time.timestamp())));
    let radius = fix.shape.as_ref().and_then(Shape::radius_m).unwrap_or_default();
    fields.push(match fix.point() {
        Some(Point { lat, lon }) => format!("lo={lat:.5},{lon:.5},{radius:.1};ls=G"),
        None => "ls=N".to_owned(),
    });
    fields.extend(fix.confidence.map(|percent| format!("lc={percent}")));
    fields.extend(language.and_then(language_tag).map(|tag| format!("lg={tag}")));
    fields.join(";")
}

/// The text of a data SMS, which is packed seven bits to a character, low bit first.
pub(super) fn unpack(bytes: &[u8]) -> Option<String> {
    let bits: Vec<u8> = bytes.iter().flat_map(|byte| (0..8).map(move |bit| (byte >> bit) & 1)).collect();
    let septet = |bits: &[u8]| char::from(bits.iter().rev().fold(0, |code, bit| (code << 1) | bit));
    Some(bits.chunks_exact(7).map(septet).collect::<String>()).filter(|text| text.starts_with(HEADER))
}

/// `None` if the text is neither an AML SMS nor an AML form.
pub(super) fn decode(text: &str) -> Option<Result<Findings>> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || c.is_control());
    let Some(body) = text.strip_prefix(HEADER) else {
        let fields = Fields::new(form_urlencoded::parse(text.as_bytes()));
        let is_aml = |(name, _): &(String, String)| {
            ["v", "emergency_number"].contains(&name.as_str())
                || ["location_", "device_", "cell_"].iter().any(|start| name.starts_with(start))
        };
        return (text.contains('=') && fields.left.iter().any(is_aml)).then(|| Ok(fields.form()));
    };
    let (version, body) = body.split_once(';').unwrap_or((body, ""));
    let fields = Fields::new(body.split(';').map(|field| field.split_once('=').unwrap_or(("?", field))));
    Some(match version.trim() {
        "1" => Ok(fields.sms_1()),
        "2" => Ok(fields.sms_2()),
        other => Err(msg!("aml-version", version = text::tidy(other, 20))),
    })
}

/// The fields not yet read, and what has been found in the others.
struct Fields {
    left: Vec<(String, String)>,
    found: Findings,
}

impl Fields {
    fn new<T: AsRef<str>>(pairs: impl Iterator<Item = (T, T)>) -> Self {
        let tidy = |(name, value): (T, T)| {
            (text::tidy(name.as_ref(), 40).to_lowercase(), text::tidy(value.as_ref(), MAX_TEXT_CHARS))
        };
        let left = pairs.map(tidy).filter(|(_, value)| !value.is_empty()).collect();
        Self { left, found: Findings::default() }
    }

    fn take(&mut self, name: &str) -> Option<String> {
        let index = self.left.iter().position(|(key, _)| key == name)?;
        Some(self.left.remove(index).1)
    }

    fn read<T>(&mut self, name: &str, parse: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let raw = self.take(name)?;
        let value = parse(&raw);
        self.found.problems.extend(value.is_none().then(|| broken(name, &raw)));
        value
    }

    /// The method stays among the extras.
    fn says_no_fix(&self, method: &str) -> bool {
        self.left.iter().any(|(name, value)| name == method && value.eq_ignore_ascii_case("N"))
    }

    fn shape(&mut self, lat: &str, lon: &str, radius: &str) -> Option<Shape> {
        let (north, east, size) = (self.take(lat), self.take(lon), self.take(radius));
        north.as_ref().or(east.as_ref())?;
        let raw = [north, east, size].map(Option::unwrap_or_default);
        self.circle([lat, lon, radius], raw.each_ref().map(String::as_str))
    }

    fn circle(&mut self, names: [&str; 3], [lat, lon, radius]: [&str; 3]) -> Option<Shape> {
        let [lat_name, lon_name, radius_name] = names;
        let within = |raw, limit: f64| values::number(raw).filter(|degrees| degrees.abs() <= limit);
        let Some((north, east)) = within(lat, 90.0).zip(within(lon, 180.0)) else {
            self.found.problems.push(broken(&format!("{lat_name}, {lon_name}"), &format!("{lat}, {lon}")));
            return None;
        };
        let centre = Point::new(north, east).filter(|_| north != 0.0 || east != 0.0)?;
        Some(match values::number(radius) {
            Some(radius_m) if radius_m > 0.0 && radius_m <= MAX_LENGTH_M => {
                Shape::Circle { centre, radius_m }
            }
            size => {
                // Zero means that the accuracy is unknown.
                let cause = (size != Some(0.0) && !radius.is_empty()).then(|| broken(radius_name, radius));
                self.found.problems.extend(cause.map(|cause| msg!("mlp-centre-only", cause = cause)));
                Shape::Point { point: centre }
            }
        })
    }

    fn sms_1(mut self) -> Findings {
        // The stated length is often wrong, but a message that ends inside its position was cut short.
        let is_cut = self.left.last().is_some_and(|(name, _)| ["lt", "lg"].contains(&name.as_str()));
        self.take("ml");
        let shape = self.shape("lt", "lg", "rd").filter(|_| !self.says_no_fix("pm"));
        let time = self.read("top", |raw| values::time(raw, None));
        let (confidence, imei) = (self.read("lc", percent), self.take("ei"));
        let mut found = self.finish(shape, time, confidence, Handset { imei, ..Handset::default() });
        found.fixes.iter_mut().for_each(|fix| fix.untrusted = is_cut);
        found.problems.extend(is_cut.then(|| msg!("aml-cut-short")));
        found
    }

    fn sms_2(mut self) -> Findings {
        self.take("ml");
        let shape = self.take("lo").filter(|_| !self.says_no_fix("ls")).and_then(|raw| {
            let mut parts = raw.splitn(3, ',');
            self.circle(["lo[1]", "lo[2]", "lo[3]"], [(); 3].map(|()| parts.next().unwrap_or_default()))
        });
        let called = self.read("et", |raw| instant(raw.parse::<i64>().ok()?.checked_mul(1000)?));
        let offset = self.read("lt", |raw| TimeDelta::try_seconds(raw.parse::<i32>().ok()?.into()));
        let time = called.and_then(|called| called.checked_add_signed(offset.unwrap_or_default()));
        let confidence = self.read("lc", percent);
        let handset =
            Handset { number: None, imei: self.take("ei"), language: self.read("lg", language_tag) };
        self.finish(shape, time, confidence, handset)
    }

    fn form(mut self) -> Findings {
        self.left.retain(|(name, _)| !["v", "hmac"].contains(&name.as_str()));
        let shape = self.shape("location_latitude", "location_longitude", "location_accuracy");
        let time = self.read("location_time", |raw| instant(raw.parse().ok()?));
        let confidence = self.read("location_certainty", percent).or_else(|| {
            let scaled = |number: f64| if number <= 1.0 { number * 100.0 } else { number };
            self.read("location_confidence", |raw| percent(&scaled(values::number(raw)?).to_string()))
        });
        let language = self.read("device_languages", language_tag);
        let handset =
            Handset { number: self.take("device_number"), imei: self.take("device_imei"), language };
        self.finish(shape, time, confidence, handset)
    }

    fn finish(
        mut self,
        shape: Option<Shape>,
        time: Option<Time>,
        percent: Option<u8>,
        handset: Handset,
    ) -> Findings {
        let confidence =
            percent.filter(|percent| *percent > 0 && matches!(shape, Some(Shape::Circle { .. })));
        let time = time.filter(|time| *time != Time::default());
        self.found.fixes.extend(shape.map(|shape| Fix::new(Some(shape), None, time, confidence)));
        self.found.problems.extend((self.left.len() > MAX_REMARKS).then(|| msg!("mlp-over-limit")));
        self.left.truncate(MAX_REMARKS);
        Findings { extras: self.left, handset: Box::new(handset), ..self.found }
    }
}

fn broken(name: &str, raw: &str) -> Msg {
    msg!("mlp-broken-value", element = name, raw = text::tidy(raw, 60))
}

/// From 1970 to 2100.
fn instant(millis: i64) -> Option<Time> {
    DateTime::from_timestamp_millis(millis).filter(|_| (0..4_102_444_800_000).contains(&millis))
}

fn percent(raw: &str) -> Option<u8> {
    values::number(raw).filter(|percent| (0.0..=100.0).contains(percent)).map(|percent| percent.round() as u8)
}

/// The first of a list such as `de-AT,en`.
fn language_tag(list: &str) -> Option<String> {
    let tag = list.split(',').next()?.trim().replace('_', "-");
    ((2..=35).contains(&tag.len()) && tag.chars().all(|c| c.is_ascii_alphanumeric() || c == '-'))
        .then_some(tag)
}
