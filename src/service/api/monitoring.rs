//! Health and Prometheus metrics. They need no sign-in, and hold only counts.

use std::fmt::Write;
use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;

use super::Node;
use crate::base::system::clock;
use crate::protocol::Health;

const COUNTERS: [(&str, &str); 6] = [
    ("calls", "Calls that have arrived"),
    ("cards_sent", "Cards handed over"),
    ("ced_queries", "Queries to the CED"),
    ("ced_failures", "Queries to the CED that got no answer in time"),
    ("deliveries_accepted", "Deliveries that a receiver accepted"),
    ("deliveries_failed", "Attempts to deliver that failed or were refused"),
];

fn links(health: &Health) -> [(&'static str, bool); 5] {
    [
        ("archive", health.archive_fault.is_none()),
        ("ced", !health.ced_down),
        ("pbx", !health.pbx_down),
        ("recorder", !health.recorder_down),
        ("psap2", !health.psap_down),
    ]
}

pub async fn health(State(node): State<Arc<Node>>) -> impl IntoResponse {
    let board = node.active().ok().map(|active| active.hub.watch_board().borrow().clone());
    let links = board.as_ref().map(|board| std::collections::BTreeMap::from(links(&board.health)));
    let (status, role) = if board.is_some() {
        (StatusCode::OK, "active")
    } else {
        (StatusCode::SERVICE_UNAVAILABLE, "standby")
    };
    let version = env!("CARGO_PKG_VERSION");
    (
        status,
        Json(
            serde_json::json!({ "role": role, "node": node.id, "version": version, "site": node.site, "practice": node.practice, "time": clock::now(), "links": links }),
        ),
    )
}

pub async fn metrics(State(node): State<Arc<Node>>) -> impl IntoResponse {
    let mut text = String::new();
    let mut add = |name: &str, kind: &str, help: &str, value: u64| {
        writeln!(text, "# HELP nue112_{name} {help}.\n# TYPE nue112_{name} {kind}\nnue112_{name} {value}")
            .ok();
    };
    let active = node.active().ok();
    add("active", "gauge", "1 on the node that serves the room", active.is_some().into());
    if let Some(hub) = active.map(|active| active.hub.clone()) {
        let board = hub.watch_board().borrow().clone();
        let longest = board.queue.first().map_or(0, |waiting| (clock::now() - waiting.since).num_seconds());
        add(
            "longest_wait_seconds",
            "gauge",
            "The wait of the oldest call in the queue",
            longest.try_into().unwrap_or(0),
        );
        let gauges = [
            ("desks", "Desks connected", hub.connected()),
            ("desks_in_call", "Desks with a call", board.in_call.len()),
            ("queue", "Calls waiting", board.queue.len()),
            ("parked", "Callers parked", board.parked.len()),
            ("callbacks_owed", "Callbacks on the shared list", board.callbacks.len()),
            ("undelivered", "Deliveries being retried or held", board.undelivered.len()),
        ];
        gauges.into_iter().for_each(|(name, help, value)| add(name, "gauge", help, value as u64));
        links(&board.health)
            .into_iter()
            .for_each(|(name, is_up)| add(&format!("{name}_up"), "gauge", "1 while it works", is_up.into()));
        COUNTERS
            .into_iter()
            .for_each(|(name, help)| add(&format!("{name}_total"), "counter", help, hub.counted(name)));
    }
    ([(header::CONTENT_TYPE, "text/plain; version=0.0.4")], text)
}
