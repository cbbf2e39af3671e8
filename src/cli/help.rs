//! Help and usage errors in Italian and English.
//!
//! A command's words are the message `help-<command>[-<subcommand>]`, an argument's are that name and
//! `-<argument>`, and a global option's are `help-option-<argument>`.

use std::error::Error as _;
use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, Command, Parser, ValueEnum};

use crate::base::system::locale;
use crate::base::{Lang, Msg, msg, text};

const WRONG_CALL: u8 = 2;

/// The parsed command line or else, once help or the mistake has been printed, the code to exit with.
pub fn parse<T: Parser>(args: &[OsString]) -> Result<T, ExitCode> {
    // Help is worded only when it is needed, to keep it off the way to the first frame.
    T::try_parse_from(args).map_err(|plain| {
        let lang = language(args);
        let error = in_words(T::command(), lang).try_get_matches_from(args).err().unwrap_or(plain);
        let report = match error.kind() {
            ErrorKind::DisplayHelp | ErrorKind::DisplayVersion => error.to_string(),
            ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => error.to_string(),
            _ => mistake(&error, lang),
        };
        let report = report.replace("[OPTIONS]", &lang.say("usage-options"));
        let report = report.replace("COMMAND]", &format!("{}]", lang.say("usage-command")));
        let report = report.replace("<COMMAND>", &format!("<{}>", lang.say("usage-command")));
        // A closed pipe leaves nobody to tell.
        if error.use_stderr() {
            let _ = std::io::stderr().write_all(report.as_bytes());
            ExitCode::from(WRONG_CALL)
        } else {
            let _ = std::io::stdout().write_all(report.as_bytes());
            ExitCode::SUCCESS
        }
    })
}

/// From `--lang` anywhere on a line that may not parse, or else from the locale.
fn language(args: &[OsString]) -> Lang {
    let words = args.iter().filter_map(|arg| arg.to_str()).take_while(|word| *word != "--");
    let words: Vec<_> = words.flat_map(|word| word.splitn(2, '=')).collect();
    let chosen = words.windows(2).rev().find_map(|pair| match pair {
        ["--lang", code] => Lang::from_str(code, true).ok(),
        _ => None,
    });
    chosen.unwrap_or_else(locale::lang)
}

/// The whole command line, with its help in that language.
pub fn in_words(mut command: Command, lang: Lang) -> Command {
    command.build();
    worded(command, "help", lang)
}

fn worded(command: Command, id: &str, lang: Lang) -> Command {
    let about = if id == "help" { lang.say("help-nue112") } else { lang.say(id) };
    command
        .about(about)
        .long_about(None)
        .help_template(format!("{{about}}\n\n{} {{usage}}\n\n{{all-args}}", lang.say("usage-heading")))
        .subcommand_help_heading(lang.say("usage-heading-commands"))
        .mut_args(|arg| worded_arg(arg, id, lang))
        .mut_subcommands(|sub| match sub.get_name() {
            "help" => sub.about(lang.say("help-help")),
            name => {
                let id = format!("{id}-{name}");
                worded(sub, &id, lang)
            }
        })
}

fn worded_arg(arg: Arg, command_id: &str, lang: Lang) -> Arg {
    let name = arg.get_id().as_str().replace('_', "-");
    let general = arg.is_global_set() || name == "help" || name == "version";
    let mut help = lang.say(&format!("{}-{name}", if general { "help-option" } else { command_id }));
    let heading = match (general, arg.is_positional()) {
        (true, _) => lang.say("usage-heading-general"),
        (false, true) => lang.say("usage-heading-arguments"),
        (false, false) => lang.say("usage-heading-options"),
    };
    let order = arg.get_display_order() + if general { 1000 } else { 0 };
    let arg = arg.help_heading(heading).long_help(None).display_order(order);
    if !arg.get_action().takes_values() {
        return arg.help(help);
    }
    let values: Vec<_> = arg.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
    if !values.is_empty() {
        help += &format!(" [{}]", msg!("usage-values", values = values.join(", ")).text(lang));
    }
    if let Some(value) = arg.get_default_values().first() {
        help += &format!(" [{}]", msg!("usage-default", value = value.to_string_lossy().as_ref()).text(lang));
    }
    arg.help(help).hide_possible_values(true).hide_default_value(true)
}

fn mistake(error: &clap::Error, lang: Lang) -> String {
    let part = |kind| error.get(kind).map(ToString::to_string).filter(|text| !text.is_empty());
    let arg = part(ContextKind::InvalidArg).unwrap_or_default();
    let cause = match (error.kind(), part(ContextKind::InvalidValue)) {
        (ErrorKind::UnknownArgument, _) => msg!("usage-unknown-argument", arg = arg),
        (ErrorKind::InvalidSubcommand, _) => {
            msg!("usage-unknown-command", name = part(ContextKind::InvalidSubcommand).unwrap_or_default())
        }
        (ErrorKind::MissingRequiredArgument, _) => msg!("usage-missing", arg = arg),
        (ErrorKind::MissingSubcommand, _) => msg!("usage-missing-command"),
        (ErrorKind::ArgumentConflict, _) => match part(ContextKind::PriorArg) {
            Some(other) if other == arg => msg!("usage-twice", arg = arg),
            Some(other) => msg!("usage-conflict", arg = arg, other = other),
            None => msg!("usage-alone", arg = arg),
        },
        (ErrorKind::InvalidUtf8, _) => msg!("usage-not-utf8"),
        (_, Some(value)) => msg!("usage-bad-value", arg = arg, value = value),
        (_, None) => msg!("usage-needs-value", arg = arg),
    };
    let mut lines = vec![format!("nue112: {}", cause.text(lang))];
    lines.extend(error.source().map(|why| match why.downcast_ref::<Msg>() {
        Some(why) => format!("  {}", why.text(lang)),
        None => format!("  {}", text::clean(&why.to_string())),
    }));
    let values = part(ContextKind::ValidValue).or_else(|| part(ContextKind::ValidSubcommand));
    lines.extend(values.map(|values| format!("  {}", msg!("usage-values", values = values).text(lang))));
    let suggested =
        [ContextKind::SuggestedSubcommand, ContextKind::SuggestedArg, ContextKind::SuggestedValue];
    let suggestion = suggested.into_iter().find_map(part);
    lines.extend(suggestion.map(|name| format!("  {}", msg!("usage-suggestion", name = name).text(lang))));
    lines.extend(
        part(ContextKind::Usage).map(|usage| usage.replacen("Usage:", &lang.say("usage-heading"), 1)),
    );
    lines.push(lang.say("usage-see-help"));
    lines.join("\n") + "\n"
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    /// A message that does not exist is shown as its name.
    fn unworded(command: &Command) -> Vec<String> {
        let own = command.get_arguments().filter_map(Arg::get_help).chain(command.get_about());
        let own = own.map(ToString::to_string).filter(|help| help.starts_with("help-"));
        own.chain(command.get_subcommands().flat_map(unworded)).collect()
    }

    #[test]
    fn every_command_and_argument_has_help_in_both_languages() {
        for lang in [Lang::It, Lang::En] {
            assert_eq!(unworded(&in_words(crate::cli::Cli::command(), lang)), [""; 0], "missing in {lang:?}");
        }
    }
}
