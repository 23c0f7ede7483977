//! Writing that can be watched and stopped.

use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::job::{Job, Progress};

/// A job for each of several passes through the pages. All are cancelled with `whole`, and each has a share of its
/// count of pages, by its weight.
pub(crate) fn passes<const N: usize>(whole: &Job, pages: usize, weights: [usize; N]) -> [Job; N] {
    let (all_weights, mut weight_so_far) = (weights.iter().sum::<usize>(), 0);
    weights.map(|weight| {
        let (whole, before) = (whole.clone(), weight_so_far * pages);
        weight_so_far += weight;
        let reported = AtomicUsize::new(before / all_weights);
        Job::new().cancel_with(whole.token()).on_progress(move |Progress { done, total }| {
            let within = (weight * pages) as u64 * done as u64 / total.unwrap_or(pages).max(1) as u64;
            let done = (before + within as usize) / all_weights;
            if reported.fetch_max(done, Ordering::Relaxed) < done {
                whole.report(done, Some(pages));
            }
        })
    })
}

/// Reports each write to a job, in thousandths of the bytes that are expected, and fails once that is cancelled.
pub(crate) struct Watched<'a, W> {
    out: W,
    job: &'a Job,
    written: u64,
    expected: u64,
}

impl<'a, W: Write> Watched<'a, W> {
    pub(crate) fn new(out: W, job: &'a Job, expected: u64) -> Self {
        Self { out, job, written: 0, expected: expected.max(1) }
    }
}

impl<W: Write> Write for Watched<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const STEPS: u64 = 1000;
        self.job.check()?;
        let count = self.out.write(bytes)?;
        self.written += count as u64;
        self.job.report((self.written * STEPS / self.expected).min(STEPS) as usize, Some(STEPS as usize));
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.job.check()?;
        self.out.flush()
    }
}
