//! A fault report, filled in from what the centre knows (M7).

use std::collections::BTreeMap;

use super::{Form, FormField, Kind};
use crate::base::{Lang, Time, named, time};
use crate::procedure::call::DeskId;
use crate::procedure::modes::Status;
use crate::procedure::site::{Site, Supplier};

pub struct Known<'a> {
    pub site: &'a Site,
    pub now: Time,
    pub status: &'a Status,
    pub desks_lost: &'a [DeskId],
    pub operator: &'a str,
    /// The last error, as it was shown.
    pub message: &'a str,
}

impl Form {
    /// The fields that a supplier asks for, in the form's order.
    pub fn needed_by<'a>(&'a self, supplier: &'a Supplier) -> impl Iterator<Item = &'a FormField> {
        self.fields.iter().filter(|field| supplier.needs.is_empty() || supplier.needs.contains(&field.id))
    }
}

/// Each field that the supplier needs, by id: in Italian, and empty where nothing is known.
pub fn prefill(form: &Form, supplier: &Supplier, known: &Known<'_>) -> BTreeMap<String, String> {
    let status = known.status;
    let value = |field: &FormField| match field.kind {
        _ if !field.default.is_empty() => field.default.clone(),
        Kind::Site => format!("NUE 112 {}", known.site.name),
        Kind::Operator => known.operator.to_owned(),
        Kind::Date => time::local(known.now).format("%d/%m/%Y").to_string(),
        Kind::Time => time::local(known.now).format("%H:%M").to_string(),
        Kind::Program => concat!("nue112 ", env!("CARGO_PKG_VERSION")).to_owned(),
        Kind::Message => known.message.to_owned(),
        Kind::Desk => known.desks_lost.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "),
        Kind::Troubles => {
            let troubles = status.faults().map(|(what, _)| what);
            let all = troubles.chain(status.declared.map(|state| named("declared", state)));
            let all: Vec<_> = all.map(|what| what.text(Lang::It)).collect();
            match all.is_empty() {
                true => String::new(),
                false => format!("{}: {}", named("mode", status.mode).text(Lang::It), all.join(", ")),
            }
        }
        _ => String::new(),
    };
    form.needed_by(supplier).map(|field| (field.id.clone(), value(field))).collect()
}
