//! The marks for what the card says, and where it went.

use super::{Judge, Mark, Verdict};
use crate::base::{Lang, Msg, Words, msg, text};
use crate::geo::motorway::Motorway;
use crate::geo::{self, streets};
use crate::procedure::events::{EventKind, Flag, Flags, Service};
use crate::procedure::fact::{Fact, Reason};
use crate::procedure::routing::{self, Outcome};

/// The marks from which the centre follows.
const GROUNDS: [Mark; 4] = [Mark::Place, Mark::Forced, Mark::Event, Mark::Flags];

fn in_both(say: impl Fn(Lang) -> String) -> Words {
    Words::Both { it: say(Lang::It), en: say(Lang::En) }
}

/// Whether two spellings can be one street: "via Garibaldi" is "VIA GIUSEPPE GARIBALDI".
fn is_same_street(one: &str, other: &str) -> bool {
    if let (Some(one), Some(other)) = (Motorway::parse(one), Motorway::parse(other)) {
        return one.road == other.road;
    }
    let (one, other) = (streets::key(one), streets::key(other));
    let is_within = |part: &str, whole: &str| {
        part.contains(char::is_alphanumeric)
            && part.split_whitespace().all(|word| whole.split_whitespace().any(|known| known == word))
            && (part.contains(' ') || whole.split_whitespace().next() != Some(part))
    };
    one == other || is_within(&one, &other) || is_within(&other, &one)
}

impl Judge<'_> {
    /// C6: closed here, or passed on. Says whether that much was right.
    pub(super) fn kind_of_ending(&mut self) -> bool {
        let was_waived = self.facts().any(|fact| matches!(fact, Fact::Closed { duty_waived: true, .. }));
        match (self.expect.outcome == Outcome::Definizione, self.ending.closed.is_some()) {
            (true, false) => self.give(Mark::Outcome, Some(msg!("miss-passed-on"))),
            (false, true) if was_waived => self.give(Mark::Callback, Some(msg!("miss-callback"))),
            (false, true) => {
                self.give(Mark::Outcome, Some(msg!("miss-closed", right = &self.right_centres())))
            }
            _ => return true,
        }
        false
    }

    pub(super) fn card(&mut self) {
        if let Some(reason) = self.ending.closed {
            self.give(Mark::Outcome, None);
            return self.reason(reason);
        }
        self.place();
        self.event();
        self.flags();
        self.centre();
        self.copies();
    }

    fn reason(&mut self, reason: Reason) {
        let Some(right) = self.expect.event.as_ref().filter(|id| id.starts_with("improper/")) else { return };
        let name = format!("{reason:?}").to_lowercase();
        let mut allowed = std::iter::once(right).chain(&self.expect.also_events);
        let is_right = allowed.any(|id| id.strip_prefix("improper/") == Some(&name));
        let right = Msg::named(right.replace("improper/", "reason-"));
        let verdict = match is_right {
            true => Verdict::Kept,
            // A caller who cannot be reached leaves nothing to classify.
            false if reason == Reason::Unreached => Verdict::Kept,
            false => Verdict::Lost(msg!("miss-reason", right = right)),
        };
        self.marks.push((Mark::Event, verdict));
    }

    fn place(&mut self) {
        let fields = self.ending.fields.clone();
        let right_street = self.expect.street.as_deref();
        // A street that the centre's own list lacks is no fault of the operator's.
        let is_true = |value: &&str| {
            right_street.is_some_and(|right| is_same_street(value, right))
                || self.expect.civic.as_deref() == Some(*value)
        };
        let forced: Vec<&str> = fields.address.forced().into_iter().filter(|value| !is_true(value)).collect();
        self.give(
            Mark::Forced,
            (!forced.is_empty()).then(|| msg!("miss-forced", values = forced.join(", "))),
        );

        let Some(right) = self.expect.place() else {
            return;
        };
        let verdict = match fields.istat().and_then(geo::comune) {
            Some(found) if found.istat == right.istat => Verdict::Kept,
            Some(found) => Verdict::Lost(msg!("miss-place", found = found.name, right = right.name)),
            None if fields.address.locality_is_forced() => Verdict::Follows,
            None if self.ending.route.outcome == Outcome::Inoltro => Verdict::Kept,
            // With nobody to ask, the place that the desk assumes is all there is (R15).
            None if self.call.script.answers.is_empty() && self.ending.route.assumed == Some(right.istat) => {
                Verdict::Kept
            }
            None => Verdict::Lost(msg!("miss-no-place", right = right.name)),
        };
        self.marks.push((Mark::Place, verdict));

        let Some(street) = right_street else { return };
        let civic = self.expect.civic.as_deref().unwrap_or_default();
        let right = format!("{street} {civic}").trim().to_owned();
        let (typed, number) = (fields.address.street().sendable(), fields.address.civic().sendable());
        let squeezed = |number: &str| text::fold(number).replace(' ', "");
        let is_right_number = number.is_empty() || civic.is_empty() || squeezed(number) == squeezed(civic);
        let is_right_street =
            is_same_street(typed, street) || is_same_street(fields.address.crossing().sendable(), street);
        let is_from_ced = self.facts().any(|fact| match fact {
            Fact::Located { report } => (report.fixes().iter().filter_map(|fix| fix.civic.as_ref()))
                .any(|address| is_same_street(typed, &address.street) && address.number == number),
            _ => false,
        });
        let verdict = match typed {
            _ if self.has_lost(&[Mark::Place, Mark::Forced]) => Verdict::Follows,
            "" => Verdict::Allowed(msg!("allowed-base-level", right = right)),
            _ if is_right_street && is_right_number => Verdict::Kept,
            _ if is_from_ced => Verdict::Allowed(msg!("allowed-ced-address", right = right)),
            _ => {
                Verdict::Lost(msg!("miss-street", found = format!("{typed} {number}").trim(), right = right))
            }
        };
        self.marks.push((Mark::Street, verdict));
    }

    fn right_event(&self) -> Option<&EventKind> {
        self.call.site.events.get(self.expect.event.as_deref()?)
    }

    fn event_name(&self, id: &str) -> Words {
        in_both(|lang| self.call.site.events.get(id).map_or_else(|| id.to_owned(), |event| event.label(lang)))
    }

    fn event(&mut self) {
        let (expect, found) = (self.expect, self.ending.fields.event.as_deref());
        let allowed = || expect.event.iter().chain(&expect.also_events);
        let is_macro = |found: &str| allowed().any(|id| id.split('/').next() == Some(found));
        let verdict = match (expect.event.as_deref(), found) {
            (None, Some(found)) if expect.silent && !is_macro(found) && !allowed().any(|id| id == found) => {
                Verdict::Lost(msg!("miss-guessed", found = &self.event_name(found)))
            }
            (None, _) if expect.silent => Verdict::Kept,
            (None, _) => return,
            (Some(right), Some(found)) if right == found => Verdict::Kept,
            (Some(right), Some(found)) if is_macro(found) || allowed().any(|id| id == found) => {
                Verdict::Allowed(msg!("allowed-event", right = &self.event_name(right)))
            }
            // A card for another body is only archived.
            (Some(_), None) if self.ending.route.outcome == Outcome::Inoltro => Verdict::Kept,
            (Some(right), None) => Verdict::Lost(msg!("miss-no-event", right = &self.event_name(right))),
            (Some(right), Some(found)) => Verdict::Lost(msg!(
                "miss-event",
                found = &self.event_name(found),
                right = &self.event_name(right)
            )),
        };
        self.marks.push((Mark::Event, verdict));
    }

    /// Only a flag that changes who comes is judged.
    fn flags(&mut self) {
        let (right, found) = (&self.expect.flags, &self.ending.fields.flags);
        let events = &self.call.site.events;
        let is_medical = |id: &Option<String>| {
            id.as_deref().and_then(|id| events.get(id)).is_some_and(|event| event.service == Service::Medical)
        };
        let is_for_care = |flags: &Flags| flags.contains(&Flag::SuicideAttempt) || flags.contains(&Flag::Aso);
        let matters = |flag: &&Flag| match flag {
            Flag::Injured => {
                !is_medical(&self.expect.event)
                    && !is_medical(&self.ending.fields.event)
                    && !is_for_care(right)
            }
            Flag::DamageOnly => self.ending.route.outcome != self.expect.outcome,
            _ => true,
        };
        let missing =
            right.difference(found).find(matters).map(|flag| msg!("miss-flag", flag = flag.label()));
        // A wrong event may bring its own flags.
        let extra = found.difference(right).find(matters).filter(|_| !self.has_lost(&[Mark::Event]));
        let mistake = missing.or(extra.map(|flag| msg!("miss-extra-flag", flag = flag.label())));
        self.give(Mark::Flags, mistake);
    }

    fn names<'c>(&self, codes: impl Iterator<Item = &'c String> + Clone) -> Words {
        in_both(|lang| {
            codes.clone().map(|code| self.call.site.name_of(code, lang)).collect::<Vec<_>>().join(" / ")
        })
    }

    fn right_centres(&self) -> Words {
        self.names(self.expect.body.iter().chain(&self.expect.primary))
    }

    fn service_of(&self, code: &str) -> Option<Service> {
        self.call.site.directory.get(code).map(|centre| routing::service_of(centre.agency))
    }

    fn centre(&mut self) {
        let (expect, route, fields) = (self.expect, &self.ending.route, &self.ending.fields);
        let is_police = |code: &String| self.service_of(code) == Some(Service::Police);
        let is_listed = expect.body.iter().chain(&expect.primary).any(|code| *code == route.primary);
        // The desk's own proposal for a card that is allowed: another event, or less than the full address.
        let is_proposed = fields.choice.primary.is_none()
            && expect.body.is_none()
            && (fields.event != expect.event
                || (is_police(&route.primary) && expect.primary.iter().any(is_police)));
        let is_unstated =
            expect.body.is_none() && expect.primary.is_empty() && route.outcome == expect.outcome;
        let is_wrong = !is_listed && !is_proposed && !is_unstated;
        let found = self.names(std::iter::once(&route.primary));
        let mistake = is_wrong.then(|| msg!("miss-centre", found = &found, right = &self.right_centres()));
        let (outcome, centre) =
            if route.outcome == expect.outcome { (None, mistake) } else { (mistake, None) };
        if !is_listed && self.has_lost(&GROUNDS) {
            let outcome = if route.outcome == expect.outcome { Verdict::Kept } else { Verdict::Follows };
            return self.marks.extend([(Mark::Outcome, outcome), (Mark::Centre, Verdict::Follows)]);
        }
        let is_forwarded_wrongly = outcome.is_some();
        self.give(Mark::Outcome, outcome);
        match is_forwarded_wrongly {
            true => self.marks.push((Mark::Centre, Verdict::Follows)),
            false => self.give(Mark::Centre, centre),
        }
    }

    fn copies(&mut self) {
        let (route, fields) = (&self.ending.route, &self.ending.fields);
        let is_police = |code: &String| self.service_of(code) == Some(Service::Police);
        let event = self.right_event();
        let is_for_both = event.is_some_and(|event| event.service == Service::Police && event.only.is_none());
        if route.outcome != Outcome::Invio
            || self.ending.is_on_paper
            || (self.expect.copies.is_empty() && !is_for_both)
        {
            return;
        }
        let police = route.copies.iter().chain([&route.primary]).filter(|code| is_police(code)).count();
        let is_met = |code: &&String| {
            let comes_with_event = event
                .zip(self.service_of(code))
                .is_some_and(|(event, service)| event.service == service || event.copy.contains(&service));
            route.primary == **code
                || route.copies.contains(code)
                || (is_police(code) && police > usize::from(is_for_both))
                || (comes_with_event && fields.event != self.expect.event && fields.choice.copies.is_none())
        };
        let missing = self.expect.copies.iter().find(|code| !is_met(code));
        let missing = missing.map(|code| msg!("miss-copy", right = &self.names(std::iter::once(code))));
        let was_removed =
            is_for_both && fields.event == self.expect.event && fields.choice.copies.is_some() && police < 2;
        let mistake = missing.or(was_removed.then(|| msg!("miss-other-force")));
        let follows = self.has_lost(&GROUNDS) || self.has_lost(&[Mark::Outcome, Mark::Centre]);
        match follows && mistake.is_some() {
            true => self.marks.push((Mark::Copies, Verdict::Follows)),
            false => self.give(Mark::Copies, mistake),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn l7_a_street_may_be_spelt_as_people_say_it() {
        for said in ["via garibaldi", "Garibaldi", "V. Giuseppe Garibaldi"] {
            assert!(is_same_street(said, "VIA GIUSEPPE GARIBALDI"), "{said}");
        }
        for said in ["", "via", "via mazzini", "corso garibaldi"] {
            assert!(!is_same_street(said, "VIA GIUSEPPE GARIBALDI"), "{said}");
        }
        assert!(is_same_street("A4 km 146 dir. Venezia", "a4 km 146"));
    }
}
