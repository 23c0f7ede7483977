//! Forking that falls back to plain calls without the `threads` feature or a second thread.

use std::sync::{Mutex, PoisonError};

/// The threads of the caller's pool.
pub(crate) fn thread_count() -> usize {
    #[cfg(feature = "threads")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "threads"))]
    1
}

/// Runs both, side by side if a thread is free.
pub(crate) fn join<A: Send, B: Send>(a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    let (a, b) = (Job::new(a), Job::new(b));
    run_each(2, &|index| if index == 0 { a.run() } else { b.run() });
    (a.into_result(), b.into_result())
}

/// Maps each item on any thread, and keeps their order.
pub(crate) fn map<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    let work = &work;
    let jobs: Vec<_> = items.into_iter().map(|item| Job::new(move || work(item))).collect();
    run_each(jobs.len(), &|index| jobs[index].run());
    jobs.into_iter().map(Job::into_result).collect()
}

/// Not generic, so that rayon's machinery is compiled once and not for each caller.
fn run_each(count: usize, run: &(dyn Fn(usize) + Sync)) {
    #[cfg(feature = "threads")]
    if count > 1 && thread_count() > 1 {
        use rayon::prelude::*;
        return (0..count).into_par_iter().with_max_len(1).for_each(run);
    }
    (0..count).for_each(run);
}

/// Work that one thread runs, and then its result.
struct Job<F, R>(Mutex<(Option<F>, Option<R>)>);

impl<F: FnOnce() -> R, R> Job<F, R> {
    fn new(work: F) -> Self {
        Self(Mutex::new((Some(work), None)))
    }

    fn run(&self) {
        let mut job = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        job.1 = job.0.take().map(|work| work());
    }

    fn into_result(self) -> R {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner).1.expect("every job has been run")
    }
}
