//! Reading files, pipes and standard input, and remembering them so that no output replaces one.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::{MutexGuard, PoisonError};

use super::{About, Context, Failure, Result, is_dash};

impl Context {
    /// Opens any input to be read from start to end.
    pub fn reader(&self, path: &Path) -> Result<Box<dyn Read + Send>> {
        self.protect(path);
        if !is_dash(path) {
            return Ok(Box::new(File::open(path).about(path)?));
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
        self.inputs().unseen.push(if is_dash(path) { "/dev/stdin".into() } else { path.into() });
    }

    pub(super) fn is_input(&self, path: &Path) -> bool {
        let Ok(file) = identity(path) else { return false };
        let Inputs { unseen, files } = &mut *self.inputs();
        files.extend(unseen.drain(..).filter_map(|input| identity(&input).ok()));
        files.contains(&file)
    }

    fn inputs(&self) -> MutexGuard<'_, Inputs> {
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// There may be thousands, so they are looked up only when an output turns out to exist.
#[derive(Default)]
pub(super) struct Inputs {
    unseen: Vec<PathBuf>,
    files: HashSet<Identity>,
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
