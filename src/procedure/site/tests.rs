use super::*;
use crate::base::Lang;
use crate::geo;
use crate::procedure::events::{Flag, Service};
use crate::procedure::questions::Topic;

fn with_files(id: &str, files: &[(&str, &str)]) -> Result<Site> {
    Site::load(id, |wanted| {
        let found = files.iter().find(|(name, _)| *name == wanted);
        Ok(found.map(|(name, text)| Source {
            origin: format!("my/{name}.toml").into(),
            text: (*text).to_owned(),
        }))
    })
}

/// Milano under a user's own file.
pub fn overlaid(text: &str) -> Result<Site> {
    with_files("milano", &[("milano", text)])
}

#[test]
fn each_lombard_site_has_the_95_centres_of_allegato_a() {
    for id in ["milano", "brescia", "varese"] {
        let site = Site::built_in(id).unwrap();
        let centres = site.directory.all();
        let of = |agency| centres.iter().filter(|centre| centre.agency == agency).count();
        let under = |site| centres.iter().filter(|centre| centre.site == site).count();
        assert_eq!(Agency::ALL.map(of), [23, 48, 12, 12]);
        assert_eq!(["milano", "brescia", "varese"].map(under), [15, 45, 35]);
        assert_eq!(geo::comune(site.town).unwrap().name, site.name);
        assert!(site.damage_only_agreement && site.call_back_silent && !site.directory.example);
        assert_eq!(site.events.all().len(), 6 + 32);
    }
}

#[test]
fn built_in_centres_are_seated_where_their_codes_say_with_example_numbers_and_no_endpoint() {
    assert_eq!(built_in_ids(), ["brescia", "milano", "roma", "varese"]);
    for site in built_in_ids().into_iter().map(|id| Site::built_in(id).unwrap()) {
        assert!(site.example_numbers);
        assert_eq!(site.directory.example, site.id == "roma");
        for centre in site.directory.all() {
            assert_eq!(text::fold(&centre.code), text::fold(&centre.name()));
            assert_eq!((centre.phone.len(), &centre.endpoint), (4, &None));
            assert!(centre.hotline.is_some());
            assert_eq!(centre.stand_ins, centre.agency == Agency::Vvf);
        }
        for comune in geo::comuni() {
            let ours = site.directory.all().iter().any(|centre| centre.province == comune.province);
            assert_ne!(ours, site.bodies.iter().any(|body| body.region.as_deref() == Some(comune.region)));
        }
    }
}

#[test]
fn c5_fixed_lines_and_mobiles_have_their_own_short_questions() {
    let questions = Site::built_in("milano").unwrap().questions;
    assert_eq!(questions.0.len(), Topic::Hold as usize + 1);
    for lang in [Lang::It, Lang::En] {
        assert_ne!(questions.text(Topic::ConfirmAddress, lang), questions.text(Topic::ConfirmArea, lang));
        for topic in questions.0.keys() {
            let text = questions.text(*topic, lang);
            assert!(text.chars().count() <= 55);
            assert_eq!(text.contains("{place}"), matches!(topic, Topic::ConfirmAddress | Topic::ConfirmArea));
        }
    }
}

#[test]
fn r10_bodies_are_found_by_name_number_or_word() {
    let site = Site::built_in("milano").unwrap();
    for (typed, code) in
        [("vigili", "POLIZIA-LOCALE"), ("114", "114"), ("coast", "1530"), ("venet", "112-VENETO")]
    {
        assert_eq!(site.search_bodies(typed)[0].code, code);
    }
}

#[test]
fn an_overlay_changes_only_what_it_names() {
    let site = overlaid(
        r#"questions.what = "Dica\u001b pure"
           centres.PS-RHO = { phone = "02 0000-0001", hotline = "", revision = 3 }
           centres.CC-RHO.remove = true
           events."reati/furti".flagged.injured = ["strappo"]
           events."tecnico/neve".name = "Neve""#,
    )
    .unwrap();
    let rho = site.directory.get("PS-RHO").unwrap();
    assert_eq!(
        (rho.phone.as_str(), &rho.hotline, rho.revision, rho.prefix.as_str()),
        ("0200000001", &None, 3, "02")
    );
    assert_eq!((site.directory.all().len(), site.name.as_str()), (94, "Milano"));
    assert_eq!(site.questions.text(Topic::What, Lang::En), "Dica pure");
    assert_eq!(site.events.search("strappo")[0].flags, [Flag::Injured].into());
    assert_eq!(site.events.search("scippo")[0].event.id, "reati/furti");
    let snow = site.events.get("tecnico/neve").unwrap();
    assert_eq!(
        (snow.service, snow.label(Lang::It).as_str()),
        (Service::Fire, "Soccorso tecnico urgente › Neve")
    );
}

#[test]
fn an_overlay_of_the_region_reaches_every_site_that_inherits_it() {
    let files = [("lombardia", "call_back_silent = false"), ("como", "inherits = 'Varese'\ntown = 'Como'")];
    let site = with_files("como", &files).unwrap();
    assert_eq!((site.call_back_silent, site.directory.all().len()), (false, 95));
}

#[test]
fn a_mistake_is_named_with_its_file_and_line() {
    for (line, cause) in [
        ("twon = 'Rho'", "unknown field `twon`"),
        ("town = 'Atlantide'", "Atlantide"),
        ("signs.x.phrases = 'neve'", "event / body / reason"),
        ("signs.x = { event = 'neve', phrases = 'neve' }", "has no \"neve\""),
        ("signs.x = { event = 'tecnico', body = '114' }", "only one of"),
        ("signs.fire.phrases = 'fu*co'", "not a phrase"),
        ("signs.fire.phrases = '@neve'", "has no \"@neve\""),
        ("classes.tree = 'l*ice'", "not a single word"),
        ("version = 2", "version 2"),
        ("inherits = 'napoli'", "there is no site \"napoli\""),
        ("centres.PS-RHO.phone = 'call me'", "not a phone number"),
        ("centres.PS-RHO.revision = 4", "3 or 5"),
        ("centres.PS-RHO.endpoint = 'ftp://x'", "URL"),
        ("centres.PS-ROH.phone = '1'", "does not exist yet"),
        ("centres.PS-ROH.remove = true", "has no \"PS-ROH\""),
        ("bodies.PS-RHO = { name = 'x', phone = '1' }", "cannot be both"),
        ("bodies.114.region = 'Ticino'", "not a region"),
        ("competence.Arese = ['CC-LUINO']", "not in the province"),
        ("districts.2 = 'Milano'", "not a district"),
        ("events.'meteo/neve'.name = 'Neve'", "has no \"meteo\""),
        ("events.reati.only = 'VVF'", "PS or CC"),
        ("questions.why = 'x'", "unknown variant `why`"),
    ] {
        let error = overlaid(&format!("# mine\n{line}\n")).unwrap_err().to_string();
        assert!(error.starts_with("my/milano.toml, line 2: ") && error.contains(cause), "{error}");
    }
}

#[test]
fn a_circle_or_a_site_that_could_not_route_is_refused() {
    let circle = with_files("a", &[("a", "inherits = 'b'"), ("b", "inherits = 'a'")]).unwrap_err();
    assert!(circle.to_string().starts_with("my/b.toml, line 1: inherits goes round"), "{circle}");
    let bare = with_files("a", &[("a", "town = 'Aosta'")]).unwrap_err();
    assert_eq!(bare.to_string(), "my/a.toml: the site has no PS centre");
}

#[test]
fn numbers_are_examples_until_the_last_is_replaced() {
    let own = overlaid("centres.CC-RHO.phone = \"021\"").unwrap();
    assert_eq!(
        ["CC-RHO", "PS-RHO"].map(|code| own.directory.get(code).unwrap().example_phone),
        [false, true]
    );

    let site = Site::built_in("milano").unwrap();
    let real = |code: &String| (code.clone(), Entry { phone: Some("021".to_owned()), ..Entry::default() });
    let entries = site.directory.all().iter().map(|centre| real(&centre.code)).collect();
    let mut changes = Changes { entries, ..Changes::default() };
    assert!(site.clone().changed(&changes).unwrap().example_numbers);
    changes.entries.extend(site.bodies.iter().map(|body| real(&body.code)));
    assert!(site.changed(&changes).unwrap().example_numbers);
    let site = overlaid("interpreter_phone = '02 1'").unwrap().changed(&changes).unwrap();
    assert_eq!(site.interpreter_phone, "021");
    assert!(!site.example_numbers);
    assert!(site.directory.all().iter().all(|centre| centre.phone == "021" && centre.hotline.is_none()));
}

#[test]
fn h10_a_major_event_goes_to_the_province_then_to_the_listed_bodies() {
    let recipients =
        |site: Site| site.major_event_recipients(geo::comune_named("Rho").unwrap().istat).join(" ");
    let centres = "PS-RHO CC-RHO VVF-MILANO 118-MILANO";
    let milano = recipients(Site::built_in("milano").unwrap());
    assert!(milano.starts_with(&format!("{centres} CUR-BRESCIA CUR-VARESE 112-")), "{milano}");
    assert!(milano.ends_with("PROTEZIONE-CIVILE"));
    let own = overlaid("major_event_bodies = ['gas', 'CC-RHO']").unwrap();
    assert_eq!(recipients(own), format!("{centres} GAS"));
}

#[test]
fn the_settings_for_special_calls_have_defaults_and_limits() {
    let site = Site::built_in("roma").unwrap();
    assert_eq!((site.silent_prompt.len(), site.suspension_minutes, site.hotline_needs_order), (3, 30, false));
    for step in &site.silent_prompt {
        assert!([Lang::It, Lang::En].iter().all(|lang| step.text(*lang).chars().count() < 55));
    }
    let own = overlaid("text_replies = ['Ok']\nsuspension_minutes = 5\nhotline_needs_order = true").unwrap();
    assert_eq!((own.text_replies.len(), own.suspension_minutes, own.hotline_needs_order), (1, 5, true));
    for (text, id) in [
        ("suspension_minutes = 0", "site-bad-suspension"),
        ("suspension_minutes = 241", "site-bad-suspension"),
        ("interpreter_phone = ''", "site-bad-phone"),
        ("major_event_bodies = ['X']", "site-no-such-entry"),
        ("silent_prompt = ['a', 'b', 'c', 'd', 'e', 'f']", "site-too-many"),
    ] {
        assert_eq!(overlaid(text).unwrap_err().root().id, id, "{text}");
    }
}
