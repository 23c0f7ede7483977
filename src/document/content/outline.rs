//! Finds a document's outline.

use crate::codec::bzz;
use crate::document::Document;
use crate::error::Result;
use crate::format::outline::Outline;
use crate::iff::ChunkId;
use crate::limits::Budget;

impl Document {
    /// Its table of contents, which is empty if it has none.
    ///
    /// It fails only if none of it can be read; lesser damage is in [`Outline::warnings`].
    ///
    /// ```
    /// let document = djvukit::Document::open("testdata/sample.djvu")?;
    /// for (depth, bookmark) in document.outline()?.iter() {
    ///     let page = document.resolve_link(&bookmark.target, None);
    ///     println!("{}{} {page:?}", "  ".repeat(depth), bookmark.title);
    /// }
    /// # Ok::<(), djvukit::Error>(())
    /// ```
    pub fn outline(&self) -> Result<Outline> {
        let mut outline = self.stored_outline()?;
        outline.read_titles_in(self.code_page_of(outline.sample())?);
        Ok(outline)
    }

    pub(super) fn stored_outline(&self) -> Result<Outline> {
        /// A byte that is not UTF-8 is kept, and grows to three in each of two strings.
        const MEMORY_PER_BYTE: u64 = 12;
        let Some(payload) = self.outline_chunk()? else { return Ok(Outline::default()) };
        let mut budget = Budget::for_content(self.limits());
        let data = budget.with_surcharge(MEMORY_PER_BYTE, |budget| bzz::decode(&payload, budget));
        let mut outline = Outline::parse(&data.map_err(|error| error.in_chunk(ChunkId::NAVM))?, self.limits());
        outline.warnings.locate(|warning| warning.in_chunk(ChunkId::NAVM));
        Ok(outline)
    }
}
