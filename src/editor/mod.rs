//! The one card editor, for the desk and the paper form: fields, suggestions, and the lists over them.
//!
//! The draft is at every moment what would be sent. No key is needed to make it so.

pub mod action;
pub mod atlas;
pub mod bindings;
mod classification;
pub mod doubts;
mod entry;
pub mod field;
mod import;
pub mod input;
pub mod line;
mod links;
mod misplaced;
pub mod notice;
pub mod picker;
pub mod rows;
pub mod suggestions;
mod surroundings;
pub mod written;

use std::sync::Arc;

use crate::base::{Lang, Msg, Time, msg};
use crate::geo::address::{Reading, is_road, order_reference};
use crate::geo::streets::StreetList;
use crate::geo::{self, Istat, Place, Places, Point};
use crate::procedure::address::{Address, Outgoing, Part, PartSource, Whereabouts};
use crate::procedure::card::{CardId, Draft};
use crate::procedure::events::Flag;
use crate::procedure::fixes::Sighting;
use crate::procedure::questions::Topic;
use crate::procedure::repeats::Earlier;
use crate::procedure::site::Site;
use atlas::Atlas;
use doubts::Doubts;
use entry::{Edit, Entry};
use field::Field;
use input::{Input, Key};
use line::Line;
use links::Links;
use picker::Picker;
use suggestions::Suggestions;
use surroundings::Surroundings;

/// What a key did in a field.
pub enum Step {
    Stayed,
    Changed,
    /// The field took only a part of the text.
    Full(Msg),
    /// The field is done with, and the cursor is to move on or back.
    Next,
    /// Località has filled Via too, so the cursor is to pass over that.
    PastStreet,
    Previous,
}

pub struct Editor {
    around: Surroundings,
    draft: Draft,
    entry: Entry,
    suggestions: Suggestions,
    card: CardMemory,
}

/// What the editor remembers of the card in hand, beside the card itself.
#[derive(Default)]
struct CardMemory {
    links: Links,
    doubts: Doubts,
    remark: Option<Msg>,
}

impl Editor {
    /// `town` is the site's own.
    pub fn new(town: Istat, atlas: Atlas) -> Self {
        let (draft, entry, suggestions, card) = Default::default();
        Self { around: Surroundings { atlas, sightings: Vec::new(), town }, draft, entry, suggestions, card }
    }

    /// Begins on another card, in Località.
    pub fn open(&mut self, mut draft: Draft, sightings: Vec<Sighting>) {
        draft.address.anchor_pin(&sightings);
        self.card = CardMemory::default();
        self.card.doubts.vouch_for_street(&draft.address);
        (self.draft, self.around.sightings) = (draft, sightings);
        self.around.atlas.begin_card();
        self.around.want_streets(&self.draft.address);
        self.enter(Field::Locality);
        self.suggestions.close();
    }

    /// Shows the card as the centre has it, now that it can no longer be typed in.
    pub fn freeze(&mut self, fields: &Draft) {
        self.draft = fields.clone();
        self.entry = Entry::new(self.entry.field, &self.draft);
        self.suggestions.close();
    }

    pub fn draft(&self) -> &Draft {
        &self.draft
    }

    pub fn address(&self) -> &Address {
        &self.draft.address
    }

    pub fn whereabouts(&self) -> Whereabouts {
        self.draft.address.whereabouts(&self.around.sightings)
    }

    /// H1: the address as it would be sent now, to be said to the PSAP2.
    pub fn read_back(&self, lang: Lang) -> String {
        let said = Outgoing::new(&self.draft.address.clone().in_order(), self.whereabouts()).read_back(lang);
        match self.other_town() {
            Some(town) => format!("{said} [{}]", msg!("read-back-other-town", town = &town.name).text(lang)),
            None => said,
        }
    }

    /// The card's point or, for want of one, where to look first.
    pub fn near(&self) -> Point {
        self.whereabouts().spot.map_or_else(|| self.around.near(), |spot| spot.point)
    }

    pub fn focus(&self) -> Field {
        self.entry.field
    }

    /// The line that shows in the focused field.
    pub fn line(&self) -> Line {
        match self.entry.is_finished() {
            true => Line::new(self.focus().text(&self.draft), self.focus().max_chars()),
            false => self.entry.line.clone(),
        }
    }

    /// Whether typing a name would replace the focused field's value.
    pub fn is_selected(&self) -> bool {
        self.entry.is_selected()
    }

    pub fn suggestions(&self) -> &Suggestions {
        &self.suggestions
    }

    pub fn is_offering(&self) -> bool {
        !self.suggestions.rows().is_empty()
    }

    pub fn close_suggestions(&mut self) {
        self.suggestions.close();
    }

    pub fn take_remark(&mut self) -> Option<Msg> {
        self.card.remark.take()
    }

    pub fn is_on_road(&self) -> bool {
        is_road(&self.address().street().text)
    }

    /// What to ask for the field in focus, if it is empty. A motorway has no house numbers.
    pub fn topic(&self) -> Option<Topic> {
        let is_wanted = self.focus() != Field::Civic || !self.is_on_road();
        self.focus().topic().filter(|_| is_wanted && self.focus().is_empty(&self.draft))
    }

    pub fn has_street_from_elsewhere(&self) -> bool {
        !self.entry.is_typed() && self.card.doubts.has_street_from_elsewhere(self.address())
    }

    /// What the last line of the address took off the card, or left in Rif.
    pub fn side_effect(&self) -> Option<&Msg> {
        self.card.doubts.side_effect.as_ref()
    }

    pub fn is_typing(&self) -> bool {
        self.entry.is_typed() || self.entry.is_finished()
    }

    pub fn other_town(&self) -> Option<&Place> {
        self.card.doubts.other_town(self.address())
    }

    pub fn has_street_list(&self) -> bool {
        self.around.list_for(self.address()).is_some()
    }

    pub fn atlas(&mut self) -> &mut Atlas {
        &mut self.around.atlas
    }

    /// A letter shows at once. A key that acts on a reading waits for the lists, and so does a letter
    /// over a value whose check decides whether it is typed over.
    pub fn is_ready_for(&mut self, input: &Input, now: Time) -> bool {
        let is_letter = matches!(input, Input::Text(_) | Input::Key(Key::Backspace));
        let is_plain = self.entry.is_typed() || self.entry.line.text().is_empty();
        (is_letter && is_plain) || self.around.atlas.is_ready(now)
    }

    /// These three say whether the card may need reading again, by [`Self::read_again`].
    pub fn places_loaded(&mut self, places: Option<Places>) -> bool {
        self.around.atlas.places_loaded(places);
        self.entry.is_typed()
    }

    pub fn streets_loaded(&mut self, istat: Istat, list: Option<Arc<StreetList>>) -> bool {
        self.around.atlas.streets_loaded(istat, list)
    }

    pub fn locate(&mut self, sightings: Vec<Sighting>) -> bool {
        let has_moved = sightings.first() != self.around.sightings.first();
        self.around.sightings = sightings;
        self.around.want_streets(&self.draft.address);
        has_moved && self.draft.istat().is_none()
    }

    /// Brings the address and the line's reading up to date with what is now known.
    pub fn read_again(&mut self) {
        self.around.refresh(&mut self.entry.found);
        if self.entry.is_typed() && !self.suggestions.is_chosen() {
            return self.read_line();
        }
        self.around.refresh(&mut self.draft.address);
        let (field, is_typing) = (self.focus(), self.is_typing());
        if !is_typing && self.entry.line.text() != field.text(&self.draft) {
            self.entry = Entry::new(field, &self.draft);
        }
    }

    /// Puts the cursor in a field. One that is forced offers what it may have meant.
    pub fn enter(&mut self, field: Field) {
        self.entry = Entry::new(field, &self.draft);
        self.suggestions.close();
        let address = self.address();
        let is_forced = match field {
            Field::Locality => address.locality_is_forced(),
            Field::Street => address.street().is_forced(),
            Field::Crossing => address.crossing().is_forced(),
            _ => false,
        };
        if is_forced {
            let readings = self.around.read(field, self.entry.line.text(), address);
            self.suggestions.offer(readings.offered, readings.is_sure);
        }
    }

    pub fn type_text(&mut self, text: &str) -> Step {
        if self.entry.is_new_number(text) {
            self.entry = Entry::new(Field::Civic, &self.draft);
        }
        let has_fitted = self.entry.type_text(text);
        self.read_line();
        match has_fitted {
            true => Step::Changed,
            false => Step::Full(msg!("refuse-field-full", limit = self.focus().max_chars())),
        }
    }

    pub fn press(&mut self, key: Key) -> Step {
        match key {
            Key::Up | Key::Down if self.is_offering() => self.suggestions.step(key == Key::Down),
            // A paste that arrives as keys has Enter between its lines.
            Key::Enter if self.focus() == Field::NOTES => return self.type_text(" "),
            Key::Enter => return self.enter_key(),
            Key::Tab | Key::Down => {
                self.leave(false);
                return Step::Next;
            }
            Key::BackTab | Key::Up => {
                self.leave(false);
                return Step::Previous;
            }
            _ => match self.entry.edit(key) {
                Edit::None => {}
                Edit::Changed => {
                    self.read_line();
                    return Step::Changed;
                }
                Edit::Undone => {
                    (self.draft.address, self.card.doubts.side_effect) =
                        (std::mem::take(&mut self.entry.found), None);
                    self.enter(self.focus());
                    return Step::Changed;
                }
            },
        }
        Step::Stayed
    }

    fn reads_as(&self) -> Field {
        self.entry.reads_as(self.around.atlas.places())
    }

    fn enter_key(&mut self) -> Step {
        let is_in_locality = self.focus() == Field::Locality && self.entry.is_typed();
        let names_street =
            self.suggestions.highlighted().map_or(self.entry.names_street, |row| !row.street.is_empty());
        self.leave(true);
        // A street was typed in Località, which still wants its town.
        if is_in_locality && self.address().locality().is_empty() && !self.address().street().is_empty() {
            Step::Changed
        } else if is_in_locality && names_street {
            Step::PastStreet
        } else {
            Step::Next
        }
    }

    fn read_line(&mut self) {
        let (field, text) = (self.focus(), self.entry.line.text());
        match field {
            Field::Text(field) => text.clone_into(self.draft.text_mut(field)),
            Field::Reference => {
                self.draft.address = self.entry.found.clone();
                self.draft.address.set_reference(text);
                self.card.doubts.side_effect = None;
            }
            _ => {
                let field = self.reads_as();
                let readings = self.around.read(field, text, &self.entry.found);
                self.entry.names_street = !readings.kept.street.is_empty();
                self.take(&readings.kept, PartSource::Typed);
                let other_town = self.around.other_town(field, &readings, self.address());
                if other_town.is_some() || field != Field::Civic {
                    self.card.doubts.suspect(other_town, &self.draft.address);
                }
                self.suggestions.offer(readings.offered, readings.is_sure);
                self.card.remark = readings.remark;
            }
        }
    }

    fn take(&mut self, reading: &Reading, source: PartSource) {
        self.draft.address = self.entry.found.clone();
        // A row that is offered for the street as it stands is that street.
        let field = self.reads_as();
        if field == Field::Street && !self.entry.is_typed() && !reading.street.is_empty() {
            self.draft.address.respell_street(Part::typed(&reading.street));
        }
        self.around.take(&mut self.draft.address, field, reading, source);
        self.card.doubts.side_effect =
            doubts::side_effect(&self.entry, &self.draft.address, &reading.unplaced);
    }

    /// Done with the field. Only Enter takes a row that the operator did not move to.
    pub fn leave(&mut self, takes_sure: bool) {
        let is_chosen = self.suggestions.is_chosen();
        if let Some(reading) = self.suggestions.highlighted().filter(|_| takes_sure || is_chosen).cloned() {
            self.take(&reading, if is_chosen { PartSource::Picked } else { PartSource::Typed });
        }
        if self.focus() == Field::Reference {
            self.draft.address.set_reference(&order_reference(self.address().reference()));
        }
        let (before, now) = (&self.entry.found, &self.draft.address);
        if self.focus() == Field::Street || before.street().words() != now.street().words() {
            self.card.doubts.vouch_for_street(now);
        }
        if self.entry.is_typed()
            && !matches!(self.focus(), Field::Text(_))
            && (self.other_town().is_none()
                || before.street().text != now.street().text && !before.street().is_empty())
        {
            self.card.remark = self.card.doubts.side_effect.clone().or(self.card.remark.take());
        }
        self.entry = Entry::new(self.focus(), &self.draft);
        self.suggestions.close();
    }

    /// Before a function key. It acts on the highlighted row if the operator moved to that, or if it only
    /// finishes the words. A name can be typed on afterwards as if no key had come between.
    pub fn take_highlighted(&mut self) {
        if self.suggestions.is_chosen() {
            return self.leave(false);
        }
        self.entry.interrupt();
        let finishes = |reading: &&Reading| {
            self.entry.is_typed() && suggestions::finishes(reading, self.entry.line.text())
        };
        if let Some(reading) = self.suggestions.highlighted().filter(finishes).cloned() {
            self.take(&reading, PartSource::Typed);
            self.entry.finish();
            self.suggestions.close();
        }
    }

    /// The comuni that Località may mean, if it is the name of several.
    pub fn homonyms(&self) -> Vec<Place> {
        let words = self.address().locality_is_forced().then(|| self.address().locality());
        let mut homonyms = words.map(|words| self.around.atlas.places().exact(words)).unwrap_or_default();
        if homonyms.iter().filter(|place| place.is_comune).count() < 2 {
            homonyms.clear();
        }
        homonyms
    }

    /// Changes anything but the address, which has its own ways.
    pub fn change(&mut self, change: impl FnOnce(&mut Draft)) {
        change(&mut self.draft);
        if matches!(self.focus(), Field::Text(field) if self.entry.line.text() != self.draft.text(field)) {
            self.enter(self.focus());
        }
    }

    /// Changes the address from outside its fields. What was being typed is taken as it stands; if nothing
    /// changes, typing goes on.
    fn change_address(&mut self, change: impl FnOnce(&mut Draft, &Surroundings, &mut CardMemory)) {
        let before = self.draft.address.clone();
        change(&mut self.draft, &self.around, &mut self.card);
        if self.draft.address == before {
            return;
        }
        self.card.doubts.side_effect = None;
        self.card.remark =
            self.card.remark.take().or_else(|| doubts::moved_words(&before, &self.draft.address));
        if before.istat().is_none() || before.street().words() != self.address().street().words() {
            self.card.doubts.vouch_for_street(&self.draft.address);
        }
        match self.focus() {
            Field::Text(_) => self.entry.found = self.draft.address.clone(),
            field => self.enter(field),
        }
    }

    /// Takes what was typed in the list of events and, with `takes_row`, its highlighted row.
    pub fn close_events(&mut self, picker: &Picker, takes_row: bool, site: &Site) {
        let mut remark = None;
        self.change(|draft| remark = classification::close_list(draft, picker, takes_row, site));
        self.card.remark = remark;
    }

    /// The card as it would be if the list of events were closed with no row taken.
    pub fn draft_with_words(&self, picker: &Picker) -> Draft {
        let mut draft = self.draft.clone();
        classification::add_to_notes(&mut draft, picker.line.text().trim());
        draft
    }

    pub fn set_place(&mut self, place: Place) {
        let reading = Reading { place: Some(place), ..Reading::default() };
        self.change_address(|draft, around, _| {
            around.take(&mut draft.address, Field::Locality, &reading, PartSource::Picked)
        });
    }

    /// Puts the event at a point, and the card in that point's comune.
    pub fn set_point(&mut self, point: Point) {
        let reading = Reading { point: Some(point), ..Reading::default() };
        self.change_address(|draft, around, card| {
            around.take(&mut draft.address, Field::Reference, &reading, PartSource::Picked);
            card.remark = geo::comune_at(point).is_none().then(|| msg!("remark-point-nowhere"));
        });
    }

    /// The comune that the card names by some other means than a fix.
    pub fn named_comune(&self) -> Option<Istat> {
        import::named_comune(self.address(), &self.around)
    }

    pub fn import_fix(&mut self, sighting: &Sighting, place: Option<Place>, source: PartSource) {
        let import = |address: &mut Address, around: &Surroundings| {
            import::import(address, sighting, place.clone(), source, around)
        };
        let is_in_street = matches!(self.focus(), Field::Street | Field::Civic | Field::Crossing);
        let typing = (is_in_street && self.is_typing()).then(|| self.entry.clone());
        self.change_address(|draft, around, card| card.remark = import(&mut draft.address, around));
        // A fix that comes in mid-word brings no street of its own, so the word can go on.
        if let Some(mut entry) = typing.filter(|_| sighting.civic.is_none()) {
            import(&mut entry.found, &self.around);
            self.entry = entry;
        }
    }

    /// Whether the link key has yet to offer the event of this first card.
    pub fn is_untried(&self, first: CardId) -> bool {
        self.card.links.is_untried(&self.draft, first)
    }

    /// Links the card to an earlier one, or to none.
    pub fn link(&mut self, earlier: Option<&Earlier>) {
        self.change_address(|draft, around, card| {
            match earlier {
                Some(earlier) => card.remark = card.links.link(draft, earlier),
                None => card.links.unlink(draft),
            }
            around.refresh(&mut draft.address);
        });
    }

    pub fn toggle_flag(&mut self, flag: Flag) {
        classification::toggle(&mut self.draft, flag);
    }
}
