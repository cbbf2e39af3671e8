//! What the police keep up to date: zone plans and the alarm register (R12). No route reads them back.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use axum::Json;
use axum::extract::{FromRequest, Query, Request, State};
use axum::http::StatusCode;

use super::access::Session;
use super::{Body, Failure, Node, blocking, bytes};
use crate::base::{Lang, Msg, Result, msg};
use crate::centre::{Input, Registers};
use crate::geo;
use crate::procedure::fact::Fact;
use crate::service::accounts::Role;
use crate::store::Documents;
use crate::store::imported::{ALARMS, ZONES};
use crate::wire::{alarm_register, zone_plan};

pub const MAX_BYTES: usize = 16 << 20;
const ORIGIN: &str = "upload";

type Options = HashMap<String, String>;
type Answer = std::result::Result<Json<serde_json::Value>, Failure>;

struct Taken {
    accepted: usize,
    rejected: Vec<Msg>,
    warnings: Vec<Msg>,
}

pub async fn zones(
    State(node): State<Arc<Node>>,
    session: Session,
    Query(options): Query<Options>,
    request: Request,
) -> Answer {
    upload(node, session, ZONES, request, move |documents, body| {
        let list = |name: &str| {
            options.get(name).into_iter().flat_map(|v| v.split(',')).map(str::to_owned).collect()
        };
        let options = zone_plan::Options {
            origin: ORIGIN.into(),
            comune: options
                .get("comune")
                .map(|name| geo::comune_named(name))
                .transpose()?
                .map(|comune| comune.istat),
            agency_from: options.get("agency-from").cloned(),
            ps: list("ps"),
            cc: list("cc"),
            default_agency: options.get("default-agency").map(|name| zone_plan::force(name)).transpose()?,
        };
        let (plans, findings) = zone_plan::read(body, &options)?;
        if findings.accepted > 0 {
            documents.update(ZONES, |stored: &mut crate::procedure::zones::Zones| stored.admit(plans))?;
        }
        Ok(Taken { accepted: findings.accepted, rejected: findings.rejected, warnings: findings.warnings })
    })
    .await
}

pub async fn alarms(
    State(node): State<Arc<Node>>,
    session: Session,
    Query(options): Query<Options>,
    request: Request,
) -> Answer {
    upload(node, session, ALARMS, request, move |documents, body| {
        let mut reading = alarm_register::Reading::default();
        alarm_register::read(body, Path::new(ORIGIN), &mut reading)?;
        if reading.accepted > 0 {
            let replace = options.get("replace").is_some_and(|value| value == "true");
            documents.update(ALARMS, |stored| reading.apply(stored, replace))?;
        }
        Ok(Taken { accepted: reading.accepted, rejected: reading.rejected, warnings: reading.warnings })
    })
    .await
}

async fn upload(
    node: Arc<Node>,
    session: Session,
    register: &'static str,
    request: Request,
    take: impl FnOnce(&Documents, &[u8]) -> Result<Taken> + Send + 'static,
) -> Answer {
    session.require(&[Role::Police, Role::Admin])?;
    // A drill shares the live centre's registers.
    if node.practice {
        return Err(Failure(StatusCode::FORBIDDEN, msg!("api-not-in-drill")));
    }
    let _one_at_a_time = node.uploading.lock().await;
    let body = bytes(Body::from_request(request, &()).await.unwrap_or_else(|never| match never {}))?;
    let documents = node.documents.clone();
    let done = blocking(move || Ok((take(&documents, &body)?, Registers::load(&documents)?))).await?;
    let (taken, registers) = done.map_err(|why| Failure(StatusCode::UNPROCESSABLE_ENTITY, why))?;
    if taken.accepted == 0 {
        let why = taken.rejected.into_iter().next().unwrap_or_else(|| msg!("file-empty"));
        return Err(Failure(StatusCode::UNPROCESSABLE_ENTITY, why));
    }
    session.active.inbox.put(Input::Registers(registers));
    session.trace(Fact::Uploaded { register: register.to_owned(), entries: taken.accepted });
    let words = |messages: &[Msg]| messages.iter().map(|message| message.text(Lang::En)).collect::<Vec<_>>();
    Ok(Json(
        serde_json::json!({ "accepted": taken.accepted, "rejected": words(&taken.rejected), "warnings": words(&taken.warnings) }),
    ))
}
