//! Many pages, drawn side by side, as one image file or as one for each.

use std::io::{self, Write};

use super::{ImageFormat, ImageOptions, TiffPage, TiffWriter};
use crate::document::{Document, Page, Report, View};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::pipeline::{Pipeline, Spares, Turn};

/// A picture up to this size is drawn ahead of its turn. A larger one is only decoded, and all threads draw it later.
const MOST_HELD_BYTES: u64 = 8 << 20;

enum Ahead {
    Drawn(Vec<u8>, Report),
    Decoded(Page),
}

impl ImageOptions {
    /// Draws pages side by side, and writes them in the order given as one TIFF or netpbm file. Memory does not grow
    /// with the number of pages or of threads.
    ///
    /// `on_page` gets the outcome of each page. One that cannot be drawn is left out, unless `on_page` passes its error
    /// on. Gives the number of pages written; if that is 0, so is the number of bytes.
    ///
    /// ```
    /// use djvukit::export::{ImageFormat, ImageOptions};
    /// use djvukit::{Document, Job, View};
    ///
    /// let (document, mut tiff) = (Document::open("testdata/sample.djvu")?, Vec::new());
    /// let options = ImageOptions::new(ImageFormat::Tiff);
    /// let count = options.write_pages(&document, [0, 5], &View::dpi(50), &Job::new(), &mut tiff, |it| it.map(drop))?;
    /// assert_eq!(count, 2);
    /// # Ok::<(), djvukit::Error>(())
    /// ```
    pub fn write_pages(
        &self,
        document: &Document,
        indices: impl IntoIterator<Item = usize>,
        view: &View,
        job: &Job,
        mut out: impl Write,
        mut on_page: impl FnMut(Result<Report>) -> Result<()>,
    ) -> Result<usize> {
        let (view, mut written) = (view.clone().cancel_with(job.token()), 0);
        let mut tell = |outcome: Result<Report>| {
            job.check()?;
            written += usize::from(outcome.is_ok());
            on_page(outcome)
        };
        let indices = Vec::from_iter(indices);
        let pages = document.page_pipeline(indices.iter().copied(), &view).job(job);
        match self.format {
            ImageFormat::Png | ImageFormat::Jpeg if indices.len() > 1 => {
                let (name, count) = (self.format.name(), indices.len());
                Err(Error::invalid_input(format!("a {name} file holds one page, not {count}")))
            }
            ImageFormat::Tiff => write_tiff(pages, &view, &mut out, &mut tell),
            _ => self.write_stream(pages, &view, &mut out, &mut tell),
        }?;
        out.flush()?;
        Ok(written)
    }

    fn write_stream(
        &self,
        pages: Pipeline<'_, impl Iterator<Item = Result<Page>>>,
        view: &View,
        out: &mut dyn Write,
        tell: &mut dyn FnMut(Result<Report>) -> Result<()>,
    ) -> Result<()> {
        let spares = Spares::new();
        let prepare = |page: Result<Page>| {
            let page = page?;
            let picture = super::Subject::of_page(&page, view, self.format)?;
            let bytes = picture.row_bytes() as u64 * u64::from(picture.size.height);
            if bytes > MOST_HELD_BYTES {
                return page.decode_for(view).map(Ahead::Decoded);
            }
            let mut file: Vec<u8> = spares.take().unwrap_or_default();
            file.clear();
            file.reserve_exact(bytes as usize + 32);
            let report = self.write_subject(&picture, &mut file)?;
            Ok(Ahead::Drawn(file, report))
        };
        pages.run_in_turn(prepare, |turn| {
            let mut out = WatchedFile { out, has_begun: false };
            let outcome = match turn {
                Turn::Done(Ok(Ahead::Drawn(file, report))) => {
                    out.write_all(&file).map(|()| spares.give_back(file)).map(|()| report).map_err(Error::from)
                }
                Turn::Done(Ok(Ahead::Decoded(page))) | Turn::Untouched(Ok(page)) => self.write(&page, view, &mut out),
                Turn::Done(Err(error)) | Turn::Untouched(Err(error)) => Err(error),
            };
            // After half a page, nothing more could be read.
            if out.has_begun { tell(Ok(outcome?)) } else { tell(outcome) }
        })
    }
}

fn write_tiff(
    pages: Pipeline<'_, impl Iterator<Item = Result<Page>>>,
    view: &View,
    out: &mut dyn Write,
    tell: &mut dyn FnMut(Result<Report>) -> Result<()>,
) -> Result<()> {
    let (mut tiff, mut has_pages) = (TiffWriter::new(out), false);
    let append = |outcome: Result<TiffPage>| {
        if let Ok(page) = &outcome {
            tiff.push(page)?;
            has_pages = true;
        }
        tell(outcome.map(|page| page.report().clone()))
    };
    pages.run(|page| TiffPage::render(&page?, view), append)?;
    if has_pages { tiff.finish().map(drop) } else { Ok(()) }
}

struct WatchedFile<'a> {
    out: &'a mut dyn Write,
    has_begun: bool,
}

impl Write for WatchedFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.has_begun = true;
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
