//! What the screens look like.

use super::location::TWO_COMUNI;
use super::rig::{MILANO, Rig};
use crate::base::Lang;

fn in_mid_call() -> Rig {
    let says = "says = 'Mi hanno rubato la macchina!'\nanswers = { street = 'Viale Gramsci, al 21.' }\n";
    let mut rig = Rig::new(&format!("{TWO_COMUNI}{says}{MILANO}after_s = 9"));
    rig.stations[0].desk.lang = Lang::It;
    rig.keys("<F9><F10><F11><F2><Enter><Tab>").wait(13_000).keys("viale Gramsci<Tab>21<F3>fur<Enter>");
    rig
}

#[test]
fn a_call_rings() {
    insta::assert_snapshot!(Rig::new(MILANO).screen_at(80, 24));
}

#[test]
fn a_call_on_a_small_screen() {
    insta::assert_snapshot!(in_mid_call().screen_at(80, 24));
}

#[test]
fn a_call_on_a_large_screen() {
    insta::assert_snapshot!(in_mid_call().screen_at(160, 45));
}

#[test]
fn the_psap_picker() {
    insta::assert_snapshot!(in_mid_call().keys("<F4>").screen_at(110, 26));
}

#[test]
fn every_screen_fits_every_size_down_to_nothing() {
    for keys in ["", "<Up><Up>mil", "<F3>", "<F1>", "<Ctrl+F><Enter>", "<Alt+L>", "<Ctrl+P>prova<Enter>x"] {
        let mut rig = in_mid_call();
        rig.keys(keys);
        for (width, height) in
            [(0, 0), (1, 1), (59, 40), (60, 20), (109, 33), (110, 20), (200, 21), (300, 90)]
        {
            assert!(rig.screen_at(width, height).lines().count() <= usize::from(height));
        }
    }
}
