//! How pages are to be coded.

use super::coded::COARSEST;
use super::input::check_size;
use crate::codec::{iw44, jb2};
use crate::error::{Result, check_quality};
use crate::geometry::Size;
use crate::job::Job;
use crate::limits::{Budget, Limits};
use crate::named::named;

/// The memory that coding a grey or colour page takes at most, for each pixel, with the picture itself.
pub(super) const BYTES_PER_PIXEL: u64 = 20;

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
    /// Every pixel in its very colour, as a mask with a palette. It suits charts and screenshots of few colours.
    Palette,
}

named!(Mode, "mode", {
    Auto => "auto", Bitonal => "bitonal", Photo => "photo", Layered => "layered", Palette => "palette",
});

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

named!(Effort, "effort", { Fast => "fast", Normal => "normal" });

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
    pub(super) background_dpi: Option<u32>,
    pub(super) deskew: bool,
    pub(super) cut_borders: bool,
    pub(super) effort: Effort,
    pub(super) limits: Limits,
    pub(super) job: Job,
}

impl EncodeOptions {
    /// The default settings.
    pub fn new() -> Self {
        Self {
            mode: Mode::Auto,
            lossy: false,
            quality: 75,
            photo_bytes: None,
            background_dpi: None,
            deskew: false,
            cut_borders: false,
            effort: Effort::Normal,
            limits: Limits::new(),
            job: Job::new(),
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

    /// How close grey and colour pages come to their pictures, from 0 to 100. Marks stay legible at any
    /// quality, and at 100 no change is visible. Default: 75.
    pub fn quality(self, quality: u8) -> Self {
        Self { quality, ..self }
    }

    /// Codes each photo page as well as this many bytes allow, whatever the [`quality`](Self::quality).
    /// They cover the page as a file of its own, without text or annotations.
    pub fn photo_bytes(self, bytes: u64) -> Self {
        Self { photo_bytes: Some(bytes), ..self }
    }

    /// As [`photo_bytes`](Self::photo_bytes), for a whole file of so many photo pages, which get equal shares.
    pub fn file_bytes(self, bytes: u64, page_count: usize) -> Self {
        let directory = if page_count > 1 { 64 + 24 * page_count as u64 } else { 0 };
        self.photo_bytes(bytes.saturating_sub(directory) / page_count.max(1) as u64)
    }

    /// Keeps backgrounds at about this resolution: the page's, divided by a whole number from 1 to 12.
    /// Default: chosen for each page.
    pub fn background_dpi(self, dpi: u32) -> Self {
        Self { background_dpi: Some(dpi), ..self }
    }

    /// Turns each page whose lines slope, by up to 7 degrees, so that they are level. Default: false.
    pub fn deskew(self, deskew: bool) -> Self {
        Self { deskew, ..self }
    }

    /// Cuts off the dark margins that a scanner sees around a sheet. Default: false.
    pub fn cut_borders(self, cut_borders: bool) -> Self {
        Self { cut_borders, ..self }
    }

    /// How hard to search for a small file. Default: [`Effort::Normal`].
    pub fn effort(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    /// Bounds a page's pixels by `page_pixels`, and the memory that coding it takes by `decode_bytes`.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Reports each page that has been coded as a step, and stops when the job is cancelled.
    pub fn job(self, job: &Job) -> Self {
        Self { job: job.clone(), ..self }
    }

    /// With what a page has asked for itself.
    pub(super) fn for_page(&self, mode: Option<Mode>, quality: Option<u8>) -> Result<Self> {
        let options =
            Self { mode: mode.unwrap_or(self.mode), quality: quality.unwrap_or(self.quality), ..self.clone() };
        check_quality(options.quality, 0).map(|()| options)
    }

    /// Refuses a page that is too large to be coded in `mode`, before any memory is taken for it.
    pub(super) fn admit(&self, size: Size, mode: Mode) -> Result<()> {
        check_size(size, &self.limits)?;
        let bytes = if mode == Mode::Bitonal { size.area() / 4 } else { size.area() * BYTES_PER_PIXEL };
        self.budget().charge_bytes(bytes).map_err(|error| error.about(format_args!("coding {size}")))
    }

    /// The reduction that the caller has asked for, on a page of this resolution.
    pub(super) fn background_reduction(&self, page_dpi: u32) -> Option<u32> {
        self.background_dpi.map(|dpi| ((page_dpi + dpi / 2) / dpi.max(1)).clamp(1, COARSEST))
    }

    pub(super) fn tidies(&self) -> bool {
        self.deskew || self.cut_borders
    }

    /// The eye forgives more in the colour of a stroke than in that of an area, and most in its shades.
    pub(super) fn ink_coder(&self, is_for_shades: bool) -> iw44::Encoder {
        let allowance = (100 - self.quality).min(if is_for_shades { 18 } else { 5 });
        self.wavelet_coder().quality(self.quality.saturating_sub(allowance)).single_chunk(true)
    }

    pub(super) fn budget(&self) -> Budget {
        Budget::new(&self.limits, Some(self.job.token()))
    }

    pub(super) fn mask_coder(&self) -> jb2::Encoder {
        jb2::Encoder::new().lossy(self.lossy).fast(self.effort == Effort::Fast)
    }

    pub(super) fn wavelet_coder(&self) -> iw44::Encoder {
        iw44::Encoder::new().quality(self.quality).fast(self.effort == Effort::Fast).cancel(self.job.token())
    }
}

impl Default for EncodeOptions {
    fn default() -> Self {
        Self::new()
    }
}
