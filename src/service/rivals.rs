//! A node without its database asks the other nodes whether one of them has become active.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join_all;
use serde_json::Value;
use tokio::runtime::Handle;

use super::adapters::http;
use super::api::Node;
use super::node::FindRival;
use crate::base::Result;

const PATIENCE: Duration = Duration::from_millis(500);
const MAX_HEALTH_BYTES: usize = 64 << 10;

/// `configured` are asked too, since a node may not know the name by which the others reach it.
pub fn finder(
    node: &Node,
    configured: Vec<String>,
    ca_file: Option<&Path>,
    runtime: Handle,
) -> Result<FindRival> {
    let (client, id, site, practice) =
        (http::client(ca_file)?, node.id.clone(), node.site.clone(), node.practice);
    Ok(Arc::new(move |known| {
        let ask = async |address: &String| {
            let url = http::checked_url(&format!("{}/health", address.trim_end_matches('/')), true).ok()?;
            let response = client.get(url).timeout(PATIENCE).send().await.ok()?;
            serde_json::from_slice::<Value>(&http::read_bounded(response, MAX_HEALTH_BYTES).await.ok()?).ok()
        };
        let is_rival = |health: Value| {
            let is = |name: &str, value: Value| health.get(name) == Some(&value);
            let has_database = health.pointer("/links/archive") == Some(&true.into());
            has_database
                && !is("node", id.as_str().into())
                && is("site", site.as_str().into())
                && is("practice", practice.into())
        };
        runtime
            .block_on(join_all(known.iter().chain(&configured).map(ask)))
            .into_iter()
            .flatten()
            .any(is_rival)
    }))
}
