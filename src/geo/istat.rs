//! The code that ISTAT gives each comune.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Six digits: three for the province and three for the comune.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Istat(u32);

impl Istat {
    /// Forgives the leading zeros that a spreadsheet drops. No comune need have the code.
    pub fn parse(text: &str) -> Option<Self> {
        let digits = text.trim();
        let sound = digits.len() <= 6 && digits.bytes().all(|byte| byte.is_ascii_digit());
        digits.parse().ok().filter(|code| sound && *code > 1000).map(Self)
    }
}

impl std::fmt::Display for Istat {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:06}", self.0)
    }
}

impl std::fmt::Debug for Istat {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Istat({self})")
    }
}

impl Serialize for Istat {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Istat {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        use serde::de::{Error, Unexpected};
        let text = String::deserialize(deserializer)?;
        Self::parse(&text)
            .ok_or_else(|| Error::invalid_value(Unexpected::Str(&text), &"a 6-digit ISTAT code"))
    }
}
