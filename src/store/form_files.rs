//! A desk's paper forms, from the first key until the centre has them: one file each.

use std::collections::BTreeMap;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::base::system::disk;
use crate::base::{Msg, Result, file, msg};
use crate::procedure::call::DeskId;
use crate::procedure::paper::{FilingReport, KeptForm};

const VERSION: u32 = 1;
const MAX_FILE_BYTES: u64 = 1 << 20;
const RETRY: Duration = Duration::from_secs(2);
/// How long a screen that is closing waits for a disk that does not answer.
const CLOSING_PATIENCE: Duration = Duration::from_secs(5);

#[derive(Serialize, Deserialize)]
struct Stored<T> {
    version: u32,
    leaf: T,
}

/// Drills have a folder of their own, so that none of their forms reaches a live centre.
pub fn folder(data_dir: &Path, desk: DeskId, practice: bool) -> PathBuf {
    data_dir.join("paper").join(format!("desk-{desk}{}", if practice { ".practice" } else { "" }))
}

/// The forms in a folder, oldest first. One that cannot be read is named, and left where it is.
pub fn read(folder: &Path) -> (Vec<KeptForm>, Option<Msg>) {
    let (mut leaves, mut fault) = (Vec::new(), None);
    let paths = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    for path in paths.filter(|path| path.extension().is_some_and(|end| end == "json")) {
        match read_one(&path) {
            Ok(leaf) => leaves.push(leaf),
            Err(cause) => fault = Some(msg!("paper-unreadable", cause = cause)),
        }
    }
    leaves.sort_by_key(|leaf| (leaf.form.at, leaf.id.clone()));
    (leaves, fault)
}

fn read_one(path: &Path) -> Result<KeptForm> {
    let text = file::decode(&disk::read(path, MAX_FILE_BYTES)?);
    let unclear = |error: serde_json::Error| {
        file::at_line(path, error.line(), msg!("file-not-understood", detail = error.to_string()))
    };
    let version = serde_json::from_str::<Stored<serde::de::IgnoredAny>>(&text).map_err(unclear)?.version;
    if version != VERSION {
        return Err(file::in_file(path, msg!("paper-other-version", version = version)));
    }
    let leaf = serde_json::from_str::<Stored<KeptForm>>(&text).map_err(unclear)?.leaf;
    Ok(KeptForm { id: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), ..leaf })
}

/// A form's file name, and the form; or none, to remove it.
type Order = (String, Option<KeptForm>);

/// No method waits, but dropping it waits for the last write.
pub struct FormFiles {
    folder: PathBuf,
    orders: Option<Sender<Order>>,
    ended: Receiver<()>,
    tell: Arc<dyn Fn(FilingReport) + Send + Sync>,
}

impl FormFiles {
    pub fn open(folder: PathBuf, tell: impl Fn(FilingReport) + Send + Sync + 'static) -> Self {
        let ((orders, inbox), (end, ended)) = (mpsc::channel(), mpsc::channel());
        let form_files = Self { folder: folder.clone(), orders: Some(orders), ended, tell: Arc::new(tell) };
        let tell = form_files.tell.clone();
        std::thread::spawn(move || {
            keep(&folder, &inbox, &*tell);
            end.send(()).ok();
        });
        form_files
    }

    pub fn save(&self, leaf: KeptForm) {
        self.order((leaf.id.clone(), Some(leaf)));
    }

    pub fn forget(&self, id: String) {
        self.order((id, None));
    }

    fn order(&self, order: Order) {
        if let Some(orders) = &self.orders {
            orders.send(order).ok();
        }
    }

    /// Writes `<id>.pdf`, on a thread of its own so that no keystroke's saving waits for it.
    pub fn print(&self, id: &str, make: impl FnOnce() -> Result<Vec<u8>> + Send + 'static) {
        let (folder, name, tell) = (self.folder.clone(), format!("{id}.pdf"), self.tell.clone());
        std::thread::spawn(move || {
            tell(FilingReport::Printed(make().and_then(|pdf| write(&folder, &name, &pdf))))
        });
    }
}

impl Drop for FormFiles {
    fn drop(&mut self) {
        self.orders = None;
        self.ended.recv_timeout(CLOSING_PATIENCE).ok();
    }
}

/// Writes the latest state of each form, and goes on trying those that the disk refuses.
fn keep(folder: &Path, inbox: &Receiver<Order>, tell: &dyn Fn(FilingReport)) {
    let (mut pending, mut told) = (BTreeMap::new(), None);
    loop {
        let first = inbox.recv_timeout(RETRY);
        let is_last = first == Err(RecvTimeoutError::Disconnected);
        pending.extend(first.into_iter().chain(inbox.try_iter()));
        let mut fault = None;
        pending.retain(|id, leaf| put(folder, id, leaf.as_ref()).map_err(|why| fault = Some(why)).is_err());
        if is_last {
            return;
        }
        if fault != told {
            tell(FilingReport::Fault(
                fault.as_ref().map(|why| msg!("paper-not-saved", cause = why.root().clone())),
            ));
            told = fault;
        }
    }
}

fn put(folder: &Path, id: &str, leaf: Option<&KeptForm>) -> Result<()> {
    let name = format!("{id}.json");
    let path = folder.join(&name);
    let done = match leaf.map(|leaf| serde_json::to_vec(&Stored { version: VERSION, leaf })) {
        Some(Ok(json)) => return write(folder, &name, &json).map(drop),
        Some(Err(error)) => Err(error.into()),
        None => {
            std::fs::remove_file(&path).or_else(|e| (e.kind() == ErrorKind::NotFound).then_some(()).ok_or(e))
        }
    };
    done.map_err(|error| file::io_error(&path, &error))
}

/// The file is whole, old or new, whenever the power fails.
fn write(folder: &Path, name: &str, bytes: &[u8]) -> Result<PathBuf> {
    disk::private_folder(folder)?;
    let (path, fresh) = (folder.join(name), folder.join(format!("{name}.new")));
    let replace = || {
        let mut out = disk::private_file().truncate(true).open(&fresh)?;
        out.write_all(bytes)?;
        out.sync_all()?;
        std::fs::rename(&fresh, &path)
    };
    replace().map_err(|error| file::io_error(&path, &error))?;
    // Not every system can sync a folder.
    std::fs::File::open(folder).and_then(|folder| folder.sync_all()).ok();
    Ok(path)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::procedure::paper::PaperForm;

    fn leaf(id: &str, operator: &str) -> KeptForm {
        let form = PaperForm { operator: operator.to_owned(), ..PaperForm::default() };
        KeptForm { id: id.to_owned(), form, ..KeptForm::default() }
    }

    #[test]
    fn the_last_state_of_each_form_is_kept_until_it_is_forgotten() {
        let folder = tempfile::tempdir().unwrap();
        let form_files = FormFiles::open(folder.path().to_owned(), drop);
        [leaf("a", "N"), leaf("b", ""), leaf("a", "Niccolò")]
            .into_iter()
            .for_each(|leaf| form_files.save(leaf));
        form_files.forget("b".to_owned());
        drop(form_files);
        assert_eq!(read(folder.path()), (vec![leaf("a", "Niccolò")], None));
    }

    #[test]
    fn a_damaged_or_newer_file_is_named_and_hides_no_other() {
        for (text, said) in [("{\"version\":1,\n\"le", "line 2"), ("{\"version\":2,\"leaf\":7}", "version 2")]
        {
            let folder = tempfile::tempdir().unwrap();
            put(folder.path(), "good", Some(&leaf("good", "Ada"))).unwrap();
            std::fs::write(folder.path().join("bad.json"), text).unwrap();
            let (leaves, fault) = read(folder.path());
            assert_eq!(leaves, [leaf("good", "Ada")]);
            assert!(fault.is_some_and(|fault| fault.to_string().contains(said)));
        }
    }

    #[test]
    fn a_disk_that_refuses_only_warns_and_gets_the_form_later() {
        let parent = tempfile::tempdir().unwrap();
        let folder = parent.path().join("desk");
        std::fs::write(&folder, "in the way").unwrap();
        let (tell, told) = mpsc::channel();
        let form_files = FormFiles::open(folder.clone(), move |report| drop(tell.send(report)));
        form_files.save(leaf("a", "Ada"));
        assert!(matches!(told.recv().unwrap(), FilingReport::Fault(Some(_))));
        std::fs::remove_file(&folder).unwrap();
        form_files.save(leaf("b", "Bruno"));
        assert!(matches!(told.recv().unwrap(), FilingReport::Fault(None)));
        assert_eq!(read(&folder).0.len(), 2);
    }
}
