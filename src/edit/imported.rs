//! Puts what was read from files onto the editor's pages.

use super::editor::Editor;
use crate::error::Result;
use crate::import::{ImportedAnnotations, ImportedText, assign_pages};

impl Editor {
    /// Sets the text of pages from what [`import::text`](crate::import::text) has read. `pages` are those that it is
    /// for, if the file does not say, or if its numbers merely count its entries, as those of OCR programs do. Other
    /// numbers hold, and `pages` picks among them.
    ///
    /// ```
    /// use djvukit::{Document, edit::Editor, import};
    ///
    /// let hocr = br#"<div class="ocr_page"><span class="ocrx_word" title="bbox 10 10 90 40">Hello</span></div>"#;
    /// let mut editor = Editor::new(&Document::open("testdata/sample.djvu")?)?;
    /// editor.import_text(&import::text(hocr)?, Some(&[3]))?;
    /// # Ok::<(), djvukit::Error>(())
    /// ```
    pub fn import_text(&mut self, texts: &[ImportedText], pages: Option<&[usize]>) -> Result<()> {
        let pages = self.pages_for(texts.iter().map(|text| (text.page(), text.page_id())), pages)?;
        let mut placed = pages.into_iter().zip(texts).filter_map(|(page, text)| Some((page?, text)));
        self.all_or_nothing(|editor| placed.try_for_each(|(page, text)| editor.fit_text(page, text)))
    }

    /// The same for [`import::annotations`](crate::import::annotations).
    pub fn import_annotations(&mut self, all: &[ImportedAnnotations], pages: Option<&[usize]>) -> Result<()> {
        let pages = self.pages_for(all.iter().map(|it| (it.page(), it.page_id())), pages)?;
        let mut placed = pages.into_iter().zip(all).filter_map(|(page, it)| Some((page?, it)));
        self.all_or_nothing(|editor| placed.try_for_each(|(page, it)| editor.fit_annotations(page, it)))
    }

    /// Takes the index and the id that each entry of a file states. Ids count if they are all those of pages here.
    pub(crate) fn pages_for<'a>(
        &self,
        entries: impl Iterator<Item = (Option<usize>, Option<&'a str>)>,
        chosen: Option<&[usize]>,
    ) -> Result<Vec<Option<usize>>> {
        let names = self.names();
        let find = |id| names.position(names.destination(&format!("#{id}"), None).page()?);
        let stated: Vec<_> = entries.map(|(index, id)| index.or_else(|| find(id?))).collect();
        assign_pages(&stated, chosen, self.page_count())
    }

    pub(crate) fn fit_annotations(&mut self, page: usize, annotations: &ImportedAnnotations) -> Result<()> {
        self.set_annotations(page, &annotations.fit(self.page_size(page)?))
    }

    pub(crate) fn fit_text(&mut self, page: usize, text: &ImportedText) -> Result<()> {
        let info = self.info(page)?;
        let fitted = text.fit_at(info.displayed_size(), info.rotation, info.dpi.into());
        self.set_text(page, &fitted.map_err(|error| error.on_page(page))?)
    }
}
