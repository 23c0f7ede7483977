//! Writing the result: which pages can be had, which components they need, and what changes in each.

mod forms;
mod parts;
mod salvage;
mod survey;
mod thumbnails;

use std::io::Write;
use std::path::Path;

use super::editor::Editor;
use super::input::page_names;
use super::links::{Destination, Names, PageName};
use super::report::Report;
use crate::atomic;
use crate::error::Result;
use crate::format::directory::ComponentKind;
use crate::write::{Ids, Writer};
use forms::Builder;
use parts::{OutputPart, Role};
use survey::Survey;

impl Editor {
    /// Makes the result a bundle even if it is one page from a single-page file. Default: false.
    pub fn set_bundled(&mut self, is_bundled: bool) {
        self.is_bundled = is_bundled;
    }

    /// Writes the result as one file. Nothing is written until all that can go wrong with the inputs, apart from a
    /// failure to read them, has been ruled out.
    pub fn write(&self, out: impl Write) -> Result<Report> {
        let may_be_lone = self.is_lone_page() && !self.is_bundled;
        let (writer, report) = self.assemble(Ids::for_bundle(), may_be_lone)?;
        if may_be_lone { writer.write(out) } else { writer.write_bundled(out) }?;
        Ok(report)
    }

    /// Writes the result as one file at `path`, which may be that of an input. Whatever happens, the path holds
    /// the old file or the new one, and the new one has the old one's permissions.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Report> {
        atomic::save(path.as_ref(), |out| self.write(out))
    }

    /// Writes the result as an index at `path`, with a file beside it for each component. The folder is made if
    /// need be.
    ///
    /// If the index of a document is there already, that document is replaced, and the path leads to the old one
    /// or the new one at every moment; files that it no longer needs stay. No other file is ever overwritten.
    /// An input whose files were replaced must be opened anew before further use.
    pub fn save_indirect(&self, path: impl AsRef<Path>) -> Result<Report> {
        let (writer, report) = self.assemble(Writer::ids_beside(path.as_ref())?, false)?;
        writer.save_indirect(path.as_ref())?;
        Ok(report)
    }

    fn assemble(&self, mut ids: Ids, may_be_lone: bool) -> Result<(Writer, Report)> {
        let mut report = self.report.clone();
        let survey = Survey::of(self, &mut report)?;
        let thumbnails = thumbnails::plan(self, &survey, &mut report)?;
        let parts = parts::gather(self, &survey, thumbnails.keeps_stored_sets, &mut report)?;
        let part_ids = name(&parts, &mut ids);

        let pages = page_names_of(&survey, &parts, &part_ids);
        let names = Names::new(&pages, Destination::AsWritten);
        let mut writer = Writer::new();
        let outline = self.outline_payload(&names, &mut report)?;
        let builder = Builder {
            editor: self,
            survey: &survey,
            ids: &part_ids,
            names: &names,
            checks_links: survey.is_thorough(0) || !page_names(0, &self.inputs[0].document).eq(pages),
            has_directory: !may_be_lone || !outline.is_empty() || survey.pages[0].edited.label.is_some(),
        };
        writer.set_outline(outline);

        let mut sets = thumbnails.new_sets.into_iter().peekable();
        for index in parts::order(&parts, survey.is_first_input_whole) {
            let (part, id) = (&parts[index], &part_ids[index]);
            let mut label = None;
            if let Role::Page(position) = part.role {
                if let Some((_, set)) = sets.next_if(|&(first_page, _)| first_page == position) {
                    writer.add(ComponentKind::Thumbnails, ids.take_like(&thumbnails::id_for(id)), set);
                }
                label.clone_from(&survey.pages[position].edited.label);
            }
            writer.add(part.kind, id.clone(), builder.form(part, &mut report)?).title = label;
        }
        for input in &self.inputs {
            writer.copy_outer_chunks(&input.document)?;
        }
        survey::check_losses(self.repair, &report)?;
        Ok((writer, report))
    }
}

/// Every part keeps its id if it can: those of earlier inputs first, and pages before their copies.
fn name(parts: &[OutputPart], ids: &mut Ids) -> Vec<Vec<u8>> {
    let mut order: Vec<usize> = (0..parts.len()).collect();
    order.sort_by_key(|&index| (parts[index].is_copy, parts[index].input));
    order.retain(|&index| !ids.take(parts[index].wished_id()));
    let mut named: Vec<Vec<u8>> = parts.iter().map(|part| part.wished_id().into()).collect();
    for index in order {
        named[index] = ids.take_like(&named[index]);
    }
    named
}

fn page_names_of<'a>(survey: &Survey<'a>, parts: &[OutputPart], ids: &'a [Vec<u8>]) -> Vec<PageName<'a>> {
    let page_ids = parts.iter().zip(ids).filter(|(part, _)| matches!(part.role, Role::Page(_)));
    let pages = survey.pages.iter().map(|page| page.edited).zip(page_ids);
    pages.map(|(page, (_, id))| PageName { key: page.key, id, label: page.label.as_deref(), file_name: None }).collect()
}
