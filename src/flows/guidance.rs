//! What the bottom rows and the panes say: whole, and true of the call in hand.

use super::location::TWO_COMUNI;
use super::rig::{MILANO, Rig};
use crate::base::{Lang, Msg};
use crate::desk::{prompt, warnings};
use crate::procedure::fact::Fact;
use crate::procedure::questions::Topic;
use crate::procedure::site::Site;

/// The prompt and the remark, each to its last word.
#[track_caller]
fn assert_whole(rig: &Rig) {
    let (desk, screen) = (rig.desk(), rig.screen_at(80, 24));
    let words = screen.split_whitespace().collect::<Vec<_>>().join(" ");
    let remark = desk.notice.as_ref().map(|notice| notice.text.clone()).or_else(|| warnings::warning(desk));
    let said: Vec<Msg> = remark.into_iter().chain([prompt::prompt(desk)]).collect();
    for message in said {
        assert!(words.contains(&desk.say(&message)), "{message:?} is cut in\n{screen}");
    }
}

#[test]
fn no_prompt_or_warning_is_cut_on_the_smallest_screen() {
    let far =
        "<F9> <F10> <F11> cinisello <Enter> Viale_della_Rinascita_e_del_Lavoro <Tab> <F3> furto <Enter>";
    let handover = "<F5> + <F5> + <F12> + <Alt+C> <Esc> <F7> <Esc>";
    let walks = [
        (MILANO.to_owned(), format!("{far} <Alt+V> <Alt+V> <F4> <Esc> <Alt+M> <Esc> {handover}")),
        (MILANO.to_owned(), format!("{far} <Alt+X> <F12> <F5> + <F10> <Tab> <Alt+Z>")),
        (
            TWO_COMUNI.to_owned(),
            format!("<F9> <F2> <Enter> <F3> furto <Enter> {} {handover}", "<Tab> ".repeat(7)),
        ),
        (
            format!("{TWO_COMUNI}psap = ['busy', 'no-answer']"),
            format!("{far} <F5> + <F5> + + + + + + <Alt+P> <F9>"),
        ),
        (
            format!("{MILANO}drops_after_s = 1\ncallbacks = ['busy', 'busy']"),
            format!("{far} + <F6> + <F6> + {handover}"),
        ),
    ];
    let special = ["3330000032", "+491510000034", "0200000035", "3330000036", "3330000037"];
    let special_steps =
        format!("<F9> <F10> <Alt+I> <Enter> + <Alt+U> <F2> <Enter> <F3> furto <Enter> {handover}");
    for lang in [Lang::It, Lang::En] {
        let plain = walks.iter().flat_map(|(scenario, steps)| {
            ["emma", "express"]
                .map(|keymap| (Rig::with(scenario, keymap, Site::built_in("milano").unwrap()), steps))
        });
        for (mut rig, steps) in plain.chain(special.map(|from| (Rig::special(from), &special_steps))) {
            rig.stations[0].desk.lang = lang;
            for step in steps.split_whitespace() {
                assert_whole(if step == "+" { rig.wait(2000) } else { rig.keys(&step.replace('_', " ")) });
            }
        }
    }
}

#[test]
fn a_ringing_caller_is_not_shown_with_the_last_ones_place_or_words() {
    let mut rig = Rig::new(&format!("{MILANO}{TWO_COMUNI}"));
    rig.keys("<F9><F10>").wait(1000).sees("Aiuto!").sees("Milano 100%");
    rig.keys("<F7><Enter>").sees("RINGING").does_not_see("Aiuto!").does_not_see("Milano 100%");
}

#[test]
fn l7_only_a_police_call_off_the_motorway_is_asked_for_the_complete_level() {
    let planned = |event: &str| {
        let mut rig = Rig::new(&format!("example_zones = true\n{MILANO}"));
        rig.keys(&format!("<F9><F2><F3>{event}<Enter>"));
        rig
    };
    planned("malore").does_not_see("zone plan: get");
    let mut rig = planned("furto");
    rig.sees("zone plan: get")
        .sees("Tab, and ask for street")
        .keys("<Tab>")
        .sees("Ask for street and number");
    rig.keys("A4 km 125<Enter>").does_not_see("zone plan: get").does_not_see("street and number; then");
}

#[test]
fn a_motorway_is_asked_for_no_house_number() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2><Tab>A4 km 125<Esc>").does_not_see("moves on to No.").keys("<Enter>").sees("Press F3");
    assert!(rig.log.iter().all(|record| record.fact != Fact::Asked { topic: Topic::Civic }));
}

#[test]
fn a_call_abandoned_in_the_queue_is_not_said_to_have_dropped() {
    let mut rig = Rig::new(&format!("{MILANO}gives_up_after_s = 4\ncallbacks = ['busy']"));
    rig.wait(60_000).keys("<F6>").wait(2000).sees("hung up in the queue: F6").does_not_see("dropped");
}

#[test]
fn the_key_bar_uses_the_prompts_word() {
    let mut rig = Rig::new(MILANO);
    rig.keys("<F9><F2><F3>mal<Enter><Alt+P>").sees("F9 Resume").keys("<F9><F5>").sees("F12 Cancel");
    rig.wait(1000).sees("F5 Join and send");
    rig.keys("<Ctrl+P>key test<Enter>").sees("Keys do nothing").does_not_see("F1 Help");
    let mut rig = Rig::new(&format!("{MILANO}drops_after_s = 1\ncallbacks = ['busy', 'busy']"));
    rig.keys("<F9>")
        .wait(2000)
        .keys("<F6>")
        .wait(2000)
        .keys("<F6>")
        .wait(2000)
        .keys("<F5>")
        .wait(1000)
        .sees("F5 Send");
    Rig::special("+491510000034").keys("<F9><F10>").sees("Alt+I Interpreter");
}

#[test]
fn a_special_calls_own_pane_shows_what_matters_on_the_smallest_screen() {
    Rig::special("3330000032").keys("<F9><Alt+U>").wait(1000).sees("proposed centre.");
    let mut rig = Rig::special("3330000036");
    rig.keys("<F9><F2>").sees("Occupants: 2").keys("<Alt+L>").sees("Occupants");
}

#[test]
fn a_list_cuts_the_category_before_the_event_and_keeps_a_phone_number_whole() {
    let mut rig = Rig::new(MILANO);
    rig.stations[0].desk.lang = Lang::It;
    rig.keys("<F9><F3>extraurbana").sees("… › Viabilità extraurbana");
    let phone = rig.site.search_bodies("1522")[0].phone.clone();
    rig.keys("<Esc><F7>1522").sees(&format!("→ {phone}"));
}

#[test]
fn a_lessons_tip_leaves_the_panes_whole() {
    let mut rig = Rig::new(MILANO);
    let round = crate::train::lesson::Lesson::all().unwrap()[0].rounds().remove(0);
    crate::train::coach::Coach::begin(&round, &mut rig.stations[0].desk, Default::default());
    let screen = rig.screen_at(80, 24);
    let rows: Vec<&str> = screen.lines().skip(20).collect();
    assert!(rows[0].starts_with('└') && rows[1].contains("Follow the line"), "{screen}");
}
