//! `nue112 find`: the card's own search.

mod address;
mod event;

use std::io::BufRead;
use std::path::Path;

use serde_json::{Value, json};

use super::context::{Context, print};
use crate::base::system::disk;
use crate::base::{Result, file, msg};
use crate::geo::streets::{self, House, Street};
use crate::geo::{self, Place, Point};
use crate::store::gazetteer::Gazetteer;

const MAX_LINE_BYTES: usize = 64 << 10;
/// UTF-16 comes from a saved file and never from a conversation, so it is read whole.
const MAX_UTF16_BYTES: u64 = 16 << 20;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    what: What,
}

#[derive(clap::Subcommand)]
enum What {
    Place(PlaceArgs),
    Street(StreetArgs),
    Where(WhereArgs),
    Event(Queries),
}

#[derive(clap::Args)]
struct Queries {
    text: Vec<String>,
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(1..))]
    limit: u16,
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
struct PlaceArgs {
    #[command(flatten)]
    queries: Queries,
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true, value_parser = position)]
    near: Option<Point>,
}

#[derive(clap::Args)]
struct StreetArgs {
    #[command(flatten)]
    queries: Queries,
    #[arg(long, value_name = "COMUNE")]
    comune: String,
}

#[derive(clap::Args)]
struct WhereArgs {
    #[command(flatten)]
    queries: Queries,
    #[arg(long, value_name = "COMUNE")]
    comune: Option<String>,
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true, value_parser = position)]
    near: Option<Point>,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let gazetteer = || Gazetteer::open(&context.data_dir);
    match &args.what {
        What::Place(PlaceArgs { queries, near }) => {
            let places = gazetteer()?.places()?;
            queries.answer(&msg!("find-no-place").text(context.lang), |text, limit| {
                let found = places.search(text, *near, limit);
                Ok(found.iter().map(|place| (place.label(), to_json(place))).collect())
            })
        }
        What::Street(StreetArgs { queries, comune }) => {
            let comune = geo::comune_named(comune)?;
            let streets = gazetteer()?
                .streets(comune.istat)?
                .ok_or_else(|| msg!("find-no-streets", comune = comune.name))?;
            queries.answer(&msg!("find-no-street").text(context.lang), |text, limit| {
                let found = streets.search(text, limit).into_iter();
                Ok(found.map(|street| (street.name.clone(), street_to_json(street, text))).collect())
            })
        }
        What::Where(WhereArgs { queries, comune, near }) => {
            let reader = address::Reader::new(context, gazetteer()?, comune.as_deref(), *near)?;
            queries.answer(&msg!("find-where-nothing").text(context.lang), |text, limit| {
                reader.answers(text, limit, queries.json)
            })
        }
        What::Event(queries) => {
            let site = context.site()?;
            queries.answer(&msg!("find-no-event").text(context.lang), |text, limit| {
                Ok(event::answers(&site, text, limit, context.lang))
            })
        }
    }
}

impl Queries {
    /// `search` gives each result as text and as JSON.
    fn answer(
        &self,
        nothing: &str,
        search: impl Fn(&str, usize) -> Result<Vec<(String, Value)>>,
    ) -> Result<()> {
        let answer = |text: &str, separator: &str| {
            let (labels, values): (Vec<_>, Vec<_>) = search(text, self.limit.into())?.into_iter().unzip();
            print(&match self.json {
                true => Value::Array(values).to_string(),
                false if labels.is_empty() => nothing.to_owned(),
                false => labels.join(separator),
            })
        };
        match self.text.is_empty() {
            true => each_input_line(|line| answer(line, "; ")),
            false => answer(&self.text.join(" "), "\n"),
        }
    }
}

fn street_to_json(street: &Street, query: &str) -> Value {
    let house = match street.house(streets::split_number(query).map_or("", |(_, civic)| civic)) {
        House::NoData => Value::Null,
        House::Unknown => json!({ "known": false }),
        House::Known(point) => json!({ "known": true, "point": point }),
    };
    json!({ "name": street.name, "locality": street.locality, "other_names": street.other_names, "house": house })
}

fn position(text: &str) -> Result<Point> {
    let point = |(lat, lon): (&str, &str)| Point::new(lat.trim().parse().ok()?, lon.trim().parse().ok()?);
    text.split_once(',').and_then(point).ok_or_else(|| msg!("find-bad-position"))
}

fn to_json(place: &Place) -> Value {
    let comune = geo::comune(place.istat);
    json!({
        "name": place.name,
        "istat": place.istat,
        "province": comune.map(|comune| comune.province),
        "comune": comune.map(|comune| comune.name),
        "lat": place.point.lat,
        "lon": place.point.lon,
        "landmark": place.is_landmark,
    })
}

/// Hands over each line of standard input as soon as it ends, whether in LF, CR or both.
fn each_input_line(mut take: impl FnMut(&str) -> Result<()>) -> Result<()> {
    let origin = Path::new("stdin");
    let failed = |error| file::io_error(origin, &error);
    let is_utf16 = matches!(
        std::io::stdin().lock().fill_buf().map_err(failed)?,
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [1..=255, 0, 1..=255, 0, ..] | [0, 1..=255, 0, 1..=255, ..]
    );
    if is_utf16 {
        let text = file::decode(&disk::read(Path::new("-"), MAX_UTF16_BYTES)?);
        return text.replace("\r\n", "\n").split_terminator(['\n', '\r']).try_for_each(take);
    }
    let (mut line, mut number, mut previous) = (Vec::new(), 1, 0);
    for byte in std::io::Read::bytes(std::io::stdin().lock()) {
        let byte = byte.map_err(failed)?;
        match byte {
            b'\n' if previous == b'\r' => {}
            b'\n' | b'\r' => {
                take(&file::decode(&std::mem::take(&mut line)))?;
                number += 1;
            }
            _ if line.len() == MAX_LINE_BYTES => {
                return Err(file::at_line(origin, number, msg!("file-too-large", limit = MAX_LINE_BYTES)));
            }
            _ => line.push(byte),
        }
        previous = byte;
    }
    if line.is_empty() { Ok(()) } else { take(&file::decode(&line)) }
}
