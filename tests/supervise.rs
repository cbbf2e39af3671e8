//! The shift lead's view, as the real binary in a pseudo-terminal.

mod support;

use support::Sandbox;
use support::centre::{Centre, PASSWORD, add_user};

#[test]
fn with_no_centre_it_opens_on_a_simulated_room() {
    let sandbox = Sandbox::new();
    let mut pty = sandbox.pty(&["supervise"], &[], (200, 50));
    pty.wait_until("twenty desks", |screen| screen.contains("SIMULATION") && screen.contains("sim-20"));
    pty.keys("q");
    assert_eq!(pty.wait_for_exit(), Some(0));
    assert_eq!(sandbox.stdout(&["cards", "export", "--practice"]), "");
}

#[test]
fn a_lead_sees_a_real_desk_and_reaches_it_and_an_operator_may_not_supervise() {
    let sandbox = Sandbox::new();
    add_user(&sandbox, "ada", "operator", &[]);
    add_user(&sandbox, "capo", "lead", &[]);
    let scenario = sandbox.write("drill.toml", "[[call]]\nfrom = '3330000001'").display().to_string();
    let centre = Centre::start(&sandbox, &["--scenario", &scenario]);
    let open = |args: &[&str], user| {
        let mut pty =
            sandbox.pty(&[args, &["--centre", &centre.url, "--user", user]].concat(), &[], (80, 24));
        pty.wait_for("Password");
        pty.keys(&format!("{PASSWORD}<Enter>"));
        pty
    };
    open(&["supervise"], "ada").wait_for("role does not allow");
    let (mut lead, mut desk) = (open(&["supervise"], "capo"), open(&["desk", "--desk", "7"], "ada"));
    lead.wait_until("the desk and the queue", |screen| {
        screen.contains("07 ada") && screen.contains("1 waiting")
    });
    lead.keys("mUse the backup line<Enter><Enter>");
    desk.wait_for("capo: Use the backup line");
    desk.keys("<F9><Tab>via Garib");
    lead.wait_for("via Garib");
}
