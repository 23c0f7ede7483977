//! Changing what a page shows, some of which it may owe to components that other pages include too.

use std::sync::Arc;

use super::editor::Editor;
use super::links::Origin;
use super::script::{LinkScope, Script};
use super::state::{EditedPage, Inheritance};
use crate::document::Component;
use crate::error::Result;
use crate::format::annotation::Annotations;
use crate::geometry::{Rotation, Size};

impl Editor {
    /// Makes these the annotations that [`Page::annotations`](crate::Page::annotations) gives for a page. Areas lie
    /// on the page as it is now displayed, and targets name the pages as they are now.
    ///
    /// What the page shares with others stays shared if `annotations` still has all of it. Otherwise the page stops
    /// sharing, and the other pages stay as they are.
    pub fn set_annotations(&mut self, page: usize, annotations: &Annotations) -> Result<()> {
        let Some(info) = self.info_unless_lost(page)? else { return Ok(()) };
        let height = info.displayed_size().height;
        let here = LinkScope { names: self.names(), page: Some(page) };
        let (edited, shared_place) = (&self.pages[page], LinkScope { page: None, ..here });
        let (inherited, own) = (self.inherited_script(edited)?, self.own_script(edited)?);
        let script_of = |annotations, place| Script::of(annotations, height, place).map_err(|it| it.on_page(page));

        let keeps_links = script_of(annotations, shared_place)?.links_begin_like(&inherited);
        let rest = without(annotations, &inherited.to_annotations(height)).filter(|_| keeps_links);
        let script = script_of(rest.as_ref().unwrap_or(annotations), here)?;
        let mut present = inherited;
        let is_same = keeps_links && script.links_begin_like(&own);
        present.extend(own);
        if is_same && present.to_annotations(height) == *annotations {
            return Ok(());
        }
        let edited = &mut self.pages[page];
        edited.annotations = Some(Arc::new(script));
        if rest.is_none() {
            edited.inheritance = Inheritance::Nothing;
        }
        Ok(())
    }

    /// All that a page shows, with the targets as they were last spelt.
    pub(super) fn shown_script(&self, page: &EditedPage) -> Result<Script> {
        let mut script = self.inherited_script(page)?;
        script.extend(self.own_script(page)?);
        Ok(script)
    }

    /// `size` is that of the page before the turn.
    pub(super) fn rotate_areas(&mut self, page: usize, turn: Rotation, size: Size) -> Result<()> {
        let edited = &self.pages[page];
        let inherited = self.inherited_script(edited)?;
        let takes_areas = inherited.has_areas();
        let mut script = if takes_areas { inherited.filtered(true) } else { Script::default() };
        script.extend(self.own_script(edited)?);
        if script.has_areas() {
            script.rotate(turn, size)?;
            self.pages[page].annotations = Some(Arc::new(script));
        }
        if takes_areas {
            self.pages[page].inheritance = Inheritance::AllButAreas;
        }
        Ok(())
    }

    pub(super) fn own_script(&self, page: &EditedPage) -> Result<Script> {
        page.annotations.as_deref().cloned().map_or_else(|| self.stored_script(page.key.origin), Ok)
    }

    pub(super) fn stored_script(&self, origin: Origin) -> Result<Script> {
        let input = &self.inputs[origin.input];
        let component = input.document.component(input.document.container().pages[origin.page])?;
        let place = LinkScope { names: &input.names, page: Some(origin.page) };
        Script::read(&component.form, place, &input.document).map_err(|error| error.on_page(origin.page))
    }

    pub(super) fn inherited_script(&self, page: &EditedPage) -> Result<Script> {
        let mut script = Script::default();
        if page.inheritance == Inheritance::Nothing {
            return Ok(script);
        }
        let origin = page.key.origin;
        let mut includes = self.inputs[origin.input].includes(origin.page)?.children_first;
        includes.pop();
        if page.joins_shared && !includes.iter().any(|component| self.shared.is(origin.input, component)) {
            script = self.shared_script()?;
        }
        for component in &includes {
            script.extend(self.included_script(origin.input, component)?);
        }
        Ok(if page.inheritance == Inheritance::AllButAreas { script.filtered(false) } else { script })
    }

    /// The annotations that an include is to have.
    pub(super) fn included_script(&self, input: usize, component: &Component) -> Result<Script> {
        match &self.shared.replacement {
            Some(script) if self.shared.is(input, component) => Ok(script.clone()),
            _ => self.stored_included_script(input, component),
        }
    }

    pub(super) fn stored_included_script(&self, input: usize, component: &Component) -> Result<Script> {
        let input = &self.inputs[input];
        Script::read(&component.form, LinkScope { names: &input.names, page: None }, &input.document)
    }
}

/// What must follow `inherited` to give `wanted`, if anything can.
fn without(wanted: &Annotations, inherited: &Annotations) -> Option<Annotations> {
    fn setting<T: PartialEq + Copy>(wanted: Option<T>, inherited: Option<T>) -> Option<Option<T>> {
        if wanted == inherited { Some(None) } else { wanted.map(Some) }
    }
    let mut metadata = wanted.metadata.clone();
    metadata.retain(|key, value| inherited.metadata.get(key) != Some(value));
    let keeps_keys = inherited.metadata.keys().all(|key| wanted.metadata.contains_key(key));
    // Of several XMP packets the first counts, and both alignments are set at once.
    let keeps_xmp = inherited.xmp.is_none() || inherited.xmp == wanted.xmp;
    let align = |annotations: &Annotations| {
        Some((annotations.horizontal_align, annotations.vertical_align)).filter(|&both| both != (None, None))
    };
    let (horizontal_align, vertical_align) = setting(align(wanted), align(inherited))?.unwrap_or_default();
    let rest = Annotations {
        background: setting(wanted.background, inherited.background)?,
        zoom: setting(wanted.zoom, inherited.zoom)?,
        mode: setting(wanted.mode, inherited.mode)?,
        horizontal_align,
        vertical_align,
        areas: wanted.areas.strip_prefix(&inherited.areas[..])?.into(),
        metadata,
        xmp: wanted.xmp.clone().filter(|_| inherited.xmp.is_none()),
        unknown: wanted.unknown.strip_prefix(&inherited.unknown[..])?.into(),
        warnings: Default::default(),
    };
    (keeps_keys && keeps_xmp).then_some(rest)
}
