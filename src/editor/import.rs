//! Taking a fix into the card (L3). It fills what is missing, and replaces nothing that the operator gave.

use super::field::Field;
use super::surroundings::{Surroundings, keep_unknown_words};
use crate::base::{Msg, msg, text};
use crate::geo::address::is_same_street;
use crate::geo::{Istat, Place};
use crate::procedure::address::{Address, Anchor, Basis, Part, PartSource, Pin, PinOrigin};
use crate::procedure::fixes::Sighting;

/// The comune that the card names by some other means than a fix. Half a comune's name counts.
pub fn named_comune(address: &Address, around: &Surroundings) -> Option<Istat> {
    if !address.locality_is_forced() {
        return address.istat().filter(|_| address.place_source() != Some(PartSource::Fix));
    }
    let typed = text::fold(address.locality());
    let offered = around.read(Field::Locality, address.locality(), address).offered;
    let is_meant = |(rank, place): &(usize, Place)| {
        place.is_comune && (*rank == 0 || text::fold(&place.name).starts_with(&typed))
    };
    let meant =
        offered.into_iter().enumerate().filter_map(|(rank, row)| Some((rank, row.place?))).filter(is_meant);
    meant.map(|(_, place)| place.istat).min_by_key(|istat| !around.under_fix().contains(istat))
}

/// `place` is the comune that the caller is in: the fix's own, or one that the operator has picked.
/// Says what of the card was kept against the fix.
pub fn import(
    address: &mut Address,
    sighting: &Sighting,
    place: Option<Place>,
    source: PartSource,
    around: &Surroundings,
) -> Option<Msg> {
    let civic = sighting.civic.clone().unwrap_or_default();
    if let Some(place) = &place
        && source != PartSource::Picked
        && named_comune(address, around).is_some_and(|named| named != place.istat)
    {
        return Some(msg!("remark-place-kept", typed = address.locality(), comune = &place.name));
    }
    let had_place = address.place().is_some();
    match place {
        // A frazione that was typed says more than its comune.
        Some(place)
            if address.istat() == Some(place.istat) && address.place_source() != Some(PartSource::Fix) => {}
        Some(place) => {
            keep_unknown_words(address, &place);
            address.set_place(place, source);
        }
        None if address.locality().is_empty() => address.set_unknown_place(&civic.comune),
        None => {}
    }
    around.refresh(address);
    let is_own_point = |basis| matches!(basis, Basis::Pin | Basis::Given);
    let keeps_point = had_place && address.given_spot().is_some_and(|spot| is_own_point(spot.basis));
    let street = address.street();
    let is_open = street.is_empty() || street.source == PartSource::Fix;
    let is_its_street = [&street.text, street.words()].iter().any(|name| is_same_street(name, &civic.street));
    if !civic.street.is_empty() && !is_open && !is_its_street {
        return Some(msg!("remark-street-kept"));
    }
    if !keeps_point {
        let pin = sighting.area.map(|area| Pin {
            point: area.centre,
            origin: PinOrigin::Fix,
            radius_m: area.radius_m,
        });
        address.set_pin(pin, Anchor::of(sighting));
    }
    if !civic.street.is_empty() {
        if !is_its_street {
            address.set_street(Part::new(&civic.street, PartSource::Fix));
        }
        if address.civic().is_empty() || address.civic().source == PartSource::Fix {
            address.set_civic(Part::new(&civic.number, PartSource::Fix));
            if address.reference().trim().is_empty() && !civic.detail.is_empty() {
                address.bring_reference(&civic.detail);
            }
        }
        around.refresh(address);
    }
    keeps_point.then(|| msg!("remark-point-kept"))
}
