//! The course, by keys alone: what earns full marks, and what each mistake costs.

use std::sync::Arc;

use super::pupil::Pupil;
use crate::base::time::seconds;
use crate::base::{Lang, msg};
use crate::desk::coaching::Hints;
use crate::procedure::site::Site;
use crate::sim::generator::{self, Level};
use crate::sim::scenario::{Scenario, Script};
use crate::sim::score::{Mark, Phase};
use crate::train::activity::Activity;
use crate::train::coach::Played;
use crate::train::course::{self, Course};
use crate::train::lesson::{self, Lesson};
use crate::train::progress::{Grade, Trainee};
use crate::train::replay::Replay;
use crate::train::round::Round;
use crate::ui::canvas::Canvas;
use crate::ui::paint::Brush;
use crate::ui::theme::Theme;
use crate::ui::train::{self, page::Page};

/// A call of a lesson, both counted from 1.
fn round(lesson: usize, call: usize) -> Round {
    Lesson::all().unwrap()[lesson - 1].rounds().remove(call - 1)
}

/// Plays keys on a call. A `|` is a pause of two seconds.
fn play(round: &Round, keys: &str) -> Played {
    let mut pupil = Pupil::new(round, Hints::Full);
    for part in format!("|<F9>|{keys}").split('|') {
        pupil.rig.keys(part).wait(2000);
    }
    pupil.finish().remove(0)
}

const SEND: &str = "<F5>|<F5>|<F12>";
const NAME: &str = "<Tab><Tab><Tab><Tab><Tab>";

#[track_caller]
fn costs((lesson, call): (usize, usize), keys: &str, marks: &[Mark]) {
    let played = play(&round(lesson, call), &keys.replace("SEND", SEND).replace("NAME", NAME));
    assert_eq!(played.score.lost(), marks, "{keys}: {:#?}", played.score.marks);
    assert_eq!(played.score.percent() == 100, marks.is_empty());
}

fn failures(rounds: impl IntoIterator<Item = Round>) -> Vec<String> {
    let mut failures = Vec::new();
    for round in rounds {
        let attempt = std::panic::AssertUnwindSafe(|| Pupil::new(&round, Hints::None).excel());
        let played = std::panic::catch_unwind(attempt).unwrap_or_default();
        if played.len() != round.calls.len() {
            failures.push(format!("{:?} could not be finished", round.calls[0].title));
        }
        for call in played.iter().filter(|call| call.score.percent() < 100) {
            let lost = call.score.marks.iter().filter(|(mark, _)| call.score.lost().contains(mark));
            failures.push(format!(
                "{} {}: {:?}",
                call.script.id,
                call.title(Lang::En),
                lost.collect::<Vec<_>>()
            ));
        }
    }
    failures
}

fn text_of(page: &Page) -> String {
    let (mut canvas, theme) = (Canvas::new(80, 24), Theme::built_in("dark").unwrap());
    page.draw(&mut Brush { canvas: &mut canvas, theme: &theme }, &mut 0, None);
    canvas.text()
}

#[test]
fn a_perfect_trainee_gets_full_marks_in_every_lesson() {
    let lessons = Lesson::all().unwrap();
    assert_eq!(lessons.len(), 12);
    assert_eq!(failures(lessons.iter().flat_map(Lesson::rounds)), [""; 0]);
}

#[test]
fn a_perfect_trainee_gets_full_marks_in_every_shipped_scenario() {
    let mut rounds: Vec<Round> = Vec::new();
    for (_, scenario) in Scenario::shipped().unwrap() {
        let scenario = Arc::new(scenario);
        for call in &scenario.calls {
            let single = Round::single(&scenario, call);
            // A repeat is played after the call that it repeats.
            match rounds.last_mut().filter(|_| call.expect.as_ref().unwrap().repeats) {
                Some(round) => {
                    let after = Some(seconds(90 * round.calls.len() as i64));
                    round.calls.push(Arc::new(Script { after, ..(**call).clone() }));
                }
                None => rounds.push(single),
            }
        }
    }
    assert!(rounds.len() >= 20);
    let failures = failures(rounds);
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn a_perfect_trainee_gets_full_marks_in_a_generated_shift() {
    let shift = generator::shift(&Site::built_in("milano").unwrap(), 1, Level::Normal, 20);
    let failures = failures([Round::whole(shift)]);
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn c6_closing_an_emergency_or_passing_on_a_question_costs_the_outcome() {
    costs((1, 1), "<F7>prank<Enter>", &[Mark::Outcome]);
    costs((9, 1), "SEND", &[Mark::Outcome]);
    costs((9, 2), "<F2>SEND", &[Mark::Outcome]);
    costs((9, 1), "<F7>prank<Enter>", &[Mark::Event]);
}

#[test]
fn r1_a_wrong_centre_or_event_costs_its_own_mark_alone() {
    costs((1, 1), "<F2><F3>malore<Enter><F4>118 como<Enter>SEND", &[Mark::Centre]);
    costs((1, 1), "<F2><F3>incendio<Enter>SEND", &[Mark::Event]);
    costs((1, 1), "<F2>SEND", &[Mark::Event]);
    costs((9, 3), "<F2><F3>furti<Enter>SEND", &[Mark::Event]);
}

#[test]
fn l6_a_wrong_town_does_not_also_cost_street_and_centre() {
    costs((2, 2), "<F2>NAME<F3>malore<Enter>SEND", &[Mark::Place]);
}

#[test]
fn l7_a_wrong_street_or_number_costs_the_street() {
    costs((1, 1), "Milano<Tab>via torino<Tab>10<F3>malore<Enter>SEND", &[Mark::Street]);
    costs((1, 1), "Milano<Tab>via padova<Tab>11<F3>malore<Enter>SEND", &[Mark::Street]);
}

#[test]
fn l9_a_forced_town_costs_one_mark() {
    costs((4, 1), "BergammNAME<F3>fughe<Enter>SEND", &[Mark::Forced]);
}

#[test]
fn r2_c5_the_injured_must_be_asked_about_and_marked() {
    costs((6, 1), "<F2>NAME<F3>urbana<Enter>SEND", &[Mark::Flags]);
    costs((6, 2), "<F2>NAME<F3>liti<Enter><Alt+F>SEND", &[Mark::Flags]);
    costs((7, 2), "<F2>NAME<F3>urbana<Enter><Alt+G>SEND", &[Mark::Flags]);
    costs((7, 2), "<F2>NAME<F3>urbana<Enter><Alt+D>SEND", &[Mark::Questions]);
}

#[test]
fn r13_r6_a_copy_left_out_or_taken_away_costs_the_copies() {
    costs((7, 3), "<F2>NAME<F3>furti<Enter>SEND", &[Mark::Copies]);
    costs((3, 1), "<F2><Enter>NAME<F3>furti<Enter><F4><Down><Tab><Esc>SEND", &[Mark::Copies]);
}

#[test]
fn c4_the_name_must_be_asked() {
    costs((2, 1), "<F2><F3>caduta<Enter>SEND", &[Mark::Name]);
}

#[test]
fn h1_hanging_up_on_the_caller_costs_the_handover() {
    costs((1, 1), "<F2><F3>malore<Enter><F12>|<F12>|<F6>|SEND", &[Mark::Handover]);
}

#[test]
fn h4_closing_a_dropped_emergency_costs_the_callback() {
    costs((8, 2), "||<F7>mistake<Enter>", &[Mark::Callback]);
}

#[test]
fn s1_a_foreign_caller_needs_the_interpreter() {
    costs((10, 1), "<F2>NAME<F3>respiratorio<Enter>SEND", &[Mark::Interpreter]);
    costs((10, 1), "<Alt+I><Tab><F2>NAME<F3>respiratorio<Enter>SEND", &[Mark::Interpreter]);
}

#[test]
fn h2_s3_priority_and_link_are_marks_of_their_own() {
    for (expectation, mark) in [("high_priority = true", Mark::Priority), ("repeats = true", Mark::Link)] {
        let text = format!("{}expect = {{ primary = ['118-MILANO'], {expectation} }}", super::rig::MILANO);
        let round = Round::whole(Scenario::parse(&text, "test.toml".as_ref()).unwrap());
        assert_eq!(play(&round, &format!("<F2><F3>malore<Enter>{SEND}")).score.lost(), [mark]);
    }
    costs((1, 1), "<F2><F3>malore<Enter><Alt+H>|<F5>|<F12>", &[Mark::Priority]);
}

#[test]
fn m4_under_a_block_the_call_belongs_on_the_form() {
    costs((12, 1), "Monza<F3>malore<Enter>SEND", &[Mark::Paper]);
}

#[test]
fn q7_c1_seconds_and_keys_have_a_par_and_waiting_does_not_count() {
    costs((9, 1), &format!("{}<F7>info<Enter>", "|".repeat(21)), &[Mark::Seconds]);
    costs((9, 1), &format!("{}<F7>info<Enter>", "<Left>".repeat(25)), &[Mark::Keys]);
    costs((11, 2), &format!("<F2><F3>respiratorio<Enter><F5>{}<Alt+H>|<F5>|<F12>", "|".repeat(60)), &[]);
}

#[test]
fn a_defensible_choice_costs_nothing() {
    // The base level, a macro category, another allowed event, a queue transfer, and either force.
    costs((1, 1), "Milano<F3>soccorso sanitario<Enter>SEND", &[]);
    costs((5, 3), "<F2>NAME<F3>malore<Enter><Ctrl+S>|", &[]);
    costs((3, 1), "<F2><Enter>NAME<F3>furti<Enter><F4>cc sesto<Enter>SEND", &[]);
    costs((3, 1), "<F2><Enter>NAME<F3>furti<Enter><F4>ps sesto<Enter>SEND", &[]);
    // The CED's address, when the caller gives the house next door.
    let text = "[[call]]\nfrom = '0200000001'\nfix = { street = 'VIA ROMA', civic = '1', comune = 'Rho' }\n\
                expect = { comune = 'Rho', street = 'VIA ROMA', civic = '3' }";
    let round = Round::whole(Scenario::parse(text, "test.toml".as_ref()).unwrap());
    assert_eq!(play(&round, &format!("<F2>{SEND}")).score.percent(), 100);
}

#[test]
fn h6_a_mistake_that_is_corrected_during_the_call_costs_nothing() {
    costs((1, 1), "<F2><F3>incendio<Enter><F5>|<F5>|<Alt+C><F3>malore<Enter>SEND", &[]);
}

#[test]
fn hints_fade_and_refusals_stay() {
    let mut pupil = Pupil::new(&round(1, 1), Hints::OnHesitation);
    pupil
        .rig
        .wait(100)
        .sees("type: illness")
        .keys("<F9>")
        .does_not_see("opens the card")
        .wait(5000)
        .sees("opens the card");
    let mut pupil = Pupil::new(&round(1, 1), Hints::None);
    pupil.rig.wait(100).keys("<F9>").wait(9000).does_not_see("opens the card").does_not_see("type: illness");
    pupil.rig.keys("<F6>").sees("✗");

    let (good, bad) = (play(&round(9, 1), "<F7>info<Enter>"), play(&round(9, 1), SEND));
    let (mut trainee, mut levels) = (Trainee::new("Ada"), Vec::new());
    for call in [&good; 12].into_iter().chain([&bad; 5]) {
        trainee.add(Activity::Review, std::slice::from_ref(call));
        levels.push(trainee.hints(Activity::Review));
    }
    levels.dedup();
    assert_eq!(levels, [Hints::Full, Hints::OnHesitation, Hints::None, Hints::OnHesitation, Hints::Full]);
    assert_eq!(trainee.hints(Activity::Exam), Hints::None);
}

#[test]
fn a_grave_mistake_fails_a_lesson_and_its_rule_comes_back_more_often() {
    let missed = [play(&round(6, 1), &format!("<F2>{NAME}<F3>urbana<Enter>{SEND}"))];
    let grade = Grade::of(&missed);
    assert!(grade.percent >= 80 && !grade.is_passed, "{grade:?}");

    let (parts, mut weak) = (Course::load().unwrap(), Trainee::new("Ada"));
    weak.add(Activity::Lesson(6), &missed);
    let drawn = |trainee: &Trainee| {
        (0..40)
            .flat_map(|seed| parts.review(trainee, seed))
            .filter(|round| course::tests(round, Mark::Flags))
            .count()
    };
    assert!(drawn(&weak) > 2 * drawn(&Trainee::new("Ugo")));
    let callers = |seed| parts.exam(seed).iter().map(|round| round.calls[0].from.clone()).collect::<Vec<_>>();
    assert_eq!((callers(7).len(), callers(7)), (10, callers(7)));
    assert_ne!(callers(7), callers(8));
}

#[test]
fn the_key_that_lesson_2_teaches_asks_the_name() {
    costs((2, 1), "<F2>|<Alt+V>|<F3>caduta<Enter>|SEND", &[]);
}

#[test]
fn the_debrief_explains_the_mistake_and_the_replay_shows_each_step() {
    let played = play(&round(2, 2), &format!("<F2>|{NAME}|<F3>malore<Enter>|{SEND}"));
    let phases: Vec<Phase> = played.score.timeline.0.iter().map(|(phase, _)| *phase).collect();
    assert_eq!(
        phases,
        [Phase::Answer, Phase::Place, Phase::Name, Phase::Event, Phase::Waiting, Phase::Handover]
    );
    let (mut rig, theme) = (Pupil::new(&round(2, 2), Hints::Full).rig, Theme::built_in("dark").unwrap());
    let page = text_of(&train::debrief(rig.desk(), &theme, 76, &played, &msg!("train-exam")));
    for words in [
        "✗ Town (grave mistake): you put Milano; the event was in Como.",
        "Rule L6",
        "charged again: Centre, Street.",
        "PSAP2 rings",
        "0.6 s",
    ] {
        assert!(page.contains(words), "{page}");
    }
    let mut replay = Replay::new(&played.records);
    let mut screen_at = |step| {
        replay.go_to(step);
        let (what, mut canvas) = (replay.show(&mut rig.stations[0].desk).unwrap(), Canvas::new(80, 24));
        train::draw_replay(&mut canvas, rig.desk(), &theme, &mut Default::default(), &replay, &what);
        canvas.text()
    };
    assert!(!screen_at(0).contains("Sudden illness"));
    assert!(screen_at(usize::MAX).contains("Sudden illness"));
}

#[test]
fn every_lesson_names_real_keys_and_fits_a_small_screen_in_both_languages() {
    let (parts, theme) = (Course::load().unwrap(), Theme::built_in("dark").unwrap());
    let mut rig = super::rig::Rig::with("", "laptop", Site::built_in("milano").unwrap());
    for lang in [Lang::It, Lang::En] {
        rig.stations[0].desk.lang = lang;
        for activity in parts.activities() {
            let page = text_of(&train::intro(rig.desk(), &theme, 76, &parts, activity, Hints::OnHesitation));
            assert!(!["{", "↓ …", "F5", "train-"].iter().any(|sign| page.contains(sign)), "{page}");
        }
        for round in parts.lessons.iter().flat_map(Lesson::rounds) {
            let tip = lesson::with_keys(&round.tip.unwrap(), rig.desk());
            assert!(!tip.contains('{') && tip.chars().count() <= 77, "{tip}");
        }
        for mark in Mark::ALL {
            assert!(
                lang.has(&mark.label().id) && !rig.desk().say(&mark.explanation()).contains('{'),
                "{mark:?}"
            );
        }
    }
    let intro = |activity| text_of(&train::intro(rig.desk(), &theme, 76, &parts, activity, Hints::Full));
    assert!(
        intro(parts.activities()[0]).contains("lesson's tip") && !intro(Activity::Review).contains("tip")
    );
    let page = text_of(&train::course(rig.desk(), &theme, 76, &parts, &Trainee::new("Ada"), 0));
    assert!(page.contains("Next: Lesson 1, The keys.") && page.contains("Shift"), "{page}");
}
