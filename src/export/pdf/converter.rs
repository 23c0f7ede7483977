//! The options of a conversion, and its course.

use std::fmt;
use std::io::Write;
use std::path::Path;

use super::book::Book;
use super::layers::LayerCoder;
use super::masks::MaskCoder;
use super::sheet::Sheet;
use crate::cancel::CancelToken;
use crate::compose::Layer;
use crate::document::Document;
use crate::error::{Error, Result, Warning, check_quality, tolerate};
use crate::job::Job;
use crate::named::named;
use crate::pipeline::Pipeline;
use crate::{atomic, parallel};

/// How far a thread may get ahead of a slow page. Only coded bytes wait.
const PAGES_PER_THREAD: usize = 16;

/// How black-and-white masks are stored. Neither loses a pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MaskCodec {
    /// About as small as in the DjVu.
    #[default]
    Jbig2,
    /// CCITT Group 4: several times larger, for readers that lack JBIG2.
    Group4,
}

named!(MaskCodec, "mask codec", { Jbig2 => "jbig2", Group4 => "group4" | "g4" });

/// Writes a document as a PDF. See the [module](super) for an example.
#[must_use]
pub struct Converter<'a> {
    document: &'a Document,
    pages: Vec<usize>,
    layer: Layer,
    quality: u8,
    mask_codec: MaskCodec,
    job: Job,
    cancel: Option<CancelToken>,
    on_page: Box<dyn Fn(usize) + Send + Sync + 'a>,
}

/// What a conversion had to do without.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(super) failures: Vec<Error>,
    pub(super) warnings: Vec<Warning>,
}

impl Report {
    /// Why each page that is blank could not be decoded.
    pub fn failures(&self) -> &[Error] {
        &self.failures
    }

    /// Damage that cost less than a page, such as a colour layer, some text or the outline.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The value, or else nothing and a warning if the document is at fault.
    pub(super) fn or_warn<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        Ok(tolerate(result)?.map_err(|damage| self.warnings.push(damage.into())).ok())
    }
}

impl<'a> Converter<'a> {
    /// Converts all pages, with JBIG2 masks.
    pub fn new(document: &'a Document) -> Self {
        Self {
            document,
            pages: (0..document.page_count()).collect(),
            layer: Layer::default(),
            quality: 70,
            mask_codec: MaskCodec::default(),
            job: Job::new(),
            cancel: None,
            on_page: Box::new(|_| {}),
        }
    }

    /// The pages to convert, counting from 0, in the order wanted. Links and bookmarks to other pages are left out.
    pub fn pages(self, indices: impl IntoIterator<Item = usize>) -> Self {
        // One index past the end is enough to fail, so an endless range need not be collected.
        let mut pages = Vec::new();
        for index in indices {
            pages.push(index);
            if index >= self.document.page_count() {
                break;
            }
        }
        Self { pages, ..self }
    }

    /// Which layers to keep. [`Layer::Black`] suits e-readers and printers.
    pub fn layer(self, layer: Layer) -> Self {
        Self { layer, ..self }
    }

    /// The JPEG quality of colour layers, from 1 to 100. Masks are always exact. Default: 70.
    pub fn quality(self, quality: u8) -> Self {
        Self { quality, ..self }
    }

    /// How to store the masks.
    pub fn mask_codec(self, mask_codec: MaskCodec) -> Self {
        Self { mask_codec, ..self }
    }

    /// Reports each page as it is written, and lets any thread stop the conversion.
    pub fn job(self, job: &Job) -> Self {
        Self { job: job.clone(), ..self }
    }

    /// Lets another thread stop the conversion. The token takes the place of the job's.
    pub fn cancel_with(self, token: &CancelToken) -> Self {
        Self { cancel: Some(token.clone()), ..self }
    }

    /// Calls `on_page` with the index of each page once it is converted, from any thread and in any order.
    pub fn on_page(self, on_page: impl Fn(usize) + Send + Sync + 'a) -> Self {
        Self { on_page: Box::new(on_page), ..self }
    }

    /// Writes the PDF from front to back, converting pages on the caller's thread pool.
    ///
    /// A page that cannot be decoded keeps its place as a blank one, and the report says why. The
    /// call fails if an option is wrong, if reading or writing fails, if the source lacks bytes, or
    /// if it is cancelled.
    pub fn write(&self, mut out: impl Write) -> Result<Report> {
        self.check_options()?;
        let job = self.job.clone().cancel_with(self.cancel.as_ref().unwrap_or(self.job.token()));
        let coder = LayerCoder {
            limits: self.document.limits(),
            layer: self.layer,
            quality: self.quality,
            masks: MaskCoder::new(self.mask_codec),
            cancel: Some(job.token()),
        };
        let mut book = Book::new(&mut out, self.document, &self.pages)?;
        Pipeline::new(&self.pages).job(&job).lead(PAGES_PER_THREAD * parallel::thread_count()).run(
            |&index| Sheet::new(self.document, index, &coder).inspect(|_| (self.on_page)(index)),
            |sheet| book.add(sheet?),
        )?;
        book.finish()
    }

    /// As [`write`](Self::write), to a file that appears whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Report> {
        atomic::save(path.as_ref(), |out| self.write(out))
    }

    fn check_options(&self) -> Result<()> {
        check_quality(self.quality, 1)?;
        let count = self.document.page_count();
        match self.pages.iter().max() {
            None => Err(Error::invalid_input("a PDF needs at least one page")),
            Some(&index) if index >= count => Err(Error::past_end(index, count)),
            Some(_) => Ok(()),
        }
    }
}

impl fmt::Debug for Converter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { pages, quality, mask_codec, .. } = self;
        let mut fields = f.debug_struct("Converter");
        fields.field("pages", pages).field("quality", quality).field("mask_codec", mask_codec).finish_non_exhaustive()
    }
}
