//! The components of the result, and which of them each includes.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::survey::{Survey, report_cut};
use crate::document::Component;
use crate::edit::editor::Editor;
use crate::edit::report::Report;
use crate::edit::script::is_annotation;
use crate::edit::state::Inheritance;
use crate::error::{Error, Result, tolerate, unless_damaged};
use crate::format::directory::ComponentKind;
use crate::iff::{Chunk, ChunkId};

/// One component of the result.
pub(super) struct OutputPart {
    pub(super) input: usize,
    /// `None` for shared annotations that no input has.
    pub(super) component: Option<Arc<Component>>,
    pub(super) kind: ComponentKind,
    pub(super) role: Role,
    /// Whether another part may have a better claim to its id.
    pub(super) is_copy: bool,
    /// For each of its INCL chunks, the part that it names now, if any.
    pub(super) includes: Vec<Option<usize>>,
    /// A part that it is to include besides.
    pub(super) new_include: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// The page at this position of the result.
    Page(usize),
    Include,
    /// An include for the pages that have stopped sharing its annotations.
    IncludeWithoutAnnotations,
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
    /// The part for each include, by input, serial and role; `None` if nothing is left of it.
    found: HashMap<(usize, u64, Role), Option<usize>>,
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
            return self.add_include(input, component, Role::Include);
        }
        let (kind, role, includes) = (ComponentKind::SharedAnnotations, Role::Include, Vec::new());
        let part = OutputPart { input: 0, component: None, kind, role, is_copy: true, includes, new_include: None };
        Ok(shared.replacement.is_some().then(|| self.push(part)))
    }

    fn add_page(&mut self, position: usize, shared: Option<usize>) -> Result<()> {
        let page = &self.survey.pages[position];
        let (key, inherits) = (page.edited.key, page.edited.inheritance == Inheritance::All);
        let role = if inherits { Role::Include } else { Role::IncludeWithoutAnnotations };
        let joins = inherits && page.edited.joins_shared && !page.includes_shared && page.stored.is_some();
        let part = OutputPart {
            input: key.origin.input,
            component: Some(Arc::clone(&page.component)),
            kind: ComponentKind::Page,
            role: Role::Page(position),
            is_copy: key.copy > 0,
            includes: self.add_includes_of(key.origin.input, &page.component, role)?,
            new_include: shared.filter(|_| joins),
        };
        self.push(part);
        Ok(())
    }

    /// An include that is missing or closes a cycle comes to nothing. The survey has reported it.
    fn add_includes_of(&mut self, input: usize, component: &Component, role: Role) -> Result<Vec<Option<usize>>> {
        let container = self.editor.inputs[input].document.container();
        let most = container.limits.include_depth;
        if self.path.len() > most {
            return Err(Error::limit("the nesting of includes", "include_depth", most));
        }
        self.path.push(component.serial);
        let mut includes = Vec::new();
        for name in component.included_names()? {
            includes.push(match tolerate(container.component_named(name))? {
                Ok(included) if !self.path.contains(&included.serial) => self.add_include(input, included, role)?,
                _ => None,
            });
        }
        self.path.pop();
        Ok(includes)
    }

    fn add_include(&mut self, input: usize, component: Arc<Component>, role: Role) -> Result<Option<usize>> {
        let key = (input, component.serial, role);
        if let Some(&found) = self.found.get(&key) {
            return Ok(found);
        }
        let found = if role == Role::IncludeWithoutAnnotations && !self.leads_to_annotations(input, &component)? {
            self.add_include(input, component, Role::Include)?
        } else if let Some(twin) = self.find_twin(input, &component)? {
            Some(twin)
        } else {
            let includes = self.add_includes_of(input, &component, role)?;
            let (kind, is_copy) = self.kind_of(input, &component, role);
            let part =
                OutputPart { input, component: Some(component), kind, role, is_copy, includes, new_include: None };
            (!self.is_emptied(&part)).then(|| self.push(part))
        };
        self.found.insert(key, found);
        Ok(found)
    }

    /// The kind of an include in the result, and whether it is a copy of a component that may be there too.
    fn kind_of(&self, input: usize, component: &Component, role: Role) -> (ComponentKind, bool) {
        let stored = component.index.map(|entry| self.editor.inputs[input].document.directory().entries[entry].kind);
        match stored {
            _ if role == Role::IncludeWithoutAnnotations => (ComponentKind::Include, true),
            _ if self.editor.shared.is(input, component) => (ComponentKind::SharedAnnotations, false),
            Some(ComponentKind::Page) => (ComponentKind::Include, true),
            Some(kind @ ComponentKind::Unknown(_)) => (kind, false),
            _ => (ComponentKind::Include, false),
        }
    }

    fn leads_to_annotations(&self, input: usize, component: &Arc<Component>) -> Result<bool> {
        let reached = self.editor.inputs[input].document.container().includes(Arc::clone(component))?.parents_first;
        Ok(reached.iter().any(|it| self.editor.shared.is(input, it) || it.form.chunks.iter().any(is_annotation)))
    }

    /// Whether all that it held is left out.
    fn is_emptied(&self, part: &OutputPart) -> bool {
        let Some(component) = part.component.as_ref().filter(|_| part.kind != ComponentKind::SharedAnnotations) else {
            return false;
        };
        let goes = |chunk: &Chunk| {
            matches!(chunk.id, ChunkId::INCL | ChunkId::NDIR)
                || part.role == Role::IncludeWithoutAnnotations && is_annotation(chunk)
                || self.survey.salvage.payload_for(part.input, component, chunk).is_some_and(<[u8]>::is_empty)
        };
        let was_empty = component.form.chunks.is_empty() && part.role == Role::Include;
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
            let roles = [Role::Include, Role::IncludeWithoutAnnotations];
            let is_reached = roles.into_iter().any(|role| self.found.contains_key(&(input, component.serial, role)));
            let is_opaque = matches!(entry.kind, ComponentKind::Unknown(_));
            let stays = is_whole || is_opaque || !component.form.chunks.iter().any(serves_pages);
            if is_reached || stays {
                report_cut(input, &component, report);
            }
            if !is_reached
                && stays
                && let Some(part) = self.add_include(input, component, Role::Include)?
                && is_set
            {
                self.parts[part].kind = ComponentKind::Thumbnails;
            }
        }
        Ok(())
    }

    fn push(&mut self, part: OutputPart) -> usize {
        if let Some(key) = part.component.as_deref().filter(|_| part.kind == ComponentKind::Include).and_then(twin_key)
        {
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
