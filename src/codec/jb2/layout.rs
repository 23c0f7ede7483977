//! Positions, coded as steps along a line of text or on to the next line.

use super::numbers::{Field, Numbers};
use crate::entropy::zp::{Coder, Estimate};
use crate::geometry::Size;

/// The lower left pixel of a box, as the stream counts: from 1, and rows from the bottom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Corner {
    pub(super) left: i32,
    pub(super) bottom: i32,
}

/// What the next position is relative to. Sums wrap, since a stream may wander off without end.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    starts_line: Estimate,
    line_start: Corner,
    last_right: i32,
    last_bottoms: [i32; 3],
}

impl Layout {
    /// Goes to the top of a page.
    pub(super) fn start(&mut self, page: Size) {
        self.start_line(Corner { left: 0, bottom: page.height as i32 });
        self.last_right = 0;
    }

    fn start_line(&mut self, corner: Corner) {
        self.line_start = corner;
        self.last_bottoms = [corner.bottom; 3];
    }

    fn baseline(&self) -> i32 {
        let [a, b, c] = self.last_bottoms;
        c.clamp(a.min(b), a.max(b))
    }

    /// Codes the corner of a box of that size.
    pub(super) fn code(
        &mut self,
        coder: &mut impl Coder,
        numbers: &mut Numbers,
        size: Size,
        new_line: bool,
        given: Corner,
    ) -> Corner {
        let new_line = coder.code(&mut self.starts_line, new_line);
        let mut step =
            |field, from: i32, to: i32| from.wrapping_add(numbers.offset(coder, field, to.wrapping_sub(from)));
        let corner;
        if new_line {
            // The offset of a line's first box is that of its top row.
            let hanging = self.line_start.bottom.wrapping_sub(size.height as i32 - 1);
            let left = step(Field::NewLineColumn, self.line_start.left, given.left);
            corner = Corner { left, bottom: step(Field::NewLineRow, hanging, given.bottom) };
            self.start_line(corner);
        } else {
            let left = step(Field::SameLineColumn, self.last_right, given.left);
            corner = Corner { left, bottom: step(Field::SameLineRow, self.baseline(), given.bottom) };
            self.last_bottoms = [self.last_bottoms[1], self.last_bottoms[2], corner.bottom];
        }
        self.last_right = corner.left.wrapping_add(size.width as i32 - 1);
        corner
    }
}
