//! The commands on PostgreSQL, which `tests/system/run postgres` provides.

#![allow(clippy::unwrap_used, reason = "this is test code")]

mod support;

use std::process::Command;

use support::Sandbox;

/// An installation on an empty database of its own, and that database's URL.
fn installation() -> (Sandbox, String) {
    let (admin, name) = (std::env::var("NUE112_TEST_DATABASE").unwrap(), format!("t{}", fastrand::u64(..)));
    let mut client = postgres::Client::connect(&admin, postgres::NoTls).unwrap();
    client.batch_execute(&format!("CREATE DATABASE {name}")).unwrap();
    let (sandbox, url) = (Sandbox::new(), format!("{}/{name}", admin.rsplit_once('/').unwrap().0));
    sandbox.write("config.toml", format!("database = '{url}'"));
    (sandbox, url)
}

#[test]
#[ignore = "needs PostgreSQL"]
fn postgres_a_dump_brings_back_accounts_and_trail_with_practice_apart() {
    let ((old, old_url), (new, new_url)) = (installation(), installation());
    old.run_with_input(&["users", "add", "anna", "--role", "admin", "--password-stdin"], "a fine password");
    old.stdout(&["cards", "search", "rossi"]);
    let trail = old.stdout(&["audit", "verify", "--json"]);
    assert!(trail.contains("\"records\":1"), "{trail}");
    assert!(old.stdout(&["audit", "verify", "--json", "--practice"]).contains("\"records\":0"));
    assert!(old.run(&["backup", "copy.db"]).stderr.contains("pg_dump"));

    let run = |tool, args: &[&str]| {
        assert!(Command::new(tool).args(args).current_dir(old.path()).status().unwrap().success())
    };
    run("pg_dump", &["--format=custom", "--file=nue112.dump", &old_url]);
    run("pg_restore", &["--no-owner", "--single-transaction", "--dbname", &new_url, "nue112.dump"]);
    new.stdout(&["restore", "--after-pg-restore"]);
    assert!(new.stdout(&["users", "list"]).starts_with("anna"));
    assert_eq!(new.stdout(&["audit", "verify", "--json"]), trail);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn postgres_a_wrong_password_is_reported_and_not_repeated() {
    let (sandbox, url) = installation();
    let refused = sandbox.run(&["users", "list", "--database", &format!("{url}?password=hunter2")]);
    assert!(refused.stderr.contains("cannot connect") && !refused.stderr.contains("hunter2"), "{refused:?}");
}
