//! The metadata of the document. Readers find it in the shared annotations or, without them, on the first page.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::editor::Editor;
use super::script::Script;
use super::state::Inheritance;
use crate::document::Document;
use crate::error::{Result, unless_damaged};
use crate::format::annotation::Annotations;
use crate::format::directory::ComponentKind;
use crate::format::xmp;

impl Editor {
    /// The metadata that the result has so far, as [`Document::metadata`] will give it.
    pub fn metadata(&self) -> Result<BTreeMap<String, String>> {
        Ok(self.description()?.metadata)
    }

    /// Replaces the document's metadata, whose keys are such as `Title` and `Author`. What its XMP says of those
    /// that change is changed too.
    pub fn set_metadata(
        &mut self,
        metadata: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Result<()> {
        let metadata = metadata.into_iter().map(|(key, value)| (key.into(), value.into())).collect();
        let present = self.description()?;
        let xmp = present.xmp.map(|xmp| xmp::following(xmp, &present.metadata, &metadata));
        self.describe(&Annotations { metadata, xmp, ..Annotations::default() })
    }

    /// Sets or removes one entry of the metadata.
    pub fn set_metadata_entry(&mut self, key: &str, value: Option<&str>) -> Result<()> {
        let mut metadata = self.metadata()?;
        match value {
            Some(value) => metadata.insert(key.into(), value.into()),
            None => metadata.remove(key),
        };
        self.set_metadata(metadata)
    }

    /// Replaces or removes the document's XMP metadata, which is RDF/XML without the packet wrapper.
    pub fn set_xmp(&mut self, xmp: Option<&str>) -> Result<()> {
        self.describe(&Annotations { xmp: xmp.map(String::from), ..self.description()? })
    }

    /// The metadata and the XMP alone.
    fn description(&self) -> Result<Annotations> {
        let Annotations { metadata, xmp, .. } = self.describing_script()?.to_annotations(0);
        Ok(Annotations { metadata, xmp, ..Annotations::default() })
    }

    fn describing_script(&self) -> Result<Script> {
        match self.pages.first() {
            Some(first) if !self.shared.exists() => Ok(unless_damaged(self.shown_script(first))?.unwrap_or_default()),
            _ => self.shared_script(),
        }
    }

    fn describe(&mut self, wanted: &Annotations) -> Result<()> {
        let present = self.description()?;
        if *wanted == present {
            return Ok(());
        }
        if !self.shared.exists() && self.is_lone_page() {
            return self.describe_first_page(wanted);
        }
        // Entries that move from the first page keep their bytes.
        let mut script =
            if self.shared.exists() { self.shared_script()? } else { self.describing_script()?.description() };
        script.describe(wanted)?;
        if !self.shared.exists() && !present.is_empty() {
            self.describe_first_page(&Annotations::default())?;
        }
        // By custom every page includes the component, but none may gain areas or view settings by that.
        if script.only_describes() {
            self.pages.iter_mut().for_each(|page| page.joins_shared = true);
        }
        self.shared.replacement = Some(script);
        Ok(())
    }

    fn describe_first_page(&mut self, wanted: &Annotations) -> Result<()> {
        let first = &self.pages[0];
        let inherited = self.inherited_script(first)?.to_annotations(0);
        let stops_sharing = !inherited.metadata.is_empty() || inherited.xmp.is_some();
        let mut script = if stops_sharing { self.shown_script(first)? } else { self.own_script(first)? };
        script.describe(wanted)?;
        self.pages[0].annotations = Some(Arc::new(script));
        if stops_sharing {
            self.pages[0].inheritance = Inheritance::Nothing;
        }
        Ok(())
    }

    /// Keeps metadata that is on the first page with the document, before another page becomes the first.
    pub(super) fn lift_metadata(&mut self) -> Result<()> {
        if let Some(first) = self.pages.first().filter(|_| !self.shared.exists()) {
            let script = unless_damaged(self.shown_script(first))?.unwrap_or_default().description();
            self.shared.replacement = Some(script).filter(|script| !script.text().is_empty());
        }
        Ok(())
    }

    /// The entry of a document's shared annotations, if they are to be those of the result.
    pub(super) fn shared_to_adopt(&self, document: &Document) -> Result<Option<usize>> {
        let entries = &document.directory().entries;
        let entry = entries.iter().position(|entry| entry.kind == ComponentKind::SharedAnnotations);
        if entry.is_none() || self.shared.replacement.is_some() || !self.description()?.is_empty() {
            return Ok(None);
        }
        let is_better = !self.shared.exists() || unless_damaged(document.metadata())?.is_ok_and(|it| !it.is_empty());
        Ok(entry.filter(|_| is_better))
    }

    pub(super) fn shared_script(&self) -> Result<Script> {
        match self.shared.stored {
            Some((input, entry))
                if let Ok(component) = unless_damaged(self.inputs[input].document.component(entry))? =>
            {
                self.included_script(input, &component)
            }
            _ => Ok(self.shared.replacement.clone().unwrap_or_default()),
        }
    }
}
