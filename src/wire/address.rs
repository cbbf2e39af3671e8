//! Italian street addresses, cut where outside formats want them cut.

use crate::base::text;

/// Street types, folded.
const STREET_TYPES: &str = "strada statale,strada provinciale,strada regionale,strada comunale,strada vicinale,\
    via privata,via,viale,vicolo,vico,vicoletto,viottolo,piazza,piazzale,piazzetta,corso,largo,strada,stradone,\
    stradella,contrada,localita,frazione,borgo,borgata,cascina,corte,cortile,galleria,passaggio,salita,discesa,\
    traversa,rampa,ripa,riva,alzaia,bastioni,lungolago,lungomare,lungotevere,lungarno,circonvallazione,\
    tangenziale,autostrada,superstrada,raccordo,rotonda,ponte,parco,villaggio,sentiero,calle,campo,campiello,\
    fondamenta,regione,rione,v le,p za,p zza,p le,c so,l go,loc,fraz";

/// Words after which a number belongs to the street's name.
const NUMBERED: [&str; 12] = [
    "statale",
    "provinciale",
    "regionale",
    "comunale",
    "strada",
    "autostrada",
    "traversa",
    "ss",
    "sp",
    "sr",
    "km",
    "s",
];

/// `VIALE ANTONIO GRAMSCI` is `VIALE` and `ANTONIO GRAMSCI`. With no known type, all is the name.
pub fn split_type(street: &str) -> (&str, &str) {
    let street = street.trim();
    let cuts = street.match_indices(' ').take(2).filter_map(|(at, _)| street.split_at_checked(at));
    let known = cuts.filter(|(kind, _)| {
        let kind = text::fold(kind);
        STREET_TYPES.split(',').any(|known| known == kind)
    });
    known.last().map_or(("", street), |(kind, name)| (kind, name.trim_start()))
}

/// `12/B` is 12 and `B`. What has no number that fits a short stays whole in the second part.
pub fn split_house_number(typed: &str) -> (Option<i16>, &str) {
    let typed = typed.trim();
    let rest = typed.trim_start_matches(|c: char| c.is_ascii_digit());
    match typed.strip_suffix(rest).and_then(|digits| digits.parse().ok()) {
        Some(number) => (Some(number), rest.trim_start_matches(['/', ' '])),
        None => (None, typed),
    }
}

/// `VIA ROMA, 12/B` is `VIA ROMA` and `12/B`. A road's number or a year stays in the name.
pub fn split_trailing_number(address: &str) -> Option<(&str, &str)> {
    address.match_indices([' ', ',']).find_map(|(at, _)| {
        let (street, tail) = address.split_at_checked(at)?;
        let unpunctuated = tail.trim_start_matches([' ', ',']);
        let number =
            ["n.", "N.", "n°", "N°", "n ", "N "].iter().find_map(|mark| unpunctuated.strip_prefix(mark));
        let number = number.unwrap_or(unpunctuated).trim_start();
        let (value, suffix) = split_house_number(number);
        let short_suffix = suffix.len() == 1 || ["bis", "ter"].contains(&text::fold(suffix).as_str());
        let is_number =
            value.is_some() && (suffix.is_empty() || short_suffix) || number.eq_ignore_ascii_case("snc");
        let folded = text::fold(street);
        let in_name = folded.rsplit_once(' ').is_none_or(|(_, last)| NUMBERED.contains(&last))
            || ["s p", "s r"].contains(&folded.as_str())
            || value.is_some_and(|year| year >= 1000);
        (is_number && !street.is_empty() && (tail.starts_with(',') || !in_name)).then_some((street, number))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_street_type_is_split_from_the_name() {
        assert_eq!(split_type("VIALE ANTONIO GRAMSCI"), ("VIALE", "ANTONIO GRAMSCI"));
        assert_eq!(split_type("Strada Statale 36"), ("Strada Statale", "36"));
        assert_eq!(split_type("LOCALITA' PIANO"), ("LOCALITA'", "PIANO"));
        assert_eq!(split_type("Antonio Gramsci"), ("", "Antonio Gramsci"));
    }

    #[test]
    fn a_house_number_is_never_lost() {
        assert_eq!(split_house_number("12/B"), (Some(12), "B"));
        assert_eq!(split_house_number("12-14"), (Some(12), "-14"));
        assert_eq!(split_house_number("snc"), (None, "snc"));
        assert_eq!(split_house_number("99999"), (None, "99999"));
    }

    #[test]
    fn a_trailing_number_is_split_unless_it_is_part_of_the_name() {
        assert_eq!(split_trailing_number("VIA ROMA 12 B"), Some(("VIA ROMA", "12 B")));
        assert_eq!(split_trailing_number("Via 4 Novembre n. 3/A"), Some(("Via 4 Novembre", "3/A")));
        assert_eq!(split_trailing_number("STRADA STATALE 36, 5"), Some(("STRADA STATALE 36", "5")));
        for whole in ["STRADA STATALE 36", "S.P. 12", "VIA 8 MARZO 1908", "VIA 25 APRILE", "VIA 4"] {
            assert_eq!(split_trailing_number(whole), None, "{whole}");
        }
    }
}
