//! From the editor's pages to the components of a document, in two steps: what there is to write, and then how it is
//! named. Only the second is repeated if a name turns out to be taken.

use super::forms::Builder;
use super::parts::{self, OutputPart, PartRole};
use super::survey::{self, Survey};
use super::thumbnails;
use crate::edit::editor::Editor;
use crate::edit::input::page_names;
use crate::edit::links::{Destination, Names, PageName};
use crate::edit::options::{Repair, Thumbnails};
use crate::edit::report::Report;
use crate::error::Result;
use crate::format::directory::ComponentKind;
use crate::job::Job;
use crate::write::{self, Form, Ids, Writer};

/// The editor's job, shared among the passes that are known to be slow.
pub(super) struct Passes {
    decoding: Job,
    thumbnails: Job,
    pub(super) writing: Job,
}

impl Passes {
    pub(super) fn of(editor: &Editor) -> Self {
        const SLOW: usize = 8;
        let are_slow = [editor.repair == Repair::Thorough, matches!(editor.thumbnails, Thumbnails::Make(_))];
        let [decoding, thumbnails] = are_slow.map(|is_slow| if is_slow { SLOW } else { 0 });
        let [decoding, thumbnails, writing] = write::passes(&editor.job, editor.pages.len(), [decoding, thumbnails, 1]);
        Self { decoding, thumbnails, writing }
    }
}

pub(super) struct Contents<'a> {
    editor: &'a Editor,
    survey: Survey<'a>,
    /// Each with the position of its first page.
    new_thumbnails: Vec<(usize, Form)>,
    parts: Vec<OutputPart>,
    report: Report,
}

pub(super) struct LaidOut {
    pub(super) writer: Writer,
    /// Of the components together.
    pub(super) bytes: u64,
    pub(super) report: Report,
}

impl<'a> Contents<'a> {
    pub(super) fn of(editor: &'a Editor, passes: &Passes) -> Result<Self> {
        let mut report = editor.report.clone();
        let survey = Survey::of(editor, &passes.decoding, &mut report)?;
        let thumbnails = thumbnails::plan(editor, &survey, &passes.thumbnails, &mut report)?;
        let parts = parts::gather(editor, &survey, thumbnails.keeps_stored_sets, &mut report)?;
        Ok(Self { editor, survey, new_thumbnails: thumbnails.new_sets, parts, report })
    }

    pub(super) fn lay_out(&self, mut ids: Ids, may_be_lone: bool) -> Result<LaidOut> {
        let Self { editor, survey, parts, .. } = self;
        let mut report = self.report.clone();
        let part_ids = name(parts, &mut ids);
        let pages = page_names_of(survey, parts, &part_ids);
        let names = Names::new(&pages, Destination::AsWritten);
        let outline = editor.outline_payload(&names, &mut report)?;
        let builder = Builder {
            editor,
            survey,
            ids: &part_ids,
            names: &names,
            checks_links: survey.is_thorough(0) || !page_names(0, &editor.inputs[0].document).eq(pages),
            has_directory: !may_be_lone || !outline.is_empty() || survey.pages[0].edited.label.is_some(),
        };
        let (mut writer, mut bytes) = (Writer::new(), 0);
        writer.set_outline(outline);

        let mut sets = self.new_thumbnails.iter().peekable();
        for index in parts::order(parts, survey.is_first_input_whole) {
            editor.job.check()?;
            let (part, id) = (&parts[index], &part_ids[index]);
            let mut label = None;
            if let PartRole::Page(position) = part.role {
                if let Some((_, set)) = sets.next_if(|(first_page, _)| *first_page == position) {
                    bytes += set.len();
                    writer.add(ComponentKind::Thumbnails, ids.take_like(&thumbnails::id_for(id)), set.clone());
                }
                label.clone_from(&survey.pages[position].edited.label);
            }
            let form = builder.form(part, &mut report)?;
            bytes += form.len();
            writer.add(part.kind, id.clone(), form).title = label;
        }
        for input in &editor.inputs {
            writer.copy_outer_chunks(&input.document)?;
        }
        survey::check_losses(editor.repair, &report)?;
        Ok(LaidOut { writer, bytes, report })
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
    let page_ids = parts.iter().zip(ids).filter(|(part, _)| matches!(part.role, PartRole::Page(_)));
    let pages = survey.pages.iter().map(|page| page.edited).zip(page_ids);
    pages.map(|(page, (_, id))| PageName { key: page.key, id, label: page.label.as_deref(), file_name: None }).collect()
}
