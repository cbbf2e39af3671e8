//! `nue112 doctor`: checks an installation, and says how to mend what it finds. It changes nothing.

mod files;
mod links;
mod terminal;

use serde::Serialize;

use super::context::{self, Context};
use crate::base::system::clock;
use crate::base::{Lang, Msg, Result, msg, time};

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, value_name = "URL", num_args = 1..)]
    centre: Vec<String>,
    #[arg(long)]
    allow_plain_http: bool,
    #[arg(long, conflicts_with = "json")]
    keys: bool,
    #[arg(long, value_name = "DESK", value_parser = clap::value_parser!(u16).range(1..=999))]
    test_call: Option<u16>,
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum State {
    Ok,
    Warning,
    Fault,
}

/// The outcome of one check. Its name on screen is the message `doctor-check-<check>`.
struct Finding {
    check: &'static str,
    state: State,
    found: Msg,
    mend: Option<Msg>,
}

impl Finding {
    fn ok(check: &'static str, found: Msg) -> Self {
        Self { check, state: State::Ok, found, mend: None }
    }

    fn warning(check: &'static str, found: Msg, mend: Msg) -> Self {
        Self { check, state: State::Warning, found, mend: Some(mend) }
    }

    fn of(check: &'static str, outcome: Result<Msg>, mend: Msg) -> Self {
        match outcome {
            Ok(found) => Self::ok(check, found),
            Err(found) => Self { check, state: State::Fault, found, mend: Some(mend) },
        }
    }

    fn text(&self, lang: Lang) -> String {
        let state = match self.state {
            State::Ok => msg!("doctor-ok"),
            State::Warning => msg!("doctor-warning"),
            State::Fault => msg!("doctor-fault"),
        };
        let check = Msg::named(format!("doctor-check-{}", self.check)).text(lang);
        let mend = self.mend.as_ref().map(|mend| format!("\n{:24}→ {}", "", mend.text(lang)));
        format!("{:8}{check:16}{}{}", state.text(lang), self.found.text(lang), mend.unwrap_or_default())
    }

    fn json(&self, lang: Lang) -> serde_json::Value {
        let mend = self.mend.as_ref().map(|mend| mend.text(lang));
        serde_json::json!({ "check": self.check, "state": self.state, "found": self.found.text(lang), "mend": mend })
    }
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let mut findings = files::check(context);
    findings.push(clock(clock::now()));
    findings.push(terminal::check());
    if args.keys {
        findings.push(terminal::try_keys(context)?);
    }
    findings.extend(links::check(context, args)?);

    let faults = findings.iter().filter(|finding| finding.state == State::Fault).count();
    if args.json {
        let checks: Vec<_> = findings.iter().map(|finding| finding.json(context.lang)).collect();
        context::print(&serde_json::json!({ "ok": faults == 0, "checks": checks }).to_string())?;
    } else {
        findings.iter().try_for_each(|finding| context::print(&finding.text(context.lang)))?;
    }
    if faults == 0 { Ok(()) } else { Err(msg!("doctor-faults", count = faults)) }
}

/// Card numbers grow with the clock, so one that was never set would number them wrongly.
fn clock(now: time::Time) -> Finding {
    let shown = time::local(now).format("%d/%m/%Y %H:%M:%S").to_string();
    let outcome = match now.timestamp() < time::EPOCH_S {
        true => Err(msg!("doctor-clock-unset", time = shown)),
        false => Ok(msg!("doctor-clock", time = shown)),
    };
    Finding::of("clock", outcome, msg!("doctor-mend-clock"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clock_that_was_never_set_is_a_fault() {
        assert!(clock(time::from_millis(0)).text(Lang::En).starts_with("FAULT   Clock           01/01/1970"));
        assert!(clock(time::from_millis(time::EPOCH_S * 1000)).state == State::Ok);
    }
}
