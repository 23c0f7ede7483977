//! A mask with its placements sorted into bands of rows, so that a region finds its own.

use std::ops::Range;

use crate::codec::jb2::{Mask, OVERHANG, Placement};
use crate::error::Result;
use crate::geometry::Rect;
use crate::limits::Budget;

pub(super) const BAND_ROWS: i32 = 32;

pub(crate) struct Stencil {
    pub(crate) mask: Mask,
    /// For each band, where its placements start in `members`; and then the end of the last.
    starts: Vec<usize>,
    members: Vec<u32>,
}

impl Stencil {
    pub(crate) fn new(mask: Mask, budget: &mut Budget) -> Result<Self> {
        let reach = Rect::from_edges(0, -OVERHANG, mask.size().width as i32 + OVERHANG, mask.size().height as i32);
        let bands = |placement| bounds(&mask, placement).intersection(reach).map_or(0..0, bands_of);
        let mut starts = vec![0; bands_of(reach).end + 1];
        mask.placements().iter().flat_map(bands).for_each(|band| starts[band] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        budget.charge_bytes(total as u64 * size_of::<u32>() as u64)?;
        let mut members = vec![0; total];
        for (index, placement) in mask.placements().iter().enumerate().rev() {
            for band in bands(placement) {
                starts[band] -= 1;
                members[starts[band]] = index as u32;
            }
        }
        Ok(Self { mask, starts, members })
    }

    pub(crate) fn memory(&self) -> usize {
        self.mask.memory() + size_of_val(&*self.starts) + size_of_val(&*self.members)
    }

    pub(crate) fn bounds(&self, placement: &Placement) -> Rect {
        bounds(&self.mask, placement)
    }

    /// Visits the placements whose boxes meet `area`, each once.
    #[inline(always)]
    pub(super) fn for_each_meeting<'a>(&'a self, area: Rect, mut visit: impl FnMut(Placed<'a>)) {
        let bands = bands_of(area);
        for band in bands.clone() {
            for &index in &self.members[self.starts[band]..self.starts[band + 1]] {
                let placement = &self.mask.placements()[index as usize];
                if placement.left >= area.right || (band > bands.start && band_of(placement.top.max(-OVERHANG)) < band)
                {
                    continue;
                }
                let shape = self.mask.shape_at(placement.shape);
                let bounds = Rect::from_xywh(placement.left, placement.top, shape.size().width, shape.size().height);
                if let Some(visible) = bounds.intersection(area) {
                    visit(Placed { index, words: shape.words(), visible, bounds });
                }
            }
        }
    }
}

/// A shape on the page.
pub(super) struct Placed<'a> {
    pub(super) index: u32,
    words: &'a [u64],
    bounds: Rect,
    pub(super) visible: Rect,
}

impl Placed<'_> {
    /// The visible part as strips 64 pixels wide. Each is the page position of its top left pixel
    /// and a word for each row; it may reach past the left and the right of what is visible.
    #[inline(always)]
    pub(super) fn strips(&self) -> impl Iterator<Item = (i32, i32, impl ExactSizeIterator<Item = u64> + Clone)> {
        let (bounds, visible) = (self.bounds, self.visible);
        let stride = bounds.width().div_ceil(64) as usize;
        let rows = &self.words[(visible.top - bounds.top) as usize * stride..][..visible.height() as usize * stride];
        let columns = (visible.left - bounds.left) as usize / 64..((visible.right - bounds.left) as usize).div_ceil(64);
        columns.map(move |column| {
            (
                bounds.left + 64 * column as i32,
                visible.top,
                (0..visible.height() as usize).map(move |y| rows[y * stride + column]),
            )
        })
    }
}

pub(super) fn bounds(mask: &Mask, placement: &Placement) -> Rect {
    let size = mask.shape_at(placement.shape).size();
    Rect::from_xywh(placement.left, placement.top, size.width, size.height)
}

fn band_of(y: i32) -> usize {
    ((y + OVERHANG) / BAND_ROWS) as usize
}

fn bands_of(area: Rect) -> Range<usize> {
    band_of(area.top)..band_of(area.bottom - 1) + 1
}

/// The first row of the band after the one that holds row `y`.
pub(super) fn next_band(y: i32) -> i32 {
    (band_of(y) as i32 + 1) * BAND_ROWS - OVERHANG
}
