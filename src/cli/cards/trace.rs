//! A look from the command line is in the trail, like one from a desk.

use std::io::Write;
use std::path::Path;

use crate::base::system::{clock, disk};
use crate::base::{file, msg, text};
use crate::cli::archive;
use crate::cli::context::Context;
use crate::procedure::call::DeskId;
use crate::procedure::card::CardId;
use crate::procedure::fact::{Actor, Fact, Record};
use crate::protocol::batch::Batch;
use crate::store::{Filter, Store};

const MAX_PASSWD_BYTES: u64 = 16 << 20;

/// A full disk must not keep anyone from reading a card, so a failure is only reported.
pub fn leave(context: &Context, store: &mut Store, card: Option<CardId>, fact: Fact) {
    archive::survive_file_size_limit();
    let by = Some(Actor { desk: DeskId::NONE, operator: format!("os:{}", text::clean(&os_user())) });
    let batch = Batch { records: vec![Record { at: clock::now(), card, by, fact }], ..Batch::default() };
    if let Err(cause) = store.commit(&batch) {
        writeln!(std::io::stderr(), "nue112: {}", msg!("trace-failed", cause = cause).text(context.lang))
            .ok();
    }
}

pub fn searched(command: &str, filter: &Filter) -> Fact {
    Fact::Searched { text: format!("{command} {}", serde_json::json!(filter)) }
}

/// The environment is the user's to set, so it is believed only where the system does not say.
fn os_user() -> String {
    let named = || ["USER", "LOGNAME", "USERNAME"].iter().find_map(|name| std::env::var(name).ok());
    process_owner().or_else(named).unwrap_or_else(|| "?".to_owned())
}

fn process_owner() -> Option<String> {
    let read = |path| disk::read(Path::new(path), MAX_PASSWD_BYTES).ok().map(|bytes| file::decode(&bytes));
    let status = read("/proc/self/status")?;
    let uid = status.lines().find_map(|line| line.strip_prefix("Uid:"))?.split_whitespace().next()?;
    let users = read("/etc/passwd").unwrap_or_default();
    let entry = users.lines().find(|line| line.split(':').nth(2) == Some(uid));
    Some(entry.and_then(|line| line.split(':').next()).unwrap_or(uid).to_owned())
}
