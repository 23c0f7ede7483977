//! The groups in which DjVuLibre adds up the colours of a palette's shapes.

use std::collections::HashMap;

/// What batching needs to know of a placement.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) index: u32,
    pub(super) left: i32,
    pub(super) color: u16,
}

/// Calls `assign` with each member's index and the number of its batch.
///
/// Of the members that have no batch yet, take the longest initial run whose left edges never
/// decrease; those in it that have the colour of the first are the next batch. Taking members out
/// can only lengthen the run, so each joins it once and the whole takes linear time.
pub(super) fn form_batches(members: &[Member], mut assign: impl FnMut(u32, u32)) {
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
