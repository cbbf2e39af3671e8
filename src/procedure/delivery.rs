//! A sent card's way to each of its recipients.

use serde::{Deserialize, Serialize};

use crate::base::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DeliveryState {
    Sent,
    Accepted,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Delivery {
    pub to: String,
    pub state: DeliveryState,
    pub since: Time,
}
