//! A page that is yet to be coded.

use std::path::Path;

use super::input::Frame;
use crate::error::{Error, Result};
use crate::format::annotation::Annotations;
use crate::format::text::PageText;
use crate::geometry::{Rotation, Size};
use crate::import::ImportedText;
use crate::raster::Image;

/// A picture for a [`DocumentBuilder`](super::DocumentBuilder), with what goes with it.
///
/// ```no_run
/// use djvukit::encode::NewPage;
///
/// let mut ocr = djvukit::import::text(&std::fs::read("page.hocr")?)?;
/// let page = NewPage::open("page.png")?.label("iv").imported_text(ocr.remove(0));
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct NewPage {
    pub(super) picture: Picture,
    pub(super) dpi: Option<u32>,
    pub(super) label: Option<String>,
    pub(super) text: Option<Text>,
    pub(super) annotations: Annotations,
}

#[derive(Clone, Debug)]
pub(super) enum Picture {
    Decoded(Image),
    InFile(Frame),
}

#[derive(Clone, Debug)]
pub(super) enum Text {
    Placed(PageText),
    Imported(ImportedText),
}

impl Text {
    pub(super) fn on_picture(self, size: Size) -> Result<PageText> {
        match self {
            Self::Placed(text) => Ok(text.scaled(size)),
            Self::Imported(text) => text.fit(size, Rotation::Upright),
        }
    }
}

impl NewPage {
    /// A page of an [`Image`] or a [`Bitmap`](crate::Bitmap). Alpha is ignored.
    pub fn new(image: impl Into<Image>) -> Self {
        Self::of(Picture::Decoded(image.into()))
    }

    /// The page in an image file that holds one picture. Otherwise as [`all_in_file`](Self::all_in_file).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        <[Self; 1]>::try_from(Self::all_in_file(path)?).map(|[page]| page).map_err(|pages| {
            Error::invalid_input(format!("it holds {} pictures, not one", pages.len())).about(path.display())
        })
    }

    /// The pages of a PNG, JPEG, TIFF, BMP, netpbm or WebP file, which is told by its content.
    ///
    /// Only headers are read here. The builder decodes the pixels on its own threads, turns them
    /// upright and lays them over white, so the file must stay until the builder has finished.
    pub fn all_in_file(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        Frame::all_in_file(path.as_ref()).map(Self::of_frames)
    }

    /// As [`all_in_file`](Self::all_in_file), for an image file in memory.
    pub fn all_in_bytes(bytes: impl Into<Vec<u8>>) -> Result<Vec<Self>> {
        Frame::all_in_bytes(bytes.into()).map(Self::of_frames)
    }

    fn of_frames(frames: Vec<Frame>) -> Vec<Self> {
        frames.into_iter().map(Picture::InFile).map(Self::of).collect()
    }

    fn of(picture: Picture) -> Self {
        Self { picture, dpi: None, label: None, text: None, annotations: Annotations::default() }
    }

    /// The resolution, in place of the file's. One that is missing, or outside 25 to 6000, becomes
    /// 300 with a warning.
    pub fn dpi(self, dpi: u32) -> Self {
        Self { dpi: Some(dpi), ..self }
    }

    /// The name that viewers show in place of the page's number, such as `iv`.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()).filter(|label| !label.is_empty()), ..self }
    }

    /// The text layer. It is scaled to the picture if it was made for another size.
    pub fn text(self, text: PageText) -> Self {
        Self { text: Some(Text::Placed(text)), ..self }
    }

    /// The text layer from an OCR program's file, which is [fitted](ImportedText::fit) to the picture.
    pub fn imported_text(self, text: ImportedText) -> Self {
        Self { text: Some(Text::Imported(text)), ..self }
    }

    /// The page's links, highlights and view settings.
    pub fn annotations(self, annotations: Annotations) -> Self {
        Self { annotations, ..self }
    }
}
