//! Annotations (ANTa, ANTz): links, highlights, view settings and metadata.

mod area;
mod read;

#[cfg(all(test, feature = "edit"))]
mod tests;
mod values;
mod write;

use std::collections::BTreeMap;

pub use area::{Area, AreaShape, Border};
#[cfg(feature = "edit")]
pub(crate) use read::chunk_reader;
pub use values::{Color, DisplayMode, Expression, HorizontalAlign, VerticalAlign, Zoom};

use super::tolerance::Warnings;
use crate::error::Warning;
use crate::geometry::{Rotation, Size};

/// The annotations of a page, or those that a document's pages share.
///
/// ```
/// use djvukit::{Annotations, Area, AreaShape, Rect, Zoom};
///
/// let mut annotations = Annotations::default();
/// annotations.zoom = Some(Zoom::Width);
/// annotations.metadata.insert("Title".into(), "A Book".into());
/// annotations.areas.push(Area::new(AreaShape::Rect(Rect::from_xywh(40, 40, 200, 30)), "#+1"));
/// assert_eq!(annotations.links().count(), 1);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Annotations {
    /// The colour around the page.
    pub background: Option<Color>,
    /// The zoom that a viewer starts with.
    pub zoom: Option<Zoom>,
    /// The layers that a viewer starts with.
    pub mode: Option<DisplayMode>,
    /// Where the page stands in a wider window.
    pub horizontal_align: Option<HorizontalAlign>,
    /// Where the page stands in a taller window.
    pub vertical_align: Option<VerticalAlign>,
    /// Links, highlights, notes and arrows, from the lowest to the topmost.
    pub areas: Vec<Area>,
    /// By custom, keys are those of BibTeX (`author`, `year`) or of PDF (`Title`, `Creator`).
    pub metadata: BTreeMap<String, String>,
    /// XMP metadata: RDF/XML without the packet wrapper.
    pub xmp: Option<String>,
    /// The expressions that have no field here. They are written back as they are.
    pub unknown: Vec<Expression>,
    pub(crate) warnings: Warnings,
}

impl Annotations {
    /// Whether nothing is set.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The areas that lead somewhere.
    pub fn links(&self) -> impl Iterator<Item = &Area> {
        self.areas.iter().filter(|area| !area.target.is_empty())
    }

    /// The damage that reading worked around.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }

    /// The same annotations after the page, so far displayed at `page_size`, is turned by `rotation`.
    #[must_use]
    pub fn rotated(mut self, rotation: Rotation, page_size: Size) -> Self {
        for area in &mut self.areas {
            area.shape.map(|rect| rect.rotated(rotation, page_size));
        }
        self
    }
}
