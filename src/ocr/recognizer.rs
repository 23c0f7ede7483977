//! Reading the pages of a document side by side.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::engine::Engine;
use super::page::PageReader;
use crate::document::{Document, Page};
use crate::edit::Editor;
use crate::error::{Error, ErrorKind, Result, Warning, unless_damaged};
use crate::format::text::PageText;
use crate::job::Job;
use crate::pipeline::Pipeline;

/// Has an [`Engine`] read the pages of a document. See the [module](super) for an example.
///
/// The engine sees a page in grey, as it is displayed, at about 300 dpi. Where it is in doubt, it is also shown the
/// page turned, and the mask alone, and the best reading is kept.
#[must_use]
pub struct Recognizer<'a> {
    engine: &'a dyn Engine,
    pages: Option<BTreeSet<usize>>,
    redo: bool,
    job: Job,
}

/// What a [`Recognizer`] has read. The document itself is not changed.
#[derive(Clone, Debug, Default)]
pub struct Recognition {
    texts: BTreeMap<usize, PageText>,
    kept: Vec<usize>,
    blank: Vec<usize>,
    failures: Vec<Error>,
    warnings: Vec<Warning>,
}

impl<'a> Recognizer<'a> {
    /// Reads all the pages that have no text, or whose text is damaged beyond reading.
    pub fn new(engine: &'a dyn Engine) -> Self {
        Self { engine, pages: None, redo: false, job: Job::new() }
    }

    /// Looks only at these pages, counting from 0.
    pub fn pages(self, indices: impl IntoIterator<Item = usize>) -> Self {
        Self { pages: Some(indices.into_iter().collect()), ..self }
    }

    /// Whether the pages that have text are read too. It is replaced only if words are found. Default: no.
    pub fn redo(self, redo: bool) -> Self {
        Self { redo, ..self }
    }

    /// Reports each page that has been read, and lets any thread stop the work.
    pub fn job(self, job: &Job) -> Self {
        Self { job: job.clone(), ..self }
    }

    /// Reads the pages on the caller's thread pool. One that fails is listed in the result, and the rest go on. The
    /// call fails if a page is past the end, if the source lacks bytes, or if it is cancelled.
    pub fn read(&self, document: &Document) -> Result<Recognition> {
        let mut found = Recognition::default();
        let wanted = self.wanted_pages(document, &mut found)?;
        let read = |page: Result<Page>| {
            let page = page?;
            let read = PageReader::new(self.engine, &page, self.job.token()).read();
            read.map(|read| (page.index(), read)).map_err(|error| error.on_page(page.index()))
        };
        // Not a `page_pipeline`, which would leave cores idle for the sake of memory that the engine dwarfs.
        Pipeline::new(wanted.iter().map(|&index| document.page(index))).job(&self.job).run(read, |outcome| {
            self.job.check()?;
            match outcome {
                Ok((index, (text, warnings))) => found.add(index, text, warnings),
                Err(error) => found.fail(error)?,
            }
            Ok::<_, Error>(())
        })?;
        found.failures.sort_by_key(Error::page);
        Ok(found)
    }

    fn wanted_pages(&self, document: &Document, found: &mut Recognition) -> Result<Vec<usize>> {
        let count = document.page_count();
        let chosen = self.pages.clone().unwrap_or_else(|| (0..count).collect());
        if let Some(&index) = chosen.last().filter(|&&index| index >= count) {
            return Err(Error::past_end(index, count));
        }
        let is_wanted = |index| -> Result<bool> {
            Ok(self.redo || !unless_damaged(document.page(index)?.text())?.is_ok_and(|text| !text.is_empty()))
        };
        let mut wanted = Vec::new();
        let sort = |(index, is_wanted)| match is_wanted {
            Ok(is_wanted) => {
                if is_wanted { &mut wanted } else { &mut found.kept }.push(index);
                Ok(())
            }
            Err(error) => found.fail(error),
        };
        let unwatched = Job::new().cancel_with(self.job.token());
        Pipeline::new(chosen).job(&unwatched).run(|index| (index, is_wanted(index)), sort)?;
        Ok(wanted)
    }
}

impl Recognition {
    /// The new text, by the index of its page.
    pub fn texts(&self) -> &BTreeMap<usize, PageText> {
        &self.texts
    }

    /// The pages that were not read, since they have text.
    pub fn kept(&self) -> &[usize] {
        &self.kept
    }

    /// The pages on which no word was found.
    pub fn blank(&self) -> &[usize] {
        &self.blank
    }

    /// Why each of the other pages could not be read.
    pub fn failures(&self) -> &[Error] {
        &self.failures
    }

    /// The damage that drawing the pages worked around.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Sets the new text in an editor whose pages are still those of the document.
    pub fn apply(&self, editor: &mut Editor) -> Result<()> {
        self.texts.iter().try_for_each(|(&page, text)| editor.set_text(page, text))
    }

    fn add(&mut self, index: usize, text: PageText, warnings: Vec<Warning>) {
        self.warnings.extend(warnings);
        if text.is_empty() { self.blank.push(index) } else { drop(self.texts.insert(index, text)) }
    }

    fn fail(&mut self, error: Error) -> Result<()> {
        if matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::NeedsData) {
            return Err(error);
        }
        self.failures.push(error);
        Ok(())
    }
}

impl fmt::Debug for Recognizer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recognizer").field("pages", &self.pages).field("redo", &self.redo).finish_non_exhaustive()
    }
}
