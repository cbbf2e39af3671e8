//! Session tokens. They are signed, not stored, so that both nodes accept them and a failover signs
//! nobody out.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hmac::{Hmac, KeyInit, Mac};
use serde::{Deserialize, Serialize};
use sha2::Sha256;

use crate::base::{Result, Time, msg};
use crate::procedure::call::DeskId;
use crate::store::Documents;

const DOCUMENT: &str = "token-key";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Claims {
    pub name: String,
    pub desk: Option<DeskId>,
    /// A remote operator's own site (M9).
    pub home: Option<String>,
    /// A drill's token is no good at the live centre, though they share their accounts.
    pub practice: bool,
    pub expires: Time,
    /// Changes with the account's password or role, which ends its sessions.
    pub fingerprint: String,
}

impl Claims {
    /// The name on screens and cards.
    pub fn operator(&self) -> String {
        self.home.as_ref().map_or_else(|| self.name.clone(), |home| format!("{}@{home}", self.name))
    }
}

pub struct TokenKey(String);

impl TokenKey {
    /// The centre's key, made on first use.
    pub fn of(documents: &Documents) -> Result<Self> {
        let known: String = documents.load(DOCUMENT)?;
        if !known.is_empty() {
            return Ok(Self(known));
        }
        let mut random = [0; 32];
        getrandom::fill(&mut random)
            .map_err(|error| msg!("file-system-error", detail = error.to_string()))?;
        documents.update(DOCUMENT, |key: &mut String| {
            if key.is_empty() {
                *key = hex::encode(random);
            }
            Ok(Self(key.clone()))
        })
    }

    fn mac(&self, payload: &str) -> Option<Hmac<Sha256>> {
        Some(Hmac::new_from_slice(self.0.as_bytes()).ok()?.chain_update(payload))
    }

    pub fn sign(&self, claims: &Claims) -> Option<String> {
        let payload = URL_SAFE_NO_PAD.encode(serde_json::to_vec(claims).ok()?);
        Some(format!("{payload}.{}", URL_SAFE_NO_PAD.encode(self.mac(&payload)?.finalize().into_bytes())))
    }

    pub fn verify(&self, token: &str) -> Option<Claims> {
        let (payload, signature) = token.split_once('.')?;
        self.mac(payload)?.verify_slice(&URL_SAFE_NO_PAD.decode(signature).ok()?).ok()?;
        serde_json::from_slice(&URL_SAFE_NO_PAD.decode(payload).ok()?).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_token_signed_with_this_key_and_unaltered_is_accepted() {
        let claims = |name: &str| Claims {
            name: name.to_owned(),
            desk: None,
            home: None,
            practice: false,
            expires: Time::default(),
            fingerprint: String::new(),
        };
        let (key, other) = (TokenKey("a".to_owned()), TokenKey("b".to_owned()));
        let (token, lead) = (key.sign(&claims("ada")).unwrap(), other.sign(&claims("lead")).unwrap());
        assert_eq!(key.verify(&token), Some(claims("ada")));
        let spliced = format!("{}.{}", lead.split_once('.').unwrap().0, token.split_once('.').unwrap().1);
        assert!([lead.as_str(), &spliced, "", "."].iter().all(|token| key.verify(token).is_none()));
    }
}
