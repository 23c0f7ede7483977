//! The scan of the rows between two restart markers.

use fearless_simd::{Simd, dispatch};

use super::entropy::{BlockCoder, MOST_BLOCK_BYTES, stuffed};
use super::planes::Planes;
use super::transform::Quantizer;
use crate::codec::bit_writer::BitWriter;

pub(super) struct BandCoder {
    width: usize,
    /// For each block of a coding unit: its component, its column and row there, and how many of them lie side by side.
    unit: &'static [[usize; 4]],
    quantizers: [Quantizer; 2],
}

impl BandCoder {
    pub(super) fn new(width: usize, is_color: bool, quality: u8, halves_chroma: bool) -> Self {
        let unit: &[_] = match (is_color, halves_chroma) {
            (false, _) => &[[0, 0, 0, 1]],
            (true, false) => &[[0, 0, 0, 1], [1, 0, 0, 1], [2, 0, 0, 1]],
            (true, true) => &[[0, 0, 0, 2], [0, 1, 0, 2], [0, 0, 1, 2], [0, 1, 1, 2], [1, 0, 0, 1], [2, 0, 0, 1]],
        };
        Self { width, unit, quantizers: [0, 1].map(|table| Quantizer::new(table, quality)) }
    }

    /// The pixels along a coding unit.
    pub(super) fn unit_side(&self) -> usize {
        8 * self.unit[0][3]
    }

    pub(super) fn component_count(&self) -> usize {
        self.unit.len().min(3)
    }

    pub(super) fn steps(&self, table: usize) -> &[u8] {
        &self.quantizers[table].steps
    }

    /// `pixels` are whole rows.
    pub(super) fn code(&self, pixels: &[u8]) -> Vec<u8> {
        stuffed(&dispatch!(crate::simd::level(), simd => self.code_with(simd, pixels)))
    }

    #[inline(always)]
    fn code_with<S: Simd>(&self, simd: S, pixels: &[u8]) -> Vec<u8> {
        let (side, count) = (self.unit_side(), self.component_count());
        let (mut planes, mut coders) = (Planes::new(self.width, side, count), [0, 1, 1].map(BlockCoder::new));
        let (mut out, mut coefficients) = (BitWriter::default(), [0; 64]);
        for rows in pixels.chunks(side * count * self.width) {
            planes.load(rows, self.width);
            for unit in 0..self.width.div_ceil(side) {
                out.reserve(self.unit.len() * MOST_BLOCK_BYTES);
                for &[component, column, row, across] in self.unit {
                    let (coder, quantizer) = (&mut coders[component], &self.quantizers[component.min(1)]);
                    let block = planes.block(component, unit * across + column, row);
                    let flat = u64::from_ne_bytes([block[0][0]; 8]);
                    if block.iter().fold(0, |others, row| others | u64::from_ne_bytes(*row) ^ flat) == 0 {
                        coder.flat(quantizer.flat(block[0][0]), &mut out);
                    } else {
                        let nonzero = quantizer.transform(simd, &block, &mut coefficients);
                        coder.block(&coefficients, nonzero, &mut out);
                    }
                }
            }
        }
        out.finish(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_writes_the_same_scan() {
        let mut rng = fastrand::Rng::with_seed(1);
        let pixels: Vec<u8> = (0..3 * 70 * 40).map(|at| if at < 3000 { 200 } else { rng.u8(..) }).collect();
        for (is_color, quality) in [(false, 100), (true, 95), (true, 40)] {
            let coder = BandCoder::new(70, is_color, quality, quality < 90);
            let scan = coder.code(&pixels);
            crate::simd::for_each_level(|| assert!(coder.code(&pixels) == scan));
        }
    }
}
