//! Reading files, pipes and standard input, and remembering them so that no output replaces one.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use super::{About, Context, Failure, Result, is_dash, lock};
use crate::edit::InPlace;
use crate::source::{Stamp, fold_name};
use crate::{Document, DocumentKind, OpenOptions};

/// A process may have as few as 256.
const MOST_OPEN_FILES: usize = 64;

impl Context {
    /// Opens a document, and shows the warnings of that.
    pub fn open(&self, path: &Path) -> Result<Document> {
        let document = self.open_silently(path)?;
        self.warn_all(path, document.warnings());
        Ok(document)
    }

    /// Opens a document whose warnings the command reports in its own way.
    pub fn open_silently(&self, path: &Path) -> Result<Document> {
        if is_dash(path) {
            return self.open_options().from_bytes(self.read(path)?).about(path);
        }
        let document = self.open_options().open(path).about(path)?;
        self.protect(path);
        if document.kind() == DocumentKind::Indirect {
            lock(&self.inputs).unseen_indexes.push((path.into(), document.clone()));
        }
        Ok(document)
    }

    /// Opens a document that is to be replaced, once no other edit holds it.
    pub fn open_in_place(&self, path: &Path) -> Result<InPlace> {
        let options = self.open_options();
        let book = match InPlace::try_open(path, &options).about(path)? {
            Some(book) => book,
            None => {
                self.note(format_args!("waiting for another edit of {} to end", path.display()));
                InPlace::open(path, &options).about(path)?
            }
        };
        self.warn_all(path, book.document().warnings());
        Ok(book)
    }

    pub fn open_options(&self) -> OpenOptions {
        let keep_open = lock(&self.inputs).count < MOST_OPEN_FILES;
        let options = OpenOptions::new().limits(self.limits).cache(&self.cache).keep_open(keep_open);
        if let Some(code_page) = self.code_page { options.code_page(code_page) } else { options }
    }

    /// Opens any input to be read from start to end.
    pub fn reader(&self, path: &Path) -> Result<Box<dyn Read + Send>> {
        self.protect(path);
        if !is_dash(path) {
            return Ok(Box::new(SteadyFile::open(path).about(path)?));
        }
        if io::stdin().is_terminal() {
            return Err(Failure::usage("standard input is a terminal: name a file, or pipe one in"));
        }
        Ok(Box::new(io::stdin()))
    }

    /// All the bytes of any input.
    pub fn read(&self, path: &Path) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.reader(path)?.read_to_end(&mut bytes).about(path)?;
        Ok(bytes)
    }

    /// Keeps outputs from replacing this file. Opening it through the context does so too.
    pub fn protect(&self, path: &Path) {
        let mut inputs = lock(&self.inputs);
        inputs.unseen.push(if is_dash(path) { "/dev/stdin".into() } else { path.into() });
        inputs.count += 1;
    }

    /// Whether this is, by any name, a file that was opened or protected.
    pub fn is_input(&self, path: &Path) -> bool {
        let Ok(file) = identity(path) else { return false };
        let Inputs { unseen, unseen_indexes, files, .. } = &mut *lock(&self.inputs);
        unseen.extend(unseen_indexes.drain(..).flat_map(|(index, document)| files_beside(&index, &document)));
        files.extend(unseen.drain(..).filter_map(|input| identity(&input).ok()));
        files.contains(&file)
    }
}

/// A file whose reads fail once it has changed.
struct SteadyFile {
    file: File,
    path: PathBuf,
    /// A pipe has none.
    stamp: Option<Stamp>,
}

impl SteadyFile {
    fn open(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        Ok(Self { file, path: path.into(), stamp: metadata.is_file().then(|| Stamp::of(&metadata)) })
    }
}

impl Read for SteadyFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.stamp.map_or(Ok(()), |stamp| stamp.check_file(&self.file, &self.path)).map(|()| count)
    }
}

/// There may be thousands, so they are looked up only when an output turns out to exist.
#[derive(Default)]
pub(super) struct Inputs {
    count: usize,
    unseen: Vec<PathBuf>,
    unseen_indexes: Vec<(PathBuf, Document)>,
    files: HashSet<Identity>,
}

/// The files of an indirect document, which are found in any letter case and normal form.
fn files_beside(index: &Path, document: &Document) -> Vec<PathBuf> {
    let names: HashSet<_> = document.files().iter().map(|name| fold_name(name.as_bytes())).collect();
    let folder = index.canonicalize().and_then(|index| fs::read_dir(index.parent().unwrap_or(&index)));
    let is_named = |file: &fs::DirEntry| names.contains(&fold_name(file.file_name().as_encoded_bytes()));
    folder.into_iter().flatten().flatten().filter(is_named).map(|file| file.path()).collect()
}

#[cfg(unix)]
type Identity = (u64, u64);

#[cfg(unix)]
fn identity(path: &Path) -> io::Result<Identity> {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).map(|file| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
type Identity = PathBuf;

#[cfg(not(unix))]
fn identity(path: &Path) -> io::Result<Identity> {
    fs::canonicalize(path)
}
