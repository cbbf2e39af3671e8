//! What one attempt to deliver a card came to.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::base::message::Arg;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Receipt {
    Accepted,
    /// The receiver has a card of this number already.
    Duplicate,
    Refused(String),
    /// No answer, or none that could be understood.
    Fault(DeliveryFault),
    /// The directory has no address for this recipient.
    NoEndpoint,
}

impl Receipt {
    /// Whether the attempt is known not to have left the card with the receiver.
    pub(super) fn is_turned_away(&self) -> bool {
        match self {
            Self::Accepted | Self::Duplicate => false,
            Self::Refused(_) | Self::NoEndpoint => true,
            Self::Fault(DeliveryFault::NoConnection { .. }) => true,
            Self::Fault(DeliveryFault::Unclear { status, .. }) => (400..500).contains(status),
            Self::Fault(DeliveryFault::NoAnswer { .. }) => false,
        }
    }
}

/// The log and the API hold it as the text that people are shown.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub enum DeliveryFault {
    /// Nothing was sent.
    NoConnection { cause: String },
    /// An HTTP answer that neither accepts nor refuses, with its `GestContattoResult` if it has one.
    Unclear { status: u16, result: Option<String> },
    /// The card may have gone, but no whole answer came back.
    NoAnswer { cause: String },
}

const NO_CONNECTION: &str = "no connection: ";
const BEFORE_STATUS: &str = "HTTP ";
const BEFORE_RESULT: &str = ", GestContattoResult: ";

impl fmt::Display for DeliveryFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoConnection { cause } => write!(f, "{NO_CONNECTION}{cause}"),
            Self::Unclear { status, result: None } => write!(f, "{BEFORE_STATUS}{status}"),
            Self::Unclear { status, result: Some(result) } => {
                write!(f, "{BEFORE_STATUS}{status}{BEFORE_RESULT}{result}")
            }
            Self::NoAnswer { cause } => f.write_str(cause),
        }
    }
}

/// Reads what `Display` wrote. Any other text is kept as it is, and claims nothing about the card.
impl From<String> for DeliveryFault {
    fn from(text: String) -> Self {
        if let Some(cause) = text.strip_prefix(NO_CONNECTION) {
            return Self::NoConnection { cause: cause.to_owned() };
        }
        let (head, result) = match text.split_once(BEFORE_RESULT) {
            Some((head, result)) => (head, Some(result.to_owned())),
            None => (text.as_str(), None),
        };
        let status = head.strip_prefix(BEFORE_STATUS).and_then(|digits| digits.parse().ok());
        let unclear = status.map(|status| Self::Unclear { status, result });
        unclear.filter(|fault| fault.to_string() == text).unwrap_or(Self::NoAnswer { cause: text })
    }
}

impl From<DeliveryFault> for String {
    fn from(fault: DeliveryFault) -> Self {
        fault.to_string()
    }
}

impl From<&DeliveryFault> for Arg {
    fn from(fault: &DeliveryFault) -> Self {
        fault.to_string().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_fault_keeps_its_text_and_its_meaning() {
        for (text, is_turned_away) in [
            ("no connection: Connection refused (os error 111)", true),
            ("HTTP 404", true),
            ("HTTP 400, GestContattoResult: a, GestContattoResult: b", true),
            ("HTTP 200, GestContattoResult: -", false),
            ("HTTP 504", false),
            ("HTTP 0404", false),
            ("HTTP", false),
            ("time-out", false),
            ("", false),
        ] {
            let stored = serde_json::json!({ "fault": text });
            let receipt: Receipt = serde_json::from_value(stored.clone()).unwrap();
            assert_eq!(receipt.is_turned_away(), is_turned_away, "{text}");
            assert_eq!(serde_json::json!(receipt), stored);
        }
    }
}
