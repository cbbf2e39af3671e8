//! A card, its history and its location data as lines of text, for the desk and for `cards show`.

use crate::base::time::local;
use crate::base::{Lang, Msg, msg, named, text};
use crate::editor::field::Field;
use crate::geo;
use crate::procedure::address::AddressChange;
use crate::procedure::call::{Cause, DeskId};
use crate::procedure::callback::Attempt;
use crate::procedure::card::Change;
use crate::procedure::case::Case;
use crate::procedure::delivery::{Delivery, DeliveryState};
use crate::procedure::fact::{Fact, Reason, Record};
use crate::procedure::languages;
use crate::procedure::location::{Fix, LocationReport};
use crate::procedure::receipt::Receipt;
use crate::procedure::repeats::Earlier;
use crate::procedure::site::Site;
use crate::procedure::vehicle::Vehicle;
use crate::protocol::summary::Summary;

/// The name under which the simulator signs in, and which its archives hold.
pub const PRACTICE_OPERATOR: &str = "practice";

/// A labelled line. One with no value is a heading.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub label: String,
    pub value: String,
}

impl Entry {
    pub fn new(label: String, value: String) -> Self {
        Self { label, value: text::clean(&value) }
    }
}

pub fn reason(reason: Reason) -> Msg {
    named("reason", reason)
}

pub fn cause(cause: Cause) -> Msg {
    named("cause", cause)
}

pub fn attempt(attempt: Attempt) -> Msg {
    named("callback", attempt.result)
}

pub fn delivery(delivery: &Delivery) -> Msg {
    named("delivery", delivery.state)
}

pub fn receipt(receipt: &Receipt) -> Msg {
    match receipt {
        Receipt::Accepted => msg!("delivery-accepted"),
        Receipt::Duplicate => msg!("receipt-duplicate"),
        Receipt::Refused(why) => msg!("receipt-refused", why = why),
        Receipt::Fault(why) => msg!("receipt-fault", why = why),
        Receipt::NoEndpoint => msg!("receipt-no-endpoint"),
    }
}

/// "Palmanova 71%, Visco 29%"
pub fn shares(fix: &Fix) -> String {
    let comuni = fix.main_comuni();
    let share = |(comune, share): &(&geo::Comune, f64)| format!("{} {:.0}%", comune.name, share * 100.0);
    comuni.iter().map(share).collect::<Vec<_>>().join(", ")
}

fn joined(parts: impl IntoIterator<Item = String>, between: &str) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(between)
}

pub fn event_name(id: Option<&str>, site: &Site, lang: Lang) -> String {
    id.map(|id| site.events.get(id).map_or_else(|| id.to_owned(), |event| event.label(lang)))
        .unwrap_or_default()
}

fn ending(card: &Summary, site: &Site, lang: Lang) -> String {
    match (&card.primary, card.reason) {
        (Some(code), _) => site.name_of(code, lang),
        (None, Some(why)) => reason(why).text(lang),
        (None, None) => lang.say("card-still-open"),
    }
}

/// A card in a list: what it is, and how it ended.
pub fn one_line(card: &Summary, site: &Site, lang: Lang) -> (String, String) {
    let event = event_name(card.event.as_deref(), site, lang);
    let event = event.rsplit(" › ").next().unwrap_or_default().to_owned();
    let when = local(card.arrived).format("%d/%m %H:%M").to_string();
    let parts = [
        card.id.to_string(),
        when,
        card.caller_number.clone(),
        card.locality.clone(),
        event,
        card.surname.clone(),
    ];
    (text::clean(&joined(parts, "  ")), ending(card, site, lang))
}

/// An earlier card's event and place.
pub fn earlier(card: &Earlier, site: &Site, lang: Lang) -> String {
    let event = event_name(card.event.as_deref(), site, lang);
    let door = joined([card.street.text.clone(), card.civic.text.clone()], " ");
    let place = card.place.as_ref().map(|place| place.name.clone()).unwrap_or_default();
    joined([event.rsplit(" › ").next().unwrap_or_default().to_owned(), door, place], ", ")
}

pub fn operator(name: &str, lang: Lang) -> String {
    if name == PRACTICE_OPERATOR { lang.say("operator-practice") } else { name.to_owned() }
}

/// A desk's number. A lead's screen has one too, which means nothing to a reader.
fn seat(desk: DeskId, lang: Lang) -> String {
    match desk {
        DeskId::NONE => String::new(),
        _ if desk.is_console() => lang.say("sheet-lead"),
        _ => desk.to_string(),
    }
}

pub fn card(card: &Summary, records: &[Record], site: &Site, lang: Lang) -> Vec<Entry> {
    let names = |codes: &[String]| joined(codes.iter().map(|code| site.name_of(code, lang)), ", ");
    let received = |d: &Delivery| {
        let is_untried_form = card.paper.is_some() && d.state == DeliveryState::Held && d.attempts == 0;
        let state = if is_untried_form { msg!("delivery-held-form") } else { delivery(d) };
        format!("{}: {}", site.name_of(&d.to, lang), state.text(lang))
    };
    let comune =
        if card.comune.is_empty() { String::new() } else { format!("{} ({})", card.comune, card.province) };
    let locality = if card.locality == card.comune { String::new() } else { card.locality.clone() };
    let of_the_call = [
        ("sheet-arrived", local(card.arrived).format("%d/%m/%Y %H:%M:%S").to_string()),
        (
            "sheet-operator",
            joined(
                [operator(&card.operator, lang), card.desk.map(|desk| seat(desk, lang)).unwrap_or_default()],
                " · ",
            ),
        ),
        (
            "sheet-outcome",
            joined(
                [
                    card.outcome.map(|o| named("outcome", o).text(lang)).unwrap_or_default(),
                    ending(card, site, lang),
                ],
                " · ",
            ),
        ),
        ("field-number", card.caller_number.clone()),
        ("sheet-dialled", card.dialled.map(|dialled| dialled.to_string()).unwrap_or_default()),
        ("field-locality", joined([locality, comune], ", ")),
        ("sheet-assumed", card.assumed.and_then(geo::comune).map_or("", |comune| comune.name).to_owned()),
        ("field-street", joined([card.street.clone(), card.civic.clone()], " ")),
        ("field-crossing", card.crossing.clone()),
        ("field-reference", card.reference.clone()),
        (
            "field-pin",
            card.lat.zip(card.lon).map(|(lat, lon)| format!("{lat:.5}, {lon:.5}")).unwrap_or_default(),
        ),
        ("sheet-forced", card.forced.join(", ")),
    ];
    // The number and the notes have their own rows; any other text field goes by its exported name.
    let exported = serde_json::json!(card);
    let texts = Field::all().filter(|field| *field != Field::NOTES).filter_map(|field| match field {
        Field::Text(text) => {
            Some((field.label().text(lang), exported.get(text.name())?.as_str()?.to_owned()))
        }
        _ => None,
    });
    let of_the_event = [
        ("field-event", event_name(card.event.as_deref(), site, lang)),
        ("field-flags", joined(card.flags.iter().map(|flag| flag.label().text(lang)), ", ")),
        ("field-high-priority", if card.high_priority { lang.say("yes") } else { String::new() }),
        ("field-notes", card.notes.clone()),
        ("sheet-copies", names(&card.copies)),
        ("sheet-police", names(card.police.as_slice())),
        ("sheet-deliveries", joined(card.deliveries.iter().map(received), ", ")),
        ("pane-callbacks", joined(card.callbacks.iter().map(|made| attempt(*made).text(lang)), ", ")),
        ("sheet-corrects", card.corrects.map(|id| id.to_string()).unwrap_or_default()),
        ("fact-reopened", card.reopens.map(|id| id.to_string()).unwrap_or_default()),
        ("fact-number-given", card.other_number.as_ref().map(|number| number.spaced()).unwrap_or_default()),
        ("fact-recorded", card.recordings.join(", ")),
        ("fact-paper-entered", card.paper.clone().unwrap_or_default()),
        ("field-repeats", card.repeats.map(|id| id.to_string()).unwrap_or_default()),
        ("field-language", language_name(card.language.as_deref(), lang)),
        ("field-silent", if card.silent { lang.say("yes") } else { String::new() }),
        ("field-major", if card.major { lang.say("yes") } else { String::new() }),
        ("sheet-corrected-by", card.corrected_by.map(|id| id.to_string()).unwrap_or_default()),
    ];
    let labelled = |(label, value): (&str, String)| (lang.say(label), value);
    let rows = of_the_call.map(labelled).into_iter().chain(texts).chain(of_the_event.map(labelled));
    let filled = rows.filter(|(_, value)| !value.is_empty());
    let mut entries: Vec<Entry> = filled.map(|(label, value)| Entry::new(label, value)).collect();
    entries.extend(card.vehicle.iter().flat_map(|data| vehicle(data, lang)));
    entries.extend(card.transcript.messages().map(|message| {
        let writer = if message.from_caller { "note-caller-wrote" } else { "note-operator-wrote" };
        Entry::new(lang.say(writer), message.text.clone())
    }));
    entries.extend([Entry::default(), Entry::new(lang.say("sheet-history"), String::new())]);
    // The transcript above has the messages; here, letter by letter, they would bury the rest.
    let is_letter =
        |record: &Record| matches!(&record.fact, Fact::Texted { typed } if !typed.ends_with('\n'));
    entries.extend(records.iter().enumerate().filter(|(_, record)| !is_letter(record)).map(
        |(index, record)| {
            let desk = record.by.as_ref().map(|by| seat(by.desk, lang)).unwrap_or_default();
            let what = match &record.fact {
                Fact::LateDecided { to, send: true }
                    if is_in_time(records.get(..=index).unwrap_or_default(), to) =>
                {
                    msg!("history-resent", centre = site.name_of(to, lang)).text(lang)
                }
                _ => fact(record, site, lang),
            };
            Entry::new(joined([local(record.at).format("%H:%M:%S").to_string(), desk], " · "), what)
        },
    ));
    entries
}

/// Whether, after these records, the card goes to that recipient unmarked, and not as a late one.
fn is_in_time(records: &[Record], to: &str) -> bool {
    Case::replay(records).is_some_and(|case| case.deliveries.iter().any(|d| d.to == to && !d.is_late))
}

fn language_name(code: Option<&str>, lang: Lang) -> String {
    code.map(|code| languages::get(code).map_or(code, |language| language.name.text(lang)))
        .unwrap_or_default()
        .to_owned()
}

fn vehicle(vehicle: &Vehicle, lang: Lang) -> impl Iterator<Item = Entry> {
    let warnings = vehicle.warnings().into_iter().map(|warning| (msg!("pane-vehicle"), warning));
    warnings
        .chain(vehicle.describe())
        .map(move |(label, value)| Entry::new(label.text(lang), value.text(lang)))
}

/// Everything in each report, the raw message included.
pub fn locations(reports: &[LocationReport], lang: Lang) -> Vec<Entry> {
    let mut entries = Vec::new();
    for report in reports {
        entries.extend(report.vehicle().into_iter().flat_map(|data| vehicle(data, lang)));
        let mut add = |label: &str, value: String| entries.push(Entry::new(lang.say(label), value));
        add(
            "sheet-received",
            format!("{} · {}", report.source().label(), local(report.received()).format("%H:%M:%S")),
        );
        for fix in report.fixes() {
            add("sheet-fix", fix.describe().text(lang));
            fix.civic.iter().for_each(|civic| {
                add("sheet-subscriber", joined([civic.subscriber.clone(), civic.detail.clone()], " · "))
            });
            fix.point().iter().for_each(|point| add("field-pin", point.to_string()));
            fix.time
                .iter()
                .for_each(|time| add("sheet-fix-time", local(*time).format("%d/%m/%Y %H:%M:%S").to_string()));
            add("sheet-comuni", shares(fix));
        }
        troubles(report, lang).for_each(|trouble| add("sheet-trouble", trouble));
        report.extras().iter().for_each(|(name, value)| add("sheet-extra", format!("{name}: {value}")));
        add("sheet-raw", text::tidy(report.raw(), 4000));
        entries.push(Entry::default());
    }
    entries.retain(|entry| entry.label.is_empty() || !entry.value.is_empty());
    entries
}

/// The sender's errors, and the values that could not be read.
pub fn troubles(report: &LocationReport, lang: Lang) -> impl Iterator<Item = String> {
    let faults = report.faults().iter().map(|fault| match fault.code {
        Some(code) => format!("{} ({code})", text::clean(&fault.text)),
        None => text::clean(&fault.text),
    });
    faults.chain(report.problems().iter().map(move |problem| problem.text(lang)))
}

pub fn fact(record: &Record, site: &Site, lang: Lang) -> String {
    let centre = |code: &str| site.name_of(code, lang);
    let detail = match &record.fact {
        Fact::Edited { changes } => return joined(changes.iter().map(|c| change(c, site, lang)), "; "),
        Fact::LateTyping { changes } => joined(changes.iter().map(|c| change(c, site, lang)), "; "),
        Fact::Diverted { code, .. } => centre(code),
        Fact::Apart { fact: inner } => {
            fact(&Record { fact: (**inner).clone(), ..record.clone() }, site, lang)
        }
        Fact::Rang { ring } => centre(&ring.phone.code()),
        Fact::AnsweredElsewhere(elsewhere) => centre(&elsewhere.by),
        Fact::PaperEntered { form, .. } => form.serial.clone(),
        Fact::LateDecided { to, send } => {
            format!("{}, {}", centre(to), lang.say(if *send { "late-sent" } else { "late-not-sent" }))
        }
        Fact::Decided { decision } => serde_json::to_value(decision)
            .map(|tagged| named("decision", &tagged["what"]).text(lang))
            .unwrap_or_default(),
        Fact::Arrived { call } => call.from.spaced(),
        Fact::CorrectionOpened(correction) => correction.of.to_string(),
        Fact::Taken | Fact::Viewed => {
            record.by.as_ref().map(|by| operator(&by.operator, lang)).unwrap_or_default()
        }
        Fact::Asked { topic } => site.questions.text(*topic, lang).replace("{place}", "…"),
        Fact::Heard { text, .. }
        | Fact::Searched { text }
        | Fact::Recorded { name: text }
        | Fact::Replied { text }
        | Fact::Texted { typed: text } => text.clone(),
        Fact::Located { report } => joined(
            report.fixes().iter().map(|fix| fix.describe().text(lang)).chain(troubles(report, lang)),
            "; ",
        ),
        Fact::CallerLost { cause: why }
        | Fact::PsapLost { cause: why }
        | Fact::RingEnded { cause: why, .. }
        | Fact::InterpreterLost { cause: why } => cause(*why).text(lang),
        Fact::CallbackEnded { attempt: made } => attempt(*made).text(lang),
        Fact::Consulted { route, .. } => centre(&route.primary),
        Fact::Sent { card } => {
            let why = joined(card.route().why.iter().map(|why| why.text(lang)), ", ");
            format!("{} ({why})", centre(&card.route().primary))
        }
        Fact::DeliveryTried { to } | Fact::DeliveryHeld { to } => centre(to),
        Fact::Receipt { from, receipt } => format!("{}, {}", centre(from), self::receipt(receipt).text(lang)),
        Fact::Suspended { suspension } => {
            format!("{} ({})", centre(&suspension.by), local(suspension.until).format("%H:%M"))
        }
        Fact::Corrected { by: card }
        | Fact::CalledAgain { card }
        | Fact::RangAgain { card }
        | Fact::JoinedCard { card }
        | Fact::ReopenedAs { card } => card.to_string(),
        Fact::Rejoined(redial) => redial.card.to_string(),
        Fact::Reopened(reopening) => reopening.of.to_string(),
        Fact::NumberGiven { number } => number.spaced(),
        Fact::Closed { reason: why, duty_waived: true } => {
            msg!("history-duty-waived", reason = reason(*why)).text(lang)
        }
        Fact::Closed { reason: why, .. } => reason(*why).text(lang),
        Fact::Ended { outcome } => {
            outcome.map(|outcome| named("outcome", outcome).text(lang)).unwrap_or_default()
        }
        _ => String::new(),
    };
    let tagged = serde_json::to_value(&record.fact).unwrap_or_default();
    joined([named("fact", &tagged["kind"]).text(lang), detail], ": ")
}

fn change(change: &Change, site: &Site, lang: Lang) -> String {
    let yes_or_no = |is_set| lang.say(if is_set { "yes" } else { "no" });
    let (label, value) = match change {
        Change::Address(part) => address_change(part),
        Change::Event(id) => ("field-event", event_name(id.as_deref(), site, lang)),
        Change::Flags(flags) => {
            ("field-flags", joined(flags.iter().map(|flag| flag.label().text(lang)), ", "))
        }
        Change::Implied(_) | Change::Missed(_) | Change::RepeatsUnsent(_) => return String::new(),
        Change::Silent(silence) => ("field-silent", yes_or_no(silence.is_some())),
        Change::Major(is_set) => ("field-major", yes_or_no(*is_set)),
        Change::Language(code) => ("field-language", language_name(code.as_deref(), lang)),
        Change::Repeats(card) => ("field-repeats", card.map(|card| card.to_string()).unwrap_or_default()),
        Change::HighPriority(is_set) => ("field-high-priority", yes_or_no(*is_set)),
        Change::Choice(choice) => {
            let copies = choice.copies.iter().flatten().map(|code| format!("+ {}", site.name_of(code, lang)));
            (
                "field-choice",
                joined(choice.primary.iter().map(|code| site.name_of(code, lang)).chain(copies), " "),
            )
        }
        text => return text_change(text, lang),
    };
    changed(label, &value, lang)
}

fn changed(label: &str, value: &str, lang: Lang) -> String {
    format!("{} = {}", lang.say(label), if value.is_empty() { "—" } else { value })
}

/// A plain text field's label goes by its name in the log.
fn text_change(change: &Change, lang: Lang) -> String {
    let logged = serde_json::json!(change);
    let field = logged.as_object().into_iter().flatten();
    field
        .map(|(name, value)| {
            changed(&format!("field-{}", name.replace('_', "-")), value.as_str().unwrap_or_default(), lang)
        })
        .collect()
}

fn address_change(change: &AddressChange) -> (&'static str, String) {
    match change {
        AddressChange::Locality(value) => ("field-locality", value.clone()),
        AddressChange::Place(part) => ("field-place", part.iter().map(|part| part.place.label()).collect()),
        AddressChange::Street(part) => ("field-street", part.text.clone()),
        AddressChange::Civic(part) => ("field-civic", part.text.clone()),
        AddressChange::Crossing(part) => ("field-crossing", part.text.clone()),
        AddressChange::Reference(value) => ("field-reference", value.clone()),
        AddressChange::Pin(given) => {
            ("field-pin", given.iter().map(|given| given.pin.point.to_string()).collect())
        }
    }
}
