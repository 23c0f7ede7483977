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
}

impl<'a> Glyph<'a> {
    /// One pixel.
    pub(super) const DOT: Self =
        Self { bits: Bits { size: Size::new(1, 1), words: &[1 << 63] }, ink: Rect::from_edges(0, 0, 1, 1) };

    pub(super) fn new(shape: Shape<'a>) -> Self {
        Self { bits: shape.bits(), ink: shape.ink_box() }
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

/// The ink box of a shape whose top left pixel is at `position`.
pub(super) fn ink_at(shape: Shape<'_>, position: Point) -> Rect {
    let ink = shape.ink_box();
    Rect::from_xywh(position.x + ink.left, position.y + ink.top, ink.width(), ink.height())
}

/// The shape that shape `index` was refined from, if that has ink. It has a lower index.
pub(super) fn reference(shapes: &[Shape<'_>], index: usize) -> Option<usize> {
    shapes[index].reference().filter(|&reference| !shapes[reference].ink_box().is_empty())
}
