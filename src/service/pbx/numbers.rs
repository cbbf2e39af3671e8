//! What may be dialled, and the endpoint for it.

use std::collections::BTreeSet;

use crate::base::{Result, msg};
use crate::centre::outside::{LegPlan, Role};
use crate::procedure::call::{DeskId, Handset};
use crate::procedure::site::Site;
use crate::service::settings;

const MAX_DIGITS: usize = 20;

#[derive(Clone)]
pub struct Numbers {
    desk: String,
    backup: String,
    outgoing: String,
    /// Invented numbers, which on a real network may be somebody's.
    examples: BTreeSet<String>,
}

pub fn is_number(text: &str) -> bool {
    let digits = text.strip_prefix('+').unwrap_or(text);
    (1..=MAX_DIGITS).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit())
}

impl Numbers {
    pub fn new(pbx: &settings::Pbx, site: &Site) -> Result<Self> {
        let pattern =
            |setting: &str, value: &str, place: &str| match value.contains(place) && value.contains('/') {
                true => Ok(value.to_owned()),
                false => Err(msg!("pbx-bad-endpoint", setting = setting, place = place)),
            };
        let centres =
            site.directory.all().iter().map(|psap| (psap.example_phone, &psap.phone, psap.hotline.as_ref()));
        let bodies = site.bodies.iter().map(|body| (body.example_phone, &body.phone, None));
        let (mut examples, mut real) = (BTreeSet::new(), BTreeSet::new());
        for (is_example, phone, hotline) in
            centres.chain(bodies).chain([(site.example_interpreter, &site.interpreter_phone, None)])
        {
            let set = if is_example && !pbx.dial_example_numbers { &mut examples } else { &mut real };
            set.extend([phone].into_iter().chain(hotline).cloned());
        }
        Ok(Self {
            desk: pattern("desk_endpoint", &pbx.desk_endpoint, "{desk}")?,
            backup: pattern("backup_endpoint", &pbx.backup_endpoint, "{backup}")?,
            outgoing: pattern("outgoing_endpoint", &pbx.outgoing_endpoint, "{number}")?,
            // A site's own short number may happen to be one of the examples too.
            examples: &examples - &real,
        })
    }

    pub fn of_desk(&self, desk: DeskId) -> String {
        self.desk.replace("{desk}", &desk.0.to_string())
    }

    /// Which of the room's phones an endpoint is, if any.
    pub fn handset_at(&self, endpoint: &str) -> Option<Handset> {
        let number_in = |pattern: &str, place| {
            let (before, after) = pattern.split_once(place)?;
            let digits = endpoint.strip_prefix(before)?.strip_suffix(after)?;
            digits.parse().ok().filter(|number: &u16| number.to_string() == digits)
        };
        let desk = number_in(&self.desk, "{desk}").filter(|number| DeskId::NUMBERS.contains(number));
        number_in(&self.backup, "{backup}")
            .map(Handset::Backup)
            .or(desk.map(|desk| Handset::Desk(DeskId(desk))))
    }

    pub fn of_leg(&self, LegPlan { number, role, .. }: &LegPlan) -> Option<String> {
        match role {
            Role::Own(Handset::Desk(desk)) => return Some(self.of_desk(*desk)),
            Role::Own(Handset::Backup(number)) => {
                return Some(self.backup.replace("{backup}", &number.to_string()));
            }
            _ => {}
        }
        let is_example = *role != Role::Caller && self.examples.contains(number);
        (is_number(number) && !is_example).then(|| self.outgoing.replace("{number}", number))
    }
}
