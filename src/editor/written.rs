//! An address that was written in the boxes of a form, read as if it had been typed there.

use std::sync::Arc;

use super::Editor;
use super::field::Field;
use super::input::Key;
use super::suggestions::label;
use crate::base::{Msg, Result, msg, text};
use crate::geo::streets::StreetList;
use crate::geo::{self, Istat, Place};
use crate::procedure::card::Draft;
use crate::procedure::site::Site;

const MAX_CANDIDATES: usize = 3;

/// Reads the address of `card`, and says what was doubtful in each box. Nobody watches the list here, so
/// only what Tab would take is taken.
pub fn read(
    editor: &mut Editor,
    card: &mut Draft,
    site: &Site,
    mut streets: impl FnMut(Istat) -> Result<Option<Arc<StreetList>>>,
) -> Result<Vec<(Field, Msg)>> {
    let mut doubts = Vec::new();
    editor.open(Draft::default(), Vec::new());
    for field in Field::ADDRESS.into_iter().filter(|field| !field.is_empty(card)) {
        let (written, before) = (field.text(card), field.text(editor.draft()).to_owned());
        let by_code = Istat::parse(written).and_then(geo::comune).filter(|_| field == Field::Locality);
        editor.enter(field);
        editor.press(Key::DeleteLine);
        editor.type_text(&match by_code {
            Some(comune) => Place::of(comune).label(),
            None if field == Field::Reference => format!("{before} {written}").trim().to_owned(),
            None => written.to_owned(),
        });
        for istat in editor.atlas().take_wanted() {
            if editor.streets_loaded(istat, streets(istat)?) {
                editor.read_again();
            }
        }
        let like: Vec<String> =
            editor.suggestions().rows().iter().take(MAX_CANDIDATES).map(|row| label(row).0).collect();
        editor.leave(false);
        if field == Field::Locality
            && let Some(place) = only_one_in_region(editor, site)
        {
            doubts.push((field, msg!("form-taken-as", value = written, name = place.label())));
            editor.set_place(place);
        }
        let now = field.text(editor.draft());
        let is_forced = editor.address().forced().contains(&now.trim());
        if field != Field::Reference && !before.is_empty() && text::fold(&before) != text::fold(now) {
            doubts.push((field, msg!("form-two-values", taken = now, other = &before)));
            editor.enter(Field::Reference);
            editor.type_text(&format!(" ({before})"));
            editor.leave(false);
        } else if is_forced && like.is_empty() {
            doubts.push((field, msg!("form-not-understood", value = written)));
        } else if is_forced {
            doubts.push((field, msg!("form-which", value = written, candidates = like.join("; "))));
        }
    }
    card.address = editor.address().clone();
    Ok(doubts)
}

/// A form has no fix to tell namesakes apart, but its call was taken in the site's region.
fn only_one_in_region(editor: &mut Editor, site: &Site) -> Option<Place> {
    let words = editor.address().locality_is_forced().then(|| editor.address().locality().to_owned())?;
    let mut named = editor.atlas().places().exact(&words);
    named.retain(|place| !site.is_far(place.istat));
    if named.iter().any(|place| place.is_comune) {
        named.retain(|place| place.is_comune);
    }
    named.pop().filter(|_| named.is_empty())
}
