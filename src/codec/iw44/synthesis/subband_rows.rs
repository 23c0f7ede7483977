//! A subband's sparse coefficients as lines.

use super::line::{LEAD, Line, Window};
use crate::codec::iw44::band::Band;
use crate::codec::iw44::component::Component;
use crate::codec::iw44::layout::Subband;

/// Unpacks one row of blocks at a time.
pub(super) struct SubbandRows<'a> {
    band: &'a Band,
    subband: Subband,
    blocks_across: usize,
    window: Window,
    /// How many of the window's columns lie in the picture. Edge blocks have coefficients outside it.
    columns: usize,
    /// The row of blocks that `lines` hold.
    block_row: Option<usize>,
    lines: [Line; 16],
}

impl<'a> SubbandRows<'a> {
    pub(super) fn new(component: &'a Component, subband: Subband, window: Window, width: usize) -> Self {
        Self {
            band: &component.bands[subband.band],
            subband,
            blocks_across: component.grid.columns,
            window,
            columns: window.end().min(width).saturating_sub(window.start),
            block_row: None,
            lines: Default::default(),
        }
    }

    /// Moves a row into `line`. Each can be taken once.
    pub(super) fn take(&mut self, row: usize, line: &mut Line) {
        let side = self.subband.side;
        let block_row = row >> side.trailing_zeros();
        if self.block_row.replace(block_row) != Some(block_row) {
            self.lines[..side].iter_mut().for_each(Line::clear);
            match side {
                16 => self.unpack::<16>(block_row),
                8 => self.unpack::<4>(block_row),
                _ => self.unpack::<1>(block_row),
            }
        }
        std::mem::swap(line, &mut self.lines[row & (side - 1)]);
    }

    fn unpack<const N: usize>(&mut self, block_row: usize) {
        let Self { band, subband, window, columns, .. } = *self;
        let own = (u16::MAX >> (16 - (subband.side * subband.side).min(16))) << subband.first;
        for block_column in window.start / subband.side..window.end().div_ceil(subband.side) {
            let block = block_row * self.blocks_across + block_column;
            if band.is_untouched(block) {
                continue;
            }
            let masks = band.masks::<N>(block).map(|mask| if N == 1 { mask & own } else { mask });
            band.visit(block, masks, |index, value| {
                let (column, row) = subband.position(index - subband.first);
                let column = (block_column * subband.side + column).wrapping_sub(window.start);
                if column < columns {
                    self.lines[row].dense(window)[LEAD + column] = value;
                }
            });
        }
    }
}
