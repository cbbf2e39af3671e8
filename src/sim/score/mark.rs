//! The marks of a call, each tied to one rule.

use serde::{Deserialize, Serialize};

use crate::base::Msg;

macro_rules! marks {
    ($($variant:ident = ($name:literal, $rule:literal, $weight:literal)),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        pub enum Mark { $(#[serde(rename = $name)] $variant),* }

        impl Mark {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            pub fn rule(self) -> &'static str {
                match self { $(Self::$variant => $rule),* }
            }

            pub fn weight(self) -> u32 {
                match self { $(Self::$variant => $weight),* }
            }
        }
    };
}

marks! {
    Outcome = ("outcome", "C6", 4),
    Centre = ("centre", "R1", 4),
    Place = ("place", "L6", 4),
    Street = ("street", "L7", 2),
    Forced = ("forced", "L9", 2),
    Event = ("event", "R1", 3),
    Flags = ("flags", "R2", 3),
    Copies = ("copies", "R13", 2),
    Questions = ("questions", "C5", 1),
    Name = ("name", "C4", 1),
    Handover = ("handover", "H1", 3),
    Callback = ("callback", "H4", 3),
    Interpreter = ("interpreter", "S1", 3),
    Priority = ("priority", "H2", 2),
    Link = ("link", "S3", 1),
    Paper = ("paper", "M4", 3),
    Seconds = ("seconds", "Q7", 1),
    Keys = ("keys", "C1", 1),
}

impl Mark {
    /// Losing it could have sent help late, or to the wrong place.
    pub fn is_grave(self) -> bool {
        self.weight() >= 3
    }

    pub fn label(self) -> Msg {
        Msg::named(format!("mark-{}", self.name()))
    }

    /// Its rule in plain words.
    pub fn explanation(self) -> Msg {
        Msg::named(format!("mark-{}-rule", self.name()))
    }
}
