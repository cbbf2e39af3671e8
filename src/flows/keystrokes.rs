//! How many keys each common kind of call takes, beside the letters that are typed.

use super::location::FIXED_LINE;
use super::rig::{MILANO, Rig, UNLOCATED};
use crate::procedure::site::Site;

struct Kind {
    /// As `docs/performance.md` calls it.
    name: &'static str,
    call: &'static str,
    /// Added to the call's script.
    twist: &'static str,
    /// With `emma` as it is taught, and with `express`.
    keys: [&'static str; 2],
    leaves: &'static str,
}

const KINDS: [Kind; 7] = [
    Kind {
        name: "Located mobile, event only",
        call: MILANO,
        twist: "",
        keys: ["<F9><F10><F11><F2><F3>mal<Enter><F5><F5><F12>", "<F9><F2>mal<F5><F5><F12>"],
        leaves: "118-MILANO|sanitario/malore|Milano",
    },
    Kind {
        name: "Located mobile, with street, number and surname",
        call: MILANO,
        twist: "",
        keys: [
            "<F9><F10><F11><F2><Tab>via Roma 12<Alt+V>Rossi<F3>mal<Enter><F5><F5><F12>",
            "<F9><F2>mal<Enter>via Roma 12<Alt+V>Rossi<F5><F5><F12>",
        ],
        leaves: "118-MILANO|sanitario/malore|Milano|via Roma|12|Rossi",
    },
    Kind {
        name: "Fixed line, with surname",
        call: FIXED_LINE,
        twist: "",
        keys: [
            "<F9><F10><F11><F2><Alt+V>Rossi<F3>mal<Enter><F5><F5><F12>",
            "<F9><F2>mal<Enter>Rossi<F5><F5><F12>",
        ],
        leaves: "118-MILANO|sanitario/malore|Rho|VIA GARIBALDI|12|Rossi",
    },
    Kind {
        name: "No location, with town, street, number and surname",
        call: UNLOCATED,
        twist: "",
        keys: [
            "<F9><F10><F11>rho<Tab>via Roma 12<Alt+V>Rossi<F3>mal<Enter><F5><F5><F12>",
            "<F9>rho<Tab>via Roma 12<Alt+V>Rossi<F3>mal<F5><F5><F12>",
        ],
        leaves: "118-MILANO|sanitario/malore|Rho|via Roma|12|Rossi",
    },
    Kind {
        name: "Left on the PSAP2's queue",
        call: MILANO,
        twist: "",
        keys: ["<F9><F10><F11><F2><F3>mal<Enter><Ctrl+S>", "<F9><F2>mal<Ctrl+S>"],
        leaves: "118-MILANO|sanitario/malore|Milano",
    },
    Kind {
        name: "Dropped, and reached at the first callback",
        call: MILANO,
        twist: "drops_after_s = 1",
        keys: ["<F9><F10><F11><F6><F2><F3>mal<Enter><F5><F5><F12>", "<F9><F6><F2>mal<F5><F5><F12>"],
        leaves: "118-MILANO|sanitario/malore|Milano|Answer",
    },
    Kind {
        name: "Dialled by mistake",
        call: MILANO,
        twist: "",
        keys: ["<F9><F7>mis<Enter>", "<F9><F7>mis<Enter>"],
        leaves: "Mistake",
    },
];

/// What the keys leave in the archive, if they end the call.
fn outcome<'a>(kind: &Kind, keymap: &str, steps: impl Iterator<Item = &'a str>) -> Option<String> {
    let scenario = format!("{}{}", kind.call, kind.twist);
    let mut rig = Rig::with(&scenario, keymap, Site::built_in("milano").unwrap());
    steps.for_each(|step| _ = rig.keys(step).wait(1500));
    let card = rig.cards().pop().filter(|card| card.ended.is_some())?;
    let reason = card.reason.map(|reason| format!("{reason:?}"));
    let callbacks = card.callbacks.iter().map(|attempt| format!("{:?}", attempt.result));
    let texts = [card.comune.clone(), card.street.clone(), card.civic.clone(), card.surname.clone()];
    let parts = card.primary.clone().into_iter().chain(card.event.clone()).chain(texts).chain(reason);
    Some(parts.chain(callbacks).filter(|part| !part.is_empty()).collect::<Vec<_>>().join("|"))
}

#[test]
fn the_manual_has_the_key_count_of_each_kind_of_call() {
    let manual = include_str!("../../docs/performance.md");
    for kind in &KINDS {
        for (keymap, keys) in ["emma", "express"].into_iter().zip(kind.keys) {
            let left = outcome(kind, keymap, keys.split_inclusive('>'));
            assert_eq!(left.as_deref(), Some(kind.leaves), "{keymap}: {keys}");
        }
        let [emma, express] = kind.keys.map(|keys| keys.matches('<').count());
        let row = format!("| {} | {emma} | {express} |", kind.name);
        assert!(manual.contains(&row), "{row}");
    }
}

#[test]
fn no_key_of_express_can_be_left_out() {
    for kind in &KINDS {
        let keys = kind.keys[1];
        for (start, _) in keys.match_indices('<') {
            let fewer = format!("{}{}", &keys[..start], keys[start..].split_once('>').unwrap().1);
            let left = outcome(kind, "express", fewer.split_inclusive('>'));
            assert_ne!(left.as_deref(), Some(kind.leaves), "{fewer}");
        }
    }
}

#[test]
fn the_next_empty_field_skips_what_is_filled_and_a_motorways_house_number() {
    let mut rig = Rig::new(UNLOCATED);
    rig.keys("<F9>rho<Alt+V>a4 km 125<Alt+V>Rossi<Alt+V>Ada<Alt+V>di notte").hand_over();
    let card = rig.card();
    assert_eq!([card.civic, card.surname, card.name, card.notes], ["", "Rossi", "Ada", "di notte"]);
}
