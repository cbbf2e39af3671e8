//! What a screen says of the last key.

use crate::base::Msg;

/// A remark on the last key. It stays until the next action.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub text: Msg,
    pub is_refusal: bool,
}

impl Notice {
    pub fn refusal(why: Msg) -> Option<Self> {
        Some(Self { text: why, is_refusal: true })
    }

    pub fn remark(text: Msg) -> Option<Self> {
        Some(Self { text, is_refusal: false })
    }
}
