//! What `doctor` asks of Asterisk. It leaves the app with whoever has it.

use std::time::Duration;

use super::Exchange;
use super::ari::Failure;
use crate::base::{Msg, Result, msg};
use crate::procedure::call::DeskId;

const DIALPLAN_VERSION: &str = "2";
const MODULES: &str = include_str!("../../../deploy/asterisk/modules.conf");
/// Only some versions of Asterisk have these, and calls work without them there.
const OPTIONAL: [&str; 3] = ["res_geolocation.so", "res_pjsip_geolocation.so", "res_websocket_client.so"];
const TEST_RINGS_S: u32 = 20;
const LOOK_EVERY: Duration = Duration::from_millis(200);

fn explain(failure: Failure) -> Msg {
    match failure {
        Failure::Status(reqwest::StatusCode::UNAUTHORIZED) => msg!("doctor-pbx-secret"),
        Failure::Status(status) => msg!("doctor-unreachable", detail = format!("HTTP {}", status.as_u16())),
        Failure::Link(detail) => msg!("doctor-unreachable", detail = detail),
    }
}

impl Exchange {
    /// Whether Asterisk answers and takes the secret.
    pub async fn probe(&self) -> Result<()> {
        self.ari.probe().await.map_err(explain)
    }

    pub async fn check_modules(&self) -> Result<Msg> {
        let running = self.ari.running_modules().await.map_err(explain)?;
        let needed = MODULES.lines().filter_map(|line| line.strip_prefix("load = "));
        let is_missing =
            |name: &&str| !OPTIONAL.contains(name) && !running.iter().any(|module| module == name);
        match needed.filter(is_missing).collect::<Vec<_>>().as_slice() {
            [] => Ok(msg!("doctor-modules")),
            missing => Err(msg!("doctor-modules-missing", modules = missing.join(", "))),
        }
    }

    pub async fn check_dialplan(&self) -> Result<Msg> {
        let global = async |name| self.ari.global(name).await.map_err(explain);
        if global("NUE112_DIALPLAN").await? != DIALPLAN_VERSION {
            return Err(msg!("doctor-dialplan-old"));
        }
        if global("APP").await? != self.ari.app() {
            return Err(msg!("doctor-dialplan-app", app = self.ari.app()));
        }
        if global("PSAP2_112").await?.is_empty() {
            return Err(msg!("doctor-dialplan-lacks", name = "PSAP2_112"));
        }
        if global("DESK_PHONES").await?.is_empty() && global("BACKUP_PHONES").await?.is_empty() {
            return Err(msg!("doctor-dialplan-lacks", name = "DESK_PHONES, BACKUP_PHONES"));
        }
        Ok(msg!("doctor-dialplan"))
    }

    /// Rings a desk's phone, and has the dialplan play the waiting message to whoever answers. No card is made.
    pub async fn test_call(&self, desk: DeskId) -> Result<Msg> {
        let (channel, name) = (format!("nue112-test-{:x}", fastrand::u64(..)), desk.to_string());
        match self.ari.place_test_call(&channel, &self.numbers.of_desk(desk), TEST_RINGS_S).await {
            Err(Failure::Status(status)) if status.is_server_error() => {
                return Err(msg!("doctor-call-no-phone", desk = name));
            }
            placed => placed.map_err(explain)?,
        }
        for _ in 0..TEST_RINGS_S * 6 {
            match self.ari.channel(&channel).await {
                Ok(channel) if channel.dialplan.app_name == "MusicOnHold" => {
                    return Ok(msg!("doctor-call", desk = name));
                }
                Ok(_) => tokio::time::sleep(LOOK_EVERY).await,
                Err(Failure::Status(_)) => break,
                Err(failure) => return Err(explain(failure)),
            }
        }
        Err(msg!("doctor-call-unanswered", desk = name))
    }
}
