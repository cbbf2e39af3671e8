//! Whom to call about a fault, and whom to tell (M7).

use serde::Deserialize;

use super::Source;
use super::format::{Text, as_written};
use super::overlay::{Draft, set, tidy, tidy_words};
use crate::base::{Result, Words, msg};

const MAX_ADDRESS_CHARS: usize = 254;
const MAX_ADDRESSES: usize = 50;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Supplier {
    pub code: String,
    pub name: Words,
    pub phone: String,
    /// Empty for one that is only phoned.
    pub email: String,
    /// The ids of the fault form's fields that it asks for. With none, it gets them all.
    pub needs: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Notices {
    pub from: String,
    /// Who gets the notice of a fault, and the closing report.
    pub to: Vec<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SupplierEntry {
    remove: bool,
    name: Option<Words>,
    phone: Option<Text>,
    email: Option<Text>,
    needs: Option<Vec<String>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct NoticesEntry {
    from: Option<Text>,
    to: Option<Vec<Text>>,
}

impl Draft {
    pub(super) fn lay_suppliers(
        &mut self,
        source: &Source,
        entries: super::format::Table<SupplierEntry>,
    ) -> Result<()> {
        for (key, entry) in as_written(entries) {
            let code = source.code(&key)?.to_ascii_uppercase();
            if entry.remove {
                source.remove(&key, &mut self.suppliers, |supplier| supplier.code == code)?;
            } else if self.suppliers.iter().all(|supplier| supplier.code != code) {
                if entry.name.is_none() || entry.phone.is_none() {
                    return Err(source.incomplete(&key, "name, phone"));
                }
                source.room(&key, &self.suppliers)?;
                self.suppliers.push(Supplier { code: code.clone(), ..Supplier::default() });
            }
            let Some(supplier) = self.suppliers.iter_mut().find(|known| known.code == code) else { continue };
            set(&mut supplier.name, entry.name.as_ref().map(tidy_words));
            set(&mut supplier.phone, entry.phone.map(|phone| source.phone(&phone)).transpose()?);
            let email = |text: Text| {
                if text.get_ref().is_empty() { Ok(String::new()) } else { address(source, &text) }
            };
            set(&mut supplier.email, entry.email.map(email).transpose()?);
            set(&mut supplier.needs, entry.needs.map(|ids| ids.iter().map(|id| tidy(id)).collect()));
        }
        Ok(())
    }

    pub(super) fn lay_notices(&mut self, source: &Source, entry: NoticesEntry) -> Result<()> {
        set(&mut self.notices.from, entry.from.map(|from| address(source, &from)).transpose()?);
        let Some(to) = entry.to else { return Ok(()) };
        if let Some(excess) = to.get(MAX_ADDRESSES) {
            return Err(source.blame(excess, msg!("site-too-many", limit = MAX_ADDRESSES)));
        }
        self.notices.to = to.iter().map(|one| address(source, one)).collect::<Result<_>>()?;
        Ok(())
    }
}

/// A bare address, which can stand in a header as it is.
fn address(source: &Source, written: &Text) -> Result<String> {
    let address = written.get_ref().trim();
    let atom = |atom: &str| {
        !atom.is_empty() && atom.chars().all(|c| c.is_ascii_alphanumeric() || "_-+'".contains(c))
    };
    let is_sound =
        address.split_once('@').is_some_and(|(user, host)| user.split('.').chain(host.split('.')).all(atom));
    match is_sound && address.len() <= MAX_ADDRESS_CHARS {
        true => Ok(address.to_owned()),
        false => Err(source.blame(written, msg!("site-bad-email", value = address))),
    }
}
