//! Finds a phrase in a page's text, and the boxes that show it.

mod fold;
mod haystack;
#[cfg(feature = "patterns")]
mod pattern;
mod query;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::document::{Document, Page};
use crate::error::{Error, Result};
use crate::format::text::layout::PlacedWord;
use crate::format::text::{PageText, Zone};
use crate::geometry::Rect;
use crate::job::Job;
use crate::limits::Budget;
use crate::pipeline::Pipeline;
use haystack::{Found, Haystack};
pub use query::Query;

/// How many characters of context a hit has on each side, at most.
const CONTEXT: usize = 40;

/// One place where a [`Query`] was found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hit {
    page: usize,
    context: String,
    range: Range<usize>,
    boxes: Vec<Rect>,
}

impl Hit {
    /// The index of the page, counting from 0.
    pub fn page(&self) -> usize {
        self.page
    }

    /// The match and a few words on either side, on one line.
    pub fn context(&self) -> &str {
        &self.context
    }

    /// The bytes of [`Self::context`] that matched.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// One box for each line that the match touches, in pixels of the displayed page.
    pub fn boxes(&self) -> &[Rect] {
        &self.boxes
    }
}

impl Document {
    /// The hits in page order. A page is read only when the hits before it have been taken; one
    /// that cannot be read gives an error, and the search goes on.
    ///
    /// ```
    /// use djvukit::{Document, Query};
    ///
    /// let document = Document::open("testdata/sample.djvu")?;
    /// let first = document.search(&Query::new("INK AND PAPER")).next().unwrap()?;
    /// assert_eq!(&first.context()[first.range()], "Ink and Paper");
    /// assert_eq!(first.boxes().len(), 1);
    /// # Ok::<(), djvukit::Error>(())
    /// ```
    pub fn search(&self, query: &Query) -> impl Iterator<Item = Result<Hit>> + Send + use<> {
        let (document, query) = (self.clone(), query.clone());
        (0..self.page_count()).flat_map(move |index| match document.page(index).and_then(|page| page.search(&query)) {
            Ok(hits) => hits.into_iter().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        })
    }

    /// Searches these pages side by side, and hands `take` the hits of each in order, or why it cannot be read. Unlike
    /// [`search`](Self::search), it can be watched and cancelled between one hit and the next. It ends if `take` fails.
    pub fn search_pages<E: From<Error>>(
        &self,
        query: &Query,
        indices: impl IntoIterator<Item = usize>,
        job: &Job,
        take: impl FnMut(Result<Vec<Hit>>) -> Result<(), E>,
    ) -> Result<(), E> {
        Pipeline::new(Vec::from_iter(indices)).job(job).run(|index| self.page(index)?.search(query), take)
    }
}

impl Page {
    /// The hits on this page, in reading order.
    pub fn search(&self, query: &Query) -> Result<Vec<Hit>> {
        self.search_any_text(query).map(Option::unwrap_or_default)
    }

    /// `None` if the page has no text.
    pub(crate) fn search_any_text(&self, query: &Query) -> Result<Option<Vec<Hit>>> {
        let (text, mut budget) = (self.text()?, Budget::for_content(self.document().limits()));
        let hits = (!text.is_empty()).then(|| search(self.index(), &text, query, &mut budget));
        hits.transpose().map_err(|error| error.on_page(self.index()))
    }
}

fn search(page: usize, text: &PageText, query: &Query, budget: &mut Budget) -> Result<Vec<Hit>> {
    /// Its place in a list that grows by doubling, and the headers of two allocations.
    const MEMORY_PER_HIT: usize = 2 * size_of::<Hit>() + 96;
    let mut words = text.placed_words();
    budget.charge_bytes(Haystack::memory_for(text.as_str(), words.len()) * query.memory_factor())?;
    let fill = |haystack: &mut Haystack| {
        text.for_each_joined_run(&words, |gap, offset, run, join| haystack.push(gap, offset, run, join));
    };
    let haystack = Haystack::new(query.folding(), fill);
    words.sort_by_key(|word| word.zone.range().start);
    let hit = |Found { in_line, in_stored }| {
        let around = surroundings(&haystack.line, &in_line);
        let range = in_line.start - around.start..in_line.end - around.start;
        let boxes = boxes(&words, &in_stored);
        budget.charge_bytes((MEMORY_PER_HIT + around.len() + 2 * size_of_val(&boxes[..])) as u64)?;
        Ok(Hit { page, context: haystack.line[around].to_owned(), range, boxes })
    };
    query.find(&haystack)?.map(hit).collect()
}

/// `found` with its context, which ends at spaces where there are any.
fn surroundings(line: &str, found: &Range<usize>) -> Range<usize> {
    let (before, after) = (&line[..found.start], &line[found.end..]);
    let start = before
        .char_indices()
        .nth_back(CONTEXT)
        .map(|(cut, _)| before[cut..].find(' ').map_or(cut, |space| cut + space + 1));
    let end = after.char_indices().nth(CONTEXT).map(|(cut, _)| after[..cut].rfind(' ').unwrap_or(cut));
    start.unwrap_or(0)..found.end + end.unwrap_or(after.len())
}

/// `words` are in the order of their text.
fn boxes(words: &[PlacedWord<'_>], found: &Range<usize>) -> Vec<Rect> {
    let starts_by = |offset| words.partition_point(|word| word.zone.range().start <= offset);
    let near = &words[starts_by(found.start).saturating_sub(1)..starts_by(found.end - 1)];
    let line_box = |line: &[PlacedWord<'_>]| line.iter().filter_map(|word| part(word.zone, found)).reduce(Rect::union);
    near.chunk_by(|a, b| a.line == b.line).filter_map(line_box).collect()
}

/// The box of the characters that were found, or of the whole word if they have none.
fn part(word: Zone<'_>, found: &Range<usize>) -> Option<Rect> {
    /// Keeps the work for a hit small, whatever a file calls a word.
    const MOST_CHARACTERS: usize = 256;
    let touches = |zone: &Zone<'_>| zone.range().start < found.end && found.start < zone.range().end;
    let characters = word.children().take_while(|_| word.subtree().len() <= MOST_CHARACTERS);
    characters.filter(touches).map(Zone::bounds).reduce(Rect::union).or_else(|| touches(&word).then(|| word.bounds()))
}
