//! The state of one run, and its messages.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::MultiProgress;

use super::failure::input_name;
use super::input::Inputs;
use super::progress::WatchedJob;
use super::{Failure, GlobalArgs, Result, lock, printable};
use crate::{Cache, CodePage, Error, Limits};

pub struct Context {
    pub limits: Limits,
    pub(super) code_page: Option<CodePage>,
    /// A command goes through each page once.
    pub(super) cache: Cache,
    quiet: bool,
    /// The inputs with which something went wrong.
    pub(super) failed_files: Mutex<HashSet<PathBuf>>,
    bars: MultiProgress,
    has_only_bar: AtomicBool,
    pub(super) inputs: Mutex<Inputs>,
}

impl Context {
    pub fn new(args: &GlobalArgs) -> Self {
        Self {
            limits: args.limits(),
            code_page: args.code_page,
            cache: Cache::one_pass(),
            quiet: args.quiet,
            failed_files: Mutex::default(),
            bars: MultiProgress::new(),
            has_only_bar: AtomicBool::new(false),
            inputs: Mutex::default(),
        }
    }

    /// Tells the user something that is neither data nor a problem.
    pub fn note(&self, message: impl Display) {
        if !self.quiet {
            self.say(message);
        }
    }

    pub fn warn(&self, file: &Path, warning: impl Display) {
        self.note(format_args!("warning: {}: {warning}", input_name(file)));
    }

    pub fn warn_all(&self, file: &Path, warnings: impl IntoIterator<Item = impl Display>) {
        warnings.into_iter().for_each(|warning| self.warn(file, warning));
    }

    /// Reports a failed part of the work, such as a page, so that the rest can go on and the run still fails.
    /// Passes on the failures after which nothing can go on.
    pub fn carry_on<T>(&self, file: &Path, result: Result<T, impl Into<Failure>>) -> Result<Option<T>> {
        match result.map_err(|error| error.into().about(file)) {
            Ok(value) => Ok(Some(value)),
            Err(Failure::Work(message)) => {
                self.say(message);
                self.mark_failed(file);
                Ok(None)
            }
            Err(fatal) => Err(fatal),
        }
    }

    /// As [`carry_on`](Self::carry_on), for each of these.
    pub fn report_failures(&self, file: &Path, failures: &[Error]) -> Result {
        failures.iter().try_for_each(|failure| self.carry_on::<()>(file, Err(failure.clone())).map(drop))
    }

    /// Makes the run fail, for a cause that the user has been told already.
    pub fn mark_failed(&self, file: &Path) {
        lock(&self.failed_files).insert(file.into());
    }

    /// Lets the run succeed after all.
    pub fn forget_failures(&self) {
        lock(&self.failed_files).clear();
    }

    pub fn is_quiet(&self) -> bool {
        self.quiet
    }

    /// A job with a bar over `total` steps, named by `unit`, which shows on a terminal if the work takes a while.
    pub fn progress(&self, total: usize, unit: &'static str) -> WatchedJob {
        let is_hidden = self.quiet || self.bars.is_hidden() || self.has_only_bar.load(Ordering::Relaxed);
        WatchedJob::new((!is_hidden).then(|| self.bars.clone()), total, unit)
    }

    /// The same for all the rest of the run, whose parts then get no bars of their own.
    pub(super) fn only_progress(&self, total: usize, unit: &'static str) -> WatchedJob {
        let job = self.progress(total, unit);
        self.has_only_bar.store(true, Ordering::Relaxed);
        job
    }

    /// Takes the bars off the screen while `print` runs.
    pub(super) fn beside_bars<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bars.suspend(print)
    }

    /// Reports how the run ended, and gives the exit status.
    pub fn finish(&self, outcome: Result<u8>, trouble: u8) -> u8 {
        let (message, status) = match outcome {
            Err(Failure::Usage(message)) => (message, 2),
            Err(Failure::Work(message) | Failure::Fatal(message)) => (message, trouble),
            _ if !lock(&self.failed_files).is_empty() => return trouble,
            Err(Failure::ClosedPipe) => return 0,
            Ok(status) => return status,
        };
        self.say(message);
        status
    }

    fn say(&self, message: impl Display) {
        let line = format!("djvukit: {}\n", printable(&message.to_string()));
        // If standard error is closed, there is nobody left to tell.
        let _ = self.beside_bars(|| io::stderr().write_all(line.as_bytes()));
    }
}
