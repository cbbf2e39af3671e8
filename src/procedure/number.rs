//! What the network says about a call: the routing number (C2) and the caller id (C3).

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::base::text;

/// The emergency number that the caller dialled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "&'static str", try_from = "DialledAsWritten")]
pub enum Dialled {
    N112,
    N113,
    N115,
    N118,
}

impl Dialled {
    pub fn parse(text: &str) -> Option<Self> {
        [Self::N112, Self::N113, Self::N115, Self::N118].into_iter().find(|n| n.as_str() == text.trim())
    }

    pub fn as_str(self) -> &'static str {
        match self {
            Self::N112 => "112",
            Self::N113 => "113",
            Self::N115 => "115",
            Self::N118 => "118",
        }
    }
}

impl fmt::Display for Dialled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl From<Dialled> for &'static str {
    fn from(dialled: Dialled) -> Self {
        dialled.as_str()
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected 112, 113, 115 or 118")]
enum DialledAsWritten {
    Number(u64),
    Text(String),
}

impl TryFrom<DialledAsWritten> for Dialled {
    type Error = &'static str;

    fn try_from(written: DialledAsWritten) -> Result<Self, Self::Error> {
        let text = match written {
            DialledAsWritten::Number(number) => number.to_string(),
            DialledAsWritten::Text(text) => text,
        };
        Self::parse(&text).ok_or("expected 112, 113, 115 or 118")
    }
}

/// The called number as the network delivers it. Each part is absent when its form lacks it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct RoutingNumber {
    /// The telephone district that the call comes from, with its leading 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub district: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dialled: Option<Dialled>,
    /// Three digits that name the caller's network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub operator_id: Option<String>,
}

impl RoutingNumber {
    /// `C97` district dialled `9` operator, `C99` district dialled, or the dialled number alone.
    ///
    /// Only the district varies in length, so reading from the right is never ambiguous.
    pub fn parse(text: &str) -> Option<Self> {
        let text: String = text.split_whitespace().collect::<String>().to_ascii_uppercase();
        if let Some(dialled) = Dialled::parse(&text) {
            return Some(Self { dialled: Some(dialled), ..Self::default() });
        }
        let (form, digits) = text.split_at_checked(3).filter(|(_, digits)| all_digits(digits))?;
        let (rest, operator_id) = match form {
            "C97" => {
                let (rest, operator_id) = split_last(digits, 3)?;
                (rest.strip_suffix('9')?, Some(operator_id.to_owned()))
            }
            "C99" => (digits, None),
            _ => return None,
        };
        // The decree lets further short numbers, such as 114, use the same form.
        let (district, dialled) = split_last(rest, 3).filter(|(_, dialled)| dialled.starts_with("11"))?;
        let sound =
            (2..=4).contains(&district.len()) && district.starts_with('0') && !district.starts_with("00");
        sound.then(|| Self {
            district: Some(district.to_owned()),
            dialled: Dialled::parse(dialled),
            operator_id,
        })
    }
}

fn all_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn split_last(text: &str, count: usize) -> Option<(&str, &str)> {
    text.split_at_checked(text.len().checked_sub(count)?)
}

/// The longest international number.
pub const MAX_DIGITS: usize = 15;

/// Whether what a person wrote holds more than one number, which must not be run together: it has too
/// many digits, or a `/` that does not follow a prefix, as in `7001/7002` and `02 1234567/8`.
pub fn is_several(written: &str) -> bool {
    let digits = |text: &str| text.bytes().filter(u8::is_ascii_digit).count();
    let is_prefix = |start: &str| {
        let start: String = start.chars().filter(|c| c.is_ascii_digit() || *c == '+').collect();
        match start.strip_prefix('+').or_else(|| start.strip_prefix("00")) {
            Some(with_country) => with_country.len() <= 6,
            None => start.len() <= if start.starts_with('0') { 4 } else { 3 },
        }
    };
    digits(written) > MAX_DIGITS
        || written.rsplit_once('/').is_some_and(|(start, rest)| digits(rest) > 0 && !is_prefix(start))
}

/// What became of a number's leading zero in a spreadsheet, which takes bare digits for a quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zero {
    Intact,
    Restored,
    /// An old mobile of nine digits, as it was read, or else a district such as 0332.
    InDoubt,
}

/// The kind of line that a caller id belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Line {
    Mobile,
    Fixed,
    NoSim,
    Foreign,
    Unknown,
}

const MAX_CALLER_ID_CHARS: usize = 32;
/// No district has this prefix: networks give it to a phone that has no number of its own.
const NO_SIM_PREFIX: &str = "0160";
/// What exchanges write in place of a number.
const WITHHELD: [&str; 8] =
    ["anonymous", "anonimo", "unknown", "sconosciuto", "restricted", "unavailable", "private", "privato"];
/// The districts of three digits. Milano and Roma have two, and every other has four.
const THREE_DIGIT_DISTRICTS: [&str; 28] = [
    "010", "011", "015", "019", "030", "031", "035", "039", "040", "041", "045", "049", "050", "051", "055",
    "059", "070", "071", "075", "079", "080", "081", "085", "089", "090", "091", "095", "099",
];

/// A caller's number, spelled one way: national digits if Italian, `+` and digits if foreign,
/// empty if withheld. What is no number at all is kept as clean text.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "String")]
pub struct CallerId(String);

impl From<String> for CallerId {
    fn from(text: String) -> Self {
        Self::parse(&text)
    }
}

impl CallerId {
    pub fn parse(text: &str) -> Self {
        let text = text::tidy(text, MAX_CALLER_ID_CHARS).trim_end().to_owned();
        let compact: String = text.chars().filter(|c| !" -./()".contains(*c)).collect();
        if compact.is_empty() || WITHHELD.contains(&compact.to_lowercase().as_str()) {
            return Self::default();
        }
        let abroad = compact.strip_prefix('+').or_else(|| compact.strip_prefix("00"));
        let digits = abroad.unwrap_or(&compact);
        if !all_digits(digits) {
            return Self(text);
        }
        // Mobiles may begin with 39x, but have ten digits at most: only a longer number holds a country code.
        let national = digits.strip_prefix("39").filter(|rest| {
            let fixed = rest.starts_with('0') && !rest.starts_with("00");
            let mobile = rest.starts_with('3') && rest.len() <= 10;
            (fixed || mobile) && (abroad.is_some() || digits.len() > 10)
        });
        Self(match (national, abroad) {
            (Some(national), _) => national.to_owned(),
            (None, Some(_)) => format!("+{digits}"),
            (None, None) => compact,
        })
    }

    /// The number in a spreadsheet's cell. No mobile begins with 30, which is Brescia's district.
    pub fn from_cell(written: &str) -> (Self, Zero) {
        let is_like_mobile = written.starts_with('3') && !written.starts_with("30");
        match written.len() {
            _ if !all_digits(written) || written.starts_with('0') => (Self::parse(written), Zero::Intact),
            9 if is_like_mobile => (Self::parse(written), Zero::InDoubt),
            10 if is_like_mobile => (Self::parse(written), Zero::Intact),
            6..=10 => (Self::parse(&format!("0{written}")), Zero::Restored),
            _ => (Self::parse(written), Zero::Intact),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn line(&self) -> Line {
        let id = self.as_str();
        match id.strip_prefix('+') {
            Some(digits) if all_digits(digits) && !digits.starts_with("39") => Line::Foreign,
            _ if !all_digits(id) => Line::Unknown,
            _ if id.starts_with(NO_SIM_PREFIX) => Line::NoSim,
            _ if id.starts_with('0') && (6..=13).contains(&id.len()) => Line::Fixed,
            _ if id.starts_with('3') && (9..=10).contains(&id.len()) => Line::Mobile,
            _ => Line::Unknown,
        }
    }

    /// The number to call back, if there is one (C3).
    pub fn dialable(&self) -> Option<&str> {
        let digits = self.0.strip_prefix('+').unwrap_or(&self.0);
        let number = all_digits(digits) && digits.bytes().any(|digit| digit != b'0');
        (number && self.line() != Line::NoSim).then_some(self.as_str())
    }

    /// Whether both name one phone. A hidden number names none, and a phone with no SIM has its own id.
    pub fn is_same_phone(&self, other: &Self) -> bool {
        self == other && (self.dialable().is_some() || self.no_sim().is_some())
    }

    /// The operator id and the last seven digits of the IMEI of a phone with no SIM (C3).
    pub fn no_sim(&self) -> Option<(&str, &str)> {
        self.0
            .strip_prefix(NO_SIM_PREFIX)
            .filter(|rest| rest.len() == 10 && all_digits(rest))?
            .split_at_checked(3)
    }

    /// The digits with their country code, where the country is known.
    pub fn international(&self) -> Option<String> {
        match self.line() {
            Line::Mobile | Line::Fixed => Some(format!("39{}", self.0)),
            _ => self.0.strip_prefix('+').filter(|digits| all_digits(digits)).map(str::to_owned),
        }
    }

    /// In groups, to be read aloud: `333 000 0001`, `02 0000 0001`.
    pub fn spaced(&self) -> String {
        let id = self.as_str();
        let groups = match self.line() {
            Line::Mobile => vec![3, 3],
            Line::NoSim if self.no_sim().is_some() => vec![4, 3],
            Line::Fixed => {
                let district = match id {
                    _ if id.starts_with("02") || id.starts_with("06") => 2,
                    _ if THREE_DIGIT_DISTRICTS.iter().any(|district| id.starts_with(district)) => 3,
                    _ => 4,
                };
                match id.len().saturating_sub(district) {
                    0..=6 => vec![district],
                    local => vec![district, local - 4],
                }
            }
            _ => Vec::new(),
        };
        let mut chars = id.chars();
        let mut parts: Vec<String> =
            groups.into_iter().map(|size| chars.by_ref().take(size).collect()).collect();
        parts.push(chars.collect());
        parts.join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(text: &str) -> Option<String> {
        let number = RoutingNumber::parse(text)?;
        let parts = [number.district, number.dialled.map(|n| n.to_string()), number.operator_id];
        Some(parts.map(|part| part.unwrap_or("-".into())).join(" "))
    }

    #[test]
    fn c2_both_forms_give_district_dialled_number_and_operator() {
        for (text, expected) in [
            ("C97021129244", "02 112 244"),
            ("c97 0332 118 9 222", "0332 118 222"),
            ("C970111139112", "011 113 112"),
            ("C9701121159118", "0112 115 118"),
            ("C97021149244", "02 - 244"),
            ("C99011118", "011 118 -"),
            ("C990112112", "0112 112 -"),
            (" 115 ", "- 115 -"),
        ] {
            assert_eq!(parts(text).as_deref(), Some(expected), "{text}");
        }
    }

    #[test]
    fn c2_a_broken_routing_number_is_not_guessed() {
        for text in
            ["", "C97", "C9702112", "C97021128244", "C9721129244", "C9901234112", "C98021129244", "Cè7"]
        {
            assert_eq!(parts(text), None, "{text}");
        }
    }

    #[test]
    fn the_dialled_number_is_read_from_text_or_a_number() {
        let read: Vec<Dialled> = serde_json::from_str(r#"["113", 118]"#).unwrap();
        assert_eq!(serde_json::to_string(&read).unwrap(), r#"["113","118"]"#);
        assert!(serde_json::from_str::<Dialled>("114").is_err());
    }

    #[test]
    fn c3_a_phone_with_no_sim_cannot_be_called_back() {
        let id = CallerId::parse("+39 0160 244 1234567");
        assert_eq!((id.line(), id.dialable(), id.no_sim()), (Line::NoSim, None, Some(("244", "1234567"))));
        assert_eq!(CallerId::parse("0161000001").dialable(), Some("0161000001"));
    }

    #[test]
    fn one_phone_has_one_id() {
        for (spellings, line, spaced) in [
            (["3330000001", "+39 333 000 0001", "393330000001"], Line::Mobile, "333 000 0001"),
            (["3930000001", "00393930000001", "393930000001"], Line::Mobile, "393 000 0001"),
            (["02-00000001", "+390200000001", "390200000001"], Line::Fixed, "02 0000 0001"),
            (["0332/000001", "+390332000001", "(0332) 000001"], Line::Fixed, "0332 000001"),
            (["+447700900001", "00447700900001", "+44 7700 900001"], Line::Foreign, "+447700900001"),
            (["", "Anonymous", "\u{1b}"], Line::Unknown, ""),
        ] {
            for id in spellings.map(CallerId::parse) {
                assert_eq!((id.line(), id.spaced().as_str()), (line, spaced));
            }
        }
        assert_eq!(CallerId::parse("3930000001").international().as_deref(), Some("393930000001"));
        assert_eq!(CallerId::default().dialable(), None);
    }

    #[test]
    fn a_zero_that_a_spreadsheet_dropped_is_put_back_where_that_is_safe() {
        for (written, number, zero) in [
            ("200000001", "0200000001", Zero::Restored),
            ("300000001", "0300000001", Zero::Restored),
            ("31000002", "031000002", Zero::Restored),
            ("332000001", "332000001", Zero::InDoubt),
            ("3330000001", "3330000001", Zero::Intact),
            ("390200000001", "0200000001", Zero::Intact),
            ("7001", "7001", Zero::Intact),
        ] {
            assert_eq!(CallerId::from_cell(written), (CallerId(number.to_owned()), zero));
        }
    }

    #[test]
    fn two_numbers_are_told_from_one_with_a_slash() {
        for one in ["02/0000001", "0332 / 000001", "333/0000001", "+39 0332/000001", "0041 91/0000001", "n/d"]
        {
            assert!(!is_several(one), "{one}");
        }
        for two in ["7001/7002", "02 0000001/2", "02/000001/2", "02 000001 - 02 000002"] {
            assert!(is_several(two), "{two}");
        }
    }

    #[test]
    fn an_id_is_the_same_after_it_is_stored() {
        let mut random = fastrand::Rng::with_seed(3);
        let pieces = ["39", "0", "00", "+", "3", "0160", "1234", " ", "x", "è"];
        for _ in 0..20_000 {
            let text: String = (0..random.usize(..14)).map(|_| random.choice(pieces).unwrap()).collect();
            let id = CallerId::parse(&text);
            let stored: CallerId = serde_json::from_str(&serde_json::to_string(&id).unwrap()).unwrap();
            assert_eq!(stored, id, "{text}");
        }
    }
}
