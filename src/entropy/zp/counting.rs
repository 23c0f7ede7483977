//! A count of the decisions that the codecs read, for `benches/floor.rs`. It is no part of the API.

use std::cell::Cell;

thread_local! {
    static COUNTS: Cell<(u64, u64)> = const { Cell::new((0, 0)) };
}

pub(super) fn count(singly: u32, in_runs: u32) {
    let (all_singly, all_in_runs) = COUNTS.get();
    COUNTS.set((all_singly + u64::from(singly), all_in_runs + u64::from(in_runs)));
}

/// This thread's decisions since the last call: those taken singly, and those taken in runs.
pub fn take_counts() -> (u64, u64) {
    COUNTS.take()
}
