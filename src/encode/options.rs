//! How pages are to be coded.

use crate::limits::Limits;

/// The layers that a page is coded in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Chooses one of the others for each page, and never drops colour or grey.
    #[default]
    Auto,
    /// A black-and-white mask alone. A picture with other colours is thresholded against its paper.
    Bitonal,
    /// One wavelet layer at full resolution.
    Photo,
    /// A mask of the ink at full resolution, the ink's colours, and a reduced background.
    Layered,
}

/// How hard to search for a small file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// Takes less time and a few more bytes.
    Fast,
    /// Makes the smallest files.
    #[default]
    Normal,
}

/// The settings of a [`DocumentBuilder`](super::DocumentBuilder).
///
/// ```
/// use djvukit::encode::{EncodeOptions, Mode};
/// let album = EncodeOptions::new().mode(Mode::Photo).quality(85);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct EncodeOptions {
    pub(super) mode: Mode,
    pub(super) lossy: bool,
    pub(super) quality: u8,
    pub(super) photo_bytes: Option<u64>,
    pub(super) effort: Effort,
    pub(super) limits: Limits,
}

impl EncodeOptions {
    /// The default settings.
    pub fn new() -> Self {
        Self {
            mode: Mode::Auto,
            lossy: false,
            quality: 75,
            photo_bytes: None,
            effort: Effort::Normal,
            limits: Limits::new(),
        }
    }

    /// The layers to code pages in. Default: [`Mode::Auto`].
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// Lets masks change a little for a smaller file. Specks of up to 4 pixels aside, no edge moves
    /// by more than a pixel, no hole or gap opens or closes, and at most 15% of the ink changes.
    /// Default: false.
    pub fn lossy(self, lossy: bool) -> Self {
        Self { lossy, ..self }
    }

    /// The quality of photos and backgrounds, from 0 to 100. Default: 75.
    pub fn quality(self, quality: u8) -> Self {
        Self { quality, ..self }
    }

    /// Codes each photo page as well as this many bytes allow, whatever the [`quality`](Self::quality).
    /// They cover the page as a file of its own, without text or annotations.
    pub fn photo_bytes(self, bytes: u64) -> Self {
        Self { photo_bytes: Some(bytes), ..self }
    }

    /// How hard to search for a small file. Default: [`Effort::Normal`].
    pub fn effort(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    /// Bounds a page's pixels by `page_pixels`, and an image file's decoded samples by `decode_bytes`.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }
}

impl Default for EncodeOptions {
    fn default() -> Self {
        Self::new()
    }
}
