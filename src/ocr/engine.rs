//! What reads the words of a picture.

use crate::cancel::CancelToken;
use crate::error::Result;
use crate::format::text::PageText;
use crate::raster::Image;

/// An OCR program or library. It is called on several threads at once, and may be shown a page more than once.
///
/// ```
/// use djvukit::ocr::{Engine, Reading, Recognizer};
/// use djvukit::{CancelToken, Document, Image, Rect, TextBuilder, ZoneKind};
///
/// struct Stamp;
///
/// impl Engine for Stamp {
///     fn read(&self, picture: &Image, _dpi: u32, _: &CancelToken) -> djvukit::Result<Reading> {
///         let mut text = TextBuilder::new(picture.size());
///         text.push(ZoneKind::Word, Rect::from_xywh(10, 10, 90, 30), "Seen");
///         Ok(Reading::new(text.finish(), 1.0))
///     }
/// }
///
/// let recognition = Recognizer::new(&Stamp).redo(true).read(&Document::open("testdata/bitonal.djvu")?)?;
/// assert_eq!(recognition.texts()[&0].plain(), "Seen\n");
/// # Ok::<(), djvukit::Error>(())
/// ```
pub trait Engine: Sync {
    /// Reads a picture in [`PixelFormat::Gray`](crate::PixelFormat::Gray), of `dpi` pixels per inch. An error, which
    /// can be made from an [`io::Error`](std::io::Error), costs only this page.
    fn read(&self, picture: &Image, dpi: u32, cancel: &CancelToken) -> Result<Reading>;
}

/// What an [`Engine`] made of a picture.
#[derive(Clone, Debug)]
pub struct Reading {
    pub(super) text: PageText,
    pub(super) confidence: f32,
}

impl Reading {
    /// The boxes of `text` are scaled from its [`page_size`](PageText::page_size) to the picture. `confidence` is the
    /// share of its letters that are likely to be right, from 0 to 1; an engine that cannot tell says 1.
    pub fn new(text: PageText, confidence: f32) -> Self {
        Self { text, confidence }
    }

    /// How many letters are likely to be right.
    pub(super) fn good_letters(&self) -> f32 {
        self.text.as_str().chars().filter(|letter| letter.is_alphanumeric()).count() as f32 * self.confidence
    }

    /// A doubtful letter counts for little, so that a page of them does not beat a few sure lines.
    pub(super) fn merit(&self) -> f32 {
        self.good_letters() * self.confidence * self.confidence
    }
}
