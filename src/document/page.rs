//! The handle to one page.

use std::fmt;
use std::sync::Arc;

use super::Document;
use super::container::{Includes, encrypted};
use super::decoded::Held;
use crate::codec::iw44;
use crate::error::{Error, Result};
use crate::format::info::Info;
use crate::geometry::{Rotation, Size};
use crate::iff::{Chunk, ChunkId, Form};

/// A bare wavelet image does not state its resolution.
const BARE_IMAGE_DPI: u16 = 100;
pub(crate) const WAVELET_BACKGROUND: [ChunkId; 3] = [ChunkId::BG44, ChunkId::BM44, ChunkId::PM44];

/// One page of a [`Document`], which it keeps open. Clones are cheap and may go to other threads.
///
/// ```
/// use djvukit::{Document, Size, View};
///
/// let page = Document::open("testdata/sample.djvu")?.page(2)?;
/// assert_eq!((page.size(), page.dpi()), (Size::new(1748, 2480), 300));
/// let drawing = std::thread::spawn(move || page.render(&View::dpi(75)));
/// assert_eq!(drawing.join().unwrap()?.size(), Size::new(437, 620));
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone)]
pub struct Page {
    document: Document,
    index: usize,
    info: Info,
    pub(super) held: Option<Arc<Held>>,
}

impl Page {
    pub(super) fn open(document: Document, index: usize) -> Result<Self> {
        let container = document.container();
        let info = read_info(&container.component(container.pages[index])?.form)?;
        Ok(Self { document, index, info, held: None })
    }

    /// The document that it belongs to.
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// Its place in the document, counting from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its size in pixels as displayed, that is, after its rotation.
    pub fn size(&self) -> Size {
        self.info.displayed_size()
    }

    /// Its resolution in pixels per inch.
    pub fn dpi(&self) -> u32 {
        self.info.dpi.into()
    }

    /// The gamma of the display that its colours were made for, usually 2.2. Pictures are corrected for it already.
    pub fn gamma(&self) -> f64 {
        f64::from(self.info.gamma) / 10.0
    }

    /// The version of the format that its header states.
    pub fn version(&self) -> u16 {
        self.info.version
    }

    /// The turn that it is displayed with. Sizes, boxes and pictures have it applied already.
    pub fn rotation(&self) -> Rotation {
        self.info.rotation
    }

    /// The id by which links name it.
    pub fn id(&self) -> String {
        self.document.page_id(self.index).unwrap_or_default()
    }

    /// Its label, such as `iv`, if it has one.
    pub fn label(&self) -> Option<String> {
        self.document.page_label(self.index)
    }

    pub(crate) fn info(&self) -> Info {
        self.info
    }

    /// Its entry in the directory.
    pub(crate) fn entry_index(&self) -> usize {
        self.document.container().pages[self.index]
    }

    /// The page's component and its includes, with all the chunks that can ever be listed.
    pub(crate) fn components(&self) -> Result<Includes> {
        let page = self.document.component(self.entry_index());
        page.and_then(|page| self.document.container().includes(page)).map_err(|error| error.on_page(self.index))
    }
}

fn read_info(form: &Form) -> Result<Info> {
    if form.find(&[ChunkId::SINF, ChunkId::CELX]).is_some() {
        return Err(encrypted());
    }
    let absent = |what: &'static str| form.interruption.clone().unwrap_or_else(|| Error::damaged(what));
    match form.kind {
        ChunkId::DJVU => {
            let chunk = form.find(&[ChunkId::INFO]).ok_or_else(|| absent("the page has no INFO chunk"))?;
            Info::parse(&form.payload(chunk)?).map_err(|error| error.in_chunk(chunk.id))
        }
        ChunkId::BM44 | ChunkId::PM44 => {
            let chunk = form.find(&WAVELET_BACKGROUND).ok_or_else(|| absent("the image has no data"))?;
            let picture = wavelet_header(form, chunk)?.picture;
            let size = picture.ok_or_else(|| absent("the image lacks its first chunk"))?.size;
            Ok(Info::new(size, BARE_IMAGE_DPI))
        }
        other => Err(Error::damaged(format!("the component is a FORM:{other}, not a page"))),
    }
}

/// Reads no more of an IW44 chunk than its header.
pub(super) fn wavelet_header(form: &Form, chunk: &Chunk) -> Result<iw44::Header> {
    const LONGEST_HEADER: u64 = 9;
    let head = chunk.head(&form.input, LONGEST_HEADER)?;
    iw44::Header::parse(&head).map_err(|error| error.in_chunk(chunk.id))
}

impl fmt::Debug for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Page").field("index", &self.index).field("size", &self.size()).finish()
    }
}
