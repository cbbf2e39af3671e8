//! Lays a site file's signs and classes of words over the vocabulary.

use super::Draft;
use crate::base::{Result, msg};
use crate::procedure::events::{EventKind, Flag, Flags, Service};
use crate::procedure::fact::Reason;
use crate::procedure::signs::{Role, Sign, Subject};
use crate::procedure::site::Source;
use crate::procedure::site::format::{SignEntry, Table, Text, as_written};

impl Draft {
    pub(super) fn lay_signs(
        &mut self,
        source: &Source,
        classes: Table<Text>,
        signs: Table<SignEntry>,
    ) -> Result<()> {
        for (name, words) in as_written(classes) {
            let added = self.vocabulary.add_to_class(source.code(&name)?, words.get_ref());
            added.map_err(|cause| source.blame(&words, cause))?;
        }
        for (name, entry) in as_written(signs) {
            let known = self.vocabulary.sign(source.code(&name)?).cloned();
            let (is_new, mut sign) = (known.is_none(), known.unwrap_or_default());
            source.code(&name)?.clone_into(&mut sign.name);
            sign.subject = self.subject(source, &name, &entry)?.unwrap_or(sign.subject);
            let is_medical =
                matches!(&sign.subject, Subject::Event(id) if self.events.get(id).is_some_and(is_medical));
            sign.role = entry.role.unwrap_or(if is_new && is_medical { Role::Hurt } else { sign.role });
            sign.flags = entry.flags.unwrap_or(sign.flags);
            let needs_subject = !matches!(
                sign.role,
                Role::Person | Role::Ongoing | Role::Over | Role::Unhurt | Role::Nothing
            );
            if needs_subject && sign.subject == Subject::None {
                return Err(source.incomplete(&name, "event / body / reason"));
            }
            let phrases = entry.phrases.map(|phrases| phrases.joined()).unwrap_or_default();
            self.vocabulary
                .learn(sign, &phrases, !source.is_built_in())
                .map_err(|cause| source.blame(&name, cause))?;
        }
        Ok(())
    }

    fn subject(&self, source: &Source, name: &Text, entry: &SignEntry) -> Result<Option<Subject>> {
        let unknown = |code: &Text| source.blame(code, msg!("site-no-such-entry", code = code.get_ref()));
        Ok(Some(match (&entry.event, &entry.body, entry.reason) {
            (None, None, None) => return Ok(None),
            (Some(id), None, None) => {
                Subject::Event(self.events.get(id.get_ref()).ok_or_else(|| unknown(id))?.id.clone())
            }
            (None, Some(code), None) => {
                let body = self.bodies.iter().find(|body| body.code.eq_ignore_ascii_case(code.get_ref()));
                Subject::Body(body.ok_or_else(|| unknown(code))?.code.clone())
            }
            (None, None, Some(reason)) if Reason::IMPROPER.contains(&reason) => Subject::Improper(reason),
            _ => return Err(source.blame(name, msg!("site-bad-sign", name = name.get_ref()))),
        }))
    }
}

/// The sign that one of a centre's own everyday words is, inside a longer phrase.
pub fn of_word(event: &EventKind, flag: Option<Flag>) -> Sign {
    let role = match flag {
        Some(Flag::Injured | Flag::SuicideAttempt | Flag::Aso) => Role::Hurt,
        Some(Flag::UnsafeScene) => Role::Danger,
        Some(Flag::Trapped) => Role::Trapped,
        Some(Flag::SuicideThreat) => Role::Despair,
        None if is_medical(event) => Role::Hurt,
        Some(Flag::DamageOnly) | None => Role::Plain,
    };
    let name = format!("{} {}", event.id, flag.map_or("", Flag::name));
    Sign { name, role, subject: Subject::Event(event.id.clone()), flags: Flags::from_iter(flag) }
}

fn is_medical(event: &EventKind) -> bool {
    event.service == Service::Medical
}
