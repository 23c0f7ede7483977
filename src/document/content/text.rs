//! Finds a page's text layer.

use super::expanded_text;
use crate::document::Page;
use crate::error::{Result, Warning, tolerate};
use crate::format::text::PageText;
use crate::iff::{Chunk, ChunkId, Form};
use crate::limits::Budget;

impl Page {
    /// Its text layer, which is empty if it has none. This decodes no image.
    ///
    /// It fails only if none of the text can be read; lesser damage is in [`PageText::warnings`].
    ///
    /// ```
    /// let page = djvukit::Document::open("testdata/sample.djvu")?.page(2)?;
    /// let text = page.text()?;
    /// for word in text.words() {
    ///     println!("{} {:?}", word.text(), word.bounds());
    /// }
    /// assert!(text.plain().contains("Ink and Paper"));
    /// # Ok::<(), djvukit::Error>(())
    /// ```
    pub fn text(&self) -> Result<PageText> {
        let mut text = self.find_text().map_err(|error| error.on_page(self.index()))?;
        text.warnings.locate(|warning| warning.on_page(self.index()));
        Ok(text)
    }

    fn find_text(&self) -> Result<PageText> {
        let form = &self.document().component(self.entry_index())?.form;
        let mut chunks = form.find_all(&[ChunkId::TXTA, ChunkId::TXTZ]);
        let Some(first) = chunks.next() else {
            let mut empty = PageText::without_zones(self.size(), String::new());
            form.interruption.iter().for_each(|error| empty.warnings.push(error.clone()));
            return Ok(empty);
        };
        let text = tolerate(self.read_text(form, first))?;
        let Some(second) = chunks.next() else { return text };
        let mut text = match text {
            Ok(text) if !text.is_empty() => text,
            _ => self.read_text(form, second)?,
        };
        text.warnings.push(Warning::new("the page has more than one text chunk; one is used").in_chunk(second.id));
        Ok(text)
    }

    fn read_text(&self, form: &Form, chunk: &Chunk) -> Result<PageText> {
        let text = expanded_text(form, chunk, self.document().limits()).and_then(|data| {
            let mut budget = Budget::for_content(self.document().limits());
            let code_page = self.document().code_page_of(PageText::sample(&data))?;
            PageText::parse_in(&data, code_page, self.info().size, self.rotation(), &mut budget)
        });
        let mut text = text.map_err(|error| error.in_chunk(chunk.id))?;
        text.warnings.locate(|warning| warning.in_chunk(chunk.id));
        Ok(text)
    }
}
