//! The items that are on their way, shared by the calling thread and its helpers.
//!
//! A helper never waits for anything: it ends when no item is left to start. So it does no harm if work stealing puts
//! it on top of another item's stack, and pipelines may nest.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::cancel::CancelToken;
use crate::parallel;

/// How long the calling thread sleeps before it looks again for work that the pool could use help with.
const NAP: Duration = Duration::from_micros(500);

/// The oldest item, when the sink is ready for it.
pub(crate) enum Turn<I, T> {
    Untouched(I),
    Done(T),
}

pub(super) enum Next<I, T> {
    Turn(Turn<I, T>),
    /// Another thread is still working on the oldest item.
    Pending,
    End,
}

pub(super) struct Conveyor<'a, I, T> {
    work: &'a (dyn Fn(I) -> T + Sync),
    cancel: &'a CancelToken,
    state: Mutex<Items<I, T>>,
    finished_one: Condvar,
}

/// The items on their way are those of `started`, followed by those of `waiting`.
struct Items<I, T> {
    /// The number of the oldest item.
    head: usize,
    started: VecDeque<Option<T>>,
    waiting: VecDeque<I>,
    weights: VecDeque<u64>,
    helpers: usize,
    is_closed: bool,
}

impl<'a, I, T> Conveyor<'a, I, T> {
    pub(super) fn new(work: &'a (dyn Fn(I) -> T + Sync), cancel: &'a CancelToken) -> Self {
        let (started, waiting, weights) = Default::default();
        let state = Items { head: 0, started, waiting, weights, helpers: 0, is_closed: false };
        Self { work, cancel, state: Mutex::new(state), finished_one: Condvar::new() }
    }

    pub(super) fn has_room(&self, lead: usize, budget: u64) -> bool {
        let weights = &self.lock().weights;
        weights.len() < lead && (weights.len() < 2 || weights.iter().copied().fold(0, u64::saturating_add) < budget)
    }

    /// Whether the item needs one more helper. The oldest is left to the calling thread.
    pub(super) fn admit(&self, item: I, weight: u64, most_helpers: usize) -> bool {
        let mut state = self.lock();
        state.waiting.push_back(item);
        state.weights.push_back(weight);
        let needs_helper = state.helpers < most_helpers.min(state.weights.len() - 1);
        state.helpers += usize::from(needs_helper);
        needs_helper
    }

    /// The oldest item, if no thread is working on it. Otherwise this does some other work, or waits a moment.
    pub(super) fn next(&self) -> Next<I, T> {
        let mut state = self.lock();
        if state.is_closed || state.weights.is_empty() {
            return Next::End;
        }
        if let Some(turn) = state.take_oldest() {
            return Next::Turn(turn);
        }
        if let Some((number, item)) = state.start_next() {
            drop(state);
            self.finish(number, item);
            return Next::Pending;
        }
        drop(state);
        if !parallel::lend_a_hand() {
            let is_pending = |state: &mut Items<I, T>| state.started[0].is_none() && !state.is_closed;
            drop(self.finished_one.wait_timeout_while(self.lock(), NAP, is_pending));
        }
        Next::Pending
    }

    pub(super) fn help(&self) {
        // After a panic, the calling thread must not wait for the result. The pool passes the panic on to it.
        let closing = self.closing();
        loop {
            let mut state = self.lock();
            let is_wanted = !state.is_closed && !self.cancel.is_cancelled();
            let Some((number, item)) = is_wanted.then(|| state.start_next()).flatten() else {
                state.helpers -= 1;
                return std::mem::forget(closing);
            };
            drop(state);
            self.finish(number, item);
        }
    }

    /// No item is started after the guard is dropped.
    pub(super) fn closing(&self) -> Closing<'_, 'a, I, T> {
        Closing(self)
    }

    fn finish(&self, number: usize, item: I) {
        let result = (self.work)(item);
        let mut state = self.lock();
        let place = number - state.head;
        state.started[place] = Some(result);
        self.finished_one.notify_one();
    }

    fn lock(&self) -> MutexGuard<'_, Items<I, T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<I, T> Items<I, T> {
    fn take_oldest(&mut self) -> Option<Turn<I, T>> {
        let turn = match self.started.front() {
            None => Turn::Untouched(self.waiting.pop_front()?),
            Some(None) => return None,
            Some(Some(_)) => Turn::Done(self.started.pop_front()??),
        };
        self.head += 1;
        self.weights.pop_front();
        Some(turn)
    }

    fn start_next(&mut self) -> Option<(usize, I)> {
        let item = self.waiting.pop_front()?;
        self.started.push_back(None);
        Some((self.head + self.started.len() - 1, item))
    }
}

pub(super) struct Closing<'l, 'a, I, T>(&'l Conveyor<'a, I, T>);

impl<I, T> Drop for Closing<'_, '_, I, T> {
    fn drop(&mut self) {
        self.0.lock().is_closed = true;
        self.0.finished_one.notify_one();
    }
}
