//! `nue112 keys`: the keymap in force.

use super::context::{self, Context};
use crate::base::{Result, msg};
use crate::editor::action::Action;
use crate::ui::keymap::Keymap;

#[derive(clap::Args)]
pub struct Args {
    #[arg(long)]
    markdown: bool,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let (keymap, lang) = (Keymap::load(&context.keymap, &context.config_dir)?, context.lang);
    let mut rows = vec![[
        msg!("keys-heading-keys", keymap = keymap.name()).text(lang),
        lang.say("keys-heading-action"),
        lang.say("keys-heading-does"),
    ]];
    if args.markdown {
        rows.push(["---"; 3].map(String::from));
    }
    for action in Action::ALL {
        let keys = Some(keymap.keys(*action).join(", ")).filter(|keys| !keys.is_empty());
        let keys = keys.unwrap_or_else(|| lang.say("keys-palette-only"));
        rows.push([keys, action.name().to_owned(), action.description(lang)]);
    }
    let keys_width = rows.iter().map(|[keys, ..]| keys.chars().count()).max().unwrap_or(0);
    let name_width = rows.iter().map(|[_, name, _]| name.chars().count()).max().unwrap_or(0);
    rows.iter().try_for_each(|[keys, name, does]| match args.markdown {
        true => context::print(&format!("| {} | {name} | {does} |", keys.replace('|', "\\|"))),
        false => context::print(&format!("{keys:keys_width$}  {name:name_width$}  {does}")),
    })
}
