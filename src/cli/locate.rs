//! `nue112 locate`: decodes a location message.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::context::{self, Context};
use crate::base::system::{clock, disk};
use crate::base::{Lang, Msg, Result, Time, file, msg, time};
use crate::geo::{self, Comune, Shape};
use crate::procedure::location::{Fault, Fix, LocationReport};
use crate::procedure::vehicle::Vehicle;
use crate::wire::location;

#[derive(clap::Args)]
pub struct Args {
    file: PathBuf,
    #[arg(long)]
    json: bool,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let bytes = disk::read(&args.file, location::MAX_BYTES as u64)?;
    let report = location::read(&bytes, &context.site()?.fixed_line, clock::now())
        .map_err(|cause| file::in_file(&args.file, cause))?;
    match args.json {
        true => context::print(&as_json(&report, context.lang).to_string()),
        false => context::print(&as_lines(&report, context.lang).join("\n")),
    }
}

fn comuni(fix: &Fix) -> impl Iterator<Item = (&'static Comune, f64)> {
    fix.comuni.iter().filter_map(|part| Some((geo::comune(part.istat)?, part.share)))
}

fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals)
}

fn as_json(report: &LocationReport, lang: Lang) -> Value {
    let error = |fault: &Fault| json!({ "code": fault.code, "text": fault.text });
    let extra = |(name, text): &(String, String)| json!({ "name": name, "text": text });
    let mut all = json!({
        "source": report.source(),
        "positions": report.fixes().iter().map(position_as_json).collect::<Value>(),
        "errors": report.faults().iter().map(error).collect::<Value>(),
        "problems": report.problems().iter().map(|problem| problem.text(lang)).collect::<Value>(),
        "extras": report.extras().iter().map(extra).collect::<Value>(),
        "handset": report.handset(),
    });
    if let (Some(keys), Some(vehicle)) = (all.as_object_mut(), report.vehicle()) {
        keys.insert("vehicle".into(), json!(vehicle));
    }
    all
}

fn position_as_json(fix: &Fix) -> Value {
    let point = fix.point();
    // Whole metres are written as integers.
    let radius = fix.shape.as_ref().and_then(Shape::radius_m).map(|metres| match rounded(metres, 6) {
        whole if whole.fract() == 0.0 => json!(whole as u64),
        metres => json!(metres),
    });
    let known = |text: &str| (!text.is_empty()).then(|| text.to_owned());
    let civic = fix.civic.as_ref().map(|civic| {
        json!({
            "subscriber": known(&civic.subscriber),
            "street": known(&civic.street),
            "number": known(&civic.number),
            "comune": known(&civic.comune),
            "province": known(&civic.province),
            "postcode": known(&civic.postcode),
            "detail": known(&civic.detail),
        })
    });
    let share = |(comune, share): (&Comune, f64)| json!({ "istat": comune.istat, "name": comune.name, "province": comune.province, "share": share });
    json!({
        "shape": fix.shape.as_ref().map_or("civic", Shape::kind),
        "lat": point.map(|point| rounded(point.lat, 8)),
        "lon": point.map(|point| rounded(point.lon, 8)),
        "radius_m": radius,
        "confidence": fix.confidence,
        "time": fix.time,
        "trusted": !fix.untrusted,
        "comuni": comuni(fix).map(share).collect::<Value>(),
        "civic": civic,
        "geometry": fix.shape,
    })
}

fn as_lines(report: &LocationReport, lang: Lang) -> Vec<String> {
    let warnings = report.vehicle().into_iter().flat_map(Vehicle::warnings);
    let mut lines: Vec<_> =
        warnings.map(|warning| msg!("locate-problem", problem = warning).text(lang)).collect();
    for (index, fix) in report.fixes().iter().enumerate() {
        lines.push(msg!("locate-position", number = index + 1, what = fix.describe()).text(lang));
        lines.extend(details(fix, report.received()).iter().map(|detail| format!("  {}", detail.text(lang))));
    }
    let rows = report.vehicle().into_iter().flat_map(Vehicle::describe);
    lines.extend(rows.map(|(label, value)| format!("{}: {}", label.text(lang), value.text(lang))));
    let handset = report.handset();
    let known = [
        (&handset.number, msg!("locate-number")),
        (&handset.imei, msg!("locate-imei")),
        (&handset.language, msg!("locate-language")),
    ];
    lines.extend(
        known.into_iter().filter_map(|(value, line)| Some(line.with("value", value.as_ref()?).text(lang))),
    );
    let none = report.fixes().is_empty().then(|| msg!("locate-no-position"));
    let faults = report.faults().iter().map(Fault::describe);
    let problems = report.problems().iter().map(|problem| msg!("locate-problem", problem = problem.clone()));
    let extras = report.extras().iter().map(|(name, text)| msg!("locate-extra", name = name, text = text));
    lines.extend(none.into_iter().chain(faults).chain(problems).chain(extras).map(|line| line.text(lang)));
    lines
}

fn details(fix: &Fix, now: Time) -> Vec<Msg> {
    let mut lines = Vec::new();
    if let Some(civic) = &fix.civic {
        let given = [
            (&civic.subscriber, msg!("locate-subscriber")),
            (&civic.postcode, msg!("locate-postcode")),
            (&civic.detail, msg!("locate-detail")),
        ];
        lines.extend(given.into_iter().filter(|(v, _)| !v.is_empty()).map(|(v, line)| line.with("value", v)));
        let hidden_by_address = fix.describe_shape().filter(|shape| *shape != fix.describe());
        lines.extend(hidden_by_address.map(|shape| msg!("locate-area", shape = shape)));
    }
    lines.extend(fix.point().map(|p| msg!("locate-point", point = format!("{:.6}, {:.6}", p.lat, p.lon))));
    lines.extend(fix.time.map(|measured| {
        let at = time::local(measured).format("%Y-%m-%d %H:%M:%S %Z").to_string();
        match now - measured {
            age if age < time::seconds(0) => msg!("locate-time-ahead", time = at),
            age if age.num_days() >= 2 => msg!("locate-time-days", time = at, days = age.num_days()),
            age => msg!("locate-time", time = at, age = time::stopwatch(age)),
        }
    }));
    let share = |(comune, share): (&Comune, f64)| match share < 0.01 {
        true => format!("{} ({}) <1%", comune.name, comune.province),
        false => format!("{} ({}) {:.0}%", comune.name, comune.province, share * 100.0),
    };
    lines.push(match comuni(fix).map(share).collect::<Vec<_>>().join(", ") {
        none if none.is_empty() => msg!("locate-no-comune"),
        list => msg!("locate-comuni", comuni = list),
    });
    lines
}
