//! Writing an index and a file for each component, so that the index leads to a whole document at every moment.

mod index;
mod site;

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::form::Form;
use super::ids::Ids;
use super::watched::Watched;
use super::writer::Writer;
use crate::atomic::AtomicFile;
use crate::error::{Error, Result};
use crate::format::directory::{Directory, Entry};
use crate::iff::ChunkId;
use crate::job::Job;
use crate::source::{Input, Stamp, fold_name, name_text, open_file_lightly};
use site::{Need, Site};

/// A new name changes the components that refer to it, which may need new names in turn. After this many rounds of
/// that, all names that could be refused are avoided at once.
const MODEST_ROUNDS: usize = 3;

/// Saves the document that `lay_out` gives for the free ids. That is asked again, with fewer, while a component has
/// the name of a file that is not this document's to replace.
///
/// With a stamp, the save fails if the index has changed since. The job counts files.
pub(crate) fn save_indirect(
    index: &Path,
    expected: Option<Stamp>,
    job: &Job,
    mut lay_out: impl FnMut(Ids) -> Result<Writer>,
) -> Result<()> {
    let site = Site::open(index, job.token())?;
    let mut avoided: Vec<String> = Vec::new();
    let mut round = 0;
    loop {
        let writer = lay_out(site.ids(avoided.iter()))?;
        let needs = needs(&writer, &site, job)?;
        let refused = writer.entries.iter().zip(&needs).filter(|(_, need)| **need == Need::AnotherName);
        let refused: Vec<&[u8]> = refused.map(|(entry, _)| &entry.id[..]).collect();
        round += 1;
        match refused.first() {
            None => return Save { site: &site, needs, expected, job }.run(writer),
            Some(_) if round < MODEST_ROUNDS => avoided.extend(refused.into_iter().map(fold_name)),
            Some(_) if round == MODEST_ROUNDS => avoided.extend(site.foreign_names().cloned()),
            Some(id) => {
                let message =
                    format!("the file \"{}\" is in the way: move it, or choose another folder", name_text(id));
                return Err(io::Error::new(io::ErrorKind::AlreadyExists, message).into());
            }
        }
    }
}

fn needs(writer: &Writer, site: &Site, job: &Job) -> Result<Vec<Need>> {
    let mut file_names = Ids::for_files_beside(site.index.file_name().unwrap_or_default().as_encoded_bytes());
    let need = |(entry, form): (&Entry, &Form)| {
        job.check()?;
        if !file_names.take(&entry.id) {
            let id = entry.id_text();
            return Err(Error::invalid_input(format!("the id \"{id}\" cannot be the name of a file here")));
        }
        site.need(&entry.id, form)
    };
    writer.entries.iter().zip(&writer.forms).map(need).collect()
}

/// It can fail or be cancelled without a trace until the first file of the old document is replaced.
struct Save<'a> {
    site: &'a Site,
    /// Of each component.
    needs: Vec<Need>,
    expected: Option<Stamp>,
    job: &'a Job,
}

impl Save<'_> {
    fn run(&self, writer: Writer) -> Result<()> {
        let (index, entries) = (&self.site.index, writer.entries.clone());
        let mut head = writer.head(&Directory { is_bundled: false, entries: entries.clone() })?;
        head.append(writer.other_chunks.clone());
        // It may refer to the old index, which will be gone.
        let mut new_index = Vec::new();
        head.write_file(&mut new_index)?;

        let syncs = index.exists();
        let mut new_files = NewFiles(Vec::new());
        let total = self.needs.iter().filter(|need| **need != Need::Nothing).count() + 1;
        for component in self.components_with(Need::NewFile) {
            self.job.check()?;
            let path = self.site.path_of(&entries[component].id);
            put(&path, &writer.forms[component], syncs)?;
            new_files.0.push(path);
            self.job.report(new_files.0.len(), Some(total));
        }
        self.job.check()?;
        if let Some(stamp) = self.expected {
            stamp.check_path(index)?;
        }

        // Several files cannot change at once. While they do, a bundle stands in for the index.
        let replaced: Vec<usize> = self.components_with(Need::Replacement).collect();
        let needs_stand_in = !replaced.is_empty() && (replaced.len() > 1 || !self.keeps_the_directory(&writer));
        let forms = if needs_stand_in { self.save_stand_in(writer)? } else { writer.forms };
        let finish = || {
            for (count, &component) in replaced.iter().enumerate() {
                put(&self.site.path_of(&entries[component].id), &forms[component], true)?;
                self.job.report(total - replaced.len() + count, Some(total));
            }
            let expected = self.expected.filter(|_| !needs_stand_in);
            AtomicFile::replacing(index.clone(), syncs, expected)?.fill(|out| Ok(out.write_all(&new_index)?))
        };
        finish().map_err(|error| match needs_stand_in {
            true => error.about("the new document is whole, but was left bundled"),
            false => error,
        })?;
        new_files.0.clear();
        self.site.remove_old_thumbnails(&entries);
        self.job.report(total, Some(total));
        Ok(())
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

fn put(path: &Path, form: &Form, syncs: bool) -> Result<()> {
    AtomicFile::replacing(path.into(), syncs, None)?.fill(|out| form.write_file(out))
}

/// Files that no index names yet, and that go again if none comes to.
struct NewFiles(Vec<PathBuf>);

impl Drop for NewFiles {
    fn drop(&mut self) {
        for path in &self.0 {
            // The error that stopped the save is the one to report.
            let _ = fs::remove_file(path);
        }
    }
}
