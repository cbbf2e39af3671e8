//! A card is what was last said. After any mix of typing, picking, importing, late fixes and corrections,
//! the XML equals that of a fresh call in which only the last intention was entered.
//!
//! The test keeps its own record of that intention and of where the cursor is. It asks the editor nothing.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use fastrand::Rng;

use super::addresses::HOME;
use super::register::REGISTER;
use super::rig::{MILANO, Rig, UNLOCATED};
use crate::procedure::site::Site;

const LATE_FIX_MS: i64 = 30_000;
const LATE_FIX: &str =
    "[[call.message]]\nsource = 'aml'\nafter_s = 20\nfix = { lat = 45.48, lon = 9.212, radius_m = 15 }";
/// Each with the letters that are enough to find it, and a point in it. Rho has no street list.
const TOWNS: [(&str, &str, &str); 4] = [
    ("milano", "milan", "45.47, 9.2"),
    ("monza", "monz", "45.5839, 9.2739"),
    ("sesto san giovanni", "sesto san giov", "45.535, 9.235"),
    ("rho", "rho", "45.53, 9.04"),
];
/// Some are in one comune's list and not in another's, or are spelt otherwise there.
const STREETS: [&str; 6] =
    ["via dante", "via garibaldi", "via roma", "via esempio", "via manzoni", HOME_STREET];
const HOME_STREET: &str = "corso buenos aires";
const NUMBERS: [&str; 4] = ["5", "10", "33", "12/b"];
/// The word that is typed, and whether it brings the flag for injuries.
const EVENTS: [(&str, bool); 3] = [("malore", false), ("incendio", false), ("incidente con feriti", true)];

const PLACE: usize = 0;
const STREET: usize = 1;
const NUMBER: usize = 2;
const CROSSING: usize = 3;
const REFERENCE: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Call {
    #[default]
    Unlocated,
    Mobile,
    MobileWithLateFix,
    FixedLine,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum GivenPoint {
    Fix,
    LateFix,
    /// Coordinates, typed for this town and street.
    Own(usize, &'static str),
}

/// What the operator means the card to say.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Intention {
    call: Call,
    town: Option<usize>,
    street: Option<&'static str>,
    number: Option<&'static str>,
    /// The street and the number are the subscriber's, and were not typed.
    is_street_imported: bool,
    is_number_imported: bool,
    crossing: bool,
    /// Said with the street, and typed in Rif.
    staircase: bool,
    bell: bool,
    point: Option<GivenPoint>,
    event: usize,
    /// Marked by hand.
    injured: bool,
}

impl Intention {
    fn say_town(&mut self, town: usize) {
        if self.town.is_some_and(|old| old != town) {
            if self.is_street_imported {
                self.say_street(None);
            } else if self.is_number_imported {
                self.say_number(None);
            }
        }
        self.town = Some(town);
    }

    fn say_street(&mut self, street: Option<&'static str>) {
        if self.street.is_some() && self.street != street {
            self.say_number(None);
            (self.crossing, self.staircase) = (false, false);
        }
        (self.street, self.is_street_imported) = (street, false);
    }

    fn say_number(&mut self, number: Option<&'static str>) {
        (self.number, self.is_number_imported) = (number, false);
    }

    fn has_own_point(&self) -> bool {
        matches!(self.point, Some(GivenPoint::Own(town, street)) if Some((town, street)) == self.town.zip(self.street))
    }

    /// Every fix is in Milano. It yields to another town, to another street than its own, and to coordinates.
    fn import(&mut self, fix: GivenPoint) {
        if self.call == Call::Unlocated || self.town.is_some_and(|town| town != 0) {
            return;
        }
        self.town = Some(0);
        if self.call == Call::FixedLine {
            if self.street.is_some_and(|street| street != HOME_STREET) {
                return;
            }
            self.is_street_imported |= self.street.replace(HOME_STREET).is_none();
            self.is_number_imported |= self.number.is_none();
            self.number.get_or_insert("33");
        }
        if !self.has_own_point() {
            self.point = Some(fix);
        }
    }

    /// The same, without what no longer bears on the card.
    fn last(mut self) -> Self {
        let is_at_fix =
            self.town == Some(0) && (self.call != Call::FixedLine || self.street == Some(HOME_STREET));
        let stands = match self.point {
            Some(GivenPoint::Own(..)) => self.has_own_point(),
            _ => is_at_fix,
        };
        self.point = self.point.filter(|_| stands);
        Self { is_street_imported: false, is_number_imported: false, ..self }
    }
}

struct Operator {
    rig: Rig,
    focus: usize,
    expects_late_fix: bool,
    /// For the report of a failure.
    script: String,
}

impl Operator {
    fn answer(call: Call, site: &Arc<Site>) -> Self {
        let scenario = match call {
            Call::Unlocated => UNLOCATED.to_owned(),
            Call::Mobile => MILANO.to_owned(),
            Call::MobileWithLateFix => format!("{MILANO}{LATE_FIX}"),
            Call::FixedLine => HOME.to_owned(),
        };
        let mut rig = Rig::at_site(&scenario, site.clone());
        (rig.keeps_archive, rig.streets) = (false, REGISTER.clone());
        rig.keys("<F9><F10>").wait(1000);
        Self { rig, focus: PLACE, expects_late_fix: call == Call::MobileWithLateFix, script: String::new() }
    }

    fn keys(&mut self, keys: &str) -> &mut Self {
        self.script += keys;
        self.rig.keys(keys);
        self
    }

    fn paste(&mut self, text: &str) -> &mut Self {
        self.script += &format!("{{{text}}}");
        self.rig.paste(text);
        self
    }

    fn go_to(&mut self, field: usize) -> &mut Self {
        let key = if field < self.focus { "<Shift+Tab>" } else { "<Tab>" };
        let keys = key.repeat(field.abs_diff(std::mem::replace(&mut self.focus, field)));
        self.keys(&keys)
    }

    fn leave(&mut self, key: &str) {
        self.keys(key).focus += 1;
    }

    fn fill(&mut self, field: usize, text: &str) {
        self.go_to(field).paste(text).leave("<Tab>");
    }

    /// Types over a field: pasted or by the letter, with a slip rubbed out or a function key in mid-word.
    fn retype(&mut self, field: usize, text: &str, dice: &mut Rng) -> &mut Self {
        self.go_to(field).keys("<Ctrl+U>");
        let (head, tail) = text.split_at(dice.usize(text.len().saturating_sub(3)..=text.len()));
        match dice.u8(..20) {
            0 => self.keys(text),
            1..=3 => self.paste(head).keys("q<Backspace>").paste(tail),
            // A function key ends a number.
            4..=6 if !tail.is_empty() && !head.ends_with(|c: char| c.is_ascii_digit()) => {
                self.paste(head).keys("<F8><F8>").paste(tail)
            }
            _ => self.paste(text),
        }
    }

    fn wait_for_late_fix(&mut self) {
        self.rig.is_disk_stalled = false;
        self.rig.wait(0).wait(LATE_FIX_MS);
        self.script += "[wait]";
        self.expects_late_fix = false;
    }

    /// The key is pressed behind any that still wait for a street list.
    fn send(&mut self) -> String {
        if self.expects_late_fix {
            self.wait_for_late_fix();
        }
        self.rig.keys("<Ctrl+S>").is_disk_stalled = false;
        self.rig.wait(0).sent().timeless()
    }
}

fn say_town(operator: &mut Operator, meant: &mut Intention, dice: &mut Rng) {
    let town = dice.usize(..TOWNS.len());
    let (name, enough, _) = TOWNS[town];
    match dice.u8(..4) {
        0 => operator.retype(PLACE, enough, dice).leave("<Enter>"),
        1 => operator.retype(PLACE, enough, dice).leave("<Down><Up><Tab>"),
        _ => operator.retype(PLACE, name, dice).leave(if dice.bool() { "<Enter>" } else { "<Tab>" }),
    }
    meant.say_town(town);
}

/// A street, with some of the rest of the address in the same line.
fn say_street(operator: &mut Operator, meant: &mut Intention, dice: &mut Rng) {
    let street = dice.choice(STREETS).unwrap();
    if matches!(meant.point, Some(GivenPoint::Own(_, pinned)) if pinned == street) {
        return;
    }
    let number = dice.choice(NUMBERS).filter(|_| dice.u8(..3) > 0);
    let town = (meant.town.is_none() || dice.u8(..4) == 0).then(|| dice.usize(..TOWNS.len()));
    let has_staircase = number.is_some() && dice.u8(..4) == 0;
    let mut line = street.to_owned();
    line.extend(number.map(|number| format!("{}{number}", dice.choice([" ", ", ", " n. "]).unwrap())));
    line.extend(has_staircase.then_some(" scala b"));
    line.extend(town.map(|town| format!(", {}", TOWNS[town].0)));
    let field = if town.is_some() && dice.bool() { PLACE } else { STREET };
    let key = if dice.bool() { "<Enter>" } else { "<Tab>" };
    operator.retype(field, &line, dice).leave(key);
    if key == "<Enter>" {
        operator.focus = NUMBER;
    }
    town.into_iter().for_each(|town| meant.say_town(town));
    meant.say_street(Some(street));
    number.into_iter().for_each(|number| meant.say_number(Some(number)));
    meant.staircase |= has_staircase;
}

fn one_step(operator: &mut Operator, meant: &mut Intention, dice: &mut Rng) {
    let is_pinned = matches!(meant.point, Some(GivenPoint::Own(_, street)) if Some(street) == meant.street);
    match (dice.u8(..16), meant.town.zip(meant.street)) {
        (0..=2, _) => say_town(operator, meant, dice),
        (3..=6, _) => say_street(operator, meant, dice),
        (7..=8, _) => {
            operator.keys("<F2>");
            let is_late = !operator.expects_late_fix && meant.call == Call::MobileWithLateFix;
            meant.import(if is_late { GivenPoint::LateFix } else { GivenPoint::Fix });
        }
        (9, Some(_)) if !is_pinned => {
            let number = dice.choice(NUMBERS).unwrap();
            operator
                .go_to(NUMBER)
                .keys(if dice.bool() { "<Ctrl+U>" } else { "" })
                .keys(number)
                .leave("<Tab>");
            meant.say_number(Some(number));
        }
        (10, Some(_)) => {
            meant.crossing ^= true;
            operator.retype(CROSSING, if meant.crossing { "via verdi" } else { "" }, dice).leave("<Tab>");
        }
        (11, Some(_)) => {
            operator.retype(STREET, "", dice).leave("<Tab>");
            meant.say_street(None);
        }
        (12, Some((town, street))) if meant.call != Call::FixedLine => {
            operator.retype(PLACE, TOWNS[town].2, dice).leave("<Enter>");
            meant.point = Some(GivenPoint::Own(town, street));
        }
        (13, _) => {
            operator.retype(REFERENCE, "Rossi", dice).leave("<Tab>");
            (meant.staircase, meant.bell) = (false, true);
        }
        (14, _) if operator.expects_late_fix => operator.wait_for_late_fix(),
        (15, _) if !EVENTS[meant.event].1 && dice.bool() => {
            operator.keys("<Alt+F>");
            meant.injured ^= true;
        }
        (15, _) => {
            meant.event = dice.usize(..EVENTS.len());
            operator.keys("<F3>").paste(EVENTS[meant.event].0).keys("<Enter>");
        }
        _ => {}
    }
}

/// Each value once, in its own field, in order, with the lists at hand.
fn fresh_call(meant: &Intention, site: &Arc<Site>) -> String {
    let mut operator = Operator::answer(meant.call, site);
    operator
        .keys(if meant.injured { "<Alt+F><F3>" } else { "<F3>" })
        .paste(EVENTS[meant.event].0)
        .keys("<Enter>");
    let reference = [meant.staircase.then_some("SC B"), meant.bell.then_some("Rossi")];
    let reference = reference.into_iter().flatten().collect::<Vec<_>>().join(" ");
    let town = meant.town.map(|town| TOWNS[town].0);
    let values = [town, meant.street, meant.number, meant.crossing.then_some("via verdi"), Some(&reference)];
    // A subscriber's number that is not wanted can only be left out by importing it first.
    let imports_first = meant.call == Call::FixedLine && meant.point.is_some() && meant.number.is_none();
    if imports_first {
        operator.keys("<F2>").go_to(NUMBER).keys("<Ctrl+U>");
    }
    for (field, value) in values.into_iter().enumerate().skip(if imports_first { CROSSING } else { PLACE }) {
        value.filter(|value| !value.is_empty()).into_iter().for_each(|value| operator.fill(field, value));
    }
    match meant.point {
        Some(GivenPoint::Own(town, _)) => operator.fill(PLACE, TOWNS[town].2),
        Some(GivenPoint::LateFix) => {
            operator.wait_for_late_fix();
            operator.keys("<F2>");
        }
        Some(GivenPoint::Fix) if !imports_first => _ = operator.keys("<F2>"),
        _ => {}
    }
    operator.send()
}

fn holds_for(seeds: Range<u64>) {
    let site = Arc::new(Site::built_in("milano").unwrap());
    let mut fresh = HashMap::new();
    for seed in seeds {
        let dice = &mut Rng::with_seed(seed);
        let call =
            dice.choice([Call::Unlocated, Call::Mobile, Call::MobileWithLateFix, Call::FixedLine]).unwrap();
        let (mut operator, mut meant) =
            (Operator::answer(call, &site), Intention { call, ..Intention::default() });
        operator.keys("<F3>").paste(EVENTS[0].0).keys("<Enter>");
        // In a third of the calls the keys outrun the street lists.
        operator.rig.is_disk_stalled = dice.u8(..3) == 0;
        (0..dice.usize(2..10)).for_each(|_| one_step(&mut operator, &mut meant, dice));
        let (sent, meant) = (operator.send(), meant.last());
        let right = fresh.entry(meant.clone()).or_insert_with(|| fresh_call(&meant, &site));
        let differs = sent.split('<').zip(right.split('<')).find(|(sent, right)| sent != right);
        assert!(sent == *right, "seed {seed}: {differs:?}\n{}\n{meant:?}", operator.script);
    }
}

#[test]
fn a_thousand_cards_say_what_was_last_meant() {
    holds_for(0..1000);
}

#[test]
fn a_thousand_more_say_what_was_last_meant() {
    holds_for(1000..2000);
}

#[test]
#[ignore = "the long run: docs/architecture.md has the command"]
fn eighteen_thousand_more_say_what_was_last_meant() {
    holds_for(2000..20_000);
}
