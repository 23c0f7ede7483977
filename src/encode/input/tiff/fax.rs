//! Strips and tiles in Group 3 and Group 4 coding, which may have suffered on the line.

use hayro_ccitt::EncodingMode;

use super::tiling::Tile;
use crate::codec::mmr::{Fax, has_end_of_block};
use crate::encode::input::reading::{cut_short, damaged, zeros};
use crate::error::{Result, Warning};
use crate::limits::Budget;

/// The search for a way back into Group 4 data gives up when it has decoded its tile so many times over.
const MOST_REPEATS: u64 = 64;

pub(super) struct FaxTiles {
    strict: Fax,
    /// A byte of pixels that shows as white.
    paper: u8,
    has_bad_lines: bool,
    found_rows: u64,
    lost_rows: u64,
}

impl FaxTiles {
    pub(super) fn new(scheme: EncodingMode, byte_aligned: bool, paper: u8, has_bad_lines: bool) -> Self {
        let strict = Fax { scheme, byte_aligned, inverted: false, strict: true };
        Self { strict, paper, has_bad_lines, found_rows: 0, lost_rows: 0 }
    }

    pub(super) fn decode(&mut self, data: &[u8], mut tile: Tile<'_>, budget: &mut Budget) -> Result<()> {
        let (width, height, stride) = (tile.size.width, tile.size.height as usize, tile.stride());
        let mut head = self.strict.decode(data, width, tile.rows, budget)?;
        let mut tail_rows = 0;
        if head.fault.is_some() {
            self.has_bad_lines = true;
            // Group 3 finds its place again at the next end of line.
            head = Fax { strict: false, ..self.strict }.decode(data, width, tile.rows, budget)?;
            if self.strict.scheme == EncodingMode::Group4 && self.paper == 0 && has_end_of_block(data) {
                tail_rows = self.salvage_tail(data, &mut tile, budget)?;
            }
        }
        let lost = head.rows.min(height - tail_rows)..height - tail_rows;
        if !lost.is_empty() && tile.extent.is_cut {
            return Err(cut_short());
        }
        tile.rows[lost.start * stride..lost.end * stride].fill(self.paper);
        self.lost_rows += lost.len() as u64;
        self.found_rows += (height - lost.len()) as u64;
        Ok(())
    }

    /// Decodes the rows below the last damage in Group 4 data, and says how many there are.
    ///
    /// Each row is coded from the one above, so damage spoils all that follows. But a blank row under a
    /// blank row is a single 1 bit, and the first row too is coded from a blank one. A byte of ones in a gap
    /// between lines of text is thus a fresh start. If the data is sound from there to its end, that end
    /// is the bottom of the tile.
    fn salvage_tail(&self, data: &[u8], tile: &mut Tile<'_>, budget: &mut Budget) -> Result<usize> {
        budget.charge_bytes(tile.rows.len() as u64)?;
        let (mut trial, height) = (zeros(tile.rows.len() as u64)?, tile.size.height as usize);
        let mut allowance = MOST_REPEATS * height as u64;
        for start in (1..data.len()).filter(|&start| data[start] == 0xFF && data[start - 1] != 0xFF) {
            let tail = self.strict.decode(&data[start..], tile.size.width, &mut trial, budget)?;
            if tail.fault.is_none() && tail.rows < height {
                let stride = tile.stride();
                tile.rows[(height - tail.rows) * stride..].copy_from_slice(&trial[..tail.rows * stride]);
                return Ok(tail.rows);
            }
            let Some(rest) = allowance.checked_sub(tail.rows as u64 + 1) else { break };
            allowance = rest;
        }
        Ok(0)
    }

    pub(super) fn into_warnings(self) -> Result<Vec<Warning>> {
        let rows = |count: u64| format!("{count} row{}", if count == 1 { "" } else { "s" });
        let message = match (self.has_bad_lines, self.lost_rows) {
            _ if self.found_rows == 0 => return Err(damaged("its fax data has no readable line")),
            (false, 0) => return Ok(Vec::new()),
            (true, 0) => "the fax data has bad lines; check this page".to_owned(),
            (true, lost) => format!("the fax data has bad lines, and {} stayed blank", rows(lost)),
            (false, lost) => format!("the fax data lacks {}, which stayed blank", rows(lost)),
        };
        Ok(vec![Warning::new(message)])
    }
}
