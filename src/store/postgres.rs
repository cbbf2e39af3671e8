//! PostgreSQL: one connection, never reopened, since the right to lead lives and dies with it.
//!
//! The client runs on a thread of its own. Any thread may thus call it, and none waits for ever.

use std::net::IpAddr;
use std::path::Path;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use postgres::config::{Host, SslMode, TargetSessionAttrs};
use postgres::error::{Severity, SqlState};
use postgres::types::{ToSql, Type};
use postgres::{Client, Config};
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use tokio_postgres_rustls::MakeRustlsConnect;

use super::sql::{Database, Row, Value};
use crate::base::system::disk;
use crate::base::{Msg, Result, file, msg};

const MAX_CA_BYTES: u64 = 1 << 20;
const NETWORK_PATIENCE: Duration = Duration::from_secs(3);
const CONNECT_PATIENCE: Duration = Duration::from_secs(10);
const READER_PATIENCE: Duration = Duration::from_secs(120);

/// The first half of our advisory locks' keys: "n112" in ASCII.
pub const LOCKS: i32 = 0x6e31_3132;

/// A process that stops inside a transaction would hold up the centre's commits, so it is cut off.
/// A setting that waits for replicas is kept, and one that does not wait for the disk is overruled.
/// No time-out of the server's runs while it reads a statement that has half arrived: only keepalives
/// then notice that the sender's machine has died, and by default they begin after two hours.
const SESSION: &str = "
    SET idle_in_transaction_session_timeout = 1000; SET idle_session_timeout = 0;
    SET tcp_keepalives_idle = 1; SET tcp_keepalives_interval = 1; SET tcp_keepalives_count = 2;
    SET tcp_user_timeout = 2500; SET client_min_messages = error;
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'";
/// The server ends a silent leader's session, and its lock with it. This is set by the very statement
/// that takes the lock, so that no process can freeze between the two.
const LEADER_SESSION: &str = "
    set_config('idle_session_timeout', '2500', false), set_config('statement_timeout', '2500', false),
    set_config('idle_in_transaction_session_timeout', '2500', false)";

#[derive(Clone)]
pub struct Server {
    /// One for each server in the URL, in its order.
    configs: Vec<Config>,
    tls: MakeRustlsConnect,
    schema: &'static str,
    /// The key of the leader's lock. The next is that of the writers' lock.
    key: i32,
}

impl Server {
    pub fn new(url: &str, ca_file: Option<&Path>, practice: bool) -> Result<Self> {
        // The parser's own words are left out: they may quote the password.
        let config: Config = url.parse().map_err(|_| msg!("database-bad-url"))?;
        let is_plain = match config.get_ssl_mode() {
            SslMode::Disable => true,
            SslMode::Prefer => is_local(&config),
            _ => false,
        };
        let ssl_mode = if is_plain { SslMode::Disable } else { SslMode::Require };
        let configs = one_for_each_host(&config, ssl_mode).ok_or_else(|| msg!("database-bad-url"))?;
        let mut roots = rustls::RootCertStore::empty();
        if !is_plain {
            let path = ca_file.ok_or_else(|| msg!("database-needs-ca"))?;
            let pem = disk::read_pem(path, MAX_CA_BYTES)?;
            roots.add_parsable_certificates(CertificateDer::pem_slice_iter(pem.as_bytes()).flatten());
            if roots.is_empty() {
                return Err(file::in_file(path, msg!("database-bad-ca")));
            }
        }
        #[expect(deprecated, reason = "ring has no post-quantum key exchange, as the manual says")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = rustls::ClientConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()
            .map_err(|error| msg!("archive-error", detail = error.to_string()))?
            .with_root_certificates(roots)
            .with_no_client_auth();
        let (schema, key) = if practice { ("nue112_practice", 3) } else { ("nue112_live", 1) };
        Ok(Self { configs, tls: MakeRustlsConnect::new(tls), schema, key })
    }
}

/// The client's own time-out covers TCP alone, so a server that has frozen would keep it from the next.
fn one_for_each_host(all: &Config, ssl_mode: SslMode) -> Option<Vec<Config>> {
    let (hosts, addresses, ports) = (all.get_hosts(), all.get_hostaddrs(), all.get_ports());
    let count = hosts.len().max(addresses.len());
    let is_whole = [hosts.len(), addresses.len()].iter().all(|length| [0, count].contains(length));
    let one = |n: usize| {
        let mut config = Config::new();
        match hosts.get(n) {
            Some(Host::Tcp(name)) => config.host(name),
            #[cfg(unix)]
            Some(Host::Unix(folder)) => config.host_path(folder),
            None => &mut config,
        };
        if let Some(address) = addresses.get(n) {
            config.hostaddr(*address);
        }
        if let Some(port) = ports.get(n).or(ports.first()) {
            config.port(*port);
        }
        if let Some(user) = all.get_user() {
            config.user(user);
        }
        if let Some(password) = all.get_password() {
            config.password(password);
        }
        if let Some(name) = all.get_dbname() {
            config.dbname(name);
        }
        if let Some(options) = all.get_options() {
            config.options(options);
        }
        config
            .ssl_mode(ssl_mode)
            .ssl_negotiation(all.get_ssl_negotiation())
            .channel_binding(all.get_channel_binding())
            .application_name("nue112")
            .target_session_attrs(TargetSessionAttrs::ReadWrite)
            .connect_timeout(NETWORK_PATIENCE)
            .tcp_user_timeout(NETWORK_PATIENCE)
            .keepalives_idle(NETWORK_PATIENCE)
            .keepalives_interval(Duration::from_secs(1));
        config
    };
    (count > 0 && is_whole && [0, 1, count].contains(&ports.len())).then(|| (0..count).map(one).collect())
}

fn is_local(config: &Config) -> bool {
    let is_remote = |host: &Host| matches!(host, Host::Tcp(name) if name != "localhost" && !name.parse().is_ok_and(|ip: IpAddr| ip.is_loopback()));
    !config.get_hosts().iter().any(is_remote) && config.get_hostaddrs().iter().all(IpAddr::is_loopback)
}

type Job = Box<dyn FnOnce(&mut Client) + Send>;

/// Connects on a new thread, which then runs the jobs that it is sent.
fn start_client(config: Config, tls: MakeRustlsConnect, patience: Duration) -> Result<mpsc::Sender<Job>> {
    let ((jobs, inbox), (report, outcome)) = (mpsc::channel::<Job>(), mpsc::channel());
    let serve = move || match config.connect(tls) {
        Ok(mut client) => {
            report.send(Ok(())).ok();
            inbox.iter().for_each(|job| job(&mut client));
        }
        Err(error) => {
            let cause = std::error::Error::source(&error).map_or(error.to_string(), ToString::to_string);
            report.send(Err(msg!("database-unreachable", detail = cause))).ok();
        }
    };
    let thread = std::thread::Builder::new().name("postgres".to_owned()).spawn(serve);
    thread.map_err(|error| msg!("archive-error", detail = error.to_string()))?;
    outcome.recv_timeout(patience).map_err(|_| lost())?.map(|()| jobs)
}

pub struct Postgres {
    /// Missing once the connection is lost.
    jobs: Option<mpsc::Sender<Job>>,
    leads: bool,
    patience: Duration,
    schema: &'static str,
    key: i32,
}

impl Postgres {
    pub fn connect(server: &Server) -> Result<Self> {
        let Server { configs, tls, schema, key } = server.clone();
        let (count, mut jobs) = (configs.len(), Err(lost()));
        for (number, config) in (1..).zip(configs) {
            let patience = if number == count { CONNECT_PATIENCE } else { NETWORK_PATIENCE };
            jobs = jobs.or_else(|_| start_client(config, tls.clone(), patience));
        }
        let mut database = Self { jobs: Some(jobs?), leads: false, patience: NETWORK_PATIENCE, schema, key };
        database.script(&format!("SET search_path = {schema}; {SESSION}"))?;
        // Any other would refuse some caller's name, and with it every later commit.
        let found = database.rows("SELECT current_setting('server_encoding')", &[])?;
        let encoding = found.first().and_then(|row| row.text(0)).unwrap_or_default();
        if !matches!(encoding, "UTF8" | "SQL_ASCII") {
            return Err(msg!("database-not-utf8", encoding = encoding));
        }
        Ok(Self { patience: READER_PATIENCE, ..database })
    }

    fn call<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&mut Client) -> std::result::Result<T, postgres::Error> + Send + 'static,
    ) -> Result<T> {
        let (reply, answer) = mpsc::channel();
        let job: Job = Box::new(move |client| drop(reply.send(work(client))));
        self.jobs.as_ref().and_then(|jobs| jobs.send(job).ok()).ok_or_else(lost)?;
        let done = match answer.recv_timeout(self.patience) {
            Ok(done) => done.map_err(|error| explain(&error)),
            Err(_) => Err(lost()),
        };
        self.jobs.take_if(|_| done.as_ref().is_err_and(|error| *error == lost()));
        done
    }
}

impl Database for Postgres {
    fn begin(&mut self) -> Result<()> {
        let key = self.key + 1;
        self.script(&format!(
            "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock({LOCKS}, {key})"
        ))
    }

    fn script(&mut self, statements: &str) -> Result<()> {
        let statements = statements.to_owned();
        self.call(move |client| client.batch_execute(&statements))
    }

    fn execute(&mut self, statement: &str, values: &[Value]) -> Result<()> {
        self.rows(statement, values).map(drop)
    }

    fn rows(&mut self, query: &str, values: &[Value]) -> Result<Vec<Row>> {
        let (query, mut values) = (query.to_owned(), values.to_vec());
        for value in &mut values {
            // PostgreSQL refuses this one character, and a refused batch would never be saved.
            if let Value::Text(Some(text)) = value {
                *text = text.replace('\0', "");
            }
        }
        self.call(move |client| {
            let rows = client.query_typed(&query, &values.iter().map(parameter).collect::<Vec<_>>())?;
            Ok(rows.iter().map(|row| Row((0..row.len()).map(|n| value_of(row, n)).collect())).collect())
        })
    }

    fn has_table(&mut self, name: &str) -> Result<bool> {
        let query = "SELECT 1 FROM pg_tables WHERE schemaname = $1 AND tablename = $2";
        Ok(!self.rows(query, &[self.schema.into(), name.into()])?.is_empty())
    }

    fn create(&mut self, statements: &str) -> Result<()> {
        let statements = statements.replace("INTEGER", "BIGINT");
        self.script(&format!("CREATE SCHEMA IF NOT EXISTS {}; {statements}", self.schema))
    }

    fn rows_per_insert(&self) -> usize {
        200
    }

    fn ping(&mut self) -> Result<()> {
        let usual = std::mem::replace(&mut self.patience, NETWORK_PATIENCE);
        let done = self.script("SELECT 1");
        self.patience = usual;
        done
    }

    fn try_lead(&mut self) -> Result<bool> {
        self.patience = NETWORK_PATIENCE;
        if self.leads {
            return self.ping().map(|()| true);
        }
        let query = format!("SELECT {LEADER_SESSION} WHERE pg_try_advisory_lock({LOCKS}, {})", self.key);
        // A statement that fails keeps a lock that it has taken.
        self.leads = !self.rows(&query, &[]).inspect_err(|_| self.jobs = None)?.is_empty();
        Ok(self.leads)
    }
}

fn parameter(value: &Value) -> (&(dyn ToSql + Sync), Type) {
    match value {
        Value::Int(value) => (value, Type::INT8),
        Value::Text(value) => (value, Type::TEXT),
    }
}

fn value_of(row: &postgres::Row, column: usize) -> Value {
    match *row.columns().get(column).map_or(&Type::TEXT, postgres::Column::type_) == Type::INT8 {
        true => Value::Int(row.try_get(column).unwrap_or_default()),
        false => Value::Text(row.try_get(column).unwrap_or_default()),
    }
}

fn lost() -> Msg {
    msg!("archive-connection-lost")
}

/// Gives the server's code and not its words, which may quote a caller's data.
fn explain(error: &postgres::Error) -> Msg {
    let Some(error) = error.as_db_error() else { return lost() };
    match error.code() {
        _ if error.parsed_severity() != Some(Severity::Error) => lost(),
        code if *code == SqlState::DISK_FULL => msg!("disk-full"),
        code if *code == SqlState::INSUFFICIENT_PRIVILEGE => msg!("database-denied"),
        code => msg!("database-refused", code = code.code()),
    }
}
