use super::*;
use crate::base::time;
use crate::procedure::call::DeskId;
use crate::procedure::modes::{Status, Trouble};
use crate::procedure::paper::PaperForm;
use crate::procedure::site::Site;

fn filled(site: &Site, values: &[(&str, &str)]) -> (PaperForm, Vec<String>) {
    let form = Forms::built_in().mod01;
    let mut paper = PaperForm { at: "2026-07-01T10:00:00Z".parse().unwrap(), ..PaperForm::default() };
    let set = |(id, text): &(&str, &str)| Form::set(&mut paper, form.field(id).unwrap(), text, site);
    let warnings = values.iter().filter_map(set).map(|warning| warning.to_string()).collect();
    (paper, warnings)
}

fn overlaid(text: &str) -> Result<Forms> {
    Forms::load(|name| Ok((name == "mod01").then(|| Source { origin: "own".into(), text: text.to_owned() })))
}

#[test]
fn dates_and_times_are_read_as_people_write_them_in_italian_time() {
    let site = Site::built_in("milano").unwrap();
    let dates =
        ["3/2/2026", "03.02.26", "2026-02-03", "3 febbraio 2026", "mar 3 feb", "3/2", "46056", "20260203"];
    let times =
        ["14:30", "14.30", "14,3", "1430", "ore 14.30", "2:30 PM", "0,604166667", "1899-12-30 14:30:00"];
    for (date, clock) in dates.into_iter().zip(times) {
        let (paper, warnings) = filled(&site, &[("data", date), ("ora", clock)]);
        assert_eq!(
            (paper.at.to_rfc3339().as_str(), warnings.len()),
            ("2026-02-03T13:30:00+00:00", 0),
            "{date} {clock}"
        );
    }
    let (paper, warnings) = filled(&site, &[("data", "31/02/2026"), ("ora", "25:00")]);
    assert_eq!(
        (paper.extra["data"].as_str(), paper.extra["ora"].as_str(), warnings.len()),
        ("31/02/2026", "25:00", 2)
    );
}

#[test]
fn every_event_and_centre_reads_back_from_how_it_is_shown() {
    let (site, form) = (Site::built_in("milano").unwrap(), Forms::built_in().mod01);
    let again = |paper: &PaperForm, id, lang| {
        filled(&site, &[(id, &Form::value(paper, form.field(id).unwrap(), &site, lang))]).0
    };
    let mut paper = PaperForm::default();
    paper.card.flags.insert(crate::procedure::events::Flag::Injured);
    for event in site.events.all() {
        paper.card.event = Some(event.id.clone());
        assert_eq!(again(&paper, "evento", Lang::En).card, paper.card);
    }
    for centre in site.directory.all() {
        paper.psap.clone_from(&centre.code);
        assert_eq!(again(&paper, "psap2", Lang::It).psap, centre.code);
    }
}

#[test]
fn m6_a_centre_is_found_by_name_and_never_guessed() {
    let site = Site::built_in("milano").unwrap();
    let psap = |text| filled(&site, &[("psap2", text)]).0.psap;
    assert_eq!(["Questura di Milano", "VV.F. Milano", "Milano"].map(psap), ["PS-MILANO", "VVF-MILANO", ""]);
}

#[test]
fn m4_the_script_says_that_the_application_is_blocked_and_skips_what_is_not_known() {
    let site = Site::built_in("milano").unwrap();
    let (paper, _) =
        filled(&site, &[("modulo", "a-1"), ("comune", "Cantù (CO)"), ("via", "Via {note}"), ("numero", "?")]);
    assert_eq!(
        Forms::built_in().mod01.script(&paper, &site, Lang::It),
        "Qui NUE 112 Milano: l'applicativo è bloccato, le detto la scheda a voce. Comune: Cantù (CO). \
         Indirizzo: Via {note}. Modulo A-1."
    );
}

#[test]
fn a_site_adds_a_field_and_its_mistakes_are_named_by_line() {
    let forms = overlaid("[fields]\ntarga = { label = \"Targa\", after = \"modulo\" }").unwrap();
    assert_eq!(forms.mod01.fields[1].id, "targa");
    for wrong in ["ora.remove = true", "x = {}", "via.width = 9", "via.kind = \"civic\"", "via.after = \"x\""]
    {
        let error = overlaid(&format!("[fields]\n{wrong}")).unwrap_err().to_string();
        assert!(error.starts_with("own, line 2: "), "{error}");
    }
}

#[test]
fn printings_never_share_a_serial() {
    let mut printings = Printings::default();
    let now = time::from_millis(1_800_000_000_000);
    let [first, second] = [(); 2].map(|()| printings.issue(Some(DeskId(7)), 12, now));
    assert!(first.iter().all(|serial| !second.contains(serial) && serial.starts_with("P7")));
    let copied = first[11].to_lowercase().replace("-0", " ");
    assert_eq!(printings.find(&copied), Some((first[11].clone(), Some(DeskId(7)))));
}

#[test]
fn m7_each_supplier_gets_the_details_that_it_needs() {
    let (site, form) = (Site::built_in("roma").unwrap(), Forms::built_in().fault);
    let status = Status::new([Trouble::Recorder].into(), None);
    let now = "2026-07-01T10:00:00Z".parse().unwrap();
    let known =
        Known { site: &site, now, status: &status, desks_lost: &[DeskId(3)], operator: "anna", message: "" };
    let [software, lines] = [0, 1].map(|index| prefill(&form, &site.suppliers[index], &known));
    assert_eq!([&software["ora"], &software["postazione"]], ["12:00", "03"]);
    assert_eq!(lines["guasto"], "Operatività degradata: registratore guasto");
    assert!(lines.contains_key("tgu") && !software.contains_key("tgu"));
}
