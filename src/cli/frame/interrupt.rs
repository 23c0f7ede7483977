//! Leaving no temporary file when the run is ended by Ctrl-C, `kill` or a closed terminal.
//!
//! Signals belong to the process, and so does this state.

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, Once, PoisonError, RwLock};
use std::{fs, thread};

use super::global::thread_pool;
use super::{Result, lock};
use crate::CancelToken;

static INTERRUPTED: LazyLock<CancelToken> = LazyLock::new(CancelToken::new);
/// Read while files are made or moved, and written in order to end.
static FILE_WORK: RwLock<()> = RwLock::new(());
static TEMPORARY_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Puts off the end of the process until `work` is over. Its token tells it to hurry. Calls must not nest.
pub fn undisturbed<T>(work: impl FnOnce(&CancelToken) -> T) -> T {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(listen);
    let working = FILE_WORK.read().unwrap_or_else(PoisonError::into_inner);
    let outcome = work(&INTERRUPTED);
    drop(working);
    // The signal ends the run, and not a message that the work was cancelled.
    while INTERRUPTED.is_cancelled() {
        thread::park();
    }
    outcome
}

/// Runs `work` where its thread cannot take on other work of the pool while it waits, such as another book. That
/// could hold up [`undisturbed`] for hours, or make its calls nest.
pub fn apart<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = thread_pool(1)?;
    thread::scope(|scope| scope.spawn(|| pool.install(work)).join()).unwrap_or_else(|panic| resume_unwind(panic))
}

/// Has a signal remove this file, if it is still there.
pub(super) fn remove_if_interrupted(path: &Path) {
    lock(&TEMPORARY_FILES).push(path.into());
}

fn clean_up_and(end: impl FnOnce()) {
    INTERRUPTED.cancel();
    let _no_more_work = FILE_WORK.write();
    for path in lock(&TEMPORARY_FILES).iter() {
        let _ = fs::remove_file(path);
    }
    end();
}

/// If this fails, a signal ends the run as it would any other.
#[cfg(unix)]
fn listen() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    // What `nohup` or a shell has us ignore must stay ignored. Only Linux tells, so elsewhere a hang-up is left alone.
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let is_heeded = |&signal: &i32| ignored.map_or(signal != SIGHUP, |mask| mask >> (signal - 1) & 1 == 0);
    let Ok(mut signals) = Signals::new([0; 0]) else { return };
    let handle = signals.handle();
    let wait = move || {
        if let Some(signal) = signals.forever().next() {
            // A shell's loop stops only for a program that dies of the signal.
            clean_up_and(|| drop(signal_hook::low_level::emulate_default_handler(signal)));
        }
    };
    if thread::Builder::new().spawn(wait).is_ok() {
        for signal in [SIGINT, SIGTERM, SIGHUP].into_iter().filter(is_heeded) {
            let _ = handle.add_signal(signal);
        }
    }
}

#[cfg(windows)]
fn listen() {
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    let _ = ctrlc::set_handler(|| clean_up_and(|| std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed())));
}
