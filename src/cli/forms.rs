//! `nue112 forms`: the paper kit, and where the forms' files are.

use std::io::Write;
use std::path::PathBuf;

use super::cards::trace;
use super::context::{self, Context};
use crate::base::system::{clock, disk};
use crate::base::{Msg, Result, file, msg, time};
use crate::procedure::call::DeskId;
use crate::procedure::card::CardId;
use crate::procedure::case::Case;
use crate::procedure::fact::Fact;
use crate::procedure::forms::{Forms, PRINTINGS, Printings};
use crate::procedure::site::{Site, Source};
use crate::store::{Documents, Store, pdf};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Print(Print),
}

#[derive(clap::Args)]
struct Print {
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=999))]
    desk: Option<u16>,
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u16).range(1..=999))]
    count: u16,
    #[arg(long, value_name = "ID", conflicts_with_all = ["desk", "count"])]
    card: Option<u32>,
    #[arg(long, requires = "card")]
    practice: bool,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let Command::Print(args) = &args.command;
    let (forms, site) = (context.forms()?, context.site()?);
    let (bytes, done) = match args.card {
        Some(card) => filled(context, CardId(card), args.practice, &forms, &site)?,
        None => kit(context, args, &forms, &site)?,
    };
    let written =
        disk::private_file().truncate(true).open(&args.output).and_then(|mut pdf| pdf.write_all(&bytes));
    written.map_err(|error| file::write_error(&args.output, &error))?;
    context::print(&file::in_file(&args.output, done).text(context.lang))
}

fn kit(context: &Context, args: &Print, forms: &Forms, site: &Site) -> Result<(Vec<u8>, Msg)> {
    let (desk, now) = (args.desk.map(DeskId), clock::now());
    let issue = |printings: &mut Printings| Ok(printings.issue(desk, args.count, now));
    // Forms are needed most when the database is down.
    let serials = context.documents().and_then(|documents| documents.update(PRINTINGS, issue));
    let serials = serials.or_else(|_| Documents::in_folder(&context.data_dir).update(PRINTINGS, issue))?;
    let desk = desk.map(|desk| msg!("pdf-desk", desk = desk.to_string()));
    let printed =
        msg!("pdf-printed", site = &site.name, date = time::local(now).format("%d/%m/%Y").to_string());
    let footer: Vec<_> = [printed].into_iter().chain(desk).map(|part| part.text(context.lang)).collect();
    let [first, last] = [serials.first(), serials.last()].map(|serial| serial.cloned().unwrap_or_default());
    let bytes = pdf::kit(forms, &serials, &footer.join(" · "), site, context.lang)?;
    Ok((bytes, msg!("forms-kit-written", first = first, last = last)))
}

fn filled(
    context: &Context,
    card: CardId,
    practice: bool,
    forms: &Forms,
    site: &Site,
) -> Result<(Vec<u8>, Msg)> {
    let mut store = Store::read(&context.archive(practice)?)?;
    store.summary(card)?;
    let case =
        Case::replay(&store.history(card)?).ok_or_else(|| msg!("cards-erased", card = card.to_string()))?;
    let paper = case.paper.ok_or_else(|| msg!("forms-not-paper", card = card.to_string()))?;
    trace::leave(context, &mut store, Some(card), Fact::Viewed);
    Ok((
        pdf::filled_form(forms, &paper, site, context.lang, practice)?,
        msg!("forms-form-written", serial = &paper.serial),
    ))
}

impl Context {
    /// The built-in forms, under the files in `forms/` of the configuration folder.
    pub fn forms(&self) -> Result<Forms> {
        Forms::load(|name| {
            let found = disk::find_toml(&self.config_dir.join("forms"), name);
            found.map(|origin| Ok(Source { text: disk::read_toml_text(&origin)?, origin })).transpose()
        })
    }
}
