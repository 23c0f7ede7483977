//! Coding a layer so that the marks in it stay legible while bare paper stays cheap.

use super::layers::cells::{Grid, Layer};
use super::pixels::{CELL, Plane};
use super::proof::{Fate, Verdict};
use crate::codec::iw44::{self, Emphasis};
use crate::error::Result;
use crate::geometry::{Rect, Size};
use crate::limits::Limits;
use crate::raster::Image;

/// The share of a page's marks that may be lost. So few are specks of dust.
pub(super) const TOLERATED: f32 = 0.0008;
/// The steps of emphasis for type whose letters are a few pixels tall.
pub(super) const FOR_TINY_TYPE: u8 = 8;
/// The share that may be worn without another attempt.
const MOST_WORN: f32 = 0.06;
const RETRIES: usize = 4;
/// The steps of emphasis that worn marks gain with each attempt, and lost ones twice.
const RAISE: u8 = 5;

/// How a layer is to be coded.
pub(super) struct Care {
    pub(super) coder: iw44::Encoder,
    /// For each of the page's cells, the steps of emphasis.
    pub(super) depths: Plane,
    /// The least that a cell has once it has any.
    pub(super) entry: u8,
}

impl Care {
    /// With no emphasis at first, on a page of this size.
    pub(super) fn even(coder: iw44::Encoder, page: Size) -> Self {
        let cells = page.reduced(CELL as u32);
        Self { coder, depths: Plane::filled(cells.width as usize, cells.height as usize, 0), entry: 0 }
    }

    /// Codes and proofreads a layer, with more bytes each time where marks have suffered.
    /// `read` judges the page with the layer as it decodes.
    pub(super) fn code(
        mut self,
        layer: &Layer,
        mut read: impl FnMut(Image) -> Verdict,
    ) -> Result<(Vec<Vec<u8>>, Verdict)> {
        let mut attempt = |care: &Self| -> Result<_> {
            let emphasis = Emphasis::new(layer.grid.size, |block| care.deepest(block, layer.grid));
            let chunks = layer.encode(care.coder.clone().emphasis(emphasis))?;
            let verdict = read(decode(&chunks)?);
            Ok((chunks, verdict))
        };
        let mut best = attempt(&self)?;
        for retry in 0..RETRIES {
            let (lost, is_worn) = (best.1.share(Fate::Lost), retry == 0 && best.1.share(Fate::Worn) > MOST_WORN);
            let tolerated = if retry == 0 { TOLERATED } else { 1.25 * TOLERATED };
            if lost <= tolerated && !is_worn && !best.1.has_lost_patch() {
                break;
            }
            self.depths = self.depths.zip(&best.1.fates, |depth, fate| match fate {
                Fate::Lost => (depth + 2 * RAISE).max(self.entry),
                Fate::Worn if is_worn || lost > 4.0 * TOLERATED => (depth + RAISE).max(self.entry),
                _ => depth,
            });
            let next = attempt(&self)?;
            // What more bytes do not mend is not for them to mend.
            if is_worn || next.1.share(Fate::Lost) <= lost * if lost > TOLERATED { 0.95 } else { 0.7 } {
                best = next;
            } else if lost <= 2.0 * TOLERATED || retry > 0 {
                break;
            } else {
                self.depths = self
                    .depths
                    .zip(&next.1.cells(Fate::Lost), |depth, lost| depth.max(lost * (self.entry + 2 * RAISE)));
            }
        }
        Ok(best)
    }

    fn deepest(&self, block: Rect, grid: Grid) -> u8 {
        let columns =
            block.left as usize * grid.reduction / CELL..(block.right as usize * grid.reduction).div_ceil(CELL);
        let rows = grid.top_of(block.top as usize) / CELL..grid.top_of(block.bottom as usize).div_ceil(CELL);
        let cells = rows.flat_map(|y| &self.depths.row(y)[columns.start..columns.end.min(self.depths.width)]);
        cells.copied().max().unwrap_or(0)
    }
}

pub(super) fn decode(chunks: &[Vec<u8>]) -> Result<Image> {
    let (mut decoder, unlimited) =
        (iw44::Decoder::new(), Limits::new().decode_bytes(u64::MAX).decode_work(u64::MAX).page_pixels(u64::MAX));
    chunks.iter().try_for_each(|chunk| decoder.decode_chunk(chunk, &unlimited))?;
    Ok(decoder.to_image())
}
