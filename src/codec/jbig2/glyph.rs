//! Shapes as JBIG2 sees them: without their blank margins.

use crate::codec::jb2::{Bits, Shape, window};
use crate::geometry::{Point, Rect, Size};

/// What an unusual offset costs to code, in differing pixels.
const COST_OF_MOVING: u64 = 4;

/// The ink box of a shape. Coordinates count from its top left corner.
#[derive(Clone, Copy)]
pub(super) struct Glyph<'a> {
    bits: Bits<'a>,
    ink: Rect,
    /// The glyph that it was refined from, if that has ink. It has a lower index.
    pub(super) reference: Option<usize>,
}

impl<'a> Glyph<'a> {
    /// One pixel.
    pub(super) const DOT: Self = Self {
        bits: Bits { size: Size::new(1, 1), words: &[1 << 63] },
        ink: Rect::from_edges(0, 0, 1, 1),
        reference: None,
    };

    pub(super) fn is_blank(&self) -> bool {
        self.ink.is_empty()
    }

    pub(super) fn area(&self) -> u64 {
        self.ink.size().area()
    }

    /// Where it lies if its shape's top left pixel is at `position`.
    pub(super) fn at(&self, position: Point) -> Rect {
        self.ink.translated(position.x, position.y)
    }

    /// The same for glyphs with the same pixels.
    pub(super) fn key(&self) -> Vec<u64> {
        let words = (0..self.height()).flat_map(|y| (0..self.width()).step_by(64).map(move |x| self.window(x, y)));
        words.chain([self.width() as u64]).collect()
    }

    pub(super) fn width(&self) -> i32 {
        self.ink.right - self.ink.left
    }

    pub(super) fn height(&self) -> i32 {
        self.ink.bottom - self.ink.top
    }

    /// The 64 pixels of row `y` from column `x` on, the first in the top bit.
    #[inline(always)]
    pub(super) fn window(&self, x: i32, y: i32) -> u64 {
        window(self.bits.row(y + self.ink.top), x + self.ink.left)
    }

    /// Where to lay the top left corner of `reference`. JB2 centres it on the whole shape; JBIG2
    /// may move it, which pays if clearly fewer pixels differ.
    pub(super) fn align(&self, reference: &Self) -> Point {
        let (width, height) = (self.bits.size.width as i32, self.bits.size.height as i32);
        let x = (width - 1) / 2 - (reference.width() - 1) / 2 - self.ink.left;
        let y = height / 2 - reference.height() / 2 - self.ink.top;
        let cost = |(right, down): (i32, i32)| {
            let differences = self.differences(reference, Point::new(x + right, y + down));
            differences + if (right, down) == (0, 0) { 0 } else { COST_OF_MOVING }
        };
        let moves = [(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)];
        let is_safe = |&(right, down): &(i32, i32)| !self.trips_browsers(reference, Point::new(x + right, y + down));
        let (right, down) = moves.into_iter().filter(is_safe).min_by_key(|&step| cost(step)).unwrap_or_default();
        Point::new(x + right, y + down)
    }

    /// The decoder of PDFium and pdf.js has a fast path for a reference that spans the same columns. If
    /// that is moved by its height or more, it takes wrong contexts, and the rest of the page is lost.
    pub(super) fn trips_browsers(&self, reference: &Self, at: Point) -> bool {
        at.x == 0 && self.width() == reference.width() && at.y.abs() >= reference.height()
    }

    fn differences(&self, reference: &Self, at: Point) -> u64 {
        let columns = (-1..=self.width()).step_by(64);
        let cells = columns.flat_map(|x| (-1..=self.height()).map(move |y| (x, y)));
        cells.map(|(x, y)| u64::from((self.window(x, y) ^ reference.window(x - at.x, y - at.y)).count_ones())).sum()
    }
}

/// Of all the shapes that `shape` gives, from index 0 on.
pub(super) fn glyphs<'a>(shape: impl Fn(usize) -> Option<Shape<'a>>) -> Vec<Glyph<'a>> {
    let mut glyphs: Vec<Glyph<'a>> = Vec::new();
    while let Some(shape) = shape(glyphs.len()) {
        let reference = shape.reference().filter(|&reference| !glyphs[reference].is_blank());
        glyphs.push(Glyph { bits: shape.bits(), ink: shape.ink_box(), reference });
    }
    glyphs
}
