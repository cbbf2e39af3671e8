//! One line, given to everything that reads what people type.

use std::sync::LazyLock;

use super::{SITE, assert_storable, now, worded};
use crate::base::{Lang, text};
use crate::editor::Editor;
use crate::editor::atlas::Atlas;
use crate::editor::field::Field;
use crate::editor::input::Key;
use crate::geo::motorway::Motorway;
use crate::geo::streets::{self, StreetList};
use crate::geo::{self, Istat, Places, address, coordinates};
use crate::procedure::forms::{Form, Forms};
use crate::procedure::number::{CallerId, Dialled, RoutingNumber};
use crate::procedure::paper::PaperForm;
use crate::report::period::{Bound, Shift};
use crate::ui::keymap::Chord;

static PLACES: LazyLock<Places> = LazyLock::new(Places::built_in);
static FORMS: LazyLock<Forms> = LazyLock::new(|| Forms::load(|_| Ok(None)).unwrap());
static STREETS: LazyLock<StreetList> = LazyLock::new(|| {
    StreetList::partial(["VIA XX SETTEMBRE", "PIAZZA SAN GIOVANNI XXIII", "VIALE G. D'ANNUNZIO", "S.P. 12"])
});

pub fn everything(bytes: &[u8]) {
    let line = &String::from_utf8_lossy(bytes);
    assert!(!text::clean(line).contains(char::is_control));
    text::wrap(line, bytes.len() % 9);
    text::truncate(line, bytes.len() % 9);

    coordinates::parse(line).and_then(worded).iter().for_each(assert_storable);
    if let Some(motorway) = Motorway::parse(line) {
        assert!(Motorway::parse(&motorway.to_string()).is_some());
    }
    // These searches are slow, so most lines go without.
    if bytes.len().is_multiple_of(16) {
        crate::procedure::phrase::read(&SITE, line);
        PLACES.search(line, geo::comune(SITE.town).map(|town| town.point), 6);
        let mut editor = Editor::new(SITE.town, Atlas::default());
        for field in Field::ADDRESS {
            editor.enter(field);
            editor.type_text(line);
            editor.press(Key::Enter);
        }
        editor.read_back(Lang::It);
        assert_storable(editor.draft());
    }
    STREETS.search(line, 6).iter().for_each(|street| _ = street.house(line));
    streets::Number::parse(line, None);
    address::order_reference(line);

    let caller = CallerId::parse(line);
    drop((caller.spaced(), caller.international(), caller.no_sim(), caller.line()));
    drop((RoutingNumber::parse(line), Dialled::parse(line), Istat::parse(line), Chord::parse(line)));
    worded(Bound::parse(line));
    worded(Shift::parse(line));
}

/// The first byte picks a field of form Mod01, and the rest is written in it.
pub fn form_field(bytes: &[u8]) {
    let (Some((pick, written)), fields) = (bytes.split_first(), &FORMS.mod01.fields) else { return };
    let mut paper = PaperForm { at: now(), ..PaperForm::default() };
    Form::set(
        &mut paper,
        &fields[usize::from(*pick) % fields.len()],
        &String::from_utf8_lossy(written),
        &SITE,
    );
    FORMS.mod01.script(&paper, &SITE, Lang::It);
    assert_storable(&paper);
}
