//! Searching all books, with their pages in one queue so that no thread waits at the end of a book.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Book, Shelf};
use crate::document::{Document, Hit, Query};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::pipeline::Pipeline;

/// What [`Shelf::search`] tells of a book. Each book's findings come together, and end in [`End`](Self::End).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Finding {
    /// The next hit.
    Hit(Hit),
    /// The book, or one of its pages, cannot be read. The search goes on.
    Failure(Error),
    /// There is no more in this book.
    #[non_exhaustive]
    End {
        /// How many hits it had.
        hits: usize,
        /// Whether every page could be read, and none has any text.
        lacks_text: bool,
    },
}

struct PageToSearch {
    book: usize,
    page: Result<(Document, usize)>,
    is_last: bool,
}

impl Shelf {
    /// Searches the pages side by side, and hands `take` what it finds in the order of the books and their pages. A
    /// book is left after `most_hits`, if that is given. The search ends if `take` fails.
    pub fn search<E: From<Error>>(
        &self,
        query: &Query,
        most_hits: Option<usize>,
        job: &Job,
        mut take: impl FnMut(&Book, Finding) -> Result<(), E>,
    ) -> Result<(), E> {
        let (books_ended, most_hits) = (AtomicUsize::new(0), most_hits.unwrap_or(usize::MAX));
        let is_open = |book: usize| book >= books_ended.load(Ordering::Relaxed);
        let tasks = (0..self.books.len()).flat_map(|book| self.tasks(book).take_while(move |_| is_open(book)));
        let search = |PageToSearch { book, page, is_last }| {
            let found = page.and_then(|(document, index)| document.page(index)?.search_any_text(query));
            (book, found, is_last)
        };
        let (total, mut before, mut pages) = (self.page_count(), 0, 0);
        let (mut hits, mut lacks_text) = (0, true);
        let sink = |(index, found, is_last): (usize, Result<Option<Vec<Hit>>>, bool)| {
            if !is_open(index) {
                return Ok(());
            }
            let book = &self.books[index];
            lacks_text &= matches!(found, Ok(None));
            match found {
                Ok(found) => {
                    for hit in found.into_iter().flatten().take(most_hits - hits) {
                        hits += 1;
                        take(book, Finding::Hit(hit))?;
                    }
                }
                Err(error) => take(book, Finding::Failure(error))?,
            }
            pages += 1;
            if is_last || hits == most_hits {
                take(book, Finding::End { hits, lacks_text: lacks_text && is_last })?;
                books_ended.store(index + 1, Ordering::Relaxed);
                (before, pages, hits, lacks_text) = (before + book.steps(), 0, 0, true);
            }
            job.report(total.min(before + pages), Some(total));
            Ok(())
        };
        Pipeline::new(tasks).job(&Job::new().cancel_with(job.token())).run(search, sink)
    }

    /// One for each page, or one in all if the book cannot be opened.
    fn tasks(&self, book: usize) -> impl Iterator<Item = PageToSearch> {
        let document = self.open(&self.books[book]);
        let count = document.as_ref().map_or(1, Document::page_count);
        (0..count).map(move |index| PageToSearch {
            book,
            page: document.clone().map(|document| (document, index)),
            is_last: index + 1 == count,
        })
    }
}
