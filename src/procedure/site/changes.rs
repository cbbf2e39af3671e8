//! What `import directory` lays over a site's files.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::Site;
use super::overlay::{MAX_ENTRIES, set};
use crate::base::{Result, msg};
use crate::geo::{self, Comune, Istat};
use crate::procedure::directory::{Agency, Psap};

/// Every import so far, for one site.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Changes {
    /// By code: centres, and other bodies.
    pub entries: BTreeMap<String, Entry>,
    pub competence: BTreeMap<Istat, Vec<String>>,
    /// The centres that are not in `entries` are dropped.
    pub replaces: bool,
}

/// None leaves a value as it is. An empty hotline or endpoint takes it away.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Entry {
    pub agency: Option<Agency>,
    pub seat: Option<Istat>,
    pub prefix: Option<String>,
    pub site: Option<String>,
    pub phone: Option<String>,
    pub hotline: Option<String>,
    pub endpoint: Option<String>,
    pub revision: Option<u8>,
    pub stand_ins: Option<bool>,
}

impl Entry {
    pub fn over(self, older: Self) -> Self {
        Self {
            agency: self.agency.or(older.agency),
            seat: self.seat.or(older.seat),
            prefix: self.prefix.or(older.prefix),
            site: self.site.or(older.site),
            phone: self.phone.or(older.phone),
            hotline: self.hotline.or(older.hotline),
            endpoint: self.endpoint.or(older.endpoint),
            revision: self.revision.or(older.revision),
            stand_ins: self.stand_ins.or(older.stand_ins),
        }
    }
}

impl Site {
    /// This site with the changes, unless it could then not route.
    pub fn changed(mut self, changes: &Changes) -> Result<Self> {
        if changes.replaces {
            self.directory.centres.retain(|centre| changes.entries.contains_key(&centre.code));
        }
        // The Polizia comes first in the directory, and so has a town's first turn.
        let mut entries: Vec<_> = changes.entries.iter().collect();
        entries.sort_by_key(|(_, entry)| entry.agency);
        entries.into_iter().try_for_each(|(code, entry)| self.change(code, entry))?;
        let directory = &mut self.directory;
        let provinces: BTreeSet<_> =
            directory.centres.iter().map(|centre| (&centre.code, centre.province.as_str())).collect();
        directory.competence.extend(changes.competence.clone());
        // A centre may have been dropped, or moved to another province, since it was listed.
        for (comune, codes) in &mut directory.competence {
            let province = geo::comune(*comune).map_or("", |comune| comune.province);
            codes.retain(|code| provinces.contains(&(code, province)));
        }
        directory.example &=
            directory.centres.iter().any(|centre| !changes.entries.contains_key(&centre.code));
        self.completed()
    }

    /// Updates or adds one centre, or gives another body its number.
    pub fn change(&mut self, code: &str, entry: &Entry) -> Result<()> {
        if let Some(body) = self.bodies.iter_mut().find(|body| body.code == code) {
            if *entry != (Entry { phone: entry.phone.clone(), ..Entry::default() }) {
                return Err(msg!("site-code-taken", code = code));
            }
            body.example_phone &= entry.phone.is_none();
            set(&mut body.phone, entry.phone.clone());
            return Ok(());
        }
        let seat = entry.seat.and_then(geo::comune);
        let centres = &mut self.directory.centres;
        if centres.iter().all(|centre| centre.code != code) {
            let incomplete = || msg!("site-incomplete", code = code, needs = "agency, comune");
            let (agency, seat) = entry.agency.zip(seat).ok_or_else(incomplete)?;
            if centres.len() >= MAX_ENTRIES {
                return Err(msg!("site-too-many", limit = MAX_ENTRIES));
            }
            centres.push(Psap::new(code, agency, seat.istat));
        }
        let Some(centre) = centres.iter_mut().rfind(|centre| centre.code == code) else { return Ok(()) };
        // An invented hotline must not pass for real beside a real number.
        if entry.phone.is_some() && std::mem::take(&mut centre.example_phone) {
            centre.hotline = None;
        }
        let optional =
            |text: &Option<String>| text.clone().map(|text| Some(text).filter(|text| !text.is_empty()));
        set(&mut centre.agency, entry.agency);
        set(&mut centre.istat, seat.map(|seat| seat.istat));
        set(&mut centre.province, seat.map(|seat| seat.province.to_owned()));
        set(&mut centre.prefix, entry.prefix.clone());
        set(&mut centre.site, entry.site.clone());
        set(&mut centre.phone, entry.phone.clone());
        set(&mut centre.hotline, optional(&entry.hotline));
        set(&mut centre.endpoint, optional(&entry.endpoint));
        set(&mut centre.revision, entry.revision);
        set(&mut centre.stand_ins, entry.stand_ins);
        Ok(())
    }

    /// The code of a centre that may serve a comune, from its code or its name.
    pub fn centre_for(&self, comune: &Comune, written: &str) -> Result<String> {
        let fold = crate::base::text::fold;
        let named = || {
            let mut alike =
                self.directory.all().iter().filter(|centre| fold(&centre.name()) == fold(written));
            alike.next().filter(|_| alike.next().is_none())
        };
        match self.directory.get(written).or_else(named) {
            Some(centre) if centre.province == comune.province => Ok(centre.code.clone()),
            Some(centre) => Err(msg!("site-other-province", code = &centre.code, comune = comune.name)),
            None => Err(msg!("site-no-such-entry", code = written)),
        }
    }
}
