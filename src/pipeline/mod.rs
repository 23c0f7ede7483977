//! Work on all threads whose results are used in order.

mod conveyor;
mod spares;
#[cfg(test)]
mod tests;

use std::fmt;

use crate::error::Error;
use crate::job::Job;
use crate::parallel;
pub(crate) use conveyor::Turn;
use conveyor::{Conveyor, Next};
pub(crate) use spares::Spares;

/// Enough that one slow item does not leave the other threads without work.
const LEAD_PER_THREAD: usize = 4;

/// Works on items side by side on the caller's thread pool, and hands over the results in order.
///
/// A thread that finishes an item starts the next, and only a few items are ever ahead of the oldest. The items are
/// drawn from their iterator, and the results used, on the calling thread, which takes its share of the work too.
///
/// ```
/// use djvukit::{Document, Pipeline, View};
///
/// let document = Document::open("testdata/sample.djvu")?;
/// let mut heights = Vec::new();
/// Pipeline::new(document.pages()).run(
///     |page| page?.render(&View::width(200)),
///     |image| image.map(|image| heights.push(image.height())),
/// )?;
/// assert_eq!(heights.len(), 6);
/// # Ok::<(), djvukit::Error>(())
/// ```
#[must_use]
pub struct Pipeline<'a, I: Iterator> {
    items: I,
    job: Job,
    lead: usize,
    budget: u64,
    weigh: Weigh<'a, I::Item>,
}

type Weigh<'a, Item> = Box<dyn Fn(&Item) -> u64 + 'a>;

impl<'a, I: Iterator<Item: Send>> Pipeline<'a, I> {
    /// A pipeline over these items.
    pub fn new(items: impl IntoIterator<IntoIter = I>) -> Self {
        let lead = LEAD_PER_THREAD * parallel::thread_count();
        Self { items: items.into_iter(), job: Job::new(), lead, budget: u64::MAX, weigh: Box::new(|_| 0) }
    }

    /// Reports each result that has been used as a step, and starts no item once the job is cancelled.
    pub fn job(self, job: &Job) -> Self {
        Self { job: job.clone(), ..self }
    }

    /// How many items may be on their way at once. Default: four for each thread.
    #[cfg(any(test, feature = "pdf"))]
    pub(crate) fn lead(self, items: usize) -> Self {
        Self { lead: items.max(1), ..self }
    }

    /// Takes on no more items while those on their way weigh `budget` bytes, however many threads there are. Two are
    /// always allowed.
    pub fn memory(self, budget: u64, weigh: impl Fn(&I::Item) -> u64 + 'a) -> Self {
        Self { budget, weigh: Box::new(weigh), ..self }
    }

    /// Gives each item to `work` on some thread, and each result to `sink`. It ends when the sink fails or the job is
    /// cancelled, after the items that have been started.
    pub fn run<T: Send, E: From<Error>>(
        self,
        work: impl Fn(I::Item) -> T + Sync,
        mut sink: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        self.run_in_turn(&work, |turn| match turn {
            Turn::Untouched(item) => sink(work(item)),
            Turn::Done(result) => sink(result),
        })
    }

    /// As [`run`](Self::run), but an item whose turn comes before any thread has started on it goes to the sink as it
    /// is. The sink can then write straight to its output what `work` would have had to hold.
    pub(crate) fn run_in_turn<T: Send, E: From<Error>>(
        self,
        work: impl Fn(I::Item) -> T + Sync,
        mut sink: impl FnMut(Turn<I::Item, T>) -> Result<(), E>,
    ) -> Result<(), E> {
        let Self { items, job, lead, budget, weigh } = self;
        let total = Some(items.size_hint().0).filter(|&least| items.size_hint().1 == Some(least));
        let most_helpers = parallel::thread_count() - 1;
        let lead = if most_helpers == 0 { 1 } else { lead };
        let (mut items, conveyor) = (items.fuse(), Conveyor::new(&work, job.token()));
        parallel::with_helpers(&|| conveyor.help(), |call_helper| {
            let _closing = conveyor.closing();
            let mut done = 0;
            loop {
                job.check()?;
                while conveyor.has_room(lead, budget)
                    && let Some(item) = items.next()
                {
                    let weight = if lead > 2 { weigh(&item) } else { 0 };
                    if conveyor.admit(item, weight, most_helpers) {
                        call_helper();
                    }
                }
                match conveyor.next() {
                    Next::Turn(turn) => sink(turn)?,
                    Next::Pending => continue,
                    Next::End => return Ok(()),
                }
                done += 1;
                job.report(done, total);
            }
        })
    }
}

impl<I: Iterator> fmt::Debug for Pipeline<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pipeline").field("lead", &self.lead).field("budget", &self.budget).finish_non_exhaustive()
    }
}
