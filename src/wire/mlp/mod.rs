//! The CED's answers, in the Mobile Location Protocol. Any version is read as the MLP 3 DTDs describe it.

mod encode;
mod fixed_line;
mod request;
pub(super) mod shapes;
pub(super) mod values;

use std::collections::HashSet;

pub use encode::{encode, encode_error};
pub use request::request;

use super::xml::{self, Element};
use crate::base::{Msg, Result, Time, msg, text};
use crate::geo::Shape;
use crate::procedure::location::{Fault, Findings, Fix, FixedLineNames, LocationReport, Source};

const ANSWERS: [&str; 6] = ["svc_result", "eme_lia", "emerep", "slia", "slrep", "tlrep"];
const REQUESTS: [&str; 4] = ["svc_init", "eme_lir", "slir", "tlrr"];
const POSITIONS: [&str; 3] = ["eme_pos", "pos", "trl_pos"];

pub(super) const MAX_FIXES: usize = 16;
/// For faults, problems and extras, each.
pub(super) const MAX_REMARKS: usize = 64;
pub(super) const MAX_TEXT_CHARS: usize = 300;

/// Fails only on what is no MLP answer at all. A broken value becomes one of the report's problems.
pub fn decode(text: &str, fixed_line: &FixedLineNames, received: Time) -> Result<LocationReport> {
    let findings = findings(&xml::parse(text)?, fixed_line)?;
    Ok(LocationReport::new(Source::Mlp, text.to_owned(), received, findings))
}

fn findings(root: &Element, names: &FixedLineNames) -> Result<Findings> {
    let Some(answer) = root.all().find(|element| element.is_any(&ANSWERS)) else {
        let name = text::tidy(&root.name, 40);
        return Err(match root.is_any(&REQUESTS) {
            true => msg!("mlp-is-request", name = name),
            false => msg!("location-unknown-kind", name = name),
        });
    };
    let mut reader = Reader { names, found: Findings::default(), used: HashSet::new(), over_limit: false };
    let (positions, outside) = partition(answer);
    answer.all().filter(|element| element.is("result")).for_each(|result| reader.fault(result));
    positions.into_iter().for_each(|position| reader.position(position));
    reader.address_outside_positions(&outside);
    Ok(reader.finish(answer))
}

/// The positions of an answer, and every element that is in none of them.
fn partition(answer: &Element) -> (Vec<&Element>, Vec<&Element>) {
    let (mut positions, mut outside, mut pending) = (Vec::new(), Vec::new(), vec![answer]);
    while let Some(element) = pending.pop() {
        if element.is_any(&POSITIONS) || element.is("pd") {
            positions.push(element);
        } else {
            outside.push(element);
            pending.extend(element.children.iter().rev());
        }
    }
    (positions, outside)
}

struct Reader<'a> {
    names: &'a FixedLineNames,
    found: Findings,
    /// The elements whose text has been accounted for. Any other is shown as an extra.
    used: HashSet<u32>,
    over_limit: bool,
}

impl Reader<'_> {
    fn take<'e>(&mut self, parent: &'e Element, name: &str) -> Option<&'e Element> {
        parent.find(name).inspect(|element| self.used.extend([element.id]))
    }

    fn problem(&mut self, problem: Msg) {
        self.over_limit |= !add_once(&mut self.found.problems, problem);
    }

    fn fault(&mut self, result: &Element) {
        self.used.insert(result.id);
        let resid = result.attribute("resid").unwrap_or_default();
        let code = resid.parse().ok();
        let words = if code.is_some() { result.text.clone() } else { format!("{resid} {}", result.text) };
        let text = text::tidy(&words, MAX_TEXT_CHARS);
        if code.map_or(!text.is_empty() && !text.eq_ignore_ascii_case("OK"), |code| code != 0) {
            // Some senders repeat a position's error for the whole answer.
            self.over_limit |= !add_once(&mut self.found.faults, Fault { code, text });
        }
    }

    fn position(&mut self, position: &Element) {
        self.take(position, "msid");
        let time = self.time(position);
        let confidence = self.confidence(position);
        let problems_before = self.found.problems.len();
        let mut shapes = self.shapes(position).into_iter();
        let civic = fixed_line::read(&position.all().collect::<Vec<_>>(), self.names, &mut self.used);
        let (first, first_whole) = shapes.next().unzip();
        if first.is_some() || civic.is_some() {
            // The confidence is in the area that was sent, not in what is left of it.
            self.fix(|| Fix::new(first, civic, time, confidence.filter(|_| first_whole != Some(false))));
        } else if position.find("pd").is_some() && self.found.problems.len() == problems_before {
            self.problem(msg!("mlp-no-shape"));
        }
        for (shape, whole) in shapes {
            self.fix(|| Fix::new(Some(shape), None, time, confidence.filter(|_| whole)));
        }
    }

    /// Lazy, because working out the comuni is the costly part.
    fn fix(&mut self, make: impl FnOnce() -> Fix) {
        match self.found.fixes.len() < MAX_FIXES {
            true => self.found.fixes.push(make()),
            false => self.over_limit = true,
        }
    }

    fn time(&mut self, position: &Element) -> Option<Time> {
        let element = self.take(position, "time")?;
        let offset = element.attribute("utc_off");
        let time = values::time(&element.text, offset);
        if time.is_none() {
            let raw = text::tidy(&format!("{} {}", element.text, offset.unwrap_or_default()), 60);
            self.problem(msg!("mlp-broken-value", element = "time", raw = raw));
        }
        time
    }

    fn confidence(&mut self, position: &Element) -> Option<u8> {
        let element = self.take(position, "lev_conf")?;
        let percent = values::number(&element.text).filter(|percent| (0.0..=100.0).contains(percent));
        if percent.is_none() {
            self.problem(shapes::broken(element));
        }
        // Mobile networks write 0 for "no information".
        percent.map(|percent| percent.round() as u8).filter(|percent| *percent > 0)
    }

    /// Each shape of a position, and whether it is whole.
    fn shapes(&mut self, position: &Element) -> Vec<(Shape, bool)> {
        let system = position.find("CoordinateReferenceSystem").and_then(|system| system.find("code"));
        let mut found = Vec::new();
        for outer in position.find("shape").into_iter().flat_map(|shape| &shape.children) {
            let mut systems =
                system.map(|code| code.text.as_str()).into_iter().chain(outer.attribute("srsName"));
            if let Some(other) = systems.find(|system| !values::is_wgs84(system)) {
                self.problem(shapes::other_system(other));
                continue;
            }
            let is_collection = outer.is_any(&shapes::COLLECTIONS);
            for element in if is_collection { outer.children.as_slice() } else { std::slice::from_ref(outer) }
            {
                match shapes::read(element) {
                    Ok((shape, caveat)) => {
                        self.used.extend(element.all().filter(|e| e.is_any(&shapes::PARTS)).map(|e| e.id));
                        found.push((shape, caveat.is_none()));
                        caveat.into_iter().for_each(|caveat| self.problem(caveat));
                    }
                    Err(problem) => self.problem(problem),
                }
            }
        }
        found
    }

    /// An address beside the positions belongs to the only one, if there is just one and it has none.
    fn address_outside_positions(&mut self, outside: &[&Element]) {
        let Some(civic) = fixed_line::read(outside, self.names, &mut self.used) else { return };
        self.found.problems.retain(|problem| *problem != msg!("mlp-no-shape"));
        match self.found.fixes.as_mut_slice() {
            [only] if only.civic.is_none() => {
                *only = Fix::new(only.shape.take(), Some(civic), only.time, only.confidence);
            }
            _ => self.fix(|| Fix::new(None, Some(civic), None, None)),
        }
    }

    fn finish(mut self, answer: &Element) -> Findings {
        for element in answer.all().filter(|element| !self.used.contains(&element.id)) {
            let value = text::tidy(&element.text, MAX_TEXT_CHARS);
            if !value.is_empty() {
                self.over_limit |= !add_once(&mut self.found.extras, (text::tidy(&element.name, 40), value));
            }
        }
        if self.over_limit {
            self.found.problems.push(msg!("mlp-over-limit"));
        }
        self.found
    }
}

/// False if the list is full and lacks the item.
fn add_once<T: PartialEq>(list: &mut Vec<T>, item: T) -> bool {
    if list.contains(&item) {
        return true;
    }
    let has_room = list.len() < MAX_REMARKS;
    list.extend(has_room.then_some(item));
    has_room
}

#[cfg(test)]
mod tests;
