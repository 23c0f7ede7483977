//! The Huffman coding of one component's blocks.

use super::tables::{AC_CODES, Codes, DC_CODES};
use super::transform::ZIGZAG;
use crate::codec::bit_writer::BitWriter;

/// No block takes more: 27 bits for each coefficient.
pub(super) const MOST_BLOCK_BYTES: usize = 216;
const END_OF_BLOCK: usize = 0x00;
const SIXTEEN_ZEROS: usize = 0xF0;

pub(super) struct BlockCoder {
    dc: &'static Codes,
    ac: &'static Codes,
    last_dc: i16,
}

impl BlockCoder {
    pub(super) fn new(table: usize) -> Self {
        Self { dc: &DC_CODES[table], ac: &AC_CODES[table], last_dc: 0 }
    }

    #[inline(always)]
    pub(super) fn flat(&mut self, dc: i16, out: &mut BitWriter) {
        let ((code, bits), (end, end_bits)) = (self.step_to(dc), self.ac.of[END_OF_BLOCK]);
        out.put(code << end_bits | u64::from(end), bits + u32::from(end_bits));
    }

    /// `nonzero` has a bit for each coefficient, in zigzag order.
    #[inline(always)]
    pub(super) fn block(&mut self, coefficients: &[i16; 64], nonzero: u64, out: &mut BitWriter) {
        let (code, bits) = self.step_to(coefficients[0]);
        out.put(code, bits);
        let (mut rest, mut next) = (nonzero & !1, 1);
        while rest != 0 {
            let place = rest.trailing_zeros() as usize;
            while place - next >= 16 {
                out.put(self.ac.of[SIXTEEN_ZEROS].0.into(), self.ac.of[SIXTEEN_ZEROS].1.into());
                next += 16;
            }
            let (code, bits) = coded(self.ac, place - next, coefficients[usize::from(ZIGZAG[place]) % 64]);
            out.put(code, bits);
            (rest, next) = (rest & (rest - 1), place + 1);
        }
        if next < 64 {
            out.put(self.ac.of[END_OF_BLOCK].0.into(), self.ac.of[END_OF_BLOCK].1.into());
        }
    }

    #[inline(always)]
    fn step_to(&mut self, dc: i16) -> (u64, u32) {
        coded(self.dc, 0, dc - std::mem::replace(&mut self.last_dc, dc))
    }
}

/// The code for a value's size, and then its bits: those of its complement if it is negative.
#[inline(always)]
fn coded(codes: &Codes, zeros: usize, value: i16) -> (u64, u32) {
    let value = i32::from(value);
    let size = 32 - value.unsigned_abs().leading_zeros();
    let (code, bits) = codes.of[(zeros << 4 | size as usize) % 256];
    (u64::from(code) << size | (value + (value >> 31)) as u64 & ((1 << size) - 1), u32::from(bits) + size)
}

/// Puts a 0 after each 0xFF, which would else start a marker.
pub(super) fn stuffed(scan: &[u8]) -> Vec<u8> {
    let (mut out, (chunks, rest)) = (Vec::with_capacity(scan.len() + scan.len() / 32), scan.as_chunks::<16>());
    let stuff = |bytes: &[u8], out: &mut Vec<u8>| {
        bytes.iter().for_each(|&byte| if byte == 0xFF { out.extend([byte, 0]) } else { out.push(byte) });
    };
    for chunk in chunks {
        // The fold is vectorised.
        if chunk.iter().fold(0, |most, &byte| byte.max(most)) == 0xFF {
            stuff(chunk, &mut out);
        } else {
            out.extend_from_slice(chunk);
        }
    }
    stuff(rest, &mut out);
    out
}
