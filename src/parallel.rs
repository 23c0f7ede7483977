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
    let (a, b) = (Task::new(a), Task::new(b));
    run_each(2, &|index| if index == 0 { a.run() } else { b.run() });
    (a.into_result(), b.into_result())
}

/// Maps each item on any thread, and keeps their order.
#[cfg(feature = "edit")]
pub(crate) fn map<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    let work = &work;
    let tasks: Vec<_> = items.into_iter().map(|item| Task::new(move || work(item))).collect();
    run_each(tasks.len(), &|index| tasks[index].run());
    tasks.into_iter().map(Task::into_result).collect()
}

/// Runs `body` on this thread. Each call of its argument has a free thread of the pool run `helper`, and all of those
/// have ended when this returns.
pub(crate) fn with_helpers<R>(helper: &(dyn Fn() + Sync), body: impl FnOnce(&dyn Fn()) -> R) -> R {
    let (mut body, mut result) = (Some(body), None);
    run_with_helpers(helper, &mut |call_helper| result = body.take().map(|body| body(call_helper)));
    result.expect("the body has been run")
}

/// Takes a way to call for a helper.
type Body<'a> = dyn FnMut(&dyn Fn()) + 'a;

fn run_with_helpers(helper: &(dyn Fn() + Sync), body: &mut Body<'_>) {
    #[cfg(feature = "threads")]
    if thread_count() > 1 {
        return rayon::in_place_scope(|scope| body(&|| scope.spawn(|_| helper())));
    }
    body(helper);
}

/// Runs one piece of the pool's work, if this thread belongs to the pool and there is any.
pub(crate) fn lend_a_hand() -> bool {
    #[cfg(feature = "threads")]
    return rayon::yield_now() == Some(rayon::Yield::Executed);
    #[cfg(not(feature = "threads"))]
    false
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
struct Task<F, R>(Mutex<(Option<F>, Option<R>)>);

impl<F: FnOnce() -> R, R> Task<F, R> {
    fn new(work: F) -> Self {
        Self(Mutex::new((Some(work), None)))
    }

    fn run(&self) {
        let mut task = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        task.1 = task.0.take().map(|work| work());
    }

    fn into_result(self) -> R {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner).1.expect("every task has been run")
    }
}
