//! The owned bitmaps that the encoder cuts, joins and compares.

use std::ops::Range;
use std::sync::Arc;

use crate::codec::jb2::shape::{Bits, stride, window};
use crate::geometry::{Point, Rect, Size};

/// Laid out as [`Bits`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Block {
    pub(super) size: Size,
    pub(super) words: Vec<u64>,
}

/// A block, without blank margins, and where its top left pixel lies on the page.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Mark {
    pub(super) block: Arc<Block>,
    pub(super) at: Point,
}

impl Mark {
    pub(super) fn bounds(&self) -> Rect {
        self.block.bounds_at(self.at)
    }

    /// Whether a pixel is ink in both. It takes time by the size of `other`.
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        other.block.shared_ink(&self.block, Point::new(other.at.x - self.at.x, other.at.y - self.at.y)) > 0
    }
}

impl Block {
    pub(super) fn blank(size: Size) -> Self {
        Self { size, words: vec![0; stride(size.width) * size.height as usize] }
    }

    /// The memory of a block of that size.
    pub(super) fn bytes(size: Size) -> u64 {
        stride(size.width) as u64 * u64::from(size.height) * 8
    }

    /// A copy of `area`, which may reach outside the source.
    pub(super) fn cut(source: Bits<'_>, area: Rect) -> Self {
        let mut block = Self::blank(area.size());
        let spare = area.width().wrapping_neg() % 64;
        for (row, y) in block.words.chunks_exact_mut(stride(area.width()).max(1)).zip(area.top..) {
            for (word, x) in row.iter_mut().zip((area.left..).step_by(64)) {
                *word = window(source.row(y), x);
            }
            row[row.len() - 1] &= u64::MAX << spare;
        }
        block
    }

    #[inline(always)]
    pub(super) fn bits(&self) -> Bits<'_> {
        Bits { size: self.size, words: &self.words }
    }

    pub(super) fn bounds_at(&self, at: Point) -> Rect {
        Rect::from_xywh(at.x, at.y, self.size.width, self.size.height)
    }

    pub(super) fn inverted(&self) -> Self {
        let words: Vec<u64> = self.words.iter().map(|word| !word).collect();
        Self::cut(Bits { size: self.size, words: &words }, self.size.into())
    }

    pub(super) fn ink(&self) -> u32 {
        self.words.iter().map(|word| word.count_ones()).sum()
    }

    /// Everything outside is paper.
    #[inline]
    pub(super) fn get(&self, x: i32, y: i32) -> bool {
        window(self.bits().row(y), x) >> 63 != 0
    }

    #[inline]
    pub(super) fn flip(&mut self, x: i32, y: i32) {
        self.words[y as usize * stride(self.size.width) + x as usize / 64] ^= 1 << (!x & 63);
    }

    /// Inks a run of pixels, which must not be empty.
    #[inline]
    pub(super) fn fill(&mut self, y: u32, run: Range<u32>) {
        let (row, last) = (y as usize * stride(self.size.width), run.end - 1);
        let (head, tail) = (u64::MAX >> (run.start % 64), u64::MAX << (63 - last % 64));
        match &mut self.words[row + run.start as usize / 64..=row + last as usize / 64] {
            [start, middle @ .., end] => {
                *start |= head;
                middle.fill(u64::MAX);
                *end |= tail;
            }
            only => only[0] |= head & tail,
        }
    }

    /// Adds the ink of `other`, which must fit.
    pub(super) fn add(&mut self, other: &Self, at: Point) {
        for y in 0..other.size.height as i32 {
            for_each_run(other.bits().row(y), |run| {
                self.fill((y + at.y) as u32, run.start + at.x as u32..run.end + at.x as u32);
            });
        }
    }

    /// The pixels that are ink in both, when our top left one lies on `origin` of `base`.
    #[inline(always)]
    pub(super) fn shared_ink(&self, base: &Self, origin: Point) -> u32 {
        if self.size.width.max(base.size.width) <= 64 && origin.x.abs() < 64 {
            let ours = self.words.get((-origin.y).max(0) as usize..).unwrap_or_default();
            let theirs = base.words.get(origin.y.max(0) as usize..).unwrap_or_default();
            let (left, right) = (origin.x.max(0), (-origin.x).max(0));
            return ours.iter().zip(theirs).map(|(a, b)| (a & b << left >> right).count_ones()).sum();
        }
        let mut shared = 0;
        for y in 0..self.size.height as i32 {
            let under = base.bits().row(y + origin.y);
            for (word, x) in self.bits().row(y).iter().zip((origin.x..).step_by(64)) {
                shared += (word & window(under, x)).count_ones();
            }
        }
        shared
    }

    /// Visits the ink in reading order.
    #[inline(always)]
    pub(super) fn for_each_pixel(&self, mut visit: impl FnMut(i32, i32)) {
        for y in 0..self.size.height as i32 {
            for (&word, x) in self.bits().row(y).iter().zip((0..).step_by(64)) {
                ones(word).for_each(|bit| visit(x + bit as i32, y));
            }
        }
    }
}

/// The columns of a word's ink, from the left.
#[inline(always)]
pub(super) fn ones(word: u64) -> impl Iterator<Item = u32> {
    let mut rest = word.reverse_bits();
    std::iter::from_fn(move || {
        let column = (rest != 0).then(|| rest.trailing_zeros());
        rest &= rest.wrapping_sub(1);
        column
    })
}

/// Visits the runs of ink in a row, from the left.
#[inline(always)]
pub(super) fn for_each_run(row: &[u64], mut visit: impl FnMut(Range<u32>)) {
    let (mut start, mut before) = (None, 0);
    for (&word, x) in row.iter().chain(&[0]).zip((0..).step_by(64)) {
        let changes = word ^ (word >> 1 | before << 63);
        before = word;
        if changes == 0 {
            continue;
        }
        for column in ones(changes) {
            match start.take() {
                Some(start) => visit(start..x + column),
                None => start = Some(x + column),
            }
        }
    }
}
