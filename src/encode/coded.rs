//! A page's picture, coded as far as it can be alone.

use super::layers::exact::ExactInk;
use super::layers::palette::BlobColors;
use super::options::{EncodeOptions, Mode};
use super::pixels::Run;
use crate::codec::{iw44, jb2};
use crate::error::{Result, Warning};
use crate::geometry::Size;
use crate::iff::ChunkId;
use crate::raster::{Bitmap, Image, PixelFormat};

pub(super) const BLACK: [u8; 3] = [0; 3];
pub(super) const WHITE: [u8; 3] = [255; 3];
/// The most by which a layer can be smaller than its page.
pub(super) const COARSEST: u32 = 12;

pub(super) struct Coded {
    pub(super) mode: Mode,
    /// A mask that waits to be coded with those of other pages.
    pub(super) mask: Option<Bitmap>,
    /// Its colours, if they are a palette.
    pub(super) colors: Option<BlobColors>,
    /// How it is cut up, unless into its islands.
    pub(super) pieces: Option<Vec<jb2::Piece>>,
    /// The finished layers, which follow the waiting mask.
    pub(super) chunks: Vec<(ChunkId, Vec<u8>)>,
    pub(super) warnings: Vec<Warning>,
}

impl Coded {
    pub(super) fn new(mode: Mode) -> Self {
        Self { mode, mask: None, colors: None, pieces: None, chunks: Vec::new(), warnings: Vec::new() }
    }

    pub(super) fn bitonal(mask: Bitmap) -> Self {
        Self { mask: Some(mask), ..Self::new(Mode::Bitonal) }
    }

    /// A mask whose every pixel keeps its colour in `picture`. The background is still to be pushed.
    pub(super) fn exact(mode: Mode, mask: Bitmap, picture: &Image, options: &EncodeOptions) -> Result<Self> {
        let ExactInk { pieces, colors, are_islands } = ExactInk::new(&mask, picture)?;
        if are_islands && mode != Mode::Palette {
            return Ok(Self { mask: Some(mask), colors: Some(colors), ..Self::new(mode) });
        }
        let pieces = pieces.iter().map(|runs| (Run::bounds(runs), runs.iter().map(span)));
        let jb2::Encoded { data, seeds, .. } = options.mask_coder().encode_pieces(&mask, pieces, &options.budget())?;
        Ok(Self { chunks: vec![(ChunkId::SJBZ, data), (ChunkId::FGBZ, colors.into_chunk(&seeds))], ..Self::new(mode) })
    }

    /// As `exact`, but the mask waits for the others of its batch even where inks touch.
    #[cfg(feature = "pdf-input")]
    pub(super) fn of_ink(mask: Bitmap, ExactInk { pieces, colors, .. }: ExactInk) -> Self {
        let piece = |runs: &[Run]| (Run::bounds(runs), runs.iter().map(span).collect());
        let pieces = Some(pieces.iter().map(piece).collect());
        Self { mask: Some(mask), colors: Some(colors), pieces, ..Self::new(Mode::Layered) }
    }

    pub(super) fn push(&mut self, id: ChunkId, payloads: impl IntoIterator<Item = Vec<u8>>) {
        self.chunks.extend(payloads.into_iter().map(|payload| (id, payload)));
    }
}

fn span(run: &Run) -> (u32, std::ops::Range<u32>) {
    (run.y() as u32, run.columns().start as u32..run.columns().end as u32)
}

/// The `BG44` chunk of a page in one colour, or in the nearest that IW44 has.
pub(super) fn plain_background(page: Size, color: [u8; 3]) -> Result<Vec<Vec<u8>>> {
    let size = page.reduced(COARSEST);
    let image = Image::from_bytes(size, PixelFormat::Rgb, color.repeat(size.area() as usize))?;
    iw44::Encoder::new().quality(100).fast(true).single_chunk(true).encode(&image)
}
