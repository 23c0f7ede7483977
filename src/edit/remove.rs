//! Removing one kind of content.

use std::collections::BTreeMap;

use super::editor::Editor;
use super::options::Thumbnails;
use super::state::COLOR_LAYERS;
use crate::error::{Result, unless_damaged};
use crate::format::annotation::Annotations;
use crate::format::outline::Outline;
use crate::iff::ChunkId;
use crate::named::named;

/// What [`Editor::remove`] can remove.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Removable {
    /// The text layers of pages.
    Text,
    /// All that pages show of annotations, their own and shared ones.
    Annotations,
    /// The labels of pages.
    Labels,
    /// The backgrounds of pages that have a mask, and with them the colours of the ink, which DjVu shows only over a
    /// background. The mask is left, in black on white. A page without one keeps its picture.
    Backgrounds,
    /// The bookmarks.
    Outline,
    /// The document's metadata, with its XMP.
    Metadata,
    /// The thumbnails of all pages.
    Thumbnails,
}

named!(Removable, "kind of content", {
    Text => "text",
    Annotations => "annotations",
    Labels => "labels",
    Backgrounds => "backgrounds" | "background",
    Outline => "outline",
    Metadata => "metadata",
    Thumbnails => "thumbnails",
});

impl Removable {
    /// Whether it can be removed from some pages and stay on others.
    #[cfg(feature = "cli")]
    pub(crate) fn is_per_page(self) -> bool {
        matches!(self, Self::Text | Self::Annotations | Self::Labels | Self::Backgrounds)
    }
}

impl Editor {
    /// Removes one kind of content from these pages. The outline, the metadata and thumbnails go from the whole
    /// document.
    pub fn remove(&mut self, what: Removable, pages: impl IntoIterator<Item = usize>) -> Result<()> {
        let mut pages = pages.into_iter();
        self.all_or_nothing(|editor| match what {
            Removable::Text => pages.try_for_each(|page| editor.remove_text(page)),
            Removable::Annotations => pages.try_for_each(|page| editor.set_annotations(page, &Annotations::default())),
            Removable::Labels => pages.try_for_each(|page| editor.set_label(page, None)),
            Removable::Backgrounds => pages.try_for_each(|page| editor.remove_colors(page)),
            Removable::Outline => editor.set_outline(&Outline::default()),
            Removable::Metadata => {
                editor.set_metadata(BTreeMap::<String, String>::new())?;
                editor.set_xmp(None)
            }
            Removable::Thumbnails => editor.set_thumbnails(Thumbnails::Remove),
        })
    }

    fn remove_colors(&mut self, page: usize) -> Result<()> {
        self.check_index(page)?;
        let origin = self.pages[page].key.origin;
        let Ok(includes) = unless_damaged(self.inputs[origin.input].includes(origin.page))? else { return Ok(()) };
        let has = |ids: &[ChunkId]| includes.parents_first.iter().any(|component| component.form.find(ids).is_some());
        self.pages[page].loses_colors = has(&ChunkId::MASKS) && has(&COLOR_LAYERS);
        Ok(())
    }
}
