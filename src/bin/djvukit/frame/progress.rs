//! A progress bar for work that turns out to be long.

use std::sync::Once;
use std::time::{Duration, Instant};

use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(400);

/// Any thread may advance it. It vanishes when dropped.
pub struct Progress {
    bar: ProgressBar,
    screen: Option<MultiProgress>,
    start: Instant,
    shown: Once,
}

impl Progress {
    pub(super) fn new(screen: Option<MultiProgress>, total: usize, unit: &'static str) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}, {eta} left").expect("a valid template");
        let bar = ProgressBar::with_draw_target(Some(total as u64), ProgressDrawTarget::hidden());
        Self { bar: bar.with_style(style).with_message(unit), screen, start: Instant::now(), shown: Once::new() }
    }

    /// Counts one more step as done.
    pub fn advance(&self) {
        let Some(screen) = &self.screen else { return };
        if self.start.elapsed() > PATIENCE {
            self.shown.call_once(|| drop(screen.add(self.bar.clone())));
        }
        self.bar.inc(1);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
