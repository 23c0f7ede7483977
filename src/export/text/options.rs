//! Writing the text of many pages, on all threads.

use std::io::Write;

use super::TextFormat;
use crate::document::Document;
use crate::error::{Error, Result};
use crate::format::text::PageText;
use crate::job::Job;
use crate::pipeline::Pipeline;

/// How to write the text of a document's pages.
///
/// ```
/// use djvukit::export::{TextFormat, TextOptions};
/// use djvukit::{Document, Job};
///
/// let (document, mut file) = (Document::open("testdata/sample.djvu")?, Vec::new());
/// let options = TextOptions::new(TextFormat::Plain).join_hyphens(true);
/// options.write_pages(&document, [2, 3], &Job::new(), &mut file, |page| page.map(drop))?;
/// assert_eq!(file.iter().filter(|&&byte| byte == b'\x0c').count(), 2);
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct TextOptions {
    format: TextFormat,
    join_hyphens: bool,
}

impl TextOptions {
    /// The defaults for a format.
    pub fn new(format: TextFormat) -> Self {
        Self { format, join_hyphens: false }
    }

    /// Whether plain text is that of [`PageText::plain_joined`]. The other formats give each half of a word its box,
    /// and refuse this. Default: no.
    pub fn join_hyphens(self, join_hyphens: bool) -> Self {
        Self { join_hyphens, ..self }
    }

    /// Writes these pages in this order. `on_page` gets the text of each, or why it cannot be read; the page is then
    /// left without text, unless `on_page` fails and so ends the call.
    pub fn write_pages<E: From<Error>>(
        &self,
        document: &Document,
        indices: impl IntoIterator<Item = usize>,
        job: &Job,
        mut out: impl Write,
        mut on_page: impl FnMut(Result<&PageText>) -> Result<(), E>,
    ) -> Result<(), E> {
        let Self { format, join_hyphens } = *self;
        if join_hyphens && format != TextFormat::Plain {
            return Err(Error::invalid_input("hyphenated words can be joined only in plain text").into());
        }
        let mut write = |text: &str| out.write_all(text.as_bytes()).map_err(Error::from);
        let spell_out = |index: usize| {
            let page = document.page(index)?;
            let text = page.text()?;
            Ok((if join_hyphens { text.plain_joined() + "\x0c" } else { format.page(&page, &text) }, text))
        };
        write(format.header())?;
        Pipeline::new(Vec::from_iter(indices)).job(job).run(
            spell_out,
            |page: Result<(String, PageText)>| -> Result<(), E> {
                on_page(page.as_ref().map(|(_, text)| text).map_err(Error::clone))?;
                Ok(write(page.as_ref().map_or(format.lost_page(), |(spelt, _)| spelt))?)
            },
        )?;
        write(format.footer())?;
        Ok(out.flush().map_err(Error::from)?)
    }
}
