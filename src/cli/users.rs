//! `nue112 users`: accounts.

use std::path::Path;

use clap::Subcommand;

use super::context::{self, Context};
use crate::base::system::disk;
use crate::base::{Result, file, msg};
use crate::service::accounts::{Accounts, DOCUMENT, Role};

const MAX_INPUT_BYTES: u64 = 4096;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Add {
        #[arg(value_name = "NAME")]
        name: String,
        #[arg(long, ignore_case = true)]
        role: Role,
        #[arg(long, required = true)]
        password_stdin: bool,
    },
    List {
        #[arg(long)]
        json: bool,
    },
    Remove {
        #[arg(value_name = "NAME")]
        name: String,
    },
    Password {
        #[arg(value_name = "NAME")]
        name: String,
        #[arg(long, required = true)]
        password_stdin: bool,
    },
}

pub fn run(context: &Context, args: &Args) -> Result<()> {
    let documents = context.documents()?;
    let done = match &args.command {
        Command::List { json } => return list(&documents.load(DOCUMENT)?, *json),
        Command::Add { name, role, .. } => {
            let password = read_password()?;
            documents.update(DOCUMENT, |accounts: &mut Accounts| accounts.add(name, *role, &password))?;
            msg!("account-added", name = name)
        }
        Command::Remove { name } => {
            documents.update(DOCUMENT, |accounts: &mut Accounts| accounts.remove(name))?;
            msg!("account-removed", name = name)
        }
        Command::Password { name, .. } => {
            let password = read_password()?;
            documents.update(DOCUMENT, |accounts: &mut Accounts| accounts.set_password(name, &password))?;
            msg!("account-changed", name = name)
        }
    };
    context::print(&done.text(context.lang))
}

fn read_password() -> Result<String> {
    let input = file::decode(&disk::read(Path::new("-"), MAX_INPUT_BYTES)?);
    let password = input.trim_end_matches(['\r', '\n']);
    // `echo secret | …` on Windows sends the space before the bar.
    if password == password.trim() { Ok(password.to_owned()) } else { Err(msg!("account-password-spaces")) }
}

fn list(accounts: &Accounts, json: bool) -> Result<()> {
    if json {
        let all =
            accounts.iter().map(|account| serde_json::json!({ "name": account.name, "role": account.role }));
        return context::print(&all.collect::<serde_json::Value>().to_string());
    }
    accounts.iter().try_for_each(|account| {
        let role = serde_json::json!(account.role);
        context::print(&format!("{:<32} {}", account.name, role.as_str().unwrap_or_default()))
    })
}
