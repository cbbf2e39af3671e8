//! Provinces as an address gives them: by code, by name, or through a postcode.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::geo::Comune;

/// The first two digits of a postcode, and the provinces that use them.
const POSTAL_AREAS: &str = "00 RM,01 VT,02 RI,03 FR,04 LT,05 TR,06 PG,10 TO,11 AO,12 CN,13 VC BI,14 AT,15 AL,16 GE,\
    17 SV,18 IM,19 SP,20 MI MB,21 VA,22 CO,23 SO LC,24 BG,25 BS,26 CR LO,27 PV,28 NO VB,29 PC,30 VE,31 TV,32 BL,\
    33 UD PN,34 TS GO,35 PD,36 VI,37 VR,38 TN,39 BZ,40 BO,41 MO,42 RE,43 PR,44 FE,45 RO,46 MN,47 FC RN,48 RA,50 FI,\
    51 PT,52 AR,53 SI,54 MS,55 LU,56 PI,57 LI,58 GR,59 PO,60 AN,61 PU,62 MC,63 AP FM,64 TE,65 PE,66 CH,67 AQ,70 BA,\
    71 FG,72 BR,73 LE,74 TA,75 MT,76 BT,80 NA,81 CE,82 BN,83 AV,84 SA,85 PZ,86 CB IS,87 CS,88 CZ KR,89 RC VV,90 PA,\
    91 TP,92 AG,93 CL,94 EN,95 CT,96 SR,97 RG,98 ME";
/// Sardinia's provinces have been redrawn more often than its postcodes.
const SARDINIAN_AREAS: [&str; 3] = ["07", "08", "09"];

static CODES: LazyLock<HashMap<String, &str>> = LazyLock::new(|| {
    let rows =
        include_str!("../../../data/geography/provinces.tsv").lines().filter_map(|row| row.split_once('\t'));
    rows.flat_map(|(name, code)| [(name.replace(' ', ""), code), (code.to_lowercase(), code)]).collect()
});

/// The code of the province whose name or code has these folded letters.
pub fn named(letters: &str) -> Option<&'static str> {
    CODES.get(letters).copied()
}

pub fn is_postcode(word: &str) -> bool {
    word.len() == 5 && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether the postcode is one of the comune's province.
pub fn may_have_postcode(comune: &Comune, postcode: &str) -> bool {
    let area = postcode.get(..2).unwrap_or_default();
    let mut provinces =
        POSTAL_AREAS.split(',').filter_map(|row| row.strip_prefix(area)).flat_map(str::split_whitespace);
    provinces.any(|code| code == comune.province)
        || SARDINIAN_AREAS.contains(&area) && comune.region == "Sardegna"
}
