//! Work on all threads whose results are used in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Barrier, Condvar, Mutex, MutexGuard, PoisonError};

use super::Result;

/// How many items each thread may be ahead of the oldest that is not finished.
const LEAD: usize = 3;

/// Gives each item to `work` on some thread, and the results to `sink` in order. Stops when the sink fails.
pub fn in_order<I: Sync, T: Send>(
    items: &[I],
    work: impl Fn(&I, Turn) -> T + Sync,
    mut sink: impl FnMut(T) -> Result + Send,
) -> Result {
    let threads = rayon::current_num_threads();
    let line = Line::default();
    if threads == 1 || items.len() == 1 {
        return items.iter().try_for_each(|item| sink(work(item, Turn { line: &line, place: 0 })));
    }
    let (taken, start) = (AtomicUsize::new(0), Barrier::new(threads));
    let finished = Mutex::new((BTreeMap::new(), sink));
    let outcomes = rayon::broadcast(|_| {
        // A thread that came late might start here in the midst of helping with an item, and then wait for that item.
        start.wait();
        let _guard = StopOnPanic(&line);
        loop {
            let place = taken.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(place) else { return Ok(()) };
            if !line.wait_for(place.saturating_sub(LEAD * threads)) {
                return Ok(());
            }
            let result = work(item, Turn { line: &line, place });
            let (results, sink) = &mut *lock(&finished);
            results.insert(place, result);
            while let Some(result) = line.head().and_then(|head| results.remove(&head)) {
                sink(result).inspect_err(|_| line.stop())?;
                line.advance();
            }
        }
    });
    outcomes.into_iter().collect()
}

/// An item's place in the line. Its turn comes when the sink has had all earlier results.
#[derive(Clone, Copy)]
pub struct Turn<'a> {
    line: &'a Line,
    place: usize,
}

impl Turn<'_> {
    pub fn has_come(self) -> bool {
        self.line.head() == Some(self.place)
    }

    /// False if the work has stopped, so that the turn will never come.
    pub fn wait(self) -> bool {
        self.line.wait_for(self.place)
    }
}

#[derive(Default)]
struct Line {
    state: Mutex<State>,
    moved: Condvar,
}

#[derive(Default)]
struct State {
    head: usize,
    stopped: bool,
}

impl Line {
    fn head(&self) -> Option<usize> {
        let state = lock(&self.state);
        (!state.stopped).then_some(state.head)
    }

    fn wait_for(&self, place: usize) -> bool {
        let state = self.moved.wait_while(lock(&self.state), |state| !state.stopped && state.head < place);
        state.is_ok_and(|state| !state.stopped)
    }

    fn advance(&self) {
        lock(&self.state).head += 1;
        self.moved.notify_all();
    }

    fn stop(&self) {
        lock(&self.state).stopped = true;
        self.moved.notify_all();
    }
}

/// Without it, the other threads would wait for ever for the item that panicked.
struct StopOnPanic<'a>(&'a Line);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.stop();
        }
    }
}

/// A panic ends the run anyway, so a poisoned lock need not cause another.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::frame::Failure;

    fn on_four_threads<T: Send>(work: impl FnOnce() -> T + Send) -> T {
        rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap().install(work)
    }

    #[test]
    fn results_and_turns_come_in_order() {
        let items: Vec<u32> = (0..500).collect();
        let log = Mutex::new(Vec::new());
        let work = |&item: &u32, turn: Turn| {
            if item % 7 == 0 && turn.wait() {
                lock(&log).push(item);
            }
            item
        };
        let sink = |item| {
            lock(&log).extend((item % 7 != 0).then_some(item));
            Ok(())
        };
        on_four_threads(|| in_order(&items, work, sink)).unwrap();
        assert_eq!(*lock(&log), items);
    }

    #[test]
    fn a_failed_sink_frees_those_who_wait() {
        let started = AtomicUsize::new(0);
        let work = |(): &(), turn: Turn| (started.fetch_add(1, Ordering::Relaxed), turn.wait());
        let outcome = on_four_threads(|| in_order(&[(); 500], work, |_| Err(Failure::ClosedPipe)));
        assert!(matches!(outcome, Err(Failure::ClosedPipe)));
        assert!(started.into_inner() <= 4);
    }
}
