//! The register of alarm diallers: who is behind a number that calls with a recorded message (S2).

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::address::{Address, Part, PartSource, Pin, PinOrigin};
use super::card::{Draft, MAX_FIELD_CHARS};
use super::number::CallerId;
use crate::base::{Msg, msg, text};
use crate::geo::{self, Istat, Place, Point};

pub const MAX_ALARMS: usize = 100_000;
const MAX_LONG_FIELD_CHARS: usize = 500;
/// How far outside its comune's outline a registered point may lie.
const MAX_OUTSIDE_M: f64 = 3000.0;
const EVENT: &str = "reati/allarmi-telefonici";

/// One dialler's record.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self", default, deny_unknown_fields)]
pub struct Alarm {
    pub holder: String,
    #[serde(deserialize_with = "comune", skip_serializing_if = "Option::is_none")]
    pub comune: Option<Istat>,
    pub street: String,
    pub civic: String,
    pub reference: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lat: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lon: Option<f64>,
    /// What it guards against, in the register's own words.
    pub kind: String,
    /// Who holds the keys, and their numbers.
    pub contacts: String,
    pub notes: String,
}

impl Serialize for Alarm {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Alarm {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let alarm = Self::deserialize(deserializer)?;
        alarm.point().map_err(D::Error::custom)?;
        Ok(alarm.bounded())
    }
}

/// A comune by its name or its ISTAT code.
fn comune<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Istat>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a comune's name or ISTAT code")]
    enum Written {
        Code(u32),
        Text(String),
    }
    let written = match Written::deserialize(deserializer)? {
        Written::Code(code) => code.to_string(),
        Written::Text(text) => text,
    };
    geo::comune_named(&written).map(|comune| Some(comune.istat)).map_err(D::Error::custom)
}

impl Alarm {
    /// Clean and within the limits.
    pub fn bounded(mut self) -> Self {
        for value in
            [&mut self.holder, &mut self.street, &mut self.civic, &mut self.reference, &mut self.kind]
        {
            *value = text::tidy(value, MAX_FIELD_CHARS).trim_end().to_owned();
        }
        for value in [&mut self.contacts, &mut self.notes] {
            *value = text::tidy(value, MAX_LONG_FIELD_CHARS).trim_end().to_owned();
        }
        self
    }

    fn point(&self) -> Result<Option<Point>, Msg> {
        if self.lat.is_none() && self.lon.is_none() {
            return Ok(None);
        }
        let point = self.lat.zip(self.lon).and_then(|(lat, lon)| Point::new(lat, lon));
        point.map(Some).ok_or_else(|| msg!("alarms-bad-point"))
    }

    /// The registered point, or why it cannot be trusted.
    pub fn point_in_comune(&self) -> Result<Option<Point>, Msg> {
        match (self.point()?, self.comune.and_then(geo::comune)) {
            (Some(point), Some(comune)) if comune.distance_m(point) > MAX_OUTSIDE_M => {
                Err(msg!("alarms-point-outside", comune = comune.name))
            }
            (point, _) => Ok(point),
        }
    }

    /// The card that the record fills (S2).
    pub fn draft(&self) -> Draft {
        let point = self.point_in_comune().ok().flatten();
        let place = self.comune.and_then(geo::comune).or_else(|| geo::comune_at(point?)).map(Place::of);
        let mut address = Address::default();
        place.into_iter().for_each(|place| address.set_place(place, PartSource::Register));
        address.set_street(Part::new(&self.street, PartSource::Register));
        address.set_civic(Part::new(&self.civic, PartSource::Register));
        address.bring_reference(&self.reference);
        let pin = point.map(|point| Pin { point, origin: PinOrigin::Address, radius_m: 0.0 });
        address.set_pin(pin, address.anchor());
        let draft = Draft {
            address,
            surname: self.holder.clone(),
            event: Some(EVENT.to_owned()),
            ..Draft::default()
        };
        draft.bounded()
    }

    /// Holder and kind, address, reference, contacts and notes: those that it has.
    pub fn lines(&self) -> Vec<String> {
        let town = self.comune.and_then(geo::comune).map(|town| Place::of(town).label()).unwrap_or_default();
        let address = joined(&[&joined(&[&self.street, &self.civic], " "), &town], ", ");
        let who = joined(&[&self.holder, &self.kind], " - ");
        let all = [&who, &address, &self.reference, &self.contacts, &self.notes];
        all.into_iter().map(|line| text::clean(line)).filter(|line| !line.is_empty()).collect()
    }

    /// The whole record on one line, as the contact card carries it.
    pub fn record(&self) -> String {
        self.lines().join("; ")
    }
}

fn joined(parts: &[&str], between: &str) -> String {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(between)
}

/// The records by number. Clones share them until one is changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Alarms(Arc<BTreeMap<String, Alarm>>);

impl Alarms {
    pub fn get(&self, number: &CallerId) -> Option<&Alarm> {
        self.0.get(number.dialable()?)
    }

    /// A withheld number is everybody's, and so is never registered.
    pub fn insert(&mut self, number: &CallerId, alarm: Alarm) {
        if let Some(number) = number.dialable() {
            Arc::make_mut(&mut self.0).insert(number.to_owned(), alarm);
        }
    }

    /// Adds the records of `newer`, which win where both have a number.
    pub fn merge(&mut self, newer: Self) {
        Arc::make_mut(&mut self.0).extend(Arc::unwrap_or_clone(newer.0));
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::procedure::site::Site;

    const SHOP: &str = "holder = 'Ottica Esempio'\ncomune = 'Rho'\nstreet = 'Via Roma'\ncivic = '4'\n\
        lat = 45.53\nlon = 9.04\nkind = 'rapina'\ncontacts = \"Rossi\\n333 000 0001\"";

    #[test]
    fn s2_a_record_fills_the_card() {
        let alarm: Alarm = toml::from_str(SHOP).unwrap();
        let draft = alarm.draft();
        assert!(draft.address.is_complete());
        assert_eq!([draft.address.locality(), &draft.surname], ["Rho", "Ottica Esempio"]);
        assert_eq!(draft.address.given_spot().map(|spot| spot.point), Point::new(45.53, 9.04));
        assert!(Site::built_in("milano").unwrap().events.get(&draft.event.unwrap()).is_some());
        assert_eq!(alarm.record(), "Ottica Esempio - rapina; Via Roma 4, Rho (MI); Rossi 333 000 0001");
        assert_eq!(Alarm { lat: Some(41.9), ..alarm }.draft().address.given_spot(), None);
    }

    #[test]
    fn a_written_record_is_checked() {
        for text in
            ["comune = 'Xyzzy'", "comune = '015999'", "lat = 45.5", "lat = 95\nlon = 9", "town = 'Rho'"]
        {
            assert!(toml::from_str::<Alarm>(text).is_err(), "{text}");
        }
        assert_eq!(toml::from_str::<Alarm>("comune = 15182").unwrap().draft().address.locality(), "Rho");
    }

    #[test]
    fn s2_a_stored_register_knows_a_number_in_any_spelling_and_never_a_withheld_one() {
        let (mut alarms, alarm) = (Alarms::default(), toml::from_str::<Alarm>(SHOP).unwrap());
        alarms.insert(&CallerId::parse("02 0000 0001"), alarm.clone());
        alarms.insert(&CallerId::default(), alarm.clone());
        let stored: Alarms = serde_json::from_str(&serde_json::to_string(&alarms).unwrap()).unwrap();
        assert_eq!(stored.get(&CallerId::parse("+390200000001")), Some(&alarm));
        assert_eq!(stored.get(&CallerId::default()), None);
    }
}
