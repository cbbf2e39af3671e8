//! The configuration file's sections for the centre and its links. `deploy/config.toml` explains each.

use std::net::SocketAddr;
use std::num::{NonZeroU16, NonZeroU32};
use std::path::PathBuf;

use serde::Deserialize;

use crate::base::system::secret::Secret;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Serve {
    pub listen: Option<SocketAddr>,
    pub certificate: Option<PathBuf>,
    pub key: Option<PathBuf>,
    pub allow_plain_http: bool,
    pub session_minutes: Option<NonZeroU16>,
    pub hold_cards_after_s: Option<NonZeroU32>,
    pub retention_days: Option<NonZeroU16>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ced {
    pub url: String,
    #[serde(default)]
    pub client_id: String,
    pub password: Option<Secret>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Intake {
    pub token: Secret,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Gateway {
    pub url: String,
    pub token: Option<Secret>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pbx {
    pub url: String,
    #[serde(default = "Pbx::usual_name")]
    pub user: String,
    pub secret: Secret,
    #[serde(default = "Pbx::usual_name")]
    pub app: String,
    #[serde(default = "Pbx::usual_desk_endpoint")]
    pub desk_endpoint: String,
    #[serde(default = "Pbx::usual_backup_endpoint")]
    pub backup_endpoint: String,
    #[serde(default = "Pbx::usual_outgoing_endpoint")]
    pub outgoing_endpoint: String,
    #[serde(default = "Pbx::usual_caller_id")]
    pub caller_id: String,
    #[serde(default)]
    pub dial_example_numbers: bool,
}

impl Pbx {
    fn usual_name() -> String {
        "nue112".to_owned()
    }

    fn usual_desk_endpoint() -> String {
        "PJSIP/desk{desk}".to_owned()
    }

    fn usual_backup_endpoint() -> String {
        "PJSIP/backup{backup}".to_owned()
    }

    fn usual_outgoing_endpoint() -> String {
        "PJSIP/{number}@trunk".to_owned()
    }

    fn usual_caller_id() -> String {
        "112".to_owned()
    }
}
