//! The pixels of one bitmap, each coded in the context of its neighbours.
//!
//! A row is coded in spans short enough for each neighbouring row to fit one register.

use fearless_simd::dispatch;

use super::shape::{Bits, Shape, stride, window};
use crate::entropy::zp::{Coder, Estimate};
use crate::error::{Error, Result};
use crate::geometry::{Point, Rect, Size};
use crate::limits::Budget;

/// A span and two pixels on each side fill a word.
const SPAN: u32 = 60;

/// A bitmap that another is refined from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reference<'a> {
    bits: Bits<'a>,
    /// The pixel of the reference that lies under the top left pixel of the new bitmap.
    origin: Point,
}

impl<'a> Reference<'a> {
    /// Centres the ink of `shape` under a bitmap of that size. Of two middle rows or columns, the
    /// lower or left one counts.
    pub(super) fn centered(shape: Shape<'a>, size: Size) -> Self {
        let center = |area: Rect| {
            Point::new(area.left + ((area.right - area.left - 1) >> 1), area.top + ((area.bottom - area.top) >> 1))
        };
        let (old, new) = (center(shape.ink_box()), center(size.into()));
        Self { bits: shape.bits(), origin: Point::new(old.x - new.x, old.y - new.y) }
    }

    /// The pixels under row `y` of the new bitmap, from column `x` on.
    #[inline(always)]
    fn window(&self, x: i32, y: i32) -> u64 {
        window(self.bits.row(y + self.origin.y), x + self.origin.x)
    }
}

/// What has been learnt about pixels.
#[derive(Clone, Debug)]
pub(super) struct Pixels {
    direct: [Estimate; 1024],
    refined: [Estimate; 2048],
}

impl Pixels {
    pub(super) fn new() -> Box<Self> {
        Box::new(Self { direct: [Estimate::INITIAL; _], refined: [Estimate::INITIAL; _] })
    }

    /// Codes a bitmap of the size of `given`, whose words a reader ignores, into blank `words`.
    pub(super) fn code<C: Coder>(
        &mut self,
        coder: &mut C,
        given: Bits<'_>,
        reference: Option<Reference<'_>>,
        words: &mut [u64],
        budget: &Budget,
    ) -> Result<()> {
        if words.is_empty() {
            return Ok(());
        }
        // No vectors are used, but the better instruction sets also shift and count bits faster.
        dispatch!(crate::simd::level(), _simd => coder.hot(#[inline(always)] |coder| {
            let width = given.size.width;
            let stride = stride(width);
            for y in 0..given.size.height as i32 {
                let (done, rest) = words.split_at_mut(y as usize * stride);
                let done = Bits { size: Size::new(width, y as u32), words: done };
                let row = &mut rest[..stride];
                for x in (0..width as i32).step_by(SPAN as usize) {
                    let count = SPAN.min(width - x as u32);
                    let left = window(row, x - 64);
                    let wanted = if C::WRITES { window(given.row(y), x) } else { 0 };
                    let span = match &reference {
                        None => {
                            let around = [window(done.row(y - 2), x - 1), window(done.row(y - 1), x - 2)];
                            self.direct_span(coder, around, left, wanted, count)
                        }
                        Some(old) => {
                            let around = [window(done.row(y - 1), x - 1), old.window(x, y - 1), old.window(x - 1, y), old.window(x - 1, y + 1)];
                            self.refined_span(coder, around, left, wanted, count)
                        }
                    } << (64 - count);
                    row[x as usize / 64] |= span >> (x % 64);
                    if let Some(next) = row.get_mut(x as usize / 64 + 1) {
                        *next |= span << 1 << (63 - x % 64);
                    }
                }
                budget.poll()?;
                check_supply(coder)?;
            }
            Ok(())
        }))
    }

    #[inline(always)]
    fn direct_span(
        &mut self,
        coder: &mut impl Coder,
        around: [u64; 2],
        mut row: u64,
        mut wanted: u64,
        count: u32,
    ) -> u64 {
        let [mut far, mut near] = around;
        for _ in 0..count {
            let context = far >> 61 << 7 | near >> 59 << 2 | row & 3;
            row = row << 1 | u64::from(coder.code(&mut self.direct[context as usize], wanted >> 63 != 0));
            (far, near, wanted) = (far << 1, near << 1, wanted << 1);
        }
        row
    }

    #[inline(always)]
    fn refined_span(
        &mut self,
        coder: &mut impl Coder,
        mut around: [u64; 4],
        mut row: u64,
        mut wanted: u64,
        count: u32,
    ) -> u64 {
        for _ in 0..count {
            let [near, above, level, below] = around;
            let context = near >> 61 << 8 | above >> 63 << 7 | level >> 61 << 4 | below >> 61 << 1 | row & 1;
            row = row << 1 | u64::from(coder.code(&mut self.refined[context as usize], wanted >> 63 != 0));
            (around, wanted) = (around.map(|bits| bits << 1), wanted << 1);
        }
        row
    }
}

/// Fails if a reader has run out of data.
#[inline(always)]
pub(super) fn check_supply(coder: &impl Coder) -> Result<()> {
    if coder.is_exhausted() { Err(Error::damaged("the data is truncated or corrupt")) } else { Ok(()) }
}
