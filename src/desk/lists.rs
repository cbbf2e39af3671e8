//! What each of the desk's lists and pages holds.

use super::Desk;
use super::facts::{question, suspended};
use super::key_bar::is_possible;
use super::sheet::{self, Entry};
use crate::base::{Msg, msg, text};
use crate::editor::action::Action;
use crate::editor::picker::{Choice, List, Picker, Row, Understood, narrow};
use crate::editor::rows::{self, body_row};
use crate::geo::Place;
use crate::procedure::card::{self, MAX_COPIES};
use crate::procedure::fact::Reason;
use crate::procedure::fixes;
use crate::procedure::languages::{self, Language};
use crate::procedure::number::CallerId;
use crate::procedure::questions::Topic;
use crate::procedure::routing::Outcome;

const CANNED: [Topic; 8] = [
    Topic::Where,
    Topic::Street,
    Topic::What,
    Topic::Injured,
    Topic::Comune,
    Topic::Reference,
    Topic::Crossing,
    Topic::Name,
];

/// The rows that match what has been typed in a list. The archive's come from the centre.
pub fn rows(desk: &Desk, picker: &mut Picker) -> Option<Vec<Row>> {
    let typed = picker.line.text();
    Some(match picker.list {
        List::Events => {
            let rows;
            (rows, picker.understood) = event_rows(desk, typed);
            rows
        }
        List::Centres => centre_rows(desk, typed),
        List::Languages => language_rows(desk, typed),
        List::Replies => reply_rows(desk, typed),
        List::Directory => directory_rows(desk, typed),
        List::Number => number_rows(desk, typed),
        List::Archive => return None,
        List::Closing => {
            let bodies =
                desk.post.site.search_bodies(typed).into_iter().map(|body| body_row(body, desk.lang));
            narrow(&picker.all, typed, desk.lang).into_iter().chain(bodies).collect()
        }
        List::Comuni | List::Homonyms | List::Palette => narrow(&picker.all, typed, desk.lang),
    })
}

/// The comuni under the best fix or, when the sources disagree, under them all.
pub fn comune_rows(desk: &Desk) -> Vec<Row> {
    let reports = desk.post.case().map_or(&[][..], |case| &case.reports);
    let offered = if fixes::disagreement(reports).is_some() { usize::MAX } else { 1 };
    let mut rows = Vec::new();
    for (report, fix) in fixes::ranked(reports).into_iter().take(offered) {
        for (comune, share) in fix.main_comuni() {
            let (place, share) =
                (Place::of(comune), format!("{} {:.0}%", report.source().label(), share * 100.0));
            rows.push(Row::new(
                place.label(),
                share,
                Choice::UnderFix(Box::new(fixes::Sighting::of(report, fix)), place),
            ));
        }
    }
    rows
}

pub fn closing_rows(desk: &Desk) -> Vec<Row> {
    let row = |reason: Reason| {
        Row::new(
            sheet::reason(reason).text(desk.lang),
            desk.lang.say("row-closed-here"),
            Choice::Reason(reason),
        )
    };
    let first = desk.editor.draft().repeats.or(suspended(desk).map(|(first, _)| first));
    let repeat = first.map(|card| Row {
        label: msg!("row-repeat", card = card.to_string()).text(desk.lang),
        choice: Choice::Repeat(card),
        ..row(Reason::Repeat)
    });
    let unreached = desk.post.case().is_some_and(|case| case.is_unreached()).then(|| row(Reason::Unreached));
    repeat.into_iter().chain(unreached).chain(Reason::IMPROPER.map(row)).collect()
}

pub fn palette_rows(desk: &Desk) -> Vec<Row> {
    let row = |action: &Action| Row {
        label: action.description(desk.lang),
        detail: desk.key(*action).unwrap_or_default().to_owned(),
        caption: String::new(),
        is_dim: !is_possible(desk, *action),
        choice: Choice::Action(*action),
    };
    let mut rows: Vec<Row> =
        Action::ALL.iter().filter(|action| **action != Action::Palette).map(row).collect();
    rows.sort_by_key(|row| row.is_dim);
    rows
}

fn event_rows(desk: &Desk, typed: &str) -> (Vec<Row>, Understood) {
    let (events, understood) = rows::event_rows(&desk.post.site, desk.editor.draft(), typed, desk.lang);
    let can_clear = typed.is_empty() && desk.editor.draft().event.is_some();
    let clear = can_clear.then(|| Row::new(desk.lang.say("row-no-event"), String::new(), Choice::NoEvent));
    let silent = Row::new(desk.lang.say("row-silent"), String::new(), Choice::Silent);
    let silent = narrow(&[silent], typed, desk.lang);
    match typed.trim().len() >= 3 && !silent.is_empty() {
        true => (
            silent.into_iter().chain(events).collect(),
            Understood { is_name: true, ..Understood::default() },
        ),
        false => (events.into_iter().chain(silent).chain(clear).collect(), understood),
    }
}

/// The card's copies as the operator has them, which may be ahead of the centre's proposal.
fn copies(desk: &Desk) -> Vec<String> {
    let proposed =
        || desk.post.view.as_ref().map(|view| view.advice.proposal.route.copies.clone()).unwrap_or_default();
    desk.editor.draft().choice.copies.clone().unwrap_or_else(proposed)
}

fn centre_rows(desk: &Desk, typed: &str) -> Vec<Row> {
    let Some(view) = &desk.post.view else { return Vec::new() };
    let (route, copies) = (&view.advice.proposal.route, copies(desk));
    let mut centres = desk.post.site.directory.search(typed, Some(desk.editor.near()));
    if typed.is_empty() {
        centres.sort_by_key(|psap| (psap.code != route.primary, !route.copies.contains(&psap.code)));
    }
    let why = route.why.iter().map(|why| why.text(desk.lang)).collect::<Vec<_>>().join(", ");
    let mut rows: Vec<Row> = Vec::new();
    if typed.is_empty() && route.outcome == Outcome::Inoltro {
        rows.extend(desk.post.site.body(&route.primary).map(|body| body_row(body, desk.lang)));
    }
    rows.extend(centres.into_iter().map(|psap| {
        let (mark, detail) = match &psap.code {
            code if *code == route.primary => ("▶", why.clone()),
            code if copies.contains(code) => ("+", desk.lang.say("row-copy")),
            _ => (" ", psap.province.clone()),
        };
        Row::new(format!("{mark} {}", psap.name()), detail, Choice::Centre(psap.code.clone()))
    }));
    if typed.is_empty() && desk.editor.draft().choice != card::Choice::default() {
        let back = Row::new(format!("  {}", desk.lang.say("row-proposal")), String::new(), Choice::Proposal);
        rows.insert(rows.len().min(1), back);
    }
    rows
}

/// The copies with this centre added, or taken out if it is there.
pub fn copies_with(desk: &Desk, code: &String) -> Result<Vec<String>, Msg> {
    let mut copies = copies(desk);
    if copies.contains(code) {
        copies.retain(|copy| copy != code);
    } else if desk.post.view.as_ref().is_some_and(|view| view.advice.proposal.route.primary == *code) {
        return Err(msg!("refuse-copy-is-primary"));
    } else if copies.len() == MAX_COPIES {
        return Err(msg!("refuse-too-many-copies", limit = MAX_COPIES));
    } else {
        copies.push(code.clone());
    }
    Ok(copies)
}

fn language_rows(desk: &Desk, typed: &str) -> Vec<Row> {
    let guessed: Vec<&str> =
        desk.post.guessed_languages().iter().map(|language| language.code.as_str()).collect();
    let mut found = languages::search(typed);
    found
        .sort_by_key(|language| guessed.iter().position(|code| *code == language.code).unwrap_or(usize::MAX));
    let row = |language: &Language| {
        let detail = if guessed.contains(&language.code.as_str()) {
            desk.lang.say("row-likely")
        } else {
            String::new()
        };
        Row::new(
            language.name.text(desk.lang).to_owned(),
            detail,
            Choice::Language(Some(language.code.clone())),
        )
    };
    let mut rows: Vec<Row> = found.into_iter().map(row).collect();
    if typed.is_empty() && desk.editor.draft().language.is_some() {
        rows.insert(
            rows.len().min(1),
            Row::new(desk.lang.say("row-no-language"), String::new(), Choice::Language(None)),
        );
    }
    rows
}

/// The canned texts that hold what has been typed; then that, as it is.
fn reply_rows(desk: &Desk, typed: &str) -> Vec<Row> {
    let sent: Vec<&str> = desk
        .post
        .case()
        .into_iter()
        .flat_map(|case| case.transcript.messages())
        .map(|m| m.text.as_str())
        .collect();
    let others = desk.post.site.text_replies.iter().map(|words| words.text(desk.lang).to_owned());
    let mut canned: Vec<String> =
        CANNED.into_iter().map(|topic| question(desk, topic)).chain(others).collect();
    canned.retain(|canned| {
        typed.is_empty()
            || (typed.len() >= 3
                && format!(" {}", text::fold(canned)).contains(&format!(" {}", text::fold(typed))))
    });
    canned.sort_by_key(|canned| sent.contains(&canned.as_str()));
    let own = Some(typed.trim().to_owned()).filter(|typed| !typed.is_empty());
    canned
        .into_iter()
        .chain(own)
        .map(|words| Row::new(words.clone(), String::new(), Choice::Reply(words)))
        .collect()
}

fn directory_rows(desk: &Desk, typed: &str) -> Vec<Row> {
    let centres = desk
        .post
        .site
        .directory
        .search(typed, Some(desk.editor.near()))
        .into_iter()
        .map(|psap| (psap.name(), &psap.phone, &psap.code));
    let bodies = desk.post.site.search_bodies(typed).into_iter();
    let bodies = bodies.map(|body| (body.name.text(desk.lang).to_owned(), &body.phone, &body.code));
    centres
        .chain(bodies)
        .map(|(name, phone, code)| Row::new(name, phone.clone(), Choice::Dial(code.clone())))
        .collect()
}

/// What has been typed or, with nothing typed, the numbers that the card has.
fn number_rows(desk: &Desk, typed: &str) -> Vec<Row> {
    let Some(case) = desk.post.case() else { return Vec::new() };
    let verb =
        desk.lang.say(if case.phone.caller.is_on_line() { "row-keep-number" } else { "row-call-number" });
    let row = |written: &str| {
        Row::new(CallerId::parse(written).spaced(), verb.clone(), Choice::Number(written.to_owned()))
    };
    if !typed.trim().is_empty() {
        return vec![row(typed.trim())];
    }
    let on_card = CallerId::parse(&desk.editor.draft().number);
    let mut known: Vec<&str> = Vec::new();
    for number in
        [case.callback_number(), &on_card, &case.call.from].into_iter().filter_map(CallerId::dialable)
    {
        known.extend((!known.contains(&number)).then_some(number));
    }
    known.into_iter().map(row).collect()
}

/// All that the call's own panes hold, for a screen too low to show it.
fn kind_details(desk: &Desk) -> Vec<Entry> {
    let (draft, lang) = (desk.editor.draft(), desk.lang);
    let steps = desk.post.site.silent_prompt.iter().filter(|_| draft.silent.is_some());
    let mut entries: Vec<Entry> =
        steps.map(|step| Entry::new(lang.say("field-silent"), step.text(lang).to_owned())).collect();
    let phrases =
        draft.language.as_deref().and_then(languages::get).into_iter().flat_map(|language| &language.phrases);
    entries.extend(phrases.map(|phrase| {
        Entry::new(
            lang.say("phrases-model-written"),
            format!("{} = {}", phrase.text, phrase.meaning.text(lang)),
        )
    }));
    let alarm =
        desk.post.case().and_then(|case| case.alarm.as_ref()).into_iter().flat_map(|alarm| alarm.lines());
    entries.extend(alarm.map(|line| Entry::new(lang.say("pane-alarm"), line)));
    entries
}

pub fn location_details(desk: &Desk) -> Vec<Entry> {
    let reports = desk.post.view.iter().flat_map(|view| sheet::locations(&view.case.reports, desk.lang));
    kind_details(desk).into_iter().chain(reports).collect()
}

pub fn help(desk: &Desk) -> Vec<Entry> {
    let keys = |action: &Action| Some(desk.keys.all(*action).join("  ")).filter(|keys| !keys.is_empty());
    let by_palette = || format!("{} …", desk.key(Action::Palette).unwrap_or_default());
    let entry =
        |action: &Action| Entry::new(keys(action).unwrap_or_else(by_palette), action.description(desk.lang));
    let mut entries = vec![Entry::new(String::new(), desk.say(&msg!("help-page-flow"))), Entry::default()];
    entries.extend(Action::ALL.iter().map(entry));
    entries.push(Entry::new("Tab  Shift+Tab".to_owned(), desk.lang.say("help-page-tab")));
    entries.push(Entry::new(desk.lang.say("key-enter"), desk.lang.say("help-page-enter")));
    entries.push(Entry::new("Esc".to_owned(), desk.lang.say("help-page-esc")));
    entries
}
