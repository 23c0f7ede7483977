//! A Group 4 encoder for packed rows, as TIFF and PDF store them.

use fax::{Color, VecWriter};

pub(crate) struct Group4 {
    encoder: fax::encoder::Encoder<VecWriter>,
    width: u32,
}

impl Group4 {
    pub(crate) fn new(width: u32) -> Self {
        Self { encoder: fax::encoder::Encoder::new(VecWriter::new()), width }
    }

    /// A one is black.
    pub(crate) fn push(&mut self, row: &[u8]) {
        // The encoder takes a row that ends early to keep its last colour, so the right margin need not be read.
        let inked_bytes = row.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        let color = |x: usize| if row[x / 8] << (x % 8) & 0x80 == 0 { Color::White } else { Color::Black };
        let Ok(()) =
            self.encoder.encode_line((0..(inked_bytes * 8 + 1).min(self.width as usize)).map(color), self.width);
    }

    pub(crate) fn finish(self) -> Vec<u8> {
        let Ok(bits) = self.encoder.finish();
        bits.finish()
    }
}
