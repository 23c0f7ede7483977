//! The folder that an indirect document is saved in, and whose each file there is.
//!
//! | A file that is named by | May be | Because |
//! |---|---|---|
//! | the old index alone | kept or replaced | it is this document's |
//! | the old index and another | kept | changing it would change the other document |
//! | another index alone | neither | the two documents would come to share it |
//! | no index | kept | an earlier save may have left it, but it may be anybody's |
//!
//! A file is kept if it holds just the component that has its name.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use super::index::{StoredIndex, kind_of_file, pending_index};
use crate::atomic::{Lock, TEMPORARY_PREFIX, check_replaceable, folder_of, real_path};
use crate::cancel::CancelToken;
use crate::error::{Error, Result};
use crate::format::directory::{ComponentKind, Entry};
use crate::iff::ChunkId;
use crate::source::{fold_name, name_text};
use crate::write::form::{Form, MAGIC};
use crate::write::ids::Ids;

/// The folder is locked while this lives. Its sets hold folded names.
pub(super) struct Site {
    pub(super) index: PathBuf,
    pub(super) old: StoredIndex,
    named_by_old: HashSet<String>,
    named_by_others: HashSet<String>,
    named_by_none: HashSet<String>,
    _lock: Lock,
    /// After the lock, which may be a file in them.
    _new_folders: NewFolders,
}

/// What it takes to put a component under a name.
#[derive(PartialEq)]
pub(super) enum Need {
    Nothing,
    NewFile,
    Replacement,
    AnotherName,
}

impl Site {
    pub(super) fn open(index: &Path, cancel: &CancelToken) -> Result<Self> {
        let index = real_path(index)?;
        check_replaceable(&index)?;
        let folder = folder_of(&index);
        let _new_folders = NewFolders::make(folder)?;
        let _lock = Lock::wait_for(folder, cancel)?;

        let old = StoredIndex::read(&index).or_else(|| StoredIndex::read(&pending_index(&index))).unwrap_or_default();
        let named_by_old: HashSet<String> = old.entries.iter().map(|entry| fold_name(&entry.id)).collect();
        let (mut named_by_others, mut named_by_none) = (HashSet::new(), HashSet::new());
        for file in fs::read_dir(folder)? {
            cancel.check()?;
            let file = file?;
            let name = fold_name(file.file_name().as_encoded_bytes());
            if file.path() == index || named_by_old.contains(&name) || name.starts_with(TEMPORARY_PREFIX) {
                continue;
            }
            if file.file_type().is_ok_and(|kind| kind.is_file())
                && let Some(other) = StoredIndex::read(&file.path())
            {
                let names = other.entries.into_iter().flat_map(|entry| [Some(entry.id), entry.name]).flatten();
                named_by_others.extend(names.map(|name| fold_name(&name)));
            }
            named_by_none.insert(name);
        }
        Ok(Self { index, old, named_by_old, named_by_others, named_by_none, _lock, _new_folders })
    }

    /// Ids that are file names here, less the names of other documents' files and those `avoided`.
    pub(super) fn ids<'a>(&'a self, avoided: impl Iterator<Item = &'a String>) -> Ids {
        let mut ids = Ids::for_files_beside(self.index.file_name().unwrap_or_default().as_encoded_bytes());
        for name in self.named_by_others.difference(&self.named_by_old).chain(avoided) {
            ids.take(name.as_bytes());
        }
        ids
    }

    /// The names of all files that may not be replaced.
    pub(super) fn foreign_names(&self) -> impl Iterator<Item = &String> {
        self.named_by_others.iter().chain(&self.named_by_none)
    }

    pub(super) fn path_of(&self, id: &[u8]) -> PathBuf {
        self.index.with_file_name(&*name_text(id))
    }

    pub(super) fn need(&self, id: &[u8], form: &Form) -> Result<Need> {
        let (path, name) = (self.path_of(id), fold_name(id));
        let (is_old, is_others) = (self.named_by_old.contains(&name), self.named_by_others.contains(&name));
        let existing = fs::symlink_metadata(&path).ok();
        let has_its_length = |file: &fs::Metadata| file.is_file() && file.len() == MAGIC.len() as u64 + form.len();
        if (is_old || !is_others) && existing.as_ref().is_some_and(has_its_length) && holds(&path, form)? {
            return Ok(Need::Nothing);
        }
        Ok(match (is_old, is_others) {
            (false, false) if existing.is_none() => Need::NewFile,
            (true, false) => {
                check_replaceable(&path).map_err(|error| Error::from(error).about(name_text(id)))?;
                Need::Replacement
            }
            _ => Need::AnotherName,
        })
    }

    /// Thumbnails can be made again. Any other file that is no longer needed may be the last copy of a page.
    pub(super) fn remove_old_thumbnails(&self, new: &[Entry]) {
        let mut unneeded = self.ids(self.named_by_others.iter());
        for entry in new {
            unneeded.take(&entry.id);
        }
        for entry in self.old.entries.iter().filter(|entry| entry.kind == ComponentKind::Thumbnails) {
            let path = self.path_of(&entry.id);
            if unneeded.take(&entry.id) && path.is_file() && kind_of_file(&path) == Some(ChunkId::THUM) {
                // The document is saved, and a file that stays is in nobody's way.
                let _ = fs::remove_file(path);
            }
        }
    }
}

/// The folders that had to be made, innermost first. They go again unless something was put there.
struct NewFolders(Vec<PathBuf>);

impl NewFolders {
    fn make(folder: &Path) -> io::Result<Self> {
        let missing = Self(folder.ancestors().take_while(|folder| !folder.exists()).map(PathBuf::from).collect());
        fs::create_dir_all(folder).map(|()| missing)
    }
}

impl Drop for NewFolders {
    fn drop(&mut self) {
        let _ = self.0.iter().try_for_each(fs::remove_dir);
    }
}

/// Whether the file, which has the right length, is this form already.
fn holds(path: &Path, form: &Form) -> Result<bool> {
    let Ok(file) = File::open(path) else { return Ok(false) };
    let mut comparison = Comparison { file: BufReader::new(file), is_same: true };
    form.write_file(&mut comparison)?;
    Ok(comparison.is_same)
}

struct Comparison {
    file: BufReader<File>,
    is_same: bool,
}

impl Write for Comparison {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut stored = vec![0; bytes.len()];
        self.is_same = self.is_same && self.file.read_exact(&mut stored).is_ok() && stored == bytes;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
