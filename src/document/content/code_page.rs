//! Chooses the code page for strings that are not UTF-8.

use std::sync::OnceLock;

use super::expanded_text;
use crate::document::Document;
use crate::error::{ErrorKind, Result};
use crate::format::code_page::{CodePage, Sample};
use crate::format::text::PageText;
use crate::iff::ChunkId;

/// How many pages, spread over the document, help with the guess for a short text.
const SAMPLED_PAGES: usize = 8;

#[derive(Debug, Default)]
pub(crate) struct CodePageChoice {
    given: Option<CodePage>,
    /// Of the outline and the text of some pages.
    sample: OnceLock<Sample>,
}

impl CodePageChoice {
    pub(crate) fn new(given: Option<CodePage>) -> Self {
        Self { given, sample: OnceLock::new() }
    }
}

impl Document {
    /// The code page of the strings in `own`. A title page or a tooltip has too few letters to tell by itself.
    pub(crate) fn code_page_of(&self, mut own: Sample) -> Result<CodePage> {
        let choice = self.code_page_choice();
        if let Some(given) = choice.given {
            return Ok(given);
        }
        if !own.is_conclusive() {
            let sample = choice.sample.get().cloned().map_or_else(|| self.sample(), Ok)?;
            own.extend(choice.sample.get_or_init(|| sample));
        }
        Ok(own.guess())
    }

    fn sample(&self) -> Result<Sample> {
        let mut sample = Sample::default();
        let pages = (0..self.page_count()).step_by(self.page_count().div_ceil(SAMPLED_PAGES));
        let parts = pages.map(|index| self.text_sample(index));
        for part in [self.stored_outline().map(|outline| outline.sample())].into_iter().chain(parts) {
            match part {
                Ok(part) => sample.extend(&part),
                // The guess must not depend on what has arrived. A part that is lost costs no other its text.
                Err(error) if error.kind() == ErrorKind::NeedsData => return Err(error),
                Err(_) => {}
            }
        }
        Ok(sample)
    }

    fn text_sample(&self, index: usize) -> Result<Sample> {
        let form = &self.component(self.container().pages[index])?.form;
        let Some(chunk) = form.find(&[ChunkId::TXTA, ChunkId::TXTZ]) else { return Ok(Sample::default()) };
        Ok(PageText::sample(&expanded_text(form, chunk, self.limits())?))
    }
}
