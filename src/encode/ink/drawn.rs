//! Pure black on pure white beside pictures, as programs that clean scans write it.

use super::paint;
use crate::encode::pixels::{Blobs, Plane, Run};

/// The blobs of pure black that touch only pure white, if they are most of the ink that was `found`.
pub(super) fn find(luma: &Plane, found: &Plane) -> Option<Plane> {
    let count = |plane: &Plane| plane.values.iter().map(|&value| u64::from(value)).sum::<u64>();
    let (mut black, found) = (luma.map(|level| u8::from(level == 0)), count(found));
    if 2 * count(&black) <= found {
        return None;
    }
    let is_crisp = |run: &Run| {
        let columns = run.columns().start.saturating_sub(1)..(run.columns().end + 1).min(luma.width);
        let rows = run.y().saturating_sub(1)..(run.y() + 2).min(luma.height);
        rows.flat_map(|y| &luma.row(y)[columns.clone()]).all(|level| matches!(level, 0 | 255))
    };
    for runs in Blobs::find(&black).iter().filter(|runs| !runs.iter().all(is_crisp)) {
        paint(&mut black, runs, 0);
    }
    (2 * count(&black) > found).then_some(black)
}
