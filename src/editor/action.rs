//! The one table of actions. It feeds the keymap, the key bar, the palette, the help and the
//! manual's key page.

use crate::base::Lang;
use crate::procedure::events::Flag;
use crate::procedure::request::Request;

macro_rules! actions {
    ($($variant:ident = $name:literal),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Action { $($variant),* }

        impl Action {
            /// In the order that help and palette list them.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// As keymap files spell it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }
        }
    };
}

actions! {
    Answer = "answer",
    OpenCard = "open-card",
    ImportNumber = "import-number",
    ImportLocation = "import-location",
    NextEmpty = "next-empty",
    Classify = "classify",
    PickPsap = "pick-psap",
    Transfer = "transfer",
    Release = "release",
    TransferToQueue = "transfer-to-queue",
    CallBack = "call-back",
    CallNumber = "call-number",
    Voicemail = "voicemail",
    Close = "close",
    Priority = "priority",
    AskInjured = "ask-injured",
    Injured = "injured",
    UnsafeScene = "unsafe-scene",
    DamageOnly = "damage-only",
    SuicideAttempt = "suicide-attempt",
    SuicideThreat = "suicide-threat",
    Aso = "aso",
    Trapped = "trapped",
    Hold = "hold",
    Park = "park",
    Hotline = "hotline",
    Silent = "silent",
    Interpreter = "interpreter",
    Reply = "reply",
    Link = "link",
    Suspend = "suspend",
    MajorEvent = "major-event",
    Directory = "directory",
    Break = "break",
    PhoneBlock = "phone-block",
    PaperForm = "paper-form",
    PaperEntry = "paper-entry",
    PaperUnsigned = "paper-unsigned",
    PaperUnknown = "paper-unknown",
    PaperRestUnknown = "paper-rest-unknown",
    PaperPrint = "paper-print",
    Correct = "correct",
    LocationDetails = "location-details",
    Map = "map",
    Archive = "archive",
    Help = "help",
    Palette = "palette",
    KeyTest = "key-test",
    SwitchLanguage = "switch-language",
    Quit = "quit",
}

impl Action {
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|action| action.name() == name)
    }

    /// The flag that it sets and clears.
    pub fn flag(self) -> Option<Flag> {
        match self {
            Self::Injured => Some(Flag::Injured),
            Self::UnsafeScene => Some(Flag::UnsafeScene),
            Self::DamageOnly => Some(Flag::DamageOnly),
            Self::SuicideAttempt => Some(Flag::SuicideAttempt),
            Self::SuicideThreat => Some(Flag::SuicideThreat),
            Self::Aso => Some(Flag::Aso),
            Self::Trapped => Some(Flag::Trapped),
            _ => None,
        }
    }

    /// Whether it acts on an archived card, when one is on the screen.
    pub fn acts_on_shown_card(self) -> bool {
        matches!(self, Self::Correct | Self::Link | Self::Suspend | Self::MajorEvent)
    }

    /// What it asks of the centre, if that is all that it does.
    pub fn request(self) -> Option<Request> {
        match self {
            Self::Transfer => Some(Request::Transfer),
            Self::TransferToQueue => Some(Request::TransferToQueue),
            Self::Release => Some(Request::Release),
            Self::CallBack => Some(Request::CallBack),
            Self::Hold => Some(Request::Hold),
            Self::Park => Some(Request::Park),
            Self::Hotline => Some(Request::Hotline),
            Self::Voicemail => Some(Request::Voicemail),
            _ => None,
        }
    }

    /// A word or two, for the key bar.
    pub fn label(self, lang: Lang) -> String {
        lang.say(&format!("action-{}", self.name()))
    }

    /// A line, for palette and help.
    pub fn description(self, lang: Lang) -> String {
        lang.say(&format!("action-{}-does", self.name()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_action_has_a_label_and_a_description() {
        for action in Action::ALL {
            assert!(!action.label(Lang::It).starts_with("action-"), "{action:?}");
            assert!(!action.description(Lang::It).starts_with("action-"), "{action:?}");
        }
    }
}
