//! The options of a conversion, and its course.

use std::collections::BTreeMap;
use std::fmt;
use std::io::Write;
use std::path::Path;

use super::book::Book;
use super::dictionaries::Dictionaries;
use super::layers::LayerCoder;
use super::masks::MaskCoder;
use super::options::{ImageCodec, MaskCodec, Options};
use super::report::Report;
use super::sheet::Sheet;
use crate::cancel::CancelToken;
use crate::compose::Layer;
use crate::document::Document;
use crate::error::{Error, Result, check_quality};
use crate::format::text::PageText;
use crate::job::Job;
use crate::pipeline::Pipeline;
use crate::{atomic, parallel};

/// How far a thread may get ahead of a slow page. Only coded bytes wait.
const PAGES_PER_THREAD: usize = 16;

/// Writes a document as a PDF. See the [module](super) for an example.
#[must_use]
pub struct Converter<'a> {
    document: &'a Document,
    pages: Vec<usize>,
    options: Options,
    texts: Option<&'a BTreeMap<usize, PageText>>,
    job: Job,
    cancel: Option<CancelToken>,
    on_page: Box<dyn Fn(usize) + Send + Sync + 'a>,
}

impl<'a> Converter<'a> {
    /// Converts all pages, with JBIG2 masks and JPEG 2000 colour layers.
    pub fn new(document: &'a Document) -> Self {
        Self {
            document,
            pages: (0..document.page_count()).collect(),
            options: Options::default(),
            texts: None,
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
    pub fn layer(mut self, layer: Layer) -> Self {
        self.options.layer = layer;
        self
    }

    /// The quality of colour layers, from 1 to 100. At the default of 70 they are about as large as in the DjVu.
    /// Masks are always exact. Layers that are JPEGs already are coded again only if a quality is given.
    pub fn quality(mut self, quality: u8) -> Self {
        self.options.quality = Some(quality);
        self
    }

    /// How to store the colour layers.
    pub fn image_codec(mut self, image_codec: ImageCodec) -> Self {
        self.options.image_codec = image_codec;
        self
    }

    /// How to store the masks.
    pub fn mask_codec(mut self, mask_codec: MaskCodec) -> Self {
        self.options.mask_codec = mask_codec;
        self
    }

    /// Turns the pages' colours into greys.
    pub fn gray(mut self, gray: bool) -> Self {
        self.options.gray = gray;
        self
    }

    /// Hides each page's margins, with the dust and the scanner's shadows in them. They stay in the file.
    pub fn crop(mut self, crop: bool) -> Self {
        self.options.crop = crop;
        self
    }

    /// Writes PDF/A-2b, for archives.
    pub fn pdfa(mut self, pdfa: bool) -> Self {
        self.options.pdfa = pdfa;
        self
    }

    /// Text that stands in for that of some pages, by their indices, such as what OCR has read.
    pub fn texts(self, texts: &'a BTreeMap<usize, PageText>) -> Self {
        Self { texts: Some(texts), ..self }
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
    /// call fails if no page at all can be decoded, if an option is wrong, if reading or writing fails,
    /// if the source lacks bytes, or if it is cancelled.
    pub fn write(&self, mut out: impl Write) -> Result<Report> {
        self.check_options()?;
        let job = self.job.clone().cancel_with(self.cancel.as_ref().unwrap_or(self.job.token()));
        let (options, limits) = (self.options, self.document.limits());
        let masks = match options.mask_codec {
            MaskCodec::Jbig2 => MaskCoder::Jbig2(Dictionaries::of(self.document, &self.pages, job.token())?),
            MaskCodec::Group4 => MaskCoder::Group4,
        };
        let coder = LayerCoder { options, limits, masks, cancel: job.token() };
        let mut book = Book::new(&mut out, self.document, &self.pages, options.pdfa)?;
        Pipeline::new(&self.pages).job(&job).lead(PAGES_PER_THREAD * parallel::thread_count()).run(
            |&index| {
                let text = self.texts.and_then(|texts| texts.get(&index));
                Sheet::new(self.document, index, text, &coder).inspect(|_| (self.on_page)(index))
            },
            |sheet| book.add(sheet?),
        )?;
        book.finish()
    }

    /// As [`write`](Self::write), to a file that appears whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Report> {
        atomic::save(path.as_ref(), |out| self.write(out))
    }

    fn check_options(&self) -> Result<()> {
        if let Some(quality) = self.options.quality {
            check_quality(quality, 1)?;
        }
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
        f.debug_struct("Converter").field("pages", &self.pages).field("options", &self.options).finish_non_exhaustive()
    }
}
