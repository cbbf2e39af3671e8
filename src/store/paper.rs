//! Paper forms in the archive: each enters once, whichever process brings it (M6).

use std::collections::BTreeSet;
use std::time::Duration;

use super::Store;
use crate::base::system::clock;
use crate::base::{Result, msg, text, time};
use crate::procedure::card::{CardId, MAX_FIELD_CHARS, SentCard};
use crate::procedure::case::Case;
use crate::procedure::fact::{Fact, Record};
use crate::procedure::paper::{self, MAX_STEM_CHARS, PaperForm};
use crate::procedure::routing::{self, Route, Turns};
use crate::procedure::site::Site;
use crate::protocol::batch::Standing;
use crate::protocol::calls;
use crate::protocol::summary::Summary;

/// Paper cards have ranges of their own, since they are numbered here and not by the centre. As
/// there, the clock keeps a restored archive from using a number twice.
const LIVE_FROM: i64 = 2_500_000_000;
const PRACTICE_FROM: i64 = 4_000_000_000;
const SECONDS_A_NUMBER: i64 = 10;
/// Serials are looked for among the forms of this many days, and in gaps no longer than this.
const GAP_DAYS: i64 = 30;
const LONGEST_GAP: u64 = 50;
/// An import holds the writers' lock for this many forms, and then gives the centre its turn.
const STEP_FORMS: usize = 10;
const PAUSE: Duration = Duration::from_millis(25);
/// The centre takes up waiting forms on the thread that commits its cards, so only this many at once.
const LIVE_AT_ONCE: u32 = 50;

fn tidy(form: &PaperForm) -> PaperForm {
    let serial = text::tidy(&form.serial, MAX_FIELD_CHARS).to_uppercase();
    PaperForm { serial, card: form.card.clone().bounded(), ..form.clone() }
}

fn hash_of(form: &PaperForm) -> String {
    paper::content_hash(&serde_json::json!(form))
}

/// The handover that the form records, if it names a recipient of this site.
fn route_of(form: &PaperForm, site: &Site) -> Option<Route> {
    site.phone_of(&form.psap)?;
    let query = form.query();
    Some(routing::route(site, &query, &Turns::default()).overridden(
        site,
        &query,
        Some(&form.psap),
        Some(&[]),
    ))
}

impl Store {
    /// Enters a form unless it is there already. Gives its case, and whether it is new. Another form with
    /// the same serial enters beside it, as `SERIAL/LETTERS`.
    pub fn add_paper(&mut self, form: &PaperForm, site: &Site, practice: bool) -> Result<(Case, bool)> {
        let mut form = tidy(form);
        self.transaction(|store| {
            if store.paper_card(&form.serial)?.is_some()
                && store.paper_form(&form.serial)?.is_none_or(|known| hash_of(&known) != hash_of(&form))
            {
                form.serial =
                    format!("{}/{}", text::tidy(&form.serial, MAX_STEM_CHARS).trim_end(), hash_of(&form));
            }
            store.enter_paper(&form, site, practice)
        })
    }

    /// Enters the forms a few at a time. A serial that has been taken meanwhile is an error, and an error
    /// says how many forms had entered.
    pub fn add_new_papers(&mut self, forms: &[PaperForm], site: &Site, practice: bool) -> Result<()> {
        for (done, step) in (0_usize..).step_by(STEP_FORMS).zip(forms.chunks(STEP_FORMS)) {
            if done > 0 {
                std::thread::sleep(PAUSE);
            }
            let entered = self.transaction(|store| {
                step.iter().try_for_each(|form| match store.enter_paper(&tidy(form), site, practice)? {
                    (_, true) => Ok(()),
                    (_, false) => Err(msg!("paper-import-overtaken", serial = &form.serial)),
                })
            });
            entered.map_err(|cause| {
                msg!("paper-import-stopped", count = done, total = forms.len(), cause = cause)
            })?;
        }
        Ok(())
    }

    /// The form of that serial, unless it is unknown or was erased.
    pub fn paper_form(&mut self, serial: &str) -> Result<Option<PaperForm>> {
        let Some(card) = self.paper_card(serial)? else { return Ok(None) };
        Ok(Case::replay(&self.history(card)?).and_then(|case| case.paper).map(|form| *form))
    }

    fn enter_paper(&mut self, form: &PaperForm, site: &Site, practice: bool) -> Result<(Case, bool)> {
        let unknown = |card: CardId| msg!("card-unknown", card = card.to_string());
        if let Some(card) = self.paper_card(&form.serial)? {
            return Ok((Case::replay(&self.history(card)?).ok_or_else(|| unknown(card))?, false));
        }
        let now = clock::now();
        let last =
            self.database.rows("SELECT MAX(card) FROM paper", &[])?.first().map_or(0, |row| row.int(0));
        let by_clock = if practice { PRACTICE_FROM } else { LIVE_FROM }
            + (now.timestamp() - time::EPOCH_S).max(0) / SECONDS_A_NUMBER;
        let id = CardId(u32::try_from(by_clock.max(last + 1)).unwrap_or(u32::MAX));
        let sent = |route| {
            Box::new(SentCard::new(form.card.clone(), &form.sightings, route, form.at, form.operator.clone()))
        };
        let fact = Fact::PaperEntered { form: Box::new(form.clone()), card: route_of(form, site).map(sent) };
        let record = Record { at: now, card: Some(id), by: None, fact };
        let case = Case::begin(&record).ok_or_else(|| unknown(id))?;
        let values = [form.serial.clone().into(), id.0.into(), now.timestamp_millis().into()];
        self.database.execute("INSERT INTO paper (serial, card, entered) VALUES ($1, $2, $3)", &values)?;
        let standing = Standing {
            summary: Some(Summary::of(&case, case.fields())),
            call: calls::Entry::of(&case, None),
            earlier: None,
            is_live: !case.is_finished(),
            typing: None,
        };
        self.write(&super::Batch {
            records: vec![record],
            cases: [(id, standing)].into(),
            ..Default::default()
        })?;
        Ok((case, true))
    }

    pub fn paper_card(&mut self, serial: &str) -> Result<Option<CardId>> {
        let rows = self
            .database
            .rows("SELECT card FROM paper WHERE serial = $1", &[serial.to_uppercase().into()])?;
        Ok(rows.first().and_then(|row| u32::try_from(row.int(0)).ok()).map(CardId))
    }

    /// The first few paper cards above `after` that wait for the lead.
    pub fn live_paper(&mut self, after: u32) -> Result<Vec<Case>> {
        let rows = self.database.rows(
            "SELECT live.card FROM live JOIN paper ON paper.card = live.card WHERE live.card > $1 \
             ORDER BY 1 LIMIT $2",
            &[after.into(), LIVE_AT_ONCE.into()],
        )?;
        let cards = rows.iter().filter_map(|row| u32::try_from(row.int(0)).ok());
        cards
            .filter_map(|card| self.history(CardId(card)).map(|records| Case::replay(&records)).transpose())
            .collect()
    }

    pub fn missing_serials(&mut self) -> Result<BTreeSet<String>> {
        let since = clock::now() - chrono::TimeDelta::days(GAP_DAYS);
        let rows = self
            .database
            .rows("SELECT serial FROM paper WHERE entered >= $1", &[since.timestamp_millis().into()])?;
        Ok(gaps(rows.iter().filter_map(|row| row.text(0))))
    }
}

/// The serials that lie between two of the same series.
fn gaps<'a>(serials: impl Iterator<Item = &'a str>) -> BTreeSet<String> {
    let split = |serial: &'a str| {
        let series = serial.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = serial.strip_prefix(series)?;
        Some((series, digits.parse::<u64>().ok()?, digits.len()))
    };
    let known: Vec<_> = serials.filter_map(split).collect::<BTreeSet<_>>().into_iter().collect();
    let pairs = known
        .iter()
        .zip(known.iter().skip(1))
        .filter(|(low, high)| low.0 == high.0 && high.1 - low.1 <= LONGEST_GAP);
    pairs
        .flat_map(|(&(series, low, width), high)| {
            (low..high.1).skip(1).map(move |n| format!("{series}{n:0width$}"))
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn m6_an_import_commits_in_steps_and_the_centre_takes_it_up_in_steps() {
        let (folder, site) = (tempfile::tempdir().unwrap(), Site::built_in("milano").unwrap());
        let mut store = Store::open(&folder.path().join("live.db")).unwrap();
        let form =
            |n| PaperForm { serial: format!("A-{}", n % 65), at: clock::now(), ..PaperForm::default() };
        let stopped = store.add_new_papers(&(0..66).map(form).collect::<Vec<_>>(), &site, false).unwrap_err();
        assert!(stopped.to_string().contains("60 of 66"), "{stopped}");
        let first = store.live_paper(0).unwrap();
        assert_eq!((first.len(), store.live_paper(first.last().unwrap().id.0).unwrap().len()), (50, 10));
    }

    #[test]
    fn m6_a_gap_in_a_series_is_a_missing_serial() {
        let missing = gaps(["A-001", "A-004", "B-003", "B-900", "X", "A-004"].into_iter());
        assert_eq!(missing, ["A-002", "A-003"].map(str::to_owned).into());
    }
}
