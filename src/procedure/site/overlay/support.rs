//! Lays a file's suppliers, and the addresses for its notices.

use super::{Draft, set, tidy, tidy_words};
use crate::base::{Result, msg};
use crate::procedure::site::format::{NoticesEntry, SupplierEntry, Table, Text, as_written};
use crate::procedure::site::{Source, Supplier};

const MAX_ADDRESS_CHARS: usize = 254;
const MAX_ADDRESSES: usize = 50;

impl Draft {
    pub(super) fn lay_suppliers(&mut self, source: &Source, entries: Table<SupplierEntry>) -> Result<()> {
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
