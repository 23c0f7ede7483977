//! The order in which files are written and replaced.

use std::fs;
use std::path::{Path, PathBuf};

use super::index::pending_index;
use super::site::{Need, Site};
use crate::atomic::AtomicFile;
use crate::error::Result;
use crate::format::directory::{Directory, Entry};
use crate::iff::ChunkId;
use crate::job::Job;
use crate::source::{Input, Stamp, open_file_lightly};
use crate::write::form::Form;
use crate::write::watched::Watched;
use crate::write::writer::Writer;

/// It can fail or be cancelled without a trace until the first file of the old document is replaced.
pub(super) struct Save<'a> {
    site: &'a Site,
    /// Of each component.
    needs: Vec<Need>,
    /// Of those to be written, with the index.
    file_count: usize,
    expected: Option<Stamp>,
    job: &'a Job,
}

impl<'a> Save<'a> {
    pub(super) fn new(site: &'a Site, needs: Vec<Need>, expected: Option<Stamp>, job: &'a Job) -> Self {
        let file_count = needs.iter().filter(|need| **need != Need::Nothing).count() + 1;
        Self { site, needs, file_count, expected, job }
    }

    pub(super) fn run(&self, writer: Writer) -> Result<()> {
        let (index, entries) = (&self.site.index, writer.entries.clone());
        let (new_index, pending) = (index_bytes(&writer)?, pending_index(index));
        let put_index = |path: &Path, syncs, expected| {
            AtomicFile::replacing(path.into(), syncs, expected)?.fill(|out| Ok(out.write_all(&new_index)?))
        };
        let syncs = index.exists();
        let mut new_files = self.put_new_files(&writer, syncs)?;
        self.job.check()?;
        if let Some(stamp) = self.expected {
            stamp.check_path(index)?;
        }

        let replaced = self.components_with(Need::Replacement).count();
        if replaced == 0 || replaced == 1 && self.keeps_the_directory(&writer) {
            self.replace_files(&entries, &writer.forms)?;
            put_index(index, syncs, self.expected)?;
            new_files.keep();
        } else {
            // Several files cannot change at once. While they do, a bundle stands in for the index.
            new_files.0.extend((!pending.exists()).then(|| pending.clone()));
            put_index(&pending, true, None)?;
            let forms = self.save_stand_in(writer)?;
            new_files.keep();
            let spread = self.replace_files(&entries, &forms).and_then(|()| put_index(index, true, None));
            spread.map_err(|error| error.about("the new document is whole, but was left bundled"))?;
        }
        let _ = fs::remove_file(pending);
        self.site.remove_old_thumbnails(&entries);
        self.report(self.file_count);
        Ok(())
    }

    fn put_new_files(&self, writer: &Writer, syncs: bool) -> Result<NewFiles> {
        let mut new_files = NewFiles(Vec::new());
        for component in self.components_with(Need::NewFile) {
            self.job.check()?;
            let path = self.site.path_of(&writer.entries[component].id);
            put(&path, &writer.forms[component], syncs)?;
            new_files.0.push(path);
            self.report(new_files.0.len());
        }
        Ok(new_files)
    }

    fn replace_files(&self, entries: &[Entry], forms: &[Form]) -> Result<()> {
        let new_files = self.components_with(Need::NewFile).count();
        for (done, component) in (new_files + 1..).zip(self.components_with(Need::Replacement)) {
            put(&self.site.path_of(&entries[component].id), &forms[component], true)?;
            self.report(done);
        }
        Ok(())
    }

    fn report(&self, files_done: usize) {
        self.job.report(files_done, Some(self.file_count));
    }

    fn components_with(&self, need: Need) -> impl Iterator<Item = usize> {
        (0..self.needs.len()).filter(move |&component| self.needs[component] == need)
    }

    /// Whether only the sizes differ, which readers of an indirect document ignore.
    fn keeps_the_directory(&self, new: &Writer) -> bool {
        let (old, without_size) = (&self.site.old, |entry: &Entry| Entry { size: 0, ..entry.clone() });
        old.outline == new.outline && old.entries.iter().map(without_size).eq(new.entries.iter().map(without_size))
    }

    /// Saves a bundle, and gives its components, which no longer depend on the files that they came from.
    fn save_stand_in(&self, writer: Writer) -> Result<Vec<Form>> {
        let kinds: Vec<ChunkId> = writer.forms.iter().map(Form::kind).collect();
        let (bundle, directory) = writer.into_bundle()?;
        let unwatched = Job::new().cancel_with(self.job.token());
        AtomicFile::replacing(self.site.index.clone(), true, self.expected)?
            .fill(|out| bundle.write_file(&mut Watched::new(out, &unwatched, bundle.len())))?;
        // Windows may not replace a file that is open.
        let input = Input::new(open_file_lightly(&self.site.index)?);
        let stored = |(kind, entry): (_, Entry)| Form::stored(kind, &input, entry.offset..entry.offset + entry.size);
        Ok(kinds.into_iter().zip(directory.entries).map(stored).collect())
    }
}

/// In memory, since it may copy chunks of the old index, which will be gone.
fn index_bytes(writer: &Writer) -> Result<Vec<u8>> {
    let mut form = writer.head(&Directory { is_bundled: false, entries: writer.entries.clone() })?;
    form.append(writer.other_chunks.clone());
    let mut bytes = Vec::new();
    form.write_file(&mut bytes).map(|()| bytes)
}

fn put(path: &Path, form: &Form, syncs: bool) -> Result<()> {
    AtomicFile::replacing(path.into(), syncs, None)?.fill(|out| form.write_file(out))
}

/// Files that no index names yet, and that go again if none comes to.
struct NewFiles(Vec<PathBuf>);

impl NewFiles {
    fn keep(&mut self) {
        self.0.clear();
    }
}

impl Drop for NewFiles {
    fn drop(&mut self) {
        for path in &self.0 {
            // The error that stopped the save is the one to report.
            let _ = fs::remove_file(path);
        }
    }
}
