//! What can be chosen.

use crate::compose::Layer;
use crate::named::named;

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

/// How backgrounds and foreground pictures are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ImageCodec {
    /// About as small as in the DjVu.
    #[default]
    Jpeg2000,
    /// Larger and less faithful, but quicker to draw on slow readers.
    Jpeg,
}

named!(ImageCodec, "image codec", { Jpeg2000 => "jpeg2000" | "jp2" | "jpx", Jpeg => "jpeg" | "jpg" });

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Options {
    pub(super) layer: Layer,
    /// `None` leaves JPEG layers as they are.
    pub(super) quality: Option<u8>,
    pub(super) image_codec: ImageCodec,
    pub(super) mask_codec: MaskCodec,
    pub(super) gray: bool,
    pub(super) crop: bool,
    pub(super) pdfa: bool,
}
