//! The hash chain through the log.
//!
//! A record's hash covers the hash before it, its columns, and a salted digest of its body. Erasing
//! body and salt leaves the chain whole, and leaves no way to test a guess at the body.

use hmac::{Hmac, KeyInit, Mac};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::sql::Value;
use super::{Store, from_json, to_json};
use crate::base::{Result, msg};
use crate::procedure::fact::Record;

const SALT_BYTES: usize = 16;

/// The last record of the chain.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Head {
    pub seq: i64,
    pub hash: String,
}

/// What of a record outlives its erasure.
pub struct Link<'a> {
    pub at: i64,
    pub card: Option<i64>,
    pub kind: &'a str,
    pub operator: Option<&'a str>,
    pub digest: &'a str,
}

impl Head {
    pub fn then(&self, link: &Link<'_>) -> Self {
        let seq = self.seq.saturating_add(1);
        let covered =
            serde_json::json!([self.hash, seq, link.at, link.card, link.kind, link.operator, link.digest]);
        Self { seq, hash: hex::encode(Sha256::digest(covered.to_string())) }
    }
}

pub fn digest(salt: &str, body: &str) -> String {
    let keyed = Hmac::<Sha256>::new_from_slice(salt.as_bytes());
    keyed.map(|mac| hex::encode(mac.chain_update(body).finalize().into_bytes())).unwrap_or_default()
}

#[derive(Deserialize)]
struct Outline {
    fact: Kind,
}

#[derive(Deserialize)]
struct Kind {
    kind: String,
}

impl Store {
    /// Must run in a transaction, whose lock keeps other processes off the head.
    pub(super) fn append(&mut self, records: &[Record]) -> Result<Head> {
        let mut head: Head = self.meta("head")?.as_deref().map(from_json).transpose()?.unwrap_or_default();
        let mut salts = vec![0; records.len() * SALT_BYTES];
        getrandom::fill(&mut salts).map_err(|error| msg!("archive-error", detail = error.to_string()))?;
        let mut rows = Vec::with_capacity(records.len());
        for (record, salt) in records.iter().zip(salts.chunks(SALT_BYTES)) {
            let (salt, body) = (hex::encode(salt), to_json(record)?);
            let (digest, kind) = (digest(&salt, &body), from_json::<Outline>(&body)?.fact.kind);
            let (at, card) = (record.at.timestamp_millis(), record.card.map(|card| i64::from(card.0)));
            let operator = record.by.as_ref().map(|by| by.operator.replace('\0', ""));
            head = head.then(&Link { at, card, kind: &kind, operator: operator.as_deref(), digest: &digest });
            let row: [Value; 9] = [
                head.seq.into(),
                at.into(),
                card.into(),
                kind.into(),
                operator.into(),
                digest.into(),
                head.hash.clone().into(),
                salt.into(),
                body.into(),
            ];
            rows.push(row);
        }
        self.insert("log (seq, at, card, kind, operator, digest, hash, salt, body)", "", &rows)?;
        self.put_meta("head", &to_json(&head)?)?;
        Ok(head)
    }
}
