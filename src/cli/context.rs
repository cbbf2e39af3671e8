//! The options that every command accepts, laid over the configuration file.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::config::Config;
use crate::base::system::locale;
use crate::base::system::secret::Secret;
use crate::base::{Lang, Result, file, msg};

#[derive(clap::Args)]
pub struct Options {
    #[arg(long, global = true, value_name = "DIR")]
    data_dir: Option<PathBuf>,
    #[arg(long, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
    #[arg(long, global = true, value_name = "NAME")]
    site: Option<String>,
    #[arg(long, global = true, ignore_case = true)]
    pub lang: Option<Lang>,
    #[arg(long, global = true, value_name = "NAME|FILE")]
    keymap: Option<String>,
    #[arg(long, global = true, value_name = "NAME|FILE")]
    theme: Option<String>,
    #[arg(long, global = true, value_name = "URL")]
    database: Option<String>,
}

pub struct Context {
    /// Archives, logs and imported data.
    pub data_dir: PathBuf,
    /// Where the configuration is looked for, whether or not it is there.
    pub config_file: PathBuf,
    /// Where a user's own `sites/`, `keymaps/` and `themes/` are: beside the configuration file.
    pub config_dir: PathBuf,
    pub site_name: String,
    pub lang: Lang,
    pub keymap: String,
    pub theme: Option<String>,
    pub config: Config,
}

impl Context {
    pub fn new(options: Options) -> Result<Self> {
        let (data_dir, usual_config_dir) = match options.data_dir {
            Some(folder) => (folder.clone(), folder),
            None => {
                let folders =
                    directories::ProjectDirs::from("", "", "nue112").ok_or_else(|| msg!("no-home-folder"))?;
                (folders.data_local_dir().to_owned(), folders.config_dir().to_owned())
            }
        };
        #[cfg(unix)]
        if let Ok(folder) = data_dir.metadata() {
            refuse_root(rustix::process::geteuid().as_raw(), std::os::unix::fs::MetadataExt::uid(&folder))
                .map_err(|cause| file::in_file(&data_dir, cause))?;
        }
        let path = options.config.clone().unwrap_or_else(|| usual_config_dir.join("config.toml"));
        let mut config = match options.config.is_some() || path.exists() {
            true => Config::load(&path)?,
            false => Config::default(),
        };
        config.database = options.database.map(Secret::Plain).or(config.database);
        Ok(Self {
            data_dir,
            config_dir: path.parent().map_or(usual_config_dir, Path::to_owned),
            config_file: path,
            site_name: options.site.or(config.site.take()).unwrap_or_else(|| "milano".to_owned()),
            lang: options.lang.or(config.lang).unwrap_or_else(locale::lang),
            keymap: options.keymap.or(config.keymap.take()).unwrap_or_else(|| "emma".to_owned()),
            theme: options.theme.or(config.theme.take()),
            config,
        })
    }
}

/// What root wrote in another user's data folder would be private to root: that user's centre would go on
/// with the accounts that it had, and then fail to start.
#[cfg(unix)]
fn refuse_root(user: u32, owner: u32) -> Result<()> {
    if user == 0 && owner != 0 { Err(msg!("data-dir-not-roots", owner = owner.to_string())) } else { Ok(()) }
}

pub fn print(line: &str) -> Result<()> {
    written(writeln!(std::io::stdout().lock(), "{line}"))
}

/// How a write to standard output went. A reader that has gone, such as `head`, ends the program quietly.
pub fn written(result: std::io::Result<()>) -> Result<()> {
    match result {
        Ok(()) => Ok(()),
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => std::process::exit(0),
        Err(error) => Err(file::io_error(Path::new("stdout"), &error)),
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn root_is_kept_out_of_a_service_s_data_folder() {
        assert!(refuse_root(0, 1998).unwrap_err().to_string().contains("sudo -u '#1998'"));
        assert!(
            [(0, 0), (1998, 1998), (1998, 0)].iter().all(|(user, owner)| refuse_root(*user, *owner).is_ok())
        );
    }
}
