//! What comes over the network.

use super::{SITE, assert_storable, now, worded};
use crate::base::Lang;
use crate::link::stream::Frames;
use crate::procedure::location::Source;
use crate::service::pbx;
use crate::wire::{location, soap};

pub fn location(bytes: &[u8]) {
    let report = location::read_or_keep(Source::Aml, bytes, &SITE.fixed_line, now());
    assert_storable(&report);
    for fix in report.fixes() {
        fix.describe().text(Lang::It);
        assert!(fix.comuni.iter().all(|part| (0.0..=1.001).contains(&part.share)), "{fix:?}");
        if let Some(shape) = &fix.shape {
            assert!(shape.distance_m(shape.best_guess()).is_finite(), "{shape:?}");
        }
    }
    report.problems().iter().for_each(|problem| drop(problem.text(Lang::It)));
    report.vehicle().iter().for_each(|vehicle| drop(vehicle.describe()));
}

pub fn receipt(bytes: &[u8]) {
    for status in [200, 500] {
        assert_storable(&soap::read_receipt(status, bytes));
    }
}

/// The events do not depend on how the bytes were cut.
pub fn stream(bytes: &[u8]) {
    let mut frames = Frames::default();
    let pieces: Vec<_> = bytes.chunks(3).flat_map(|piece| frames.feed(piece).unwrap()).collect();
    assert_eq!(Some(pieces), worded(Frames::default().feed(bytes)));
}

pub fn pbx(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    pbx::ids::owner_of(&text);
    let bridge = pbx::ids::bridge(&text);
    assert!(pbx::ids::line_of(&bridge).is_none_or(|line| line == text));
    if let Some(document) = pbx::location::pidf(&text, "GPS") {
        location(document.as_bytes());
    }
}
