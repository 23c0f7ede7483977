//! The state of one run, and its messages.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::MultiProgress;

use super::failure::input_name;
use super::input::Inputs;
use super::progress::WatchedJob;
use super::{Failure, GlobalArgs, Result, printable};
use crate::{Cache, CodePage, Limits};

pub struct Context {
    pub limits: Limits,
    pub(super) code_page: Option<CodePage>,
    /// A command goes through each page once.
    pub(super) cache: Cache,
    quiet: bool,
    partly_failed: AtomicBool,
    bars: MultiProgress,
    pub(super) inputs: Mutex<Inputs>,
}

impl Context {
    pub fn new(args: &GlobalArgs) -> Self {
        Self {
            limits: args.limits(),
            code_page: args.code_page,
            cache: Cache::one_pass(),
            quiet: args.quiet,
            partly_failed: AtomicBool::new(false),
            bars: MultiProgress::new(),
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
                self.mark_failed();
                Ok(None)
            }
            Err(fatal) => Err(fatal),
        }
    }

    /// Makes the run fail, for a cause that the user has been told already.
    pub fn mark_failed(&self) {
        self.partly_failed.store(true, Ordering::Relaxed);
    }

    /// A job with a bar over `total` steps, named by `unit`, which shows on a terminal if the work takes a while.
    pub fn progress(&self, total: usize, unit: &'static str) -> WatchedJob {
        WatchedJob::new((!self.quiet && !self.bars.is_hidden()).then(|| self.bars.clone()), total, unit)
    }

    /// Reports how the run ended, and gives the exit status.
    pub fn finish(&self, outcome: Result<u8>, trouble: u8) -> u8 {
        let (message, status) = match outcome {
            Err(Failure::Usage(message)) => (message, 2),
            Err(Failure::Work(message) | Failure::Fatal(message)) => (message, trouble),
            _ if self.partly_failed.load(Ordering::Relaxed) => return trouble,
            Err(Failure::ClosedPipe) => return 0,
            Ok(status) => return status,
        };
        self.say(message);
        status
    }

    fn say(&self, message: impl Display) {
        let line = format!("djvukit: {}\n", printable(&message.to_string()));
        // If standard error is closed, there is nobody left to tell.
        let _ = self.bars.suspend(|| io::stderr().write_all(line.as_bytes()));
    }
}
