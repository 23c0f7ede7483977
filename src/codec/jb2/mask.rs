//! What the two kinds of chunk decode to.

use std::sync::Arc;

use super::record::{Kind, Record};
use super::shape::{Shape, Shapes};
use super::stream::{Role, Stream};
use crate::entropy::zp::Reader;
use crate::error::Result;
use crate::geometry::{Point, Rect, Size};
use crate::limits::{Budget, Limits};
use crate::raster::Bitmap;

/// The version of the format that pages are written in.
pub(super) const CURRENT_VERSION: u16 = 26;
/// Ink beyond the top and right edges counts in the partial cells of a reduced view, which overhang by less.
pub(crate) const OVERHANG: i32 = 16;

/// The shapes of a `Djbz` chunk, which pages share.
#[derive(Clone, Debug)]
pub struct Dictionary {
    pub(super) shapes: Shapes,
}

impl Dictionary {
    /// Decodes the payload of a `Djbz` chunk.
    pub fn decode(data: &[u8], limits: &Limits) -> Result<Self> {
        Self::decode_within(data, &mut Budget::new(limits, None))
    }

    pub(crate) fn decode_within(data: &[u8], budget: &mut Budget) -> Result<Self> {
        Ok(Self { shapes: read(data, Role::Dictionary, None, budget)?.shapes })
    }

    /// The number of shapes.
    pub fn shape_count(&self) -> usize {
        self.shapes.len()
    }

    /// The shape with that index, if there is one.
    pub fn shape(&self, index: usize) -> Option<Shape<'_>> {
        (index < self.shape_count()).then(|| self.shapes.get(index))
    }

    pub(crate) fn memory(&self) -> usize {
        self.shapes.memory()
    }
}

/// One use of a shape on a page. It may lie partly or wholly off the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Placement {
    pub(crate) shape: u32,
    pub(crate) left: i32,
    pub(crate) top: i32,
}

impl Placement {
    /// The index for [`Mask::shape`].
    pub fn shape(&self) -> usize {
        self.shape as usize
    }

    /// Where the shape's top left pixel goes, on the page before its rotation.
    pub fn position(&self) -> Point {
        Point::new(self.left, self.top)
    }
}

/// The ink of a page, as shapes and the places where they are drawn.
#[derive(Clone, Debug)]
pub struct Mask {
    pub(super) size: Size,
    pub(super) dictionary: Option<Arc<Dictionary>>,
    /// The number of shapes in the dictionary. The page's own are numbered after them.
    pub(super) inherited: usize,
    pub(super) shapes: Shapes,
    pub(super) placements: Vec<Placement>,
}

impl Mask {
    /// Decodes the payload of an `Sjbz` chunk, with the dictionary that the page includes, if any.
    pub fn decode(data: &[u8], dictionary: Option<Arc<Dictionary>>, limits: &Limits) -> Result<Self> {
        Self::decode_within(data, dictionary, CURRENT_VERSION, &mut Budget::new(limits, None))
    }

    /// `version` is that of the page's `INFO` chunk.
    pub(crate) fn decode_within(
        data: &[u8],
        dictionary: Option<Arc<Dictionary>>,
        version: u16,
        budget: &mut Budget,
    ) -> Result<Self> {
        read(data, Role::Page(version), dictionary, budget)
    }

    pub(super) fn blank(size: Size) -> Self {
        Self { size, dictionary: None, inherited: 0, shapes: Shapes::default(), placements: Vec::new() }
    }

    pub(super) fn inherit(&mut self, dictionary: Option<Arc<Dictionary>>) {
        self.inherited = dictionary.as_ref().map_or(0, |dictionary| dictionary.shape_count());
        self.dictionary = dictionary;
    }

    /// Cuts a picture into the tiles that an `FGbz` chunk colours when the mask is an `Smmr` chunk.
    pub(crate) fn from_bitmap_tiles(bitmap: &Bitmap, budget: &mut Budget) -> Result<Self> {
        let side = (bitmap.width() / 17).max(bitmap.height() / 22).clamp(64, 500);
        let mut mask = Self::blank(bitmap.size());
        for top in (0..bitmap.height()).step_by(side as usize) {
            for left in (0..bitmap.width()).step_by(side as usize) {
                let (width, height) = (side.min(bitmap.width() - left), side.min(bitmap.height() - top));
                let (shape, left, top) = (mask.shapes.len() as u32, left as i32, top as i32);
                let tile = Rect::from_xywh(left, top, width, height);
                if cut(bitmap, tile).any(|word| word != 0) {
                    mask.push_cut(bitmap, tile, budget)?;
                    mask.placements.push(Placement { shape, left, top });
                }
            }
        }
        Ok(mask)
    }

    fn push_cut(&mut self, bitmap: &Bitmap, area: Rect, budget: &mut Budget) -> Result<()> {
        self.shapes.push(area.size(), None, budget, |_, words, budget| {
            words.iter_mut().zip(cut(bitmap, area)).for_each(|(word, pixels)| *word = pixels);
            budget.poll()
        })
    }

    #[cfg(test)]
    pub(crate) fn from_parts(size: Size, shapes: &[Bitmap], placements: Vec<Placement>) -> Self {
        let mut mask = Self { placements, ..Self::blank(size) };
        for shape in shapes {
            mask.push_cut(shape, shape.size().into(), &mut Budget::default()).unwrap();
        }
        mask
    }

    /// The size of the page before its rotation.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The number of shapes: those of the dictionary, then the page's own.
    pub fn shape_count(&self) -> usize {
        self.inherited + self.shapes.len()
    }

    /// The shape with that index, if there is one.
    pub fn shape(&self, index: usize) -> Option<Shape<'_>> {
        (index < self.shape_count()).then(|| self.shape_at(index as u32))
    }

    /// The shape of a placement, or any other that is known to exist.
    #[inline]
    pub(crate) fn shape_at(&self, index: u32) -> Shape<'_> {
        match &self.dictionary {
            Some(dictionary) if (index as usize) < self.inherited => dictionary.shapes.get(index as usize),
            _ => self.shapes.get(index as usize - self.inherited),
        }
    }

    /// Every use of a shape, in the order of the stream.
    pub fn placements(&self) -> &[Placement] {
        &self.placements
    }

    /// Draws the page before its rotation.
    pub fn to_bitmap(&self) -> Bitmap {
        let mut page = Bitmap::new(self.size);
        for placement in &self.placements {
            self.shape_at(placement.shape).bits().draw(&mut page, placement.position());
        }
        page
    }

    /// The dictionary, if the page asked for one.
    pub(crate) fn dictionary(&self) -> Option<&Arc<Dictionary>> {
        self.dictionary.as_ref()
    }

    /// Without the dictionary's.
    pub(crate) fn memory(&self) -> usize {
        self.shapes.memory() + self.placements.capacity() * size_of::<Placement>()
    }
}

/// Whether the payload of an `Sjbz` chunk asks for shapes from a dictionary.
pub(crate) fn needs_dictionary(data: &[u8]) -> bool {
    Stream::new(Reader::new(data), Role::Page(CURRENT_VERSION), None).asks_for_dictionary()
}

fn read(data: &[u8], role: Role, dictionary: Option<Arc<Dictionary>>, budget: &mut Budget) -> Result<Mask> {
    let mut stream = Stream::new(Reader::new(data), role, dictionary);
    while stream.code(&Record::default(), budget)? != Kind::End {}
    Ok(stream.mask)
}

/// The pixels of `area`, which lies within the picture, as the words of a shape.
pub(super) fn cut(bitmap: &Bitmap, area: Rect) -> impl Iterator<Item = u64> {
    (area.top..area.bottom).flat_map(move |y| {
        let row = bitmap.row(y as u32);
        (area.left as usize..area.right as usize).step_by(64).map(move |x| {
            let rest = &row[x / 8..];
            let near_end = || std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0));
            let bytes = rest.first_chunk().copied().unwrap_or_else(near_end);
            let spare = 64usize.saturating_sub(area.right as usize - x);
            (u128::from_be_bytes(bytes) << (x % 8) >> 64) as u64 >> spare << spare
        })
    })
}
