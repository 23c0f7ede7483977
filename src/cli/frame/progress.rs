//! A progress bar for work that turns out to be long.

use std::ops::Deref;
use std::sync::Once;
use std::time::{Duration, Instant};

use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::{Job, Progress};

const PATIENCE: Duration = Duration::from_millis(400);

/// A job whose progress is shown. The bar vanishes when this is dropped.
pub struct WatchedJob {
    job: Job,
    bar: ProgressBar,
}

impl WatchedJob {
    /// `expected` serves until the job knows its total.
    pub(super) fn new(screen: Option<MultiProgress>, expected: usize, unit: &'static str) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}, {eta} left").expect("a valid template");
        let bar = ProgressBar::with_draw_target(Some(expected as u64), ProgressDrawTarget::hidden());
        let bar = bar.with_style(style).with_message(unit);
        let Some(screen) = screen else { return Self { job: Job::new(), bar } };
        let (start, shown, watched) = (Instant::now(), Once::new(), bar.clone());
        let show = move |progress: Progress| {
            if start.elapsed() > PATIENCE {
                shown.call_once(|| drop(screen.add(watched.clone())));
            }
            watched.set_length(progress.total.unwrap_or(expected) as u64);
            watched.set_position(progress.done as u64);
        };
        Self { job: Job::new().on_progress(show), bar }
    }
}

impl Deref for WatchedJob {
    type Target = Job;

    fn deref(&self) -> &Job {
        &self.job
    }
}

impl Drop for WatchedJob {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
