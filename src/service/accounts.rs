//! Who may sign in, and as what. There is no default account.

use std::collections::BTreeMap;

use argon2::Argon2;
use argon2::password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use unicode_normalization::UnicodeNormalization;

use crate::base::{Result, msg};

/// The name of the stored document.
pub const DOCUMENT: &str = "accounts";
const MAX_ACCOUNTS: usize = 5000;
const MAX_NAME_CHARS: usize = 32;
const MIN_PASSWORD_CHARS: usize = 8;
const MAX_PASSWORD_CHARS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Operator,
    Lead,
    Admin,
    /// May only upload zone plans and the alarm register (R12).
    Police,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Account {
    pub name: String,
    pub role: Role,
    /// Argon2id, as a PHC string.
    hash: String,
}

impl Account {
    /// Changes with the password or the role, so a token that holds it is revoked by either.
    pub fn fingerprint(&self) -> String {
        hex::encode(Sha256::digest(serde_json::json!([self.name, self.role, self.hash]).to_string()))
    }
}

/// By name, in lower case.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Accounts(BTreeMap<String, Account>);

impl Accounts {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, name: &str) -> Option<&Account> {
        self.0.get(&key(name))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Account> {
        self.0.values()
    }

    /// Takes tens of milliseconds and 19 MB, whether or not the name is known.
    pub fn verify(&self, name: &str, password: &str) -> Option<&Account> {
        if password.chars().count() > MAX_PASSWORD_CHARS {
            return None;
        }
        let Some(account) = self.get(name) else {
            std::hint::black_box(hash("a password for nobody").ok());
            return None;
        };
        let stored = PasswordHash::new(&account.hash).ok()?;
        Argon2::default().verify_password(composed(password).as_bytes(), &stored).ok().map(|()| account)
    }

    pub fn add(&mut self, name: &str, role: Role, password: &str) -> Result<()> {
        let name = composed(name.trim());
        let is_allowed = |c: char| c.is_alphanumeric() || "._-@'".contains(c);
        if !name.starts_with(char::is_alphanumeric)
            || !name.chars().all(is_allowed)
            || name.chars().count() > MAX_NAME_CHARS
        {
            return Err(msg!("account-bad-name", limit = MAX_NAME_CHARS));
        }
        if self.get(&name).is_some() {
            return Err(msg!("account-exists", name = name));
        }
        if self.0.len() >= MAX_ACCOUNTS {
            return Err(msg!("account-too-many", limit = MAX_ACCOUNTS));
        }
        self.0.insert(key(&name), Account { hash: hash(password)?, name, role });
        Ok(())
    }

    pub fn set_password(&mut self, name: &str, password: &str) -> Result<()> {
        self.0.get_mut(&key(name)).ok_or_else(|| msg!("account-unknown", name = name))?.hash =
            hash(password)?;
        Ok(())
    }

    pub fn remove(&mut self, name: &str) -> Result<()> {
        self.0.remove(&key(name)).map(drop).ok_or_else(|| msg!("account-unknown", name = name))
    }
}

fn key(name: &str) -> String {
    composed(name.trim()).to_lowercase()
}

/// Keyboards differ in how they send an accent.
fn composed(text: &str) -> String {
    text.nfc().collect()
}

fn hash(password: &str) -> Result<String> {
    let is_sound = (MIN_PASSWORD_CHARS..=MAX_PASSWORD_CHARS).contains(&password.chars().count());
    if !is_sound || password.contains(char::is_control) {
        return Err(msg!("account-bad-password", least = MIN_PASSWORD_CHARS, most = MAX_PASSWORD_CHARS));
    }
    let failed = |detail: String| msg!("account-hash-failed", detail = detail);
    let mut salt = [0; 16];
    getrandom::fill(&mut salt).map_err(|error| failed(error.to_string()))?;
    let hashed = Argon2::default().hash_password_with_salt(composed(password).as_bytes(), &salt);
    hashed.map(|hash: PasswordHash| hash.to_string()).map_err(|error| failed(error.to_string()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_current_password_signs_in_and_a_new_one_changes_the_fingerprint() {
        let mut accounts = Accounts::default();
        accounts.add("Niccolò", Role::Lead, "perché no?").unwrap();
        let before = accounts.verify(" NICCOLÒ", "perche\u{301} no?").unwrap().fingerprint();
        assert!(accounts.verify("nobody", "a password for nobody").is_none());
        accounts.set_password("niccolò", "another one").unwrap();
        assert!(accounts.verify("Niccolò", "perché no?").is_none());
        let account = accounts.verify("Niccolò", "another one").unwrap();
        assert!(account.hash.starts_with("$argon2id$") && account.fingerprint() != before);
    }
}
