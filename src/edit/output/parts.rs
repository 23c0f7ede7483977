//! The components of the result, and which of them each includes.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::survey::{Survey, report_cut};
use crate::document::Component;
use crate::edit::editor::Editor;
use crate::edit::report::Report;
use crate::edit::script::is_annotation;
use crate::edit::state::{COLOR_LAYERS, Inheritance};
use crate::error::{Error, Result, tolerate, unless_damaged};
use crate::format::directory::ComponentKind;
use crate::iff::{Chunk, ChunkId};

/// One component of the result.
pub(super) struct OutputPart {
    pub(super) input: usize,
    /// `None` for shared annotations that no input has.
    pub(super) component: Option<Arc<Component>>,
    pub(super) kind: ComponentKind,
    pub(super) role: PartRole,
    /// Whether another part may have a better claim to its id.
    pub(super) is_copy: bool,
    /// For each of its INCL chunks, the part that it names now, if any.
    pub(super) includes: Vec<Option<usize>>,
    /// A part that it is to include besides.
    pub(super) new_include: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PartRole {
    /// The page at this position of the result.
    Page(usize),
    Include(Omitted),
}

/// What a copy of an include lacks, for the pages that have stopped sharing that.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Omitted {
    pub(super) annotations: bool,
    pub(super) colors: bool,
}

impl PartRole {
    pub(super) fn omitted(self) -> Omitted {
        if let Self::Include(omitted) = self { omitted } else { Omitted::NOTHING }
    }
}

impl Omitted {
    const NOTHING: Self = Self { annotations: false, colors: false };

    fn covers(self, chunk: &Chunk) -> bool {
        self.annotations && is_annotation(chunk) || self.colors && COLOR_LAYERS.contains(&chunk.id)
    }
}

impl OutputPart {
    pub(super) fn wished_id(&self) -> &[u8] {
        match &self.component {
            Some(component) if component.id.is_empty() => b"page.djvu",
            Some(component) => &component.id,
            None => b"shared_anno.iff",
        }
    }

    fn entry(&self) -> Option<usize> {
        self.component.as_ref()?.index
    }
}

/// The parts, each after those that it includes.
pub(super) fn gather(
    editor: &Editor,
    survey: &Survey<'_>,
    thumbnails: bool,
    report: &mut Report,
) -> Result<Vec<OutputPart>> {
    let mut gatherer =
        Gatherer { editor, survey, parts: Vec::new(), found: HashMap::new(), path: Vec::new(), twins: HashMap::new() };
    let shared = gatherer.add_shared()?;
    (0..survey.pages.len()).try_for_each(|position| gatherer.add_page(position, shared))?;

    let mut pages_kept = vec![0; editor.inputs.len()];
    let origins: HashSet<_> = survey.pages.iter().map(|page| page.edited.key.origin).collect();
    origins.into_iter().for_each(|origin| pages_kept[origin.input] += 1);
    for (input, kept) in pages_kept.into_iter().enumerate() {
        let is_whole = kept == editor.inputs[input].document.page_count();
        gatherer.add_unreached(input, is_whole, thumbnails, report).map_err(|error| editor.blame(input, error))?;
    }
    Ok(gatherer.parts)
}

/// The order to write the parts in. A document that has kept all its pages in place keeps that of its directory.
pub(super) fn order(parts: &[OutputPart], is_first_input_whole: bool) -> Vec<usize> {
    let mut order: Vec<usize> = (0..parts.len()).collect();
    if is_first_input_whole {
        order.sort_by_key(|&index| parts[index].entry());
    }
    order
}

struct Gatherer<'a> {
    editor: &'a Editor,
    survey: &'a Survey<'a>,
    parts: Vec<OutputPart>,
    /// The part for each include, by input and serial and by what it omits; `None` if nothing is left of it.
    found: HashMap<(usize, u64), HashMap<Omitted, Option<usize>>>,
    /// The serials from the page down to the include being added.
    path: Vec<u64>,
    /// The first dictionary with each id and length.
    twins: HashMap<(Vec<u8>, u64), usize>,
}

impl Gatherer<'_> {
    fn add_shared(&mut self) -> Result<Option<usize>> {
        let shared = &self.editor.shared;
        if let Some((input, entry)) = shared.stored
            && let Ok(component) = unless_damaged(self.editor.inputs[input].document.component(entry))?
        {
            return self.add_include(input, component, Omitted::NOTHING);
        }
        let (kind, role, includes) =
            (ComponentKind::SharedAnnotations, PartRole::Include(Omitted::NOTHING), Vec::new());
        let part = OutputPart { input: 0, component: None, kind, role, is_copy: true, includes, new_include: None };
        Ok(shared.replacement.is_some().then(|| self.push(part)))
    }

    fn add_page(&mut self, position: usize, shared: Option<usize>) -> Result<()> {
        let page = &self.survey.pages[position];
        let (key, inherits) = (page.edited.key, page.edited.inheritance == Inheritance::All);
        let omitted = Omitted { annotations: !inherits, colors: page.edited.loses_colors };
        let joins = inherits && page.edited.joins_shared && !page.includes_shared && page.stored.is_some();
        let part = OutputPart {
            input: key.origin.input,
            component: Some(Arc::clone(&page.component)),
            kind: ComponentKind::Page,
            role: PartRole::Page(position),
            is_copy: key.copy > 0,
            includes: self.add_includes_of(key.origin.input, &page.component, omitted)?,
            new_include: shared.filter(|_| joins),
        };
        self.push(part);
        Ok(())
    }

    /// An include that is missing or closes a cycle comes to nothing. The survey has reported it.
    fn add_includes_of(&mut self, input: usize, component: &Component, omitted: Omitted) -> Result<Vec<Option<usize>>> {
        let container = self.editor.inputs[input].document.container();
        let most = container.limits.include_depth;
        if self.path.len() > most {
            return Err(Error::limit("the nesting of includes", "include_depth", most));
        }
        self.path.push(component.serial);
        let mut includes = Vec::new();
        for name in component.included_names()? {
            includes.push(match tolerate(container.component_named(name))? {
                Ok(included) if !self.path.contains(&included.serial) => self.add_include(input, included, omitted)?,
                _ => None,
            });
        }
        self.path.pop();
        Ok(includes)
    }

    fn add_include(&mut self, input: usize, component: Arc<Component>, omitted: Omitted) -> Result<Option<usize>> {
        let key = (input, component.serial);
        if let Some(&found) = self.found.get(&key).and_then(|versions| versions.get(&omitted)) {
            return Ok(found);
        }
        let narrowed = self.narrow(input, &component, omitted)?;
        let found = if narrowed != omitted {
            self.add_include(input, component, narrowed)?
        } else if omitted == Omitted::NOTHING
            && let Some(twin) = self.find_twin(input, &component)?
        {
            Some(twin)
        } else {
            let includes = self.add_includes_of(input, &component, omitted)?;
            let ((kind, is_copy), role) = (self.kind_of(input, &component, omitted), PartRole::Include(omitted));
            let part =
                OutputPart { input, component: Some(component), kind, role, is_copy, includes, new_include: None };
            (!self.is_emptied(&part)).then(|| self.push(part))
        };
        self.found.entry(key).or_default().insert(omitted, found);
        Ok(found)
    }

    /// The kind of an include in the result, and whether it is a copy of a component that may be there too.
    fn kind_of(&self, input: usize, component: &Component, omitted: Omitted) -> (ComponentKind, bool) {
        let stored = component.index.map(|entry| self.editor.inputs[input].document.directory().entries[entry].kind);
        match stored {
            _ if omitted != Omitted::NOTHING => (ComponentKind::Include, true),
            _ if self.editor.shared.is(input, component) => (ComponentKind::SharedAnnotations, false),
            Some(ComponentKind::Page) => (ComponentKind::Include, true),
            Some(kind @ ComponentKind::Unknown(_)) => (kind, false),
            _ => (ComponentKind::Include, false),
        }
    }

    /// Those of the omissions that make a difference to a component or to what it includes.
    fn narrow(&self, input: usize, component: &Arc<Component>, omitted: Omitted) -> Result<Omitted> {
        if omitted == Omitted::NOTHING {
            return Ok(omitted);
        }
        let reached = self.editor.inputs[input].document.container().includes(Arc::clone(component))?.parents_first;
        let annotates =
            |it: &Arc<Component>| self.editor.shared.is(input, it) || it.form.chunks.iter().any(is_annotation);
        Ok(Omitted {
            annotations: omitted.annotations && reached.iter().any(annotates),
            colors: omitted.colors && reached.iter().any(|it| it.form.find(&COLOR_LAYERS).is_some()),
        })
    }

    /// Whether all that it held is left out.
    fn is_emptied(&self, part: &OutputPart) -> bool {
        let Some(component) = part.component.as_ref().filter(|_| part.kind != ComponentKind::SharedAnnotations) else {
            return false;
        };
        let goes = |chunk: &Chunk| {
            matches!(chunk.id, ChunkId::INCL | ChunkId::NDIR)
                || part.role.omitted().covers(chunk)
                || self.survey.salvage.payload_for(part.input, component, chunk).is_some_and(<[u8]>::is_empty)
        };
        let was_empty = component.form.chunks.is_empty() && part.role == PartRole::Include(Omitted::NOTHING);
        !was_empty && part.includes.iter().all(Option::is_none) && component.form.chunks.iter().all(goes)
    }

    /// Pages that were taken out of one book each bring the same dictionary, which the result needs only once.
    fn find_twin(&self, input: usize, component: &Component) -> Result<Option<usize>> {
        let Some(&twin) = twin_key(component).and_then(|key| self.twins.get(&key)) else { return Ok(None) };
        let Some(other) = self.parts[twin].component.as_ref().filter(|_| self.parts[twin].input != input) else {
            return Ok(None);
        };
        let bytes = |component: &Component| component.form.input.read(component.form.range.clone());
        Ok((bytes(other)? == bytes(component)?).then_some(twin))
    }

    /// Adds the components that no page of the result leads to, unless they served only pages that are gone.
    fn add_unreached(&mut self, input: usize, is_whole: bool, thumbnails: bool, report: &mut Report) -> Result<()> {
        let document = &self.editor.inputs[input].document;
        for (index, entry) in document.directory().entries.iter().enumerate() {
            let is_set = entry.kind == ComponentKind::Thumbnails;
            if entry.kind == ComponentKind::Page || is_set && !thumbnails {
                continue;
            }
            let component = match unless_damaged(document.component(index))? {
                Ok(component) => component,
                Err(error) => {
                    report.lose(input, error.about("a component is lost"));
                    continue;
                }
            };
            let is_reached = self.found.contains_key(&(input, component.serial));
            let is_opaque = matches!(entry.kind, ComponentKind::Unknown(_));
            let stays = is_whole || is_opaque || !component.form.chunks.iter().any(serves_pages);
            if is_reached || stays {
                report_cut(input, &component, report);
            }
            if !is_reached
                && stays
                && let Some(part) = self.add_include(input, component, Omitted::NOTHING)?
                && is_set
            {
                self.parts[part].kind = ComponentKind::Thumbnails;
            }
        }
        Ok(())
    }

    fn push(&mut self, part: OutputPart) -> usize {
        let is_whole_include = part.kind == ComponentKind::Include && part.role.omitted() == Omitted::NOTHING;
        if let Some(key) = part.component.as_deref().filter(|_| is_whole_include).and_then(twin_key) {
            self.twins.entry(key).or_insert(self.parts.len());
        }
        self.parts.push(part);
        self.parts.len() - 1
    }
}

/// Only for a component that is a dictionary and nothing else that depends on its document.
fn twin_key(component: &Component) -> Option<(Vec<u8>, u64)> {
    let form = &component.form;
    let is_tied = |chunk: &Chunk| chunk.id == ChunkId::INCL || is_annotation(chunk);
    let is_dictionary = form.find(&[ChunkId::DJBZ]).is_some() && !form.chunks.iter().any(is_tied);
    is_dictionary.then(|| (component.id.clone(), form.range.end - form.range.start))
}

/// Whether we know the chunk to be of no use without a page that includes it.
fn serves_pages(chunk: &Chunk) -> bool {
    use ChunkId as Id;
    let known = [Id::INCL, Id::DJBZ, Id::SJBZ, Id::SMMR, Id::BG44, Id::BGJP, Id::FG44, Id::FGJP, Id::FGBZ];
    known.contains(&chunk.id) || is_annotation(chunk)
}
