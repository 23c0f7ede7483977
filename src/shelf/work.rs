//! Working on the books side by side, with one count of progress.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Book, Shelf};
use crate::error::Error;
use crate::job::{Job, Progress};
use crate::parallel;
use crate::pipeline::Pipeline;

/// No more than two books are open at once unless they are so short that they would leave threads without work.
const PAGES_PER_THREAD: usize = 4;

impl Shelf {
    /// The steps that [`run`](Self::run) and [`search`](Self::search) report: the pages of all books.
    pub fn page_count(&self) -> usize {
        self.books.iter().map(Book::steps).sum()
    }

    /// Gives each book to `work` on some thread, and each result to `sink` in order, as a [`Pipeline`] does.
    ///
    /// Each book comes with a job for its long calls. That is cancelled with `job`, and its progress counts as the
    /// book's share of the shelf's.
    pub fn run<T: Send, E: From<Error>>(
        &self,
        job: &Job,
        work: impl Fn(&Book, &Job) -> T + Sync,
        mut sink: impl FnMut(&Book, T) -> Result<(), E>,
    ) -> Result<(), E> {
        let counts = Mutex::new((0, vec![0; self.books.len()]));
        let tally = Arc::new(PagesDone { job: job.clone(), total: self.page_count(), counts });
        let work = |(index, book): (usize, &Book)| {
            let (watching, pages) = (Arc::clone(&tally), book.steps());
            let share = move |Progress { done, total }| match total {
                Some(total @ 1..) => {
                    watching.reach(index, (pages as u64 * done.min(total) as u64 / total as u64) as usize)
                }
                _ => watching.reach(index, done.min(pages)),
            };
            let result = work(book, &Job::new().cancel_with(job.token()).on_progress(share));
            tally.reach(index, pages);
            (index, result)
        };
        Pipeline::new(self.books.iter().enumerate())
            .job(&Job::new().cancel_with(job.token()))
            .memory((PAGES_PER_THREAD * parallel::thread_count()) as u64, |(_, book)| book.steps() as u64)
            .run(work, |(index, result)| sink(&self.books[index], result))
    }
}

struct PagesDone {
    job: Job,
    total: usize,
    /// Of all books, and of each.
    counts: Mutex<(usize, Vec<usize>)>,
}

impl PagesDone {
    fn reach(&self, book: usize, pages: usize) {
        let (all, each) = &mut *self.counts.lock().unwrap_or_else(PoisonError::into_inner);
        if pages > each[book] {
            *all += pages - std::mem::replace(&mut each[book], pages);
            self.job.report(*all, Some(self.total));
        }
    }
}
