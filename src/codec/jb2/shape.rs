//! Small bitmaps in packed words, and the arena that holds those of one chunk.

use crate::error::Result;
use crate::geometry::{Point, Rect, Size};
use crate::limits::Budget;
use crate::raster::Bitmap;

/// Rows of words, the top row first and the leftmost pixel in the top bit. Spare bits are 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bits<'a> {
    pub(crate) size: Size,
    pub(crate) words: &'a [u64],
}

/// The words in a row of that many pixels.
#[inline(always)]
pub(super) fn stride(width: u32) -> usize {
    width.div_ceil(64) as usize
}

/// The 64 pixels of `row` from column `x` on. Everything outside it is paper.
#[inline(always)]
pub(crate) fn window(row: &[u64], x: i32) -> u64 {
    window_after(row, 0, x)
}

/// As [`window`], with `x` counted from the start of a word.
#[inline(always)]
pub(super) fn window_after(row: &[u64], index: usize, x: i32) -> u64 {
    let first = index.wrapping_add_signed(x as isize >> 6);
    let word = |index: usize| row.get(index).copied().unwrap_or(0);
    word(first) << (x & 63) | word(first.wrapping_add(1)) >> 1 >> (!x & 63)
}

impl<'a> Bits<'a> {
    /// Empty above and below the bitmap.
    #[inline(always)]
    pub(crate) fn row(self, y: i32) -> &'a [u64] {
        let stride = stride(self.size.width);
        if (y as u32) < self.size.height { &self.words[y as usize * stride..][..stride] } else { &[] }
    }

    /// The smallest rectangle around the ink. Without ink, it is the lower left corner.
    pub(super) fn ink_box(self) -> Rect {
        let (stride, height) = (stride(self.size.width), self.size.height as i32);
        let inked = |word: &u64| *word != 0;
        let (Some(first), Some(last)) = (self.words.iter().position(inked), self.words.iter().rposition(inked)) else {
            return Rect::from_edges(0, height, 0, height);
        };
        if let 1 = stride {
            let all = self.words.iter().fold(0, |all, word| all | word);
            let (left, right) = (all.leading_zeros() as i32, 64 - all.trailing_zeros() as i32);
            return Rect::from_edges(left, first as i32, right, last as i32 + 1);
        }
        let column = |index: usize| {
            let all = self.words[index..].iter().step_by(stride).fold(0, |all, word| all | word);
            (all != 0).then_some((64 * index as i32, all))
        };
        let left = (0..stride).find_map(column).map_or(0, |(x, all)| x + all.leading_zeros() as i32);
        let right = (0..stride).rev().find_map(column).map_or(0, |(x, all)| x + 64 - all.trailing_zeros() as i32);
        Rect::from_edges(left, (first / stride) as i32, right, (last / stride) as i32 + 1)
    }

    /// Adds the ink to `page`, with the top left pixel at `at`, and clips it.
    pub(crate) fn draw(self, page: &mut Bitmap, at: Point) {
        let whole = Rect::from_xywh(at.x, at.y, self.size.width, self.size.height);
        let Some(seen) = whole.intersection(page.size().into()) else { return };
        let bytes = seen.left as usize / 8..(seen.right as usize).div_ceil(8);
        let last_byte = 0xFF << (seen.right.wrapping_neg() & 7);
        for y in seen.top..seen.bottom {
            let (source, target) = (self.row(y - at.y), &mut page.row_mut(y as u32)[bytes.clone()]);
            let kept = target[target.len() - 1];
            for (chunk, x) in target.chunks_mut(8).zip((8 * bytes.start as i32 - at.x..).step_by(64)) {
                chunk.iter_mut().zip(window(source, x).to_be_bytes()).for_each(|(byte, ink)| *byte |= ink);
            }
            target[target.len() - 1] &= last_byte | kept;
        }
    }
}

/// One bitmap of a [`Mask`](super::Mask) or a [`Dictionary`](super::Dictionary), such as a letter.
#[derive(Clone, Copy, Debug)]
pub struct Shape<'a> {
    entry: &'a ShapeEntry,
    arena: &'a [u64],
}

impl<'a> Shape<'a> {
    /// The size as it was coded, with any blank margins.
    #[inline]
    pub fn size(&self) -> Size {
        Size::new(self.entry.width.into(), self.entry.height.into())
    }

    /// The smallest rectangle around the ink. It is empty if there is none.
    #[inline]
    pub fn ink_box(&self) -> Rect {
        let [left, top, right, bottom] = self.entry.ink.map(i32::from);
        Rect::from_edges(left, top, right, bottom)
    }

    /// The index of the earlier shape that this one was coded as a refinement of.
    pub fn reference(&self) -> Option<usize> {
        self.entry.reference.map(|index| index as usize)
    }

    /// A copy of the pixels.
    pub fn to_bitmap(&self) -> Bitmap {
        let mut bitmap = Bitmap::new(self.size());
        self.bits().draw(&mut bitmap, Point::default());
        bitmap
    }

    /// `width.div_ceil(64)` words a row, laid out as in [`Bits`].
    #[inline]
    pub(crate) fn words(&self) -> &'a [u64] {
        &self.arena[self.entry.start..][..stride(self.size().width) * usize::from(self.entry.height)]
    }

    #[inline]
    pub(crate) fn bits(&self) -> Bits<'a> {
        Bits { size: self.size(), words: self.words() }
    }
}

#[derive(Clone, Debug)]
struct ShapeEntry {
    start: usize,
    width: u16,
    height: u16,
    ink: [u16; 4],
    reference: Option<u32>,
}

/// Shapes in one allocation.
#[derive(Clone, Debug, Default)]
pub(super) struct Shapes {
    entries: Vec<ShapeEntry>,
    arena: Vec<u64>,
}

/// The shapes that came before the one being filled in.
#[derive(Clone, Copy)]
pub(super) struct Earlier<'a> {
    entries: &'a [ShapeEntry],
    arena: &'a [u64],
}

impl<'a> Earlier<'a> {
    #[inline]
    pub(super) fn get(self, index: usize) -> Shape<'a> {
        Shape { entry: &self.entries[index], arena: self.arena }
    }
}

impl Shapes {
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Shape<'_> {
        Shape { entry: &self.entries[index], arena: &self.arena }
    }

    /// Appends a shape with sides below 2^16, whose blank words `fill` writes.
    pub(super) fn push(
        &mut self,
        size: Size,
        reference: Option<u32>,
        budget: &mut Budget,
        fill: impl FnOnce(Earlier<'_>, &mut [u64], &Budget) -> Result<()>,
    ) -> Result<()> {
        let (start, length) = (self.arena.len(), stride(size.width) * size.height as usize);
        budget.charge_bytes((8 * length + size_of::<ShapeEntry>()) as u64)?;
        self.arena.resize(start + length, 0);
        let (arena, words) = self.arena.split_at_mut(start);
        fill(Earlier { entries: &self.entries, arena }, words, budget)?;
        let ink = Bits { size, words }.ink_box();
        let ink = [ink.left, ink.top, ink.right, ink.bottom].map(|edge| edge as u16);
        self.entries.push(ShapeEntry { start, width: size.width as u16, height: size.height as u16, ink, reference });
        Ok(())
    }

    pub(super) fn memory(&self) -> usize {
        self.entries.capacity() * size_of::<ShapeEntry>() + self.arena.capacity() * size_of::<u64>()
    }
}
