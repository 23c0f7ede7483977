//! Putting a document together, a page at a time.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::{fmt, iter};

use super::draft::Draft;
use super::options::{BYTES_PER_PIXEL, EncodeOptions};
use super::page::{Content, NewPage};
use super::report::PageReport;
use crate::codec::bzz;
use crate::error::{Error, Result, check_quality};
use crate::format::annotation::Annotations;
use crate::format::directory::ComponentKind;
use crate::format::info::Info;
use crate::format::outline::Outline;
use crate::iff::ChunkId;
use crate::job::Job;
use crate::pipeline::Pipeline;
use crate::write::{Form, Spool, Writer};
use crate::{atomic, parallel};

/// The pages that may share a dictionary of shapes.
const BATCH_PAGES: usize = 20;
/// A batch of large pages ends sooner, since it holds a bit for each pixel.
const BATCH_PIXELS: u64 = 1 << 30;
/// What the pages that are being coded may take together, however many threads there are.
const MEMORY_IN_FLIGHT: u64 = 1 << 30;
const METADATA_ID: &str = "metadata.djvi";

/// Codes pages and writes them as one document.
///
/// Pages are coded a few at a time on the caller's thread pool, and wait in a temporary file, so
/// memory does not grow with their number. The result does not depend on the number of threads.
///
/// ```no_run
/// use djvukit::encode::{DocumentBuilder, EncodeOptions, NewPages};
///
/// let mut builder = DocumentBuilder::new(EncodeOptions::new());
/// builder.set_metadata([("Title", "Collected letters")])?;
/// let mut pages = NewPages::new();
/// pages.add_path("scans")?;
/// builder.push_all(pages)?;
/// builder.save("letters.djvu")?;
/// # Ok::<(), djvukit::Error>(())
/// ```
pub struct DocumentBuilder {
    options: EncodeOptions,
    metadata: BTreeMap<String, String>,
    /// The payload of NAVM, if the caller has given an outline; empty if that has no bookmarks.
    outline: Option<Vec<u8>>,
    #[cfg(feature = "pdf-input")]
    binder: super::pdf::Binder,
    /// Pages pass from here through `batch` to `parts`.
    waiting: Vec<NewPage>,
    batch: Vec<Draft>,
    parts: Vec<Finished>,
    reports: Vec<PageReport>,
    spool: Spool,
    failure: Option<Error>,
}

/// A finished component. A page's header comes last, when it is known whether there is metadata.
enum Finished {
    Dictionary { id: String, form: Form },
    Page { info: Info, dictionary: Option<String>, label: Option<String>, body: Form },
}

impl DocumentBuilder {
    /// A document without pages.
    pub fn new(options: EncodeOptions) -> Self {
        Self {
            options,
            metadata: BTreeMap::new(),
            outline: None,
            #[cfg(feature = "pdf-input")]
            binder: Default::default(),
            waiting: Vec::new(),
            batch: Vec::new(),
            parts: Vec::new(),
            reports: Vec::new(),
            spool: Spool::new(),
            failure: None,
        }
    }

    /// Replaces the document's metadata, whose keys are such as `Title` and `Author`. If pages come from a
    /// PDF, its metadata fills in the other keys.
    pub fn set_metadata(
        &mut self,
        metadata: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Result<()> {
        let metadata = metadata.into_iter().map(|(key, value)| (key.into(), value.into())).collect();
        metadata_chunk(&metadata)?;
        self.metadata = metadata;
        Ok(())
    }

    /// Replaces the outline, a PDF's too. The target `#3` is the third page, and `#iv` the page with that label.
    pub fn set_outline(&mut self, outline: &Outline) -> Result<()> {
        self.outline = Some(outline.to_bytes()?.map_or(Vec::new(), |bytes| bzz::encode(&bytes)));
        Ok(())
    }

    /// Adds a page after the others.
    ///
    /// An error may concern an earlier page, which [`Error::page`] names. Every later call then
    /// fails in the same way, so that no document is written with a page missing.
    pub fn push(&mut self, page: NewPage) -> Result<()> {
        self.guarded(|builder| {
            check_quality(builder.options.quality, 0)?;
            // Pages in files take no memory while they wait, and more of them keep the threads busier.
            let each = if matches!(page.content, Content::InFile(_)) { 4 } else { 1 };
            builder.waiting.push(page);
            if builder.waiting.len() >= each * parallel::thread_count() { builder.draft(iter::empty()) } else { Ok(()) }
        })
    }

    /// Adds and codes pages, which are drawn as threads become free. Unlike [`push`](Self::push), which
    /// gathers a few pages and waits for the slowest, it keeps every thread busy. Errors are as there.
    pub fn push_all(&mut self, pages: impl IntoIterator<Item = NewPage>) -> Result<()> {
        self.guarded(|builder| builder.draft(pages.into_iter()))
    }

    /// How many of the pages have been worked on, as a measure of progress.
    pub fn pages_coded(&self) -> usize {
        self.reports.len() + self.batch.len()
    }

    /// Codes the remaining pages and writes the document. Gives a report for each page.
    pub fn write(self, out: impl Write) -> Result<Vec<PageReport>> {
        let (writer, reports) = self.assemble()?;
        writer.write(out).map(|()| reports)
    }

    /// As [`write`](Self::write), to a file that appears whole or not at all.
    pub fn save(self, path: impl AsRef<Path>) -> Result<Vec<PageReport>> {
        let (writer, reports) = self.assemble()?;
        atomic::save(path.as_ref(), |out| writer.write(out)).map(|()| reports)
    }

    fn guarded(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.failure.is_none() {
            self.failure = work(self).err();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Codes the pages that wait, and then these.
    fn draft(&mut self, more: impl Iterator<Item = NewPage>) -> Result<()> {
        check_quality(self.options.quality, 0)?;
        let (pages, options) = (std::mem::take(&mut self.waiting).into_iter().chain(more), self.options.clone());
        let (first, (least, most)) = (self.pages_coded(), pages.size_hint());
        let total = (most == Some(least)).then_some(first + least);
        Pipeline::new((first..).zip(pages))
            .job(&Job::new().cancel_with(options.job.token()))
            .memory(MEMORY_IN_FLIGHT, |(_, page)| BYTES_PER_PIXEL.saturating_mul(page.content.pixels(page.dpi)))
            .run(
                |(index, page)| Draft::of_page(index, page, &options),
                |draft| {
                    self.batch.push(draft?);
                    let pixels: u64 = self.batch.iter().map(|draft| draft.report.size.area()).sum();
                    if self.batch.len() == BATCH_PAGES || pixels >= BATCH_PIXELS {
                        self.complete_batch()?;
                    }
                    options.job.report(self.pages_coded(), total);
                    Ok(())
                },
            )
    }

    fn complete_batch(&mut self) -> Result<()> {
        let drafts = std::mem::take(&mut self.batch);
        let masks: Vec<_> = drafts.iter().filter_map(Draft::mask).collect();
        let coded = self.options.mask_coder().encode_batch(&masks, &self.options.budget())?;
        let id = format!("dict{:04}.djvi", self.reports.len() + 1);
        if let Some(dictionary) = coded.dictionary {
            let mut form = Form::new(ChunkId::DJVI);
            form.push(ChunkId::DJBZ, dictionary);
            self.parts.push(Finished::Dictionary { id: id.clone(), form: self.spool.store(form)? });
        }
        let mut masks = coded.pages.into_iter();
        for mut draft in drafts {
            let mask = draft.mask().and_then(|_| masks.next());
            let dictionary = mask.as_ref().filter(|mask| mask.uses_dictionary).map(|_| id.clone());
            let body = self.spool.store(draft.complete(mask))?;
            let info = Info::new(draft.report.size, draft.report.dpi as u16);
            self.parts.push(Finished::Page { info, dictionary, label: draft.label, body });
            #[cfg(feature = "pdf-input")]
            draft.origin.into_iter().for_each(|origin| self.binder.add(self.reports.len(), origin));
            self.reports.push(draft.report);
        }
        Ok(())
    }

    /// Adds what came along with the pages of PDFs.
    #[cfg(feature = "pdf-input")]
    fn bind(&mut self) -> Result<()> {
        // A number could be taken for another page's label, but a lone page has no id.
        let is_alone = self.reports.len() == 1;
        let link_to = |index: usize| if is_alone { "#1".to_owned() } else { format!("#{}", page_id(index)) };
        if self.outline.is_none() {
            self.set_outline(&self.binder.outline(link_to, &self.options.limits)?)?;
        }
        self.metadata = self.binder.metadata()?.into_iter().chain(std::mem::take(&mut self.metadata)).collect();
        let pages = self.parts.iter_mut().filter_map(|part| match part {
            Finished::Page { info, body, .. } => Some((info.size, body)),
            Finished::Dictionary { .. } => None,
        });
        for (index, (size, body)) in pages.enumerate() {
            let text = self.binder.take_annotations(index, link_to).to_bytes(size.height);
            text.map_err(|error| error.on_page(index))?
                .into_iter()
                .for_each(|text| body.push(ChunkId::ANTZ, bzz::encode(&text)));
        }
        Ok(())
    }

    fn assemble(mut self) -> Result<(Writer, Vec<PageReport>)> {
        self.push_all([])?;
        self.complete_batch()?;
        self.options.job.check()?;
        #[cfg(feature = "pdf-input")]
        self.bind()?;
        let mut writer = Writer::new();
        writer.set_outline(self.outline.unwrap_or_default());
        let metadata = metadata_chunk(&self.metadata)?;
        let has_metadata = metadata.is_some();
        if let Some(metadata) = metadata {
            let mut form = Form::new(ChunkId::DJVI);
            form.push(ChunkId::ANTZ, metadata);
            writer.add(ComponentKind::SharedAnnotations, METADATA_ID, form);
        }
        let mut index = 0;
        for part in self.parts {
            match part {
                Finished::Dictionary { id, form } => _ = writer.add(ComponentKind::Include, id, form),
                Finished::Page { info, dictionary, label, body } => {
                    let mut form = Form::new(ChunkId::DJVU);
                    form.push(ChunkId::INFO, info.to_bytes());
                    let includes = has_metadata.then_some(METADATA_ID).into_iter().chain(dictionary.as_deref());
                    includes.for_each(|id| form.push(ChunkId::INCL, id));
                    form.append(body);
                    writer.add(ComponentKind::Page, page_id(index), form).title = label.map(Into::into);
                    index += 1;
                }
            }
        }
        Ok((writer, self.reports))
    }
}

fn page_id(index: usize) -> String {
    format!("p{:04}.djvu", index + 1)
}

/// The payload of ANTz.
fn metadata_chunk(metadata: &BTreeMap<String, String>) -> Result<Option<Vec<u8>>> {
    let text = Annotations { metadata: metadata.clone(), ..Annotations::default() }.to_bytes(0)?;
    Ok(text.map(|text| bzz::encode(&text)))
}

impl fmt::Debug for DocumentBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pages = self.pages_coded() + self.waiting.len();
        f.debug_struct("DocumentBuilder").field("options", &self.options).field("pages", &pages).finish_non_exhaustive()
    }
}
