//! The groups in which DjVuLibre adds up the colours of a palette's shapes.

use std::borrow::Cow;
use std::collections::HashMap;

use super::stencil::bounds;
use crate::codec::jb2::{Mask, OVERHANG};
use crate::format::palette::Palette;
use crate::geometry::Size;

/// A palette with an index for each placement of a mask.
pub(crate) struct Coloring {
    pub(crate) palette: Palette,
    batches: Vec<u32>,
    /// The lower left corners of the placements that start close to the top or the right edge.
    borderline: Vec<(i32, i32)>,
}

impl Coloring {
    pub(crate) fn new(mask: &Mask, palette: Palette) -> Self {
        let is_near = |position: i32, edge: u32| position.abs_diff(edge as i32) <= OVERHANG as u32;
        let Size { width, height } = mask.size();
        let borderline = corners(mask).filter(|&(x, y)| is_near(x, width) || is_near(y, height)).collect();
        Self { batches: batches(mask, &palette, mask.size()), palette, borderline }
    }

    pub(crate) fn memory(&self) -> usize {
        let Palette { colors, indices } = &self.palette;
        size_of_val(&**colors) + size_of_val(&**indices) + size_of_val(&*self.batches) + size_of_val(&*self.borderline)
    }

    /// Each placement's batch. Only those that start within `reach`, the pixels that the whole
    /// picture's cells cover, take part, and that differs a little from one subsample to another.
    pub(super) fn batches_within(&self, mask: &Mask, reach: Size) -> Cow<'_, [u32]> {
        if self.borderline.iter().all(|&corner| takes_part(corner, reach) == takes_part(corner, mask.size())) {
            return Cow::Borrowed(&self.batches);
        }
        Cow::Owned(batches(mask, &self.palette, reach))
    }
}

/// The lower left corner of each placement, measured from that of the page.
fn corners(mask: &Mask) -> impl Iterator<Item = (i32, i32)> {
    mask.placements()
        .iter()
        .map(|placement| (placement.left, mask.size().height as i32 - bounds(mask, placement).bottom))
}

fn takes_part((x, y): (i32, i32), reach: Size) -> bool {
    x <= reach.width as i32 && y <= reach.height as i32
}

fn batches(mask: &Mask, palette: &Palette, reach: Size) -> Vec<u32> {
    let all = (0..).zip(corners(mask)).zip(&palette.indices);
    let members = all.filter(|&((_, corner), _)| takes_part(corner, reach));
    let members: Vec<_> = members.map(|((index, (left, _)), &color)| Member { index, left, color }).collect();
    let mut batches = vec![0; palette.indices.len()];
    form_batches(&members, |index, batch| batches[index as usize] = batch);
    batches
}

/// What batching needs to know of a placement.
#[derive(Clone, Copy)]
struct Member {
    index: u32,
    left: i32,
    color: u16,
}

/// Calls `assign` with each member's index and the number of its batch.
///
/// Of the members that have no batch yet, take the longest initial run whose left edges never
/// decrease; those in it that have the colour of the first are the next batch. Taking members out
/// can only lengthen the run, so each joins it once and the whole takes linear time.
fn form_batches(members: &[Member], mut assign: impl FnMut(u32, u32)) {
    let mut is_batched = vec![false; members.len()];
    let mut run: Vec<usize> = Vec::new();
    let mut run_by_color: HashMap<u16, Vec<usize>> = HashMap::new();
    let (mut run_end, mut batch) = (0, 0);
    for first in 0..members.len() {
        if is_batched[first] {
            continue;
        }
        while run.pop_if(|last| is_batched[*last]).is_some() {}
        while let Some(next) = members.get(run_end)
            && run.last().is_none_or(|&last| members[last].left <= next.left)
        {
            run.push(run_end);
            run_by_color.entry(next.color).or_default().push(run_end);
            run_end += 1;
        }
        for member in run_by_color.entry(members[first].color).or_default().drain(..) {
            is_batched[member] = true;
            assign(members[member].index, batch);
        }
        batch += 1;
    }
}
