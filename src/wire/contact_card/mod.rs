//! The `ContactCard` XML that second-level centres receive.
//!
//! Writing never fails and is always valid: a value that the schema cannot hold goes into a note.

use chrono::Datelike;
use serde::{Deserialize, Serialize};

use super::address;
use super::xml::Writer;
use crate::base::{Lang, Msg, Time, msg, text, time};
use crate::geo::{MIDDLE_OF_ITALY, Point};
use crate::procedure::number::{CallerId, Dialled, Line};

const NAMESPACE: &str = "http://NUE.112.it/NUE112";
const MAX_INVOLVED: u16 = 9999;
const MAX_CODE_CHARS: usize = 38;
const MAX_NUMBER_DIGITS: usize = 20;
const MAX_CID_DIGITS: usize = 15;

/// The schema's revision. The fifth adds `CID` and `TimestampSent`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(into = "u8", try_from = "u8")]
pub enum Revision {
    #[value(name = "3")]
    Three,
    #[default]
    #[value(name = "5")]
    Five,
}

impl From<Revision> for u8 {
    fn from(revision: Revision) -> Self {
        match revision {
            Revision::Three => 3,
            Revision::Five => 5,
        }
    }
}

impl TryFrom<u8> for Revision {
    type Error = &'static str;

    fn try_from(number: u8) -> Result<Self, Self::Error> {
        [Self::Three, Self::Five].into_iter().find(|r| u8::from(*r) == number).ok_or("expected 3 or 5")
    }
}

/// What one receiver needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Profile {
    pub revision: Revision,
    /// Fill the optional elements without which the fire service's receiver fails.
    pub stand_ins: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CallType {
    #[default]
    Phone,
    Mobile,
    Fixed,
    Ecall,
    Sms,
    Alarm,
}

impl From<Line> for CallType {
    fn from(line: Line) -> Self {
        match line {
            Line::Mobile | Line::NoSim => Self::Mobile,
            Line::Fixed => Self::Fixed,
            Line::Foreign | Line::Unknown => Self::Phone,
        }
    }
}

impl CallType {
    fn in_schema(self) -> &'static str {
        match self {
            Self::Phone => "PhoneCall",
            Self::Mobile => "CellularPhoneCall",
            Self::Fixed => "FixedPhoneCall",
            Self::Ecall => "eCall",
            Self::Sms => "SMS",
            Self::Alarm => "AutomaticAlarm",
        }
    }
}

/// A second-level centre.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Company {
    pub code: String,
    pub description: String,
}

/// A card as it is sent. An empty string is an unknown value.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ContactCard {
    pub id: u32,
    pub created: Time,
    pub sent: Time,
    pub call_type: CallType,
    pub operator: String,
    pub classification: String,
    pub detail: String,
    pub attribute: String,
    pub high_priority: bool,
    pub involved: Option<u16>,
    /// The card that this one corrects or repeats.
    pub link: Option<u32>,
    /// `118`, `VVF` or `PUBSIC`.
    pub competence_type: String,
    pub point: Option<Point>,
    /// What a receiver that needs stand-ins gets in place of no point.
    pub stand_in_point: Option<Point>,
    pub caller: CallerId,
    pub operator_id: Option<String>,
    pub surname: String,
    pub name: String,
    pub point_of_interest: String,
    /// With its type: `VIALE ANTONIO GRAMSCI`.
    pub street: String,
    /// The house number as typed: `12/B`, `snc`.
    pub civic: String,
    pub city: String,
    pub district: String,
    pub province: String,
    pub crossing: String,
    pub additional_info: String,
    /// Each of the CED's answers, unchanged.
    pub ced: Vec<String>,
    pub ecall: Vec<String>,
    pub alarms: Vec<String>,
    pub dialled: Option<Dialled>,
    pub primary: Company,
    /// The police centre competent for the place (R8).
    pub police: Company,
    pub copies: Vec<Company>,
    pub notes: Vec<String>,
}

/// Keeps account of where the XML departs from the card, for the notes that declare it.
struct Departures {
    wants_stand_ins: bool,
    stand_ins: Vec<String>,
    notes: Vec<Msg>,
}

impl Departures {
    fn or_stand_in<T>(&mut self, value: Option<T>, element: &str, stand_in: T) -> Option<T> {
        if value.is_none() && self.wants_stand_ins {
            self.stand_ins.push(element.to_owned());
            return Some(stand_in);
        }
        value
    }

    fn misfit(&mut self, element: &str, value: &str) {
        if !value.trim().is_empty() {
            self.notes.push(msg!("contact-card-misfit", element = element, value = value));
        }
    }

    /// The value if the schema can hold it. If not, it goes into a note.
    fn if_fits<'a>(&mut self, element: &str, value: &'a str, fits: bool) -> Option<&'a str> {
        if !fits {
            self.misfit(element, value);
        }
        fits.then_some(value)
    }

    /// In Italian, like the rest of the card, whatever the desk's language.
    fn into_notes(mut self) -> impl Iterator<Item = String> {
        if !self.stand_ins.is_empty() {
            self.notes.push(msg!("contact-card-stand-ins", elements = self.stand_ins.join(", ")));
        }
        self.notes.into_iter().map(|note| note.text(Lang::It))
    }
}

impl ContactCard {
    pub fn to_xml(&self, profile: &Profile) -> String {
        let mut departures =
            Departures { wants_stand_ins: profile.stand_ins, stand_ins: Vec::new(), notes: Vec::new() };
        Writer::document("ContactCard", &[("xmlns", NAMESPACE)], |xml| {
            self.write_event(xml, &mut departures);
            if profile.revision == Revision::Five {
                xml.leaf("CID", self.cid());
                xml.leaf("TimestampSent", local_time(self.sent));
            }
            xml.group("Caller", |xml| self.write_caller(xml, &mut departures));
            xml.group("Called", |xml| xml.optional("Number", self.dialled));
            xml.group("Companies", |xml| self.write_companies(xml, &mut departures));
            let typed = self.notes.iter().filter(|note| !note.trim().is_empty()).cloned();
            let notes: Vec<String> = typed.chain(departures.into_notes()).collect();
            if !notes.is_empty() {
                xml.group("Notes", |xml| notes.iter().for_each(|note| write_text(xml, "Note", note)));
            }
        })
    }

    fn write_event(&self, xml: &mut Writer, departures: &mut Departures) {
        xml.leaf("ID", self.id);
        xml.leaf("CreateDate", local_time(self.created));
        xml.leaf("CallType", self.call_type.in_schema());
        write_text(xml, "Operator", &self.operator);
        write_text(xml, "Classification", &self.classification);
        write_text(xml, "ClassificationDetail", &self.detail);
        write_text(xml, "ClassificationAttribute", &self.attribute);
        xml.leaf("HighPriority", if self.high_priority { "TRUE" } else { "FALSE" });
        if let Some(count) = self.involved.filter(|count| *count > MAX_INVOLVED) {
            departures.misfit("InvolvedNumber", &count.to_string());
        }
        let involved = self.involved.map(|count| count.min(MAX_INVOLVED));
        xml.optional("InvolvedNumber", departures.or_stand_in(involved, "InvolvedNumber", 0));
        xml.optional("ContactCardLink", self.link);
        write_text(xml, "CompetenceType", &self.competence_type);
        // Zeros would be plotted, in the Gulf of Guinea.
        let sound = |point: Point| Point::new(point.lat, point.lon).filter(|p| (p.lat, p.lon) != (0.0, 0.0));
        let stand_in = self.stand_in_point.and_then(sound).unwrap_or(MIDDLE_OF_ITALY);
        if let Some(point) = departures.or_stand_in(self.point.and_then(sound), "MainLocation", stand_in) {
            xml.group("MainLocation", |xml| {
                xml.group("Point", |xml| {
                    xml.leaf("Latitude", format!("{:.6}", point.lat));
                    xml.leaf("Longitude", format!("{:.6}", point.lon));
                });
            });
        }
    }

    /// From the routing number, or else from the id of a phone with no SIM.
    fn network(&self) -> Option<&str> {
        let routed = self.operator_id.as_deref().filter(|id| id.len() == 3 && is_digits(id, 3));
        routed.or_else(|| Some(self.caller.no_sim()?.0))
    }

    /// The meaning of the first two digits is not public, so they are always sent as unknown.
    fn cid(&self) -> String {
        let number = self.caller.international().unwrap_or_else(|| self.caller.as_str().to_owned());
        let number = if is_digits(&number, MAX_CID_DIGITS) { number.as_str() } else { "" };
        format!("##{}{number}", self.network().unwrap_or("###"))
    }

    fn write_caller(&self, xml: &mut Writer, departures: &mut Departures) {
        let id = self.caller.as_str();
        let fits = is_digits(id.strip_prefix('+').unwrap_or(id), MAX_NUMBER_DIGITS);
        let number = departures.if_fits("Number", id, fits);
        xml.optional("Number", departures.or_stand_in(number, "Number", "0"));
        xml.optional("Ope_ID", self.network());
        write_text(xml, "Surname", &self.surname);
        write_text(xml, "Name", &self.name);
        xml.group("Location", |xml| {
            xml.group("Manual", |xml| self.write_address(xml, departures));
            if [&self.ced, &self.ecall, &self.alarms].iter().any(|messages| !messages.is_empty()) {
                xml.group("Automatic", |xml| {
                    // The schema wants a CED value before any other.
                    let blank = [String::new()];
                    write_messages(
                        xml,
                        "CEDInterforze",
                        if self.ced.is_empty() { &blank } else { &self.ced },
                    );
                    write_messages(xml, "eCall", &self.ecall);
                    write_messages(xml, "AutomaticAlarms", &self.alarms);
                });
            }
        });
    }

    fn write_address(&self, xml: &mut Writer, departures: &mut Departures) {
        write_text(xml, "PointOfInterest", &self.point_of_interest);
        write_street(xml, &self.street);
        let (number, additional) = address::split_house_number(&self.civic);
        xml.optional("CivicNumber", departures.or_stand_in(number, "CivicNumber", 0));
        write_text(xml, "CivicNumberAdditional", additional);
        write_text(xml, "City", &self.city);
        write_text(xml, "District", &self.district);
        let province = self.province.trim().to_ascii_uppercase();
        let fits = province.len() == 2 && province.bytes().all(|byte| byte.is_ascii_uppercase());
        let province = departures.if_fits("Province", &province, fits);
        xml.optional("Province", departures.or_stand_in(province, "Province", "XX"));
        xml.group("CrossRoads", |xml| write_street(xml, &self.crossing));
        write_text(xml, "AdditionalInfo", &self.additional_info);
    }

    fn write_companies(&self, xml: &mut Writer, departures: &mut Departures) {
        xml.group("Competence", |xml| {
            xml.group("Primary", |xml| self.primary.write(xml, departures));
            xml.group("PublicSecurity", |xml| self.police.write(xml, departures));
        });
        xml.group("ForwardedTo", |xml| self.copies.iter().for_each(|copy| copy.write(xml, departures)));
    }
}

impl Company {
    fn write(&self, xml: &mut Writer, departures: &mut Departures) {
        let allowed = |c: char| if c.is_ascii_alphanumeric() || "{}".contains(c) { c } else { '-' };
        let code: String = self.code.chars().take(MAX_CODE_CHARS).map(allowed).collect();
        if code != self.code {
            departures.misfit("Code", &self.code);
        }
        xml.group("Company", |xml| {
            xml.leaf("Code", if code.is_empty() { "-" } else { &code });
            xml.leaf("Enabled", "TRUE");
            write_text(xml, "Description", &self.description);
        });
    }
}

/// Written even when empty: the fire service's receiver fails on an absent one.
fn write_text(xml: &mut Writer, element: &'static str, value: &str) {
    xml.leaf(element, text::clean(value).trim());
}

fn write_street(xml: &mut Writer, street: &str) {
    let (kind, name) = address::split_type(street);
    write_text(xml, "Toponymy", kind);
    write_text(xml, "Address", name);
}

fn write_messages(xml: &mut Writer, element: &'static str, messages: &[String]) {
    if !messages.is_empty() {
        xml.group(element, |xml| {
            for message in messages {
                xml.group("Localization", |xml| xml.leaf("Value", message));
            }
        });
    }
}

fn is_digits(text: &str, at_most: usize) -> bool {
    (1..=at_most).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Italian time with no offset. A year that the schema cannot spell comes only from a broken clock.
fn local_time(instant: Time) -> String {
    let instant = if (1..9999).contains(&instant.year()) { instant } else { Time::default() };
    time::local(instant).format("%Y-%m-%dT%H:%M:%S").to_string()
}

#[cfg(test)]
mod tests;
