//! How many threads to use. `RAYON_NUM_THREADS` sets that; the default is one for each core.

/// Each thread reserves addresses for its stack and for an arena of the allocator.
const ADDRESS_BYTES_PER_THREAD: usize = 512 << 20;

/// Servers such as MediaWiki run these commands under `ulimit -v`, which many idle threads would use up.
pub fn fit_address_space() {
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let limit = limits.lines().find_map(|line| line.strip_prefix("Max address space")?.split_whitespace().next());
    if let Some(bytes) = limit.and_then(|limit| limit.parse::<usize>().ok())
        && let most = (bytes / ADDRESS_BYTES_PER_THREAD).max(1)
        && std::thread::available_parallelism().is_ok_and(|cores| cores.get() > most)
    {
        // It fails only if there is a pool already.
        let _ = rayon::ThreadPoolBuilder::new().num_threads(most).use_current_thread().build_global();
    }
}
