//! The ids that we give channels and bridges. They say whose each is, so that any centre can take over.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::centre::outside::Role;
use crate::procedure::call::{DeskId, Handset, Leg, LineId};

const PREFIX: &str = "nue112";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.');
/// Asterisk's own limit.
const MAX_BYTES: usize = 149;
const ROLES: [(Role, &str); 4] = [
    (Role::Caller, "caller"),
    (Role::Psap, "psap"),
    (Role::Hotline, "hotline"),
    (Role::Interpreter, "interpreter"),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Who {
    Party(Leg, Role),
    Desk(DeskId),
    /// What the PBX puts in the place of a phone that transfers its call.
    Relay,
}

/// The one channel that we do not name: its id is the line's.
pub const INCOMING: Who = Who::Party(0, Role::Caller);

/// Whether an id may stand in a URL.
pub fn is_safe(id: &str) -> bool {
    id.len() <= MAX_BYTES
        && id.starts_with(|c: char| c.is_ascii_alphanumeric())
        && id.chars().all(|c| c.is_ascii_alphanumeric() || "-._~".contains(c))
}

pub fn bridge(line: &str) -> String {
    format!("{PREFIX}~{}", utf8_percent_encode(line, ESCAPED).to_string().replace('%', "_"))
}

/// `serial` keeps late news of an earlier channel from being taken for news of this one.
pub fn channel(line: &str, who: Who, serial: &str) -> String {
    let (kind, number) = match who {
        Who::Desk(desk) => ("desk".to_owned(), desk.0.into()),
        Who::Party(leg, Role::Own(Handset::Desk(desk))) => (format!("ring-{}", desk.0), leg),
        Who::Party(leg, Role::Own(Handset::Backup(number))) => (format!("backup-{number}"), leg),
        Who::Party(leg, role) => {
            (ROLES.iter().find(|known| known.0 == role).map_or("", |known| known.1).to_owned(), leg)
        }
        Who::Relay => ("relay".to_owned(), 0),
    };
    format!("{}~{kind}~{number}~{serial}", bridge(line))
}

pub fn line_of(id: &str) -> Option<LineId> {
    let line = id.strip_prefix(PREFIX)?.strip_prefix('~')?.split('~').next()?.replace('_', "%");
    Some(percent_decode_str(&line).decode_utf8().ok()?.into_owned()).filter(|_| is_safe(id))
}

/// Whose a channel is, if we dialled it.
pub fn owner_of(id: &str) -> Option<(LineId, Who)> {
    let mut parts = id.split('~').skip(2);
    let who = match (parts.next()?, parts.next()?) {
        ("desk", desk) => Who::Desk(DeskId(desk.parse().ok()?)),
        (kind, leg) => Who::Party(leg.parse().ok()?, role_named(kind)?),
    };
    Some((line_of(id)?, who))
}

fn role_named(kind: &str) -> Option<Role> {
    match kind.split_once('-') {
        Some(("ring", desk)) => Some(Role::Own(Handset::Desk(DeskId(desk.parse().ok()?)))),
        Some(("backup", number)) => Some(Role::Own(Handset::Backup(number.parse().ok()?))),
        _ => ROLES.iter().find(|known| known.1 == kind).map(|known| known.0),
    }
}
