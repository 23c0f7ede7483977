//! Pictures to chunks.
//!
//! The exact coefficients are the first [`targets`]. An attempt codes them, while the [`planner`]
//! drops those that are not worth their bits. Each further round decodes the last attempt and moves
//! the targets to make up for what was lost.

mod analysis;
mod coding;
mod coefficients;
mod emphasis;
mod mask;
mod planner;
mod precision;
mod samples;
mod search;
mod size_model;
mod staged;
mod targets;
#[cfg(test)]
mod tests;

use self::coding::Coding;
pub(crate) use self::emphasis::Emphasis;
use self::mask::Mask;
use self::precision::Precision;
use self::samples::Samples;
pub use self::staged::{Stage, StagedEncoder};
use super::header::{Header, PictureHeader};
use crate::cancel::CancelToken;
use crate::error::{Error, Result, check_quality};
use crate::raster::{Bitmap, Image};

/// Rounds after the first attempt. Each gains about half as much as the one before, but more under a mask.
const ROUNDS: usize = 4;
const MASKED_ROUNDS: usize = 5;

/// Codes pictures as IW44 chunks.
///
/// ```
/// use djvukit::codec::iw44::{Decoder, Encoder};
/// use djvukit::{Image, Limits, PixelFormat, Size};
///
/// let ramp = (0..64 * 64).map(|index| (index % 64 * 4) as u8).collect();
/// let image = Image::from_bytes(Size::new(64, 64), PixelFormat::Gray, ramp)?;
/// let mut decoder = Decoder::new();
/// for chunk in Encoder::new().quality(100).encode(&image)? {
///     decoder.decode_chunk(&chunk, &Limits::new())?;
/// }
/// assert_eq!(decoder.to_image(), image);
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Encoder {
    goal: Goal,
    single_chunk: bool,
    most_rounds: usize,
    chroma_weight: f32,
    emphasis: Emphasis,
    cancel: Option<CancelToken>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Goal {
    Quality(u8),
    Bytes(usize),
}

impl Encoder {
    /// Quality 75, in progressive chunks.
    pub fn new() -> Self {
        Self {
            goal: Goal::Quality(75),
            single_chunk: false,
            most_rounds: MASKED_ROUNDS,
            chroma_weight: 1.0,
            emphasis: Emphasis::default(),
            cancel: None,
        }
    }

    /// Aims at a quality from 0 to 100, in place of a size. It sets how much error a byte must remove, so
    /// a smooth picture takes few. At 100, next to no error is left but that of IW44's colour space.
    pub fn quality(self, quality: u8) -> Self {
        Self { goal: Goal::Quality(quality), ..self }
    }

    /// Aims at the best picture whose chunks add up to at most `bytes`, in place of a quality.
    pub fn bytes(self, bytes: usize) -> Self {
        Self { goal: Goal::Bytes(bytes), ..self }
    }

    /// Makes one chunk, as `FG44` and `TH44` need. Otherwise there are up to three.
    pub fn single_chunk(self, single_chunk: bool) -> Self {
        Self { single_chunk, ..self }
    }

    /// Takes less time, and a few per cent more bytes for the same error.
    pub fn fast(self, fast: bool) -> Self {
        Self { most_rounds: if fast { 0 } else { MASKED_ROUNDS }, ..self }
    }

    /// Bounds the time: each round takes about as long as the first attempt.
    pub(crate) fn most_rounds(self, rounds: usize) -> Self {
        Self { most_rounds: self.most_rounds.min(rounds), ..self }
    }

    /// How much errors of colour count, compared with the default. At 4 they count as much as those of
    /// brightness, which gives the least error in RGB.
    pub fn chroma_weight(self, chroma_weight: f32) -> Self {
        Self { chroma_weight, ..self }
    }

    pub(crate) fn cancel(self, cancel: &CancelToken) -> Self {
        Self { cancel: Some(cancel.clone()), ..self }
    }

    /// Codes parts of the picture more finely than the quality says.
    pub(crate) fn emphasis(self, emphasis: Emphasis) -> Self {
        Self { emphasis, ..self }
    }

    /// The payloads of the picture's chunks. A picture without colour is coded as grey; alpha is dropped.
    pub fn encode(&self, image: &Image) -> Result<Vec<Vec<u8>>> {
        self.run(image, None)
    }

    /// As [`encode`](Self::encode), but spends nothing on the pixels that are ink in `hidden`, which
    /// has the picture's size. They may decode to any colour.
    pub fn encode_masked(&self, image: &Image, hidden: &Bitmap) -> Result<Vec<Vec<u8>>> {
        if hidden.size() != image.size() {
            let (mask, picture) = (hidden.size(), image.size());
            return Err(Error::invalid_input(format!("a mask of {mask} does not fit a picture of {picture}")));
        }
        self.run(image, Some(hidden).filter(|hidden| hidden.as_image().as_bytes().iter().any(|&bits| bits != 0)))
    }

    fn run(&self, image: &Image, hidden: Option<&Bitmap>) -> Result<Vec<Vec<u8>>> {
        let samples = Samples::new(image);
        let picture = PictureHeader {
            size: image.size(),
            is_color: samples.is_color(),
            version: (1, 2),
            chroma_delay: 0,
            half_chroma: false,
        };
        self.check(picture)?;
        let mut coding = Coding::new(picture, samples, hidden.map(Mask::new), self);
        let rounds = self.most_rounds.min(if hidden.is_some() { MASKED_ROUNDS } else { ROUNDS });
        let precision = |quality| Precision::new(precision::depth_of_quality(quality), self.chroma_weight);
        let attempt = match self.goal {
            Goal::Bytes(bytes) => search::fill(&mut coding, precision(0), bytes, rounds)?,
            Goal::Quality(quality) => {
                let precision = self.emphasis.deepen(precision(quality));
                for _ in 0..rounds {
                    coding.learn_from(&coding.code(precision)?);
                }
                coding.stop_learning();
                coding.code(precision)?
            }
        };
        Ok(attempt.chunks)
    }

    fn check(&self, picture: PictureHeader) -> Result<()> {
        let (size, weight) = (picture.size, self.chroma_weight);
        let header = Header { serial: 0, slices: 0, picture: Some(picture) }.to_bytes().len();
        let fault = match self.goal {
            _ if size.area() == 0 || size.width.max(size.height) > u16::MAX.into() => {
                format!("a picture of {size} cannot be coded: each side must be 1 to 65535 pixels")
            }
            _ if !(weight.is_finite() && weight > 0.0) => {
                format!("a chroma weight of {weight} is not a positive number")
            }
            Goal::Quality(quality) => return check_quality(quality, 0),
            Goal::Bytes(bytes) if bytes < header => format!("{bytes} bytes cannot hold a picture's header of {header}"),
            _ => return Ok(()),
        };
        Err(Error::invalid_input(fault))
    }
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}
