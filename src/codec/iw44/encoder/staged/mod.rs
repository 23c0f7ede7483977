//! Chunks that end where the caller says: at a number of slices, a size or a quality.
//!
//! These limits have the meaning that `c44` gave them, which is that of plain truncation: each slice sends every
//! coefficient that has reached its step. So a plain pass finds where the chunks end, and how many bytes they take.
//! The planner then spends at most those bytes, on the same slices, to better effect.

mod staging;
mod truncation;

use self::staging::Staging;
use super::mask::Mask;
use super::samples::Samples;
use crate::codec::iw44::header::PictureHeader;
use crate::error::{Error, Result};
use crate::raster::{Bitmap, Image};

/// Where one chunk ends: after the first slice that reaches any of these limits. Each counts from the picture's start.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stage {
    /// The slices so far.
    pub slices: Option<usize>,
    /// The bytes so far. The last slice may take the chunk past them.
    pub bytes: Option<usize>,
    /// The peak signal-to-noise ratio of the brightness.
    pub decibels: Option<f32>,
}

/// Codes pictures as IW44 chunks whose ends are prescribed, as by the options of DjVuLibre's `c44`. Where only the
/// final picture matters, [`Encoder`](super::Encoder) makes smaller files.
///
/// ```
/// use djvukit::drop_in::{Stage, StagedEncoder};
/// use djvukit::{Document, View};
///
/// let image = Document::open("testdata/photo.djvu")?.page(0)?.render(&View::native())?;
/// let stages = [74, 89].map(|slices| Stage { slices: Some(slices), ..Stage::default() });
/// let chunks = StagedEncoder::new(stages).encode(&image, None)?;
/// assert_eq!([chunks[0][1], chunks[1][1]], [74, 15]);
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct StagedEncoder {
    stages: Vec<Stage>,
    chroma_delay: u8,
    half_chroma: bool,
    worst_share: f32,
}

impl StagedEncoder {
    /// One chunk for each stage, unless the picture is exhausted before.
    pub fn new(stages: impl IntoIterator<Item = Stage>) -> Self {
        Self { stages: stages.into_iter().collect(), chroma_delay: 10, half_chroma: false, worst_share: 1.0 }
    }

    /// The slices, up to 127, that hold only brightness. Default: 10.
    pub fn chroma_delay(self, chroma_delay: u8) -> Self {
        Self { chroma_delay, ..self }
    }

    /// Codes colour at half the resolution. Default: false.
    pub fn half_chroma(self, half_chroma: bool) -> Self {
        Self { half_chroma, ..self }
    }

    /// Measures decibels on this share of the blocks of 32 by 32 pixels, those with the most error. Default: 1.
    pub fn worst_share(self, worst_share: f32) -> Self {
        Self { worst_share, ..self }
    }

    /// The payloads of the chunks. Nothing is spent on pixels that are ink in `hidden`, which has the picture's size.
    pub fn encode(&self, image: &Image, hidden: Option<&Bitmap>) -> Result<Vec<Vec<u8>>> {
        let (samples, size) = (Samples::new(image), image.size());
        let is_color = samples.is_color();
        let (chroma_delay, half_chroma) = if is_color { (self.chroma_delay, self.half_chroma) } else { (0, false) };
        let picture = PictureHeader { size, is_color, version: (1, 2), chroma_delay, half_chroma };
        super::Encoder::new().check(picture)?;
        if !(1..=255).contains(&self.stages.len()) || chroma_delay > 127 || hidden.is_some_and(|it| it.size() != size) {
            return Err(Error::invalid_input(
                "a picture needs 1 to 255 chunks, a chroma delay of at most 127, and a mask of its own size",
            ));
        }
        let mask = hidden.filter(|hidden| hidden.as_image().as_bytes().iter().any(|&bits| bits != 0));
        let staging = Staging::new(picture, samples, mask.map(Mask::new));
        let plain = staging.code(&self.stages, [None; 3], self.worst_share)?;
        Ok(staging.improve(plain)?.chunks)
    }
}
