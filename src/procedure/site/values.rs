//! The checks on single values, the same for a site file and an imported table.

use crate::base::{Result, msg};

const MAX_CODE_CHARS: usize = 60;
const MAX_PHONE_CHARS: usize = 32;
const MAX_SUSPENSION_MINUTES: u16 = 240;
const MAX_URL_CHARS: usize = 2000;

pub fn code(code: &str) -> Result<&str> {
    let word = |part: &str| !part.is_empty() && part.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'-');
    match code.len() <= MAX_CODE_CHARS && code.splitn(2, '/').all(word) {
        true => Ok(code),
        false => Err(msg!("site-bad-code", value = code, limit = MAX_CODE_CHARS)),
    }
}

pub fn district(written: &str) -> Result<String> {
    let digits = written.trim();
    let sound = (2..=4).contains(&digits.len()) && digits.starts_with('0');
    match sound && digits.bytes().all(|c| c.is_ascii_digit()) {
        true => Ok(digits.to_owned()),
        false => Err(msg!("site-bad-district", value = digits)),
    }
}

/// A number to dial, without the punctuation that people write in it.
pub fn phone(written: &str) -> Result<String> {
    let phone: String = written.chars().filter(|c| !c.is_whitespace() && !"-./()".contains(*c)).collect();
    let keys = phone.strip_prefix('+').unwrap_or(&phone);
    let sound = keys.bytes().all(|c| c.is_ascii_digit() || c == b'*' || c == b'#');
    match sound && (1..=MAX_PHONE_CHARS).contains(&keys.len()) {
        true => Ok(phone),
        false => Err(msg!("site-bad-phone", value = written)),
    }
}

pub fn endpoint(written: &str) -> Result<String> {
    let url = written.trim();
    let rest = url.strip_prefix("https://").or_else(|| url.strip_prefix("http://")).unwrap_or("");
    let has_host = !rest.is_empty() && !rest.starts_with('/');
    match has_host && url.len() <= MAX_URL_CHARS && url.bytes().all(|c| c.is_ascii_graphic()) {
        true => Ok(url.to_owned()),
        false => Err(msg!("site-bad-endpoint")),
    }
}

pub fn suspension_minutes(written: i64) -> Result<u16> {
    let minutes =
        u16::try_from(written).ok().filter(|minutes| (1..=MAX_SUSPENSION_MINUTES).contains(minutes));
    minutes.ok_or_else(|| msg!("site-bad-suspension", limit = usize::from(MAX_SUSPENSION_MINUTES)))
}

pub fn revision(number: u8) -> Result<u8> {
    if [3, 5].contains(&number) { Ok(number) } else { Err(msg!("site-bad-revision")) }
}
