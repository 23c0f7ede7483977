//! The bytes of each component: a plain copy, unless something in it has to change.

use super::parts::{OutputPart, PartRole};
use super::survey::{Survey, SurveyedPage};
use crate::document::Component;
use crate::edit::editor::Editor;
use crate::edit::links::Names;
use crate::edit::report::Report;
use crate::edit::script::{LinkScope, Script, is_annotation};
use crate::edit::state::{COLOR_LAYERS, Inheritance};
use crate::error::{Result, Warning};
use crate::format::directory::{ComponentKind, parse_include};
use crate::iff::{self, Chunk, ChunkId};
use crate::write::Form;

pub(super) struct Builder<'a> {
    pub(super) editor: &'a Editor,
    pub(super) survey: &'a Survey<'a>,
    /// Of each part.
    pub(super) ids: &'a [Vec<u8>],
    /// Of the result's pages.
    pub(super) names: &'a Names,
    /// False where every page has kept its place and its names, so that no annotation needs to be read.
    pub(super) checks_links: bool,
    pub(super) has_directory: bool,
}

/// New payloads for a component. An empty one removes the chunks of its kind.
#[derive(Default)]
struct NewPayloads<'a> {
    info: Option<Vec<u8>>,
    text: Option<&'a [u8]>,
    annotations: Option<Vec<u8>>,
    loses_colors: bool,
}

impl NewPayloads<'_> {
    fn content(&self) -> [(ChunkId, &[u8]); 2] {
        [(ChunkId::ANTZ, self.annotations.as_deref()), (ChunkId::TXTZ, self.text)]
            .map(|(id, it)| (id, it.unwrap_or(&[])))
    }

    fn adds_chunks(&self) -> bool {
        self.info.is_some() || self.content().iter().any(|(_, payload)| !payload.is_empty())
    }

    fn push_content(&self, form: &mut Form) {
        self.content().into_iter().for_each(|(id, payload)| form.push(id, payload));
    }
}

impl Builder<'_> {
    pub(super) fn form(&self, part: &OutputPart, report: &mut Report) -> Result<Form> {
        let changes = match part.role {
            PartRole::Page(position) => {
                let page = &self.survey.pages[position];
                let changes = self.page_changes(page, position, report);
                changes.map_err(|error| error.on_page(page.edited.key.origin.page))
            }
            PartRole::Include(_) => self.include_changes(part, report),
        };
        changes.and_then(|changes| self.apply(part, changes)).map_err(|error| self.editor.blame(part.input, error))
    }

    fn page_changes<'a>(
        &self,
        page: &SurveyedPage<'a>,
        position: usize,
        report: &mut Report,
    ) -> Result<NewPayloads<'a>> {
        let (edited, origin) = (page.edited, page.edited.key.origin);
        let mut changes =
            NewPayloads { text: edited.text.as_deref(), loses_colors: edited.loses_colors, ..NewPayloads::default() };
        if self.checks_links || edited.annotations.is_some() {
            let stored = self.editor.stored_script(origin)?;
            let mut script = match edited.inheritance {
                Inheritance::AllButAreas => self.editor.inherited_script(edited)?,
                Inheritance::All | Inheritance::Nothing => Script::default(),
            };
            script.extend(edited.annotations.as_deref().unwrap_or(&stored).clone());
            let locate = |warning: Warning| (origin.input, warning.on_page(origin.page));
            changes.annotations = self.annotations(script, &stored, Some(position), report, locate)?;
        }
        let Some(stored) = page.stored.as_ref().map(|stored| stored.info()) else { return Ok(changes) };
        let (info, form) = (edited.changed(stored), &page.component.form);
        if info != stored {
            changes.info = Some(keep_unknown_fields(info.to_bytes(), form)?);
        }
        Ok(changes)
    }

    fn include_changes(&self, part: &OutputPart, report: &mut Report) -> Result<NewPayloads<'static>> {
        let is_shared = part.kind == ComponentKind::SharedAnnotations;
        let replacement = self.editor.shared.replacement.as_ref().filter(|_| is_shared);
        let annotations = if part.role.omitted().annotations {
            Some(Vec::new())
        } else if self.checks_links || replacement.is_some() {
            let stored = part.component.as_ref().map(|it| self.editor.stored_included_script(part.input, it));
            let stored = stored.transpose()?.unwrap_or_default();
            let script = replacement.unwrap_or(&stored).clone();
            self.annotations(script, &stored, None, report, |warning| (part.input, warning))?
        } else {
            None
        };
        Ok(NewPayloads { annotations, loses_colors: part.role.omitted().colors, ..NewPayloads::default() })
    }

    /// The payload of `script` with its links put right, or `None` if it says just what is stored.
    fn annotations(
        &self,
        mut script: Script,
        stored: &Script,
        page: Option<usize>,
        report: &mut Report,
        locate: impl Fn(Warning) -> (usize, Warning),
    ) -> Result<Option<Vec<u8>>> {
        let subject = if page.is_some() { "a link" } else { "a link that pages share" };
        for reason in script.follow_links(LinkScope { names: self.names, page }) {
            let (input, warning) = locate(Warning::new(format!("{subject} has no target now: {reason}")));
            report.note(input, warning);
        }
        if !stored.lacks_chunk && script.text() == stored.text() {
            return Ok(None);
        }
        for target in script.dead_targets(self.names).filter(|_| self.has_directory) {
            let (input, warning) = locate(Warning::new(format!("{subject} leads nowhere: \"{target}\" names no page")));
            report.note(input, warning);
        }
        for (input, fault) in script.faults.iter().cloned().map(locate) {
            report.lose(input, fault);
        }
        script.to_payload().map(Some)
    }

    fn apply(&self, part: &OutputPart, changes: NewPayloads<'_>) -> Result<Form> {
        let Some(component) = &part.component else {
            let mut form = Form::new(ChunkId::DJVI);
            changes.push_content(&mut form);
            return Ok(form);
        };
        let original = &component.form;
        let steps = self.steps(part, component, &changes)?;
        let joins_a_book = self.has_directory && self.editor.inputs[part.input].is_lone_page();
        let gains = changes.adds_chunks() || part.new_include.is_some() || is_bare_image(original) && joins_a_book;
        if !gains && original.interruption.is_none() && steps.iter().all(|step| matches!(step, ChunkStep::Copy)) {
            return Ok(Form::copy_of(original));
        }

        let mut form = self.head(part, original, changes.info.as_deref());
        let mut empty_chunks = Vec::new();
        for (chunk, step) in original.chunks.iter().zip(steps) {
            let id = if matches!(chunk.id, ChunkId::BM44 | ChunkId::PM44) { ChunkId::BG44 } else { chunk.id };
            match step {
                ChunkStep::Copy if id == ChunkId::INFO && original.kind.is_page() => {}
                ChunkStep::Copy if chunk.length == 0 => empty_chunks.push(id),
                ChunkStep::Copy => form.push_copy(original, &Chunk { id, ..chunk.clone() }),
                ChunkStep::Replace(payload) => form.push(id, payload),
            }
        }
        changes.push_content(&mut form);
        empty_chunks.into_iter().filter(|id| !MEANINGLESS_IF_EMPTY.contains(id)).for_each(|id| form.push_empty(id));
        Ok(form)
    }

    /// A form with the chunks that must come first.
    fn head(&self, part: &OutputPart, original: &iff::Form, new_info: Option<&[u8]>) -> Form {
        let PartRole::Page(position) = part.role else {
            return Form::new(if original.kind.is_page() { ChunkId::DJVI } else { original.kind });
        };
        let mut form = Form::new(ChunkId::DJVU);
        match (new_info, original.find(&[ChunkId::INFO]), &self.survey.pages[position].stored) {
            (Some(info), _, _) => form.push(ChunkId::INFO, info),
            (None, Some(chunk), _) => form.push_copy(original, chunk),
            (None, None, Some(bare_image)) => form.push(ChunkId::INFO, bare_image.info().to_bytes()),
            (None, None, None) => {}
        }
        if let Some(shared) = part.new_include {
            form.push(ChunkId::INCL, &self.ids[shared]);
        }
        form
    }

    /// What becomes of each chunk.
    fn steps<'a>(
        &'a self,
        part: &OutputPart,
        component: &Component,
        changes: &NewPayloads<'_>,
    ) -> Result<Vec<ChunkStep<'a>>> {
        const LEAVE_OUT: ChunkStep<'_> = ChunkStep::Replace(&[]);
        let form = &component.form;
        // A page that another includes lends it layers and annotations, but neither its header nor its text.
        let is_included_page = part.is_copy && form.kind.is_page() && !matches!(part.role, PartRole::Page(_));
        let mut includes = part.includes.iter().map(|include| include.map_or(&[][..], |index| &self.ids[index]));
        let step = |chunk: &Chunk| {
            if changes.loses_colors && COLOR_LAYERS.contains(&chunk.id) {
                return Ok(LEAVE_OUT);
            }
            if let Some(payload) = self.survey.salvage.payload_for(part.input, component, chunk) {
                return Ok(ChunkStep::Replace(payload));
            }
            Ok(match chunk.id {
                ChunkId::INCL if chunk.length > 0 => match includes.next().unwrap_or_default() {
                    id if !id.is_empty() && id == parse_include(&form.payload(chunk)?) => ChunkStep::Copy,
                    id => ChunkStep::Replace(id),
                },
                ChunkId::NDIR => LEAVE_OUT,
                ChunkId::INFO if is_included_page => LEAVE_OUT,
                ChunkId::TXTA | ChunkId::TXTZ if is_included_page || changes.text.is_some() => LEAVE_OUT,
                _ if changes.annotations.is_some() && is_annotation(chunk) => LEAVE_OUT,
                _ => ChunkStep::Copy,
            })
        };
        form.chunks.iter().map(step).collect()
    }
}

enum ChunkStep<'a> {
    Copy,
    /// By this payload, or by nothing if it is empty.
    Replace(&'a [u8]),
}

const MEANINGLESS_IF_EMPTY: [ChunkId; 5] = [ChunkId::INCL, ChunkId::ANTA, ChunkId::ANTZ, ChunkId::TXTA, ChunkId::TXTZ];

fn is_bare_image(form: &iff::Form) -> bool {
    matches!(form.kind, ChunkId::BM44 | ChunkId::PM44)
}

/// Carries over the bits and bytes of a stored INFO chunk that have no meaning yet.
fn keep_unknown_fields(mut info: Vec<u8>, form: &iff::Form) -> Result<Vec<u8>> {
    const FLAGS: usize = 9;
    const ROTATION_BITS: u8 = 7;
    let stored = form.find(&[ChunkId::INFO]).map(|chunk| form.payload(chunk)).transpose()?.unwrap_or_default();
    if let Some([flags, rest @ ..]) = stored.get(FLAGS..) {
        info[FLAGS] |= flags & !ROTATION_BITS;
        info.extend(rest);
    }
    Ok(info)
}
