//! Writing an index and a file for each component, so that the index leads to a whole document at every moment.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use super::form::MAGIC;
use super::{Form, Ids, Writer};
use crate::atomic::{AtomicFile, check_replaceable, real_path};
use crate::error::{Error, Result};
use crate::format::directory::{Directory, Entry};
use crate::iff::{self, ChunkId, Walker};
use crate::limits::Budget;
use crate::source::{Input, fold_name, name_text, open_file};

/// A file that has to be written.
struct Change {
    component: usize,
    path: PathBuf,
    /// Whether the document that is being replaced has a file of this name.
    is_in_use: bool,
}

impl Writer {
    /// The ids that components may have in an indirect document with this index.
    pub(crate) fn ids_beside(index: &Path) -> Result<Ids> {
        Ok(Ids::for_files_beside(real_path(index)?.file_name().unwrap_or_default().as_encoded_bytes()))
    }

    /// Writes the index, and the components beside it. The only files that it replaces are those of a document
    /// whose index is at that path already.
    pub(crate) fn save_indirect(mut self, index: &Path) -> Result<()> {
        let index = &real_path(index)?;
        check_replaceable(index)?;
        let mut new_index = self.head(&Directory { is_bundled: false, entries: self.entries.clone() })?;
        new_index.append(self.other_chunks.clone());
        let old = OldIndex::read(index).unwrap_or_default();
        let changes = self.changes(index, &old)?;
        let is_replacing = index.exists();
        fs::create_dir_all(index.parent().unwrap_or(index))?;

        let is_one_step = changes.len() == 1 && old.matches(&self);
        if changes.iter().any(|change| change.is_in_use) && !is_one_step {
            // Several files cannot change at once. While they do, a bundle stands in for the index.
            let forms = self.save_stand_in(index)?;
            return write_files(&changes, &forms, &new_index, index, true)
                .map_err(|error| error.about("the new document is whole, but was left bundled"));
        }
        let forms = std::mem::take(&mut self.forms);
        write_files(&changes, &forms, &new_index, index, is_replacing).inspect_err(|_| {
            for change in changes.iter().filter(|change| !change.is_in_use) {
                // It may not have been reached, and the first error is the one to report.
                let _ = fs::remove_file(&change.path);
            }
        })
    }

    fn changes(&self, index: &Path, old: &OldIndex) -> Result<Vec<Change>> {
        let mut ids = Self::ids_beside(index)?;
        let in_use: HashSet<String> = old.entries.iter().map(|entry| fold_name(&entry.id)).collect();
        let mut changes = Vec::new();
        for (component, (entry, form)) in self.entries.iter().zip(&self.forms).enumerate() {
            let name = name_text(&entry.id);
            if !ids.take(&entry.id) {
                return Err(Error::invalid_input(format!("the id \"{name}\" cannot be the name of a file here")));
            }
            let (path, is_in_use) = (index.with_file_name(&*name), in_use.contains(&fold_name(&entry.id)));
            if let Ok(existing) = fs::symlink_metadata(&path) {
                if existing.is_file() && existing.len() == MAGIC.len() as u64 + form.len() && holds(&path, form)? {
                    continue;
                }
                if !is_in_use {
                    let message = format!("the file \"{name}\" is in the way: move it, or choose another folder");
                    return Err(io::Error::new(io::ErrorKind::AlreadyExists, message).into());
                }
                check_replaceable(&path).map_err(|error| Error::from(error).about(name))?;
            }
            changes.push(Change { component, path, is_in_use });
        }
        Ok(changes)
    }

    /// Saves a bundle, and gives its components, which no longer depend on the files that they came from.
    fn save_stand_in(self, index: &Path) -> Result<Vec<Form>> {
        let kinds: Vec<ChunkId> = self.forms.iter().map(Form::kind).collect();
        let (bundle, directory) = self.into_bundle()?;
        replace(index, &bundle, true)?;
        let input = Input::new(open_file(index)?);
        let stored = |(kind, entry): (_, Entry)| Form::stored(kind, &input, entry.offset..entry.offset + entry.size);
        Ok(kinds.into_iter().zip(directory.entries).map(stored).collect())
    }
}

fn write_files(changes: &[Change], forms: &[Form], new_index: &Form, index: &Path, sync: bool) -> Result<()> {
    for Change { component, path, .. } in changes {
        replace(path, &forms[*component], sync)?;
    }
    replace(index, new_index, sync)
}

fn replace(path: &Path, form: &Form, sync: bool) -> Result<()> {
    AtomicFile::replacing(path.into(), sync)?.fill(|out| form.write_file(out))
}

/// What the index that is being replaced says.
#[derive(Default)]
struct OldIndex {
    entries: Vec<Entry>,
    outline: Vec<u8>,
}

impl OldIndex {
    fn read(path: &Path) -> Option<Self> {
        let input = Input::new(open_file(path).ok()?);
        let form = iff::Form::read(&input, &Walker::form_at(&input, 0).ok()??, Some(input.size())).ok()?;
        let payload = |id| form.payload(form.find(&[id])?).ok();
        let directory = Directory::parse(&payload(ChunkId::DIRM)?, &mut Budget::default()).ok()?;
        let outline = payload(ChunkId::NAVM).unwrap_or_default();
        (!directory.is_bundled).then_some(Self { entries: directory.entries, outline })
    }

    /// Whether only the sizes differ, which readers of an indirect document ignore.
    fn matches(&self, new: &Writer) -> bool {
        let without_size = |entry: &Entry| Entry { size: 0, ..entry.clone() };
        self.outline == new.outline && self.entries.iter().map(without_size).eq(new.entries.iter().map(without_size))
    }
}

/// Whether the file, which has the right length, is this form already.
fn holds(path: &Path, form: &Form) -> Result<bool> {
    let mut comparison = Comparison { file: BufReader::new(File::open(path)?), is_same: true };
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
        self.file.read_exact(&mut stored)?;
        self.is_same &= stored == bytes;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
