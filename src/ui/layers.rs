//! TOML files that inherit from one another, with a user's files laid over the built-in ones.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use include_dir::Dir;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Spanned, Value};

use crate::base::system::disk;
use crate::base::{Msg, Result, file, msg};

const VERSION: i64 = 1;
const MAX_LAYERS: usize = 16;

/// A TOML table whose entries know where they were written.
pub type Table = BTreeMap<Spanned<String>, Value>;

/// A table's entries in the order of the file, each with its byte offset.
pub fn entries(table: &Table) -> Vec<(usize, &str, &Value)> {
    let mut entries: Vec<_> =
        table.iter().map(|(name, value)| (name.span().start, name.get_ref().as_str(), value)).collect();
    entries.sort_by_key(|(offset, ..)| *offset);
    entries
}

/// The strings of a value that is one string or a list of them.
pub fn strings(value: &Value) -> Option<Vec<&str>> {
    match value {
        Value::Array(list) => list.iter().map(Value::as_str).collect(),
        single => single.as_str().map(|text| vec![text]),
    }
}

/// One file.
pub struct Layer {
    origin: PathBuf,
    text: String,
    built_in: bool,
}

#[derive(Deserialize)]
struct Header {
    version: Option<Spanned<i64>>,
    inherits: Option<Spanned<String>>,
}

impl Layer {
    fn read(origin: PathBuf) -> Result<Self> {
        Ok(Self { text: disk::read_toml_text(&origin)?, origin, built_in: false })
    }

    /// The file as a `T`.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        file::parse_toml(&self.text, &self.origin)
    }

    pub fn mistake(&self, offset: usize, cause: Msg) -> Msg {
        file::at_offset(&self.origin, &self.text, offset, cause)
    }

    fn name(&self) -> Option<&str> {
        self.origin.file_stem()?.to_str()
    }
}

/// Where the files of one kind are found.
pub struct Shelf<'a> {
    pub folder: &'static str,
    pub built_in: &'static Dir<'static>,
    /// None leaves the user's files out.
    pub config_dir: Option<&'a Path>,
}

impl Shelf<'_> {
    /// The named file, then each one that lies beneath it.
    pub fn layers(&self, name_or_path: &str) -> Result<Vec<Layer>> {
        let mut layers: Vec<Layer> = Vec::new();
        let mut next = Some(self.find(name_or_path, Path::new(""))?);
        while let Some(layer) = next {
            next = self.beneath(&layer, &layers)?;
            layers.push(layer);
        }
        Ok(layers)
    }

    fn beneath(&self, layer: &Layer, above: &[Layer]) -> Result<Option<Layer>> {
        let header: Header = layer.parse()?;
        if let Some(version) = header.version.filter(|version| *version.get_ref() != VERSION) {
            let cause = msg!("layer-version", found = *version.get_ref(), known = VERSION);
            return Err(layer.mistake(version.span().start, cause));
        }
        let namesake = layer.name().filter(|_| !layer.built_in).and_then(|name| self.shipped(name));
        let Some(parent) = header.inherits else { return Ok(namesake) };
        let (name, offset) = (parent.get_ref().as_str(), parent.span().start);
        if namesake.is_some() && layer.name().is_some_and(|own| own.eq_ignore_ascii_case(name)) {
            return Ok(namesake);
        }
        let folder = layer.origin.parent().unwrap_or(Path::new(""));
        let found = self.find(name, folder).map_err(|cause| layer.mistake(offset, cause))?;
        let same = |seen: &Layer| seen.origin == found.origin && seen.built_in == found.built_in;
        match same(layer) || above.iter().any(same) || above.len() + 1 >= MAX_LAYERS {
            true => Err(layer.mistake(offset, msg!("layer-loop", name = name, limit = MAX_LAYERS))),
            false => Ok(Some(found)),
        }
    }

    fn find(&self, name: &str, relative_to: &Path) -> Result<Layer> {
        if file::is_path(name) {
            return Layer::read(relative_to.join(name));
        }
        match self.config_dir.and_then(|folder| disk::find_toml(&folder.join(self.folder), name)) {
            Some(path) => Layer::read(path),
            None => self.shipped(name).ok_or_else(|| self.unknown(name)),
        }
    }

    fn shipped(&self, name: &str) -> Option<Layer> {
        let found = self.built_in.get_file(format!("{}.toml", name.to_lowercase()))?;
        let origin = Path::new(self.folder).join(found.path());
        Some(Layer { origin, text: found.contents_utf8()?.to_owned(), built_in: true })
    }

    fn unknown(&self, name: &str) -> Msg {
        let known: Vec<_> = self.built_in.files().filter_map(|f| f.path().file_stem()?.to_str()).collect();
        let folder = self.config_dir.unwrap_or(Path::new("")).join(self.folder);
        msg!("layer-unknown", name = name, known = known.join(", "), folder = &folder)
    }
}

/// The one of `known` that a misspelt `name` most resembles.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> &'a str {
    let start = name.chars().take(40).collect::<String>().to_lowercase();
    known.into_iter().min_by_key(|known| strsim::damerau_levenshtein(&start, known)).unwrap_or_default()
}
