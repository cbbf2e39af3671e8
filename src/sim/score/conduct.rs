//! The marks for how the call was conducted.

use super::{Judge, Mark};
use crate::base::{Lang, Words, msg};
use crate::procedure::call::Cause;
use crate::procedure::events::Flag;
use crate::procedure::fact::Fact;
use crate::procedure::languages;
use crate::procedure::questions::Topic;
use crate::procedure::routing::Outcome;

impl Judge<'_> {
    pub(super) fn conduct(&mut self) {
        let (expect, script) = (self.expect, self.call.script);
        let before_handover = || {
            self.facts()
                .take_while(|fact| !matches!(fact, Fact::Joined | Fact::Informed | Fact::Closed { .. }))
        };
        let lost_caller = |by_desk: bool| {
            before_handover().any(
                |fact| matches!(fact, Fact::CallerLost { cause } if (*cause == Cause::Cancelled) == by_desk),
            )
        };
        let (has_dropped, has_hung_up) = (lost_caller(false), lost_caller(true));
        let is_passed_on = self.ending.closed.is_none();
        if has_dropped {
            self.give(Mark::Callback, None);
        }
        if is_passed_on && !self.ending.is_on_paper {
            self.give(Mark::Handover, has_hung_up.then(|| msg!("miss-hung-up")));
        }
        // A name may stay empty when there is nobody to give it, or no time (C4).
        let can_ask = !has_dropped && !has_hung_up && script.alarm.is_none();
        if can_ask
            && expect.outcome == Outcome::Invio
            && script.answers.contains_key(&Topic::Name)
            && !expect.high_priority
        {
            self.give(Mark::Name, (!self.has_found_out(Topic::Name)).then(|| msg!("miss-name")));
        }
        if can_ask && expect.asks.iter().any(|topic| *topic != Topic::Name) {
            self.questions();
        }
        if let Some(code) = &expect.language {
            self.interpreter(code);
        }
        let used_hotline = self.facts().any(|fact| matches!(fact, Fact::HotlineUsed { .. }));
        if expect.high_priority && is_passed_on {
            self.give(Mark::Priority, (!self.ending.fields.high_priority).then(|| msg!("miss-priority")));
        } else if used_hotline {
            let has_tried = self.facts().filter(|fact| matches!(fact, Fact::Consulted { .. })).count() > 1;
            self.give(Mark::Priority, (!has_tried).then(|| msg!("miss-hotline")));
        }
        if expect.repeats {
            self.give(Mark::Link, self.ending.fields.repeats.is_none().then(|| msg!("miss-link")));
        }
        if self.call.on_paper {
            self.give(Mark::Paper, (!self.ending.is_on_paper).then(|| msg!("miss-paper")));
        }
    }

    pub(super) fn pace(&mut self, seconds: (u32, u32), keys: (u32, u32)) {
        self.give(
            Mark::Seconds,
            (seconds.0 > seconds.1).then(|| msg!("miss-seconds", used = seconds.0, par = seconds.1)),
        );
        self.give(Mark::Keys, (keys.0 > keys.1).then(|| msg!("miss-keys", used = keys.0, par = keys.1)));
    }

    /// The question was put, or its answer is on the card all the same.
    fn has_found_out(&self, topic: Topic) -> bool {
        let fields = &self.ending.fields;
        let is_where = |topic| {
            matches!(topic, Topic::Where | Topic::Comune | Topic::ConfirmArea | Topic::ConfirmAddress)
        };
        let mut asked = self.facts().filter_map(|fact| match fact {
            Fact::Asked { topic } => Some(*topic),
            Fact::Replied { text } => self.call.site.questions.topic_of(text),
            _ => None,
        });
        let is_filled = |text: &str| !text.trim().is_empty();
        asked.any(|asked| asked == topic || (is_where(asked) && is_where(topic)))
            || match topic {
                Topic::Street => is_filled(&fields.address.street().text),
                Topic::Civic => is_filled(&fields.address.civic().text),
                Topic::Crossing => is_filled(&fields.address.crossing().text),
                Topic::Reference => is_filled(fields.address.reference()),
                Topic::Name => is_filled(&fields.surname) || is_filled(&fields.name),
                Topic::What => fields.event.is_some() || self.ending.closed.is_some(),
                Topic::Injured => fields.flags.contains(&Flag::Injured),
                Topic::Greeting | Topic::Hold => true,
                _ => fields.istat().is_some(),
            }
    }

    fn questions(&mut self) {
        // A question that was left out is charged once: by what it got wrong, if anything.
        let is_charged = |topic: Topic| match topic {
            Topic::Name => true,
            Topic::Injured => self.has_lost(&[Mark::Flags]),
            Topic::What => self.has_lost(&[Mark::Event]),
            _ => self.has_lost(&[Mark::Place, Mark::Street, Mark::Forced]),
        };
        let left_out =
            self.expect.asks.iter().find(|topic| !self.has_found_out(**topic) && !is_charged(**topic));
        let mistake = left_out.map(|topic| {
            let text = |lang| self.call.site.questions.text(*topic, lang).replace("{place}", "…");
            msg!("miss-question", question = &Words::Both { it: text(Lang::It), en: text(Lang::En) })
        });
        self.give(Mark::Questions, mistake);
    }

    fn interpreter(&mut self, code: &str) {
        let script = self.call.script;
        let needs_one = script.speaks.is_some() && script.text.is_none();
        let was_called = self.facts().any(|fact| matches!(fact, Fact::InterpreterDialled { .. }));
        let name =
            languages::get(code).map_or_else(|| Words::Same(code.to_owned()), |known| known.name.clone());
        let mistake = match self.ending.fields.language.as_deref() {
            _ if needs_one && !was_called => Some(msg!("miss-interpreter", language = &name)),
            Some(recorded) if recorded == code => None,
            _ => Some(msg!("miss-language", language = &name)),
        };
        self.give(Mark::Interpreter, mistake);
    }
}
