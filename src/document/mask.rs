//! A page's bitonal mask, as displayed.

use std::fmt;
use std::sync::Arc;

use super::Page;
use super::layers::Request;
use crate::codec::jb2;
use crate::compose::{Composition, Layer, Scene, Stencil};
use crate::error::{Result, Warning};
use crate::format::info::Info;
use crate::geometry::{Rect, Size};
use crate::raster::{Bitmap, PixelFormat};

/// The black-and-white layer that holds a page's text and line art: a library of shapes, and the
/// places where they stand. The page's rotation is applied to both.
///
/// ```
/// let page = djvukit::Document::open("testdata/sample.djvu")?.page(0)?;
/// let mask = page.mask()?.expect("the page has a mask");
/// assert_eq!(mask.to_bitmap().size(), page.size());
/// for placement in mask.placements() {
///     assert_eq!(mask.shape(placement.shape).unwrap().size(), placement.bounds.size());
/// }
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone)]
pub struct Mask {
    stencil: Arc<Stencil>,
    info: Info,
    warnings: Vec<Warning>,
}

/// One use of a shape of a [`Mask`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// The index of the shape.
    pub shape: usize,
    /// Where its bitmap lies, which may be partly or wholly off the page.
    pub bounds: Rect,
}

impl Page {
    /// The page's mask, if it has one. No colour layer is decoded.
    pub fn mask(&self) -> Result<Option<Mask>> {
        let decoded = self.decoded(Request { layer: Layer::Mask, ..Request::default() })?;
        Ok(decoded.mask.map(|stencil| Mask { stencil, info: self.info(), warnings: decoded.report.warnings }))
    }
}

impl Mask {
    /// The size of the page.
    pub fn size(&self) -> Size {
        self.info.displayed_size()
    }

    /// The whole mask in packed bits.
    pub fn to_bitmap(&self) -> Bitmap {
        let composition = Composition::new(Scene::Mask(&self.stencil), self.info, self.size(), self.info.rotation);
        composition.rows(self.size().into(), PixelFormat::Bitonal).collect(self.size().height).into()
    }

    /// The number of shapes, those of a shared dictionary included.
    pub fn shape_count(&self) -> usize {
        self.stored().shape_count()
    }

    /// The bitmap of a shape, with any blank margins that it was coded with.
    pub fn shape(&self, index: usize) -> Option<Bitmap> {
        Some(self.stored().shape(index)?.to_bitmap().rotated(self.info.rotation))
    }

    /// Every use of a shape, in the order of the file.
    pub fn placements(&self) -> impl ExactSizeIterator<Item = Placement> {
        self.stored().placements().iter().map(|placement| Placement {
            shape: placement.shape(),
            bounds: self.stencil.bounds(placement).rotated(self.info.rotation, self.info.size),
        })
    }

    /// The damage that decoding it worked around.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// As it is in the file, before the page's rotation.
    pub(crate) fn stored(&self) -> &jb2::Mask {
        &self.stencil.mask
    }
}

impl fmt::Debug for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mask").field("size", &self.size()).field("shape_count", &self.shape_count()).finish()
    }
}
