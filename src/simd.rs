//! The instruction set that vector kernels are dispatched to.

use fearless_simd::Level;

/// The best level of this processor, or the one that a test has chosen for this thread.
#[inline]
pub(crate) fn level() -> Level {
    #[cfg(test)]
    if let Some(level) = CHOSEN.get() {
        return level;
    }
    Level::new()
}

#[cfg(test)]
thread_local! {
    static CHOSEN: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
}

/// Runs `test` once on each instruction set that this processor has.
#[cfg(test)]
pub(crate) fn for_each_level(mut test: impl FnMut()) {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let lower = [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let lower: [Option<Level>; 0] = [];
    for level in lower.into_iter().flatten().chain([Level::baseline(), best]) {
        CHOSEN.set(Some(level));
        test();
    }
    CHOSEN.set(None);
}
