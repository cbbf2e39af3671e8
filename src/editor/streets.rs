//! The Via, N° and Incrocio fields: completion, and what the street list says of each (L9).

use std::sync::Arc;

use super::Editor;
use super::field::Field;
use super::suggestions::Suggestion;
use crate::geo::motorway::Motorway;
use crate::geo::streets::{self, House, StreetList};
use crate::geo::{self, Istat, Place, coordinates};
use crate::procedure::card::{Check, Checked, Pin, PinOrigin};
use crate::procedure::location::Fix;

/// The most comuni under one fix that are searched.
const MAX_UNDER_FIX: usize = 5;
/// The right street is nearly always among the first five, and a longer list costs more to send.
const MAX_SUGGESTIONS: usize = 5;
/// Suggestions from other comuni, when the card's own has some.
const MAX_FROM_ELSEWHERE: usize = 2;

impl Editor {
    /// The card's comune, then the others under the fix.
    fn comuni_in_play(&self) -> Vec<Istat> {
        let own = self.draft.istat();
        let under_fix = self.fix().into_iter().flat_map(Fix::main_comuni).map(|(comune, _)| comune.istat);
        own.into_iter().chain(under_fix.filter(|istat| Some(*istat) != own).take(MAX_UNDER_FIX)).collect()
    }

    pub fn want_streets(&mut self) {
        self.comuni_in_play().into_iter().for_each(|istat| self.atlas.want(istat));
    }

    pub fn streets_loaded(&mut self, istat: Istat, list: Arc<StreetList>, is_editable: bool) {
        let in_play = self.comuni_in_play();
        self.atlas.keep(istat, list, &in_play);
        if is_editable {
            self.check_address();
            if matches!(self.focus, Field::Street | Field::Crossing) && !self.has_chosen {
                self.suggest_streets();
            }
        }
    }

    fn own_streets(&self) -> Option<Arc<StreetList>> {
        self.atlas.streets(self.draft.istat()?).cloned()
    }

    /// Checks street, number and crossing against the card's comune. It changes no text.
    pub fn check_address(&mut self) {
        let list = self.own_streets();
        let draft = &mut self.draft;
        let check = |value: &Checked| match &list {
            Some(list) if list.exact(&value.text).is_some() => Check::Known,
            _ if value.text.trim().is_empty() || Motorway::parse(&value.text).is_some() => Check::Unchecked,
            Some(list) if list.is_complete() => Check::Forced,
            _ => Check::Unchecked,
        };
        (draft.street.check, draft.crossing.check) = (check(&draft.street), check(&draft.crossing));
        let street = list.as_ref().and_then(|list| list.exact(&draft.street.text));
        let house = street
            .filter(|_| !draft.civic.text.trim().is_empty())
            .map(|street| street.house(&draft.civic.text));
        draft.civic.check = match house {
            Some(House::Known(_)) => Check::Known,
            Some(House::Unknown) => Check::Forced,
            Some(House::NoData) | None => Check::Unchecked,
        };
        let origin = draft.pin.map(|pin| pin.origin);
        match house {
            _ if origin == Some(PinOrigin::Operator) => {}
            Some(House::Known(Some(point))) => {
                draft.pin = Some(Pin { point, origin: PinOrigin::Address, radius_m: 0.0 })
            }
            _ if origin == Some(PinOrigin::Address) => draft.pin = None,
            _ => {}
        }
    }

    /// Coordinates or a motorway, which either of the first two fields accepts.
    pub fn other_reading(&mut self, typed: &str) -> Option<Suggestion> {
        match coordinates::parse(typed) {
            Some(Ok(point)) => return Some(Suggestion::Point(point)),
            Some(Err(why)) => self.remark(why),
            None => {}
        }
        Motorway::parse(typed).map(Suggestion::Motorway)
    }

    pub fn suggest_streets(&mut self) {
        let typed = self.line.text().trim().to_owned();
        let other = if self.focus == Field::Street { self.other_reading(&typed) } else { None };
        if typed.is_empty() || other.is_some() {
            return self.suggest(Vec::from_iter(other));
        }
        let own = self.draft.istat();
        let is_known_here = self.own_streets().is_some_and(|list| list.exact(&typed).is_some());
        let mut found = Vec::new();
        let mut exact_elsewhere = Vec::new();
        for istat in self.comuni_in_play() {
            let is_own = Some(istat) == own;
            let Some(list) = self
                .atlas
                .streets(istat)
                .filter(|_| is_own || (!is_known_here && self.focus == Field::Street))
            else {
                continue;
            };
            let offer = |street: &streets::Street| Suggestion::Street {
                name: street.name.clone(),
                elsewhere: (!is_own).then_some(istat),
            };
            let limit = if is_own || own.is_none() { MAX_SUGGESTIONS } else { MAX_FROM_ELSEWHERE };
            match list.exact(&typed) {
                Some(street) if is_own => found.push(offer(street)),
                Some(street) => exact_elsewhere.push(offer(street)),
                None => {}
            }
            for suggestion in list.search(&typed, limit).into_iter().map(offer) {
                if !found.contains(&suggestion) && !exact_elsewhere.contains(&suggestion) {
                    found.push(suggestion);
                }
            }
        }
        // The very name, in another comune under the fix, is never pushed off the list by look-alikes.
        exact_elsewhere.truncate(MAX_FROM_ELSEWHERE);
        found.truncate(MAX_SUGGESTIONS - exact_elsewhere.len());
        let at = if own.is_some() { found.len().min(1) } else { 0 };
        found.splice(at..at, exact_elsewhere);
        self.suggest(found);
    }

    /// Puts a street in the focused field. A house number typed after it goes to N°, and is not lost.
    pub fn set_street(&mut self, name: String, elsewhere: Option<Istat>) {
        if let Some(comune) = elsewhere.and_then(geo::comune) {
            self.set_place(Place::of(comune));
        }
        let (focus, draft) = (self.focus, &mut self.draft);
        let typed = std::mem::replace(focus.text_mut(draft), name.clone());
        let is_in_name = |number: &str| streets::key(&name).ends_with(&format!(" {}", streets::key(number)));
        if let Some((_, number)) = streets::split_number(&typed).filter(|(_, number)| !is_in_name(number))
            && (focus == Field::Street || draft.civic.text.trim().is_empty())
        {
            number.clone_into(&mut draft.civic.text);
        }
        self.check_address();
        self.enter(focus);
    }

    /// Accepts an exact match, with or without a house number after it.
    pub fn tidy_street(&mut self) {
        let typed = self.line.text().trim().to_owned();
        let without_number = streets::split_number(&typed).map(|(street, _)| street);
        let list = self.own_streets();
        let exact = list.as_ref().and_then(|list| list.exact(&typed).or_else(|| list.exact(without_number?)));
        let can_split = self.focus == Field::Street && self.draft.civic.text.trim().is_empty();
        match (exact, without_number) {
            (Some(street), _) => self.set_street(street.name.clone(), None),
            (None, Some(street)) if can_split && ends_in_a_name(street) => {
                self.set_street(street.to_owned(), None)
            }
            _ => {}
        }
    }
}

/// Whether a number after this text would be a house's, and not the road's own or its kilometre.
fn ends_in_a_name(street: &str) -> bool {
    const NUMBERED: [&str; 14] = [
        "km",
        "sp",
        "ss",
        "sr",
        "statale",
        "provinciale",
        "regionale",
        "uscita",
        "lotto",
        "traversa",
        "strada",
        "via",
        "n",
        "autostrada",
    ];
    let folded = crate::base::text::fold(street);
    let has_own_number = folded.contains(|c: char| c.is_ascii_digit());
    folded.rsplit_once(' ').is_some_and(|(_, last)| last.len() > 1 && !NUMBERED.contains(&last))
        && !has_own_number
}
