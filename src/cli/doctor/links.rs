//! Checks of each configured connection. None sends a card or a query, or takes the phones from a centre.
//! A phone rings only for `--test-call`.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join_all;
use serde::Deserialize;

use super::{Args, Finding};
use crate::base::system::clock;
use crate::base::{Msg, Result, Time, msg, text};
use crate::cli::context::Context;
use crate::procedure::call::DeskId;
use crate::service::adapters::{Links, http};
use crate::service::pbx::Exchange;

const PATIENCE: Duration = Duration::from_secs(3);
const MAX_HEALTH_BYTES: usize = 64 << 10;
const MAX_NAME_CHARS: usize = 40;
/// Past this, a desk shows waiting times that are visibly wrong.
const MAX_SKEW_S: i64 = 2;

#[derive(Deserialize)]
struct Health {
    role: String,
    time: Time,
    links: Option<BTreeMap<String, bool>>,
}

pub fn check(context: &Context, args: &Args) -> Result<Vec<Finding>> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(|error| msg!("file-system-error", detail = error.to_string()))?;
    let allows_plain = args.allow_plain_http || context.config.serve.allow_plain_http;
    let nodes = if args.centre.is_empty() { &context.config.centres } else { &args.centre };
    let mut findings: Vec<_> = runtime
        .block_on(join_all(nodes.iter().map(|url| node(context, url, allows_plain))))
        .into_iter()
        .flatten()
        .collect();
    findings.extend(runtime.block_on(outside(context, args, allows_plain)));
    // A name that is still being resolved must not hold up the report.
    runtime.shutdown_background();
    Ok(findings)
}

async fn node(context: &Context, address: &str, allows_plain: bool) -> Vec<Finding> {
    let (address, health) = match health(context, address, allows_plain).await {
        Ok(answer) => answer,
        Err(cause) => return vec![Finding::of("centre", Err(cause), msg!("doctor-mend-link"))],
    };
    let at = |cause: Msg| msg!("link-at", address = &address, cause = cause);
    let down = health.links.into_iter().flatten().filter(|(_, is_up)| !is_up);
    let down: Vec<_> = down.map(|(name, _)| text::tidy(&name, MAX_NAME_CHARS)).collect();
    let mut findings = vec![match (down.is_empty(), health.role.as_str()) {
        (true, "active") => Finding::ok("centre", at(msg!("doctor-active"))),
        (true, _) => Finding::ok("centre", at(msg!("doctor-standby"))),
        (false, _) => {
            let found = at(msg!("doctor-links-down", links = down.join(", ")));
            Finding::warning("centre", found, msg!("doctor-mend-centre"))
        }
    }];
    let skew = (clock::now() - health.time).num_seconds().abs();
    if skew > MAX_SKEW_S {
        findings.push(Finding::warning(
            "clock",
            at(msg!("doctor-skew", seconds = skew)),
            msg!("doctor-mend-clock"),
        ));
    }
    findings
}

async fn health(context: &Context, address: &str, allows_plain: bool) -> Result<(String, Health)> {
    let mut url = http::checked_url(address, allows_plain)?;
    url.set_path(&format!("{}/health", url.path().trim_end_matches('/')));
    let origin = url.origin().ascii_serialization();
    let at = |cause: Msg| msg!("link-at", address = &origin, cause = cause);
    let response = http::client(context.config.ca_file.as_deref())?.get(url).timeout(PATIENCE).send().await;
    let response =
        response.map_err(|error| at(msg!("doctor-unreachable", detail = http::explain(&error))))?;
    let body = http::read_bounded(response, MAX_HEALTH_BYTES).await.map_err(at)?;
    let health = serde_json::from_slice(&body).map_err(|_| at(msg!("link-not-a-centre")))?;
    Ok((origin, health))
}

/// The PBX, the CED, the text gateway and the PSAP2s.
async fn outside(context: &Context, args: &Args, allows_plain: bool) -> Vec<Finding> {
    // A site that does not load has been reported already.
    let Ok(site) = context.site().map(Arc::new) else { return Vec::new() };
    let (config, ca_file) = (&context.config, context.config.ca_file.as_deref());
    let exchange = config.pbx.as_ref().map(|pbx| Exchange::new(pbx, &site, ca_file, allows_plain));
    let mut findings = match exchange.or(args.test_call.map(|_| Err(msg!("doctor-no-pbx")))) {
        Some(exchange) => pbx(exchange, args.test_call.map(DeskId)).await,
        None => Vec::new(),
    };
    let (ced, gateway) = (config.ced.as_ref(), config.text_gateway.as_ref());
    let intake = config.intake.as_ref().map(|intake| intake.token.reveal()).transpose();
    if let Err(cause) = intake.and_then(|_| Links::live(site.clone(), ced, gateway, ca_file, allows_plain)) {
        findings.push(Finding::of("links", Err(cause), msg!("doctor-mend-file")));
        return findings;
    }
    let own = [("ced", ced.map(|ced| &ced.url)), ("gateway", gateway.map(|gateway| &gateway.url))];
    let psaps = site.directory.all().iter().map(|psap| ("psap", psap.endpoint.as_ref()));
    let mut ports = BTreeMap::new();
    for (check, url) in own.into_iter().chain(psaps) {
        if let Some(url) = url.and_then(|url| http::checked_url(url, true).ok()) {
            let port = url.port_or_known_default().unwrap_or_default();
            ports.insert(
                (check, url.origin().ascii_serialization()),
                format!("{}:{port}", url.host_str().unwrap_or_default()),
            );
        }
    }
    findings.extend(join_all(ports.iter().map(|((check, origin), port)| knock(check, origin, port))).await);
    findings
}

async fn pbx(exchange: Result<Exchange>, test_call: Option<DeskId>) -> Vec<Finding> {
    let reached = async {
        let exchange = exchange?;
        exchange.probe().await.map(|()| exchange)
    };
    let exchange = match reached.await {
        Ok(exchange) => exchange,
        Err(cause) => return vec![Finding::of("pbx", Err(cause), msg!("doctor-mend-link"))],
    };
    let mut findings = vec![
        Finding::ok("pbx", msg!("doctor-pbx")),
        Finding::of("modules", exchange.check_modules().await, msg!("doctor-mend-asterisk")),
        Finding::of("dialplan", exchange.check_dialplan().await, msg!("doctor-mend-asterisk")),
    ];
    if let Some(desk) = test_call {
        findings.push(Finding::of("call", exchange.test_call(desk).await, msg!("doctor-mend-phone")));
    }
    findings
}

/// Opens a connection and closes it, with nothing sent.
async fn knock(check: &'static str, origin: &str, host_and_port: &str) -> Finding {
    let outcome = match tokio::time::timeout(PATIENCE, tokio::net::TcpStream::connect(host_and_port)).await {
        Ok(Ok(_)) => Ok(msg!("doctor-port-open")),
        Ok(Err(error)) => Err(msg!("doctor-unreachable", detail = error.to_string())),
        Err(_) => Err(msg!("doctor-unreachable", detail = "time-out")),
    };
    let at = |cause: Msg| msg!("link-at", address = origin, cause = cause);
    Finding::of(check, outcome.map(at).map_err(at), msg!("doctor-mend-link"))
}
