//! ARI's events and objects, as far as we read them.

use serde::Deserialize;

use crate::procedure::call::LineId;
use crate::service::pbx::ids;

#[derive(Debug, Deserialize)]
#[serde(tag = "type")]
pub enum Event {
    StasisStart {
        channel: Channel,
        /// The phone whose transfer has brought it.
        replace_channel: Option<Box<Channel>>,
    },
    ChannelHold {
        channel: Channel,
    },
    ChannelUnhold {
        channel: Channel,
    },
    StasisEnd {
        channel: Channel,
    },
    ChannelStateChange {
        channel: Channel,
    },
    ChannelDestroyed {
        channel: Channel,
        cause: u16,
    },
    Dial {
        peer: Channel,
        dialstatus: String,
    },
    RecordingStarted {
        recording: Recording,
    },
    RecordingFinished {
        recording: Recording,
    },
    RecordingFailed {
        recording: Recording,
    },
    ApplicationReplaced,
    /// The socket's answer to a ping.
    #[serde(skip)]
    Pong,
    #[serde(other)]
    Other,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct Channel {
    pub id: String,
    pub name: String,
    pub state: String,
    pub caller: Caller,
    pub dialplan: Dialplan,
    pub creationtime: String,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct Caller {
    pub number: String,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct Dialplan {
    pub context: String,
    pub exten: String,
    pub app_name: String,
    pub app_data: String,
}

impl Channel {
    pub fn is_relay(&self) -> bool {
        self.name.starts_with("Local/")
    }

    pub fn is_in(&self, app: &str) -> bool {
        self.dialplan.app_name == "Stasis" && self.dialplan.app_data.split(',').next() == Some(app)
    }
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Bridge {
    pub id: String,
    pub name: String,
    pub channels: Vec<String>,
    /// ARI does not list a bridge's recorder among its channels, so this is asked apart.
    #[serde(skip)]
    pub is_recorded: bool,
}

#[derive(Debug, Deserialize)]
pub struct Recording {
    pub name: String,
    pub target_uri: String,
}

impl Recording {
    pub fn line(&self) -> Option<LineId> {
        ids::line_of(self.target_uri.strip_prefix("bridge:")?)
    }
}

#[derive(Debug)]
pub struct Snapshot {
    pub app: String,
    pub channels: Vec<Channel>,
    pub bridges: Vec<Bridge>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Endpoint {
    pub technology: String,
    pub resource: String,
    pub state: String,
    pub channel_ids: Vec<String>,
}

#[derive(Deserialize)]
pub struct Module {
    pub name: String,
    pub status: String,
}
