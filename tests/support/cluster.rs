//! A PostgreSQL server of a test's own, on loopback and with TLS, that can be stopped, copied and promoted.
#![allow(dead_code, reason = "each test program uses its own part of this")]
#![allow(clippy::unwrap_used, clippy::expect_used, reason = "this is test code")]

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};

pub struct Cluster {
    folder: tempfile::TempDir,
    pub port: u16,
}

impl Cluster {
    fn empty() -> Self {
        let port = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        Self { folder: tempfile::tempdir().unwrap(), port }
    }

    /// `certificate` and `key` are PEM texts for 127.0.0.1.
    pub fn new(certificate: &str, key: &str) -> Self {
        let cluster = Self::empty();
        cluster.run(
            "initdb",
            &["-D", "data", "-U", "nue112", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"],
        );
        for (name, text) in [("server.crt", certificate), ("server.key", key)] {
            let path = cluster.folder.path().join("data").join(name);
            std::fs::write(&path, text).unwrap();
            std::fs::set_permissions(path, std::fs::Permissions::from_mode(0o600)).unwrap();
        }
        cluster.start();
        cluster
    }

    /// A standby that every commit waits for.
    pub fn replica(&self) -> Self {
        let (replica, port) = (Self::empty(), self.port.to_string());
        let server = ["-h", "127.0.0.1", "-p", &port, "-U", "nue112"];
        replica.run("pg_basebackup", &[&server[..], &["-D", "data", "-R", "-N", "-c", "fast"]].concat());
        replica.start();
        let wait = [
            "-d",
            "postgres",
            "-c",
            "ALTER SYSTEM SET synchronous_standby_names = '*'",
            "-c",
            "SELECT pg_reload_conf()",
        ];
        self.run("psql", &[&server[..], &wait].concat());
        replica
    }

    pub fn promote(&self) {
        self.run("pg_ctl", &["-D", "data", "-w", "promote"]);
    }

    pub fn start(&self) {
        let options =
            format!("-p {} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c ssl=on", self.port);
        self.run("pg_ctl", &["-D", "data", "-l", "log", "-o", &options, "-w", "start"]);
    }

    /// As a crash would.
    pub fn stop(&self) {
        self.run("pg_ctl", &["-D", "data", "-m", "immediate", "-w", "stop"]);
    }

    /// PostgreSQL refuses to run as root, so it is shown another user.
    fn command(&self, tool: &str, args: &[&str]) -> Command {
        let versions = std::fs::read_dir("/usr/lib/postgresql").expect("PostgreSQL is not installed");
        let newest: PathBuf = versions.map(|entry| entry.unwrap().path()).max().unwrap();
        let mut command = Command::new("unshare");
        command.args(["--map-user=65534", "--map-group=65534"]).arg(newest.join("bin").join(tool)).args(args);
        command.current_dir(self.folder.path()).stdin(Stdio::null()).stdout(Stdio::null());
        command
    }

    fn run(&self, tool: &str, args: &[&str]) {
        assert!(self.command(tool, args).status().unwrap().success(), "{tool} {args:?}");
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.command("pg_ctl", &["-D", "data", "-m", "immediate", "stop"])
            .stderr(Stdio::null())
            .status()
            .ok();
    }
}
