//! `nue112 serve`: the centre of a room, or of a drill.

use std::io::Write;
use std::net::{Ipv4Addr, SocketAddr};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use chrono::TimeDelta;
use tokio::runtime::Handle;

use super::archive;
use super::context::Context;
use crate::base::system::clock;
use crate::base::system::panic::end_process_on_panic;
use crate::base::system::secret::Secret;
use crate::base::{Result, msg, time};
use crate::centre::outside::{NoPhones, Outside};
use crate::centre::{Input, Registers};
use crate::procedure::delivery::USUAL_HOLD_AFTER;
use crate::procedure::site::Site;
use crate::service::accounts::{self, Accounts};
use crate::service::adapters::{Links, Network};
use crate::service::api::{self, Node, listen};
use crate::service::engine::Inbox;
use crate::service::node::{MakeOutside, Service};
use crate::service::pbx::Exchange;
use crate::service::rivals;
use crate::sim::scenario::Scenario;
use crate::sim::world::World;
use crate::store::Store;
use crate::store::journal::Journal;
use crate::store::writer::SharedJournal;

const USUAL_PORT: u16 = 8112;
const USUAL_SESSION_MINUTES: u16 = 13 * 60;

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, value_name = "ADDR")]
    listen: Option<SocketAddr>,
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
    #[arg(long, value_name = "URL", requires = "scenario")]
    deliver_to: Option<String>,
    #[arg(long)]
    allow_plain_http: bool,
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let (config, settings) = (&context.config, &context.config.serve);
    let site = Arc::new(context.site()?);
    let scenario = args.scenario.as_deref().map(super::scenario::load).transpose()?;
    let (practice, allows_plain) = (scenario.is_some(), args.allow_plain_http || settings.allow_plain_http);
    let address = args.listen.or(settings.listen).unwrap_or((Ipv4Addr::LOCALHOST, USUAL_PORT).into());
    let tls = match (&settings.certificate, &settings.key) {
        (Some(certificate), Some(key)) => Some(listen::tls(certificate, key)?),
        (None, None) if address.ip().is_loopback() || allows_plain => None,
        (None, None) => return Err(msg!("serve-plain-http", address = address.to_string())),
        _ => return Err(msg!("serve-half-tls")),
    };
    let stop = Arc::new(AtomicBool::new(false));
    let system = |error: std::io::Error| msg!("file-system-error", detail = error.to_string());
    for signal in [signal_hook::consts::SIGTERM, signal_hook::consts::SIGINT] {
        signal_hook::flag::register(signal, stop.clone()).map_err(system)?;
    }
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build().map_err(system)?;
    let examples = scenario.as_ref().map(|scenario| scenario.registers(Registers::default())).transpose()?;
    let outside = outside(context, args, &site, scenario, runtime.handle().clone(), allows_plain)?;

    end_process_on_panic(|| ());
    archive::survive_file_size_limit();
    let (location, documents) = (context.archive(practice)?, context.documents()?);
    let journal = match Journal::open(&context.data_dir, practice) {
        // A centre must start on a full disk too, and then keeps in memory what it cannot write.
        Err(fault) if fault.root().id != "journal-unreadable" => {
            tracing::error!(%fault, "the node has no journal");
            None
        }
        journal => Some(journal?),
    };
    // With something to write back, the node waits for its database as a standby.
    let may_wait = location.is_shared() && journal.as_ref().is_some_and(|journal| !journal.is_empty());
    let store =
        Store::connect(&location).map(Some).or_else(|fault| if may_wait { Ok(None) } else { Err(fault) })?;
    let warn = |message| writeln!(std::io::stderr(), "nue112: {}", context.lang.say(message)).ok();
    if store.is_some() && documents.load::<Accounts>(accounts::DOCUMENT)?.is_empty() {
        warn("serve-no-accounts");
    }
    if !practice && site.example_numbers {
        warn("serve-example-numbers");
    }
    let minutes = settings.session_minutes.map_or(USUAL_SESSION_MINUTES, u16::from);
    // A drill must turn a real gateway away, so that it tries the live centre.
    let intake = config.intake.as_ref().filter(|_| !practice);
    let intake_token = intake.map(|intake| &intake.token).map(Secret::reveal).transpose()?;
    let node =
        Arc::new(Node::new(&site, practice, TimeDelta::minutes(minutes.into()), intake_token, documents));

    let cannot_listen = |error: std::io::Error| {
        msg!("serve-cannot-listen", address = address.to_string(), detail = error.to_string())
    };
    let listener = runtime.block_on(tokio::net::TcpListener::bind(address)).map_err(cannot_listen)?;
    let url = format!(
        "{}://{}",
        if tls.is_some() { "https" } else { "http" },
        listener.local_addr().map_err(system)?
    );
    runtime.spawn(listen::serve(listener, tls, api::router(node.clone())));

    let service = Service {
        node: node.clone(),
        site,
        archive: location,
        journal: journal.map(SharedJournal::new),
        url: (!address.ip().is_unspecified()).then(|| url.clone()),
        find_rival: rivals::finder(
            &node,
            config.centres.clone(),
            config.ca_file.as_deref(),
            runtime.handle().clone(),
        )?,
        has_pbx: config.pbx.is_some() && !practice,
        examples: examples.unwrap_or_default(),
        outside,
        hold_after: settings.hold_cards_after_s.map_or(USUAL_HOLD_AFTER, |s| time::seconds(s.get().into())),
        retention: settings.retention_days.map(|days| TimeDelta::days(days.get().into())),
        stop,
        rescue: |unsaved| {
            if let Err(fault) = super::rescue::rescue(unsaved) {
                tracing::error!(%fault, "the database was lost with writes pending");
            }
        },
    };
    let mut was_active = None;
    // These lines are for scripts and the journal, so they are the same in every language.
    let unsaved = service.run(store, |is_active| {
        if was_active.is_none() {
            writeln!(std::io::stdout(), "listening on {url}").ok();
        }
        if was_active.replace(is_active) != Some(is_active) {
            let role = if is_active { "active" } else { "standby" };
            tracing::info!(url, practice, role, "the node's role has changed");
            writeln!(std::io::stdout(), "{role}").ok();
        }
    });
    // The last handle to the database must be dropped here, not on one of the runtime's threads.
    runtime.shutdown_timeout(std::time::Duration::from_secs(1));
    drop(node);
    super::rescue::rescue(&unsaved?)
}

/// A drill's world is simulated and is given no live address; a live centre has no simulator.
fn outside(
    context: &Context,
    args: &Args,
    site: &Arc<Site>,
    scenario: Option<Scenario>,
    runtime: Handle,
    allows_plain: bool,
) -> Result<MakeOutside> {
    let (config, lang, site, deliver_to) =
        (context.config.clone(), context.lang, site.clone(), args.deliver_to.clone());
    let practice = scenario.is_some();
    let pbx = config.pbx.as_ref().filter(|_| !practice);
    let exchange =
        pbx.map(|pbx| Exchange::new(pbx, &site, config.ca_file.as_deref(), allows_plain)).transpose()?;
    let links = move || match (practice, config.ca_file.as_deref()) {
        (true, ca_file) => Links::practice(site.clone(), deliver_to.as_deref(), ca_file, allows_plain),
        (false, ca_file) => Links::live(
            site.clone(),
            config.ced.as_ref(),
            config.text_gateway.as_ref(),
            ca_file,
            allows_plain,
        ),
    };
    // A standby finds a wrong address or secret now, not on the day that it takes over.
    links()?;
    Ok(Box::new(move |inbox: Inbox| {
        let phones: Box<dyn Outside> = match (&scenario, &exchange) {
            (Some(scenario), _) => Box::new(World::playing(scenario, lang, clock::now())),
            (None, Some(exchange)) => Box::new(exchange.start(&runtime, Arc::new(inbox.clone()))),
            (None, None) => Box::new(NoPhones::default()),
        };
        let post = Arc::new(move |news| inbox.put(Input::News(news)));
        Ok(Box::new(Network::new(phones, links()?, runtime.clone(), post)))
    }))
}
