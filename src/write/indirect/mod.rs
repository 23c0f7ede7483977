//! Writing an index and a file for each component, so that the index leads to a whole document at every moment.

mod index;
mod save;
mod site;

use std::io;
use std::path::Path;

use super::form::Form;
use super::ids::Ids;
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::format::directory::Entry;
use crate::job::Job;
use crate::source::{Stamp, fold_name, name_text};
pub(crate) use index::pending_index;
use save::Save;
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
            None => return Save::new(&site, needs, expected, job).run(writer),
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
