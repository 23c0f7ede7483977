//! The ways in which a strip can be stored.

use crate::codec::deflate::{Checksum, ZLIB_HEADER, compress_repeats};
use crate::export::image_file::Subject;
use crate::export::image_file::differences::subtract_left;

const LONGEST_RUN: usize = 128;

/// How a TIFF stores its pixels. Those of 1 bit are in Group 4, unless the choice is `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TiffCompression {
    /// The smallest that loses nothing.
    #[default]
    Deflate,
    /// Runs of bytes: quick, and known to every reader.
    PackBits,
    /// JPEG of this quality, from 1 to 100.
    Jpeg(u8),
    /// The pixels as they are.
    None,
}

impl TiffCompression {
    /// One strip of several. A JPEG is not cut into strips, and does not come here.
    pub(super) fn compress(self, picture: &Subject, pixels: &[u8]) -> Vec<u8> {
        let mut strip = Vec::new();
        match self {
            Self::Deflate => strip = deflate(picture, pixels),
            Self::PackBits => pixels.chunks_exact(picture.row_bytes()).for_each(|row| pack_bits(row, &mut strip)),
            Self::None | Self::Jpeg(_) => strip.extend(pixels),
        }
        strip.shrink_to_fit();
        strip
    }
}

/// With TIFF's predictor 2.
fn deflate(picture: &Subject, pixels: &[u8]) -> Vec<u8> {
    let (step, row_bytes, mut differences) = (picture.format.row_bytes(1), picture.row_bytes(), vec![0; pixels.len()]);
    for (row, out) in pixels.chunks_exact(row_bytes).zip(differences.chunks_exact_mut(row_bytes)) {
        subtract_left(row, step, out);
    }
    let blocks = compress_repeats(&differences, row_bytes, step > 1);
    [&ZLIB_HEADER[..], &blocks, &Checksum::of(&differences).zlib_trailer()].concat()
}

/// TIFF 6.0, section 9. Fewer than three like bytes are not worth a run.
fn pack_bits(mut row: &[u8], out: &mut Vec<u8>) {
    while let Some(&first) = row.first() {
        let near = &row[..row.len().min(LONGEST_RUN)];
        let length = match near.array_windows().position(|[a, b, c]| (a == b) & (b == c)).unwrap_or(near.len()) {
            0 => {
                let run = near.iter().take_while(|&&byte| byte == first).count();
                out.extend([1_u8.wrapping_sub(run as u8), first]);
                run
            }
            literals => {
                out.push(literals as u8 - 1);
                out.extend_from_slice(&near[..literals]);
                literals
            }
        };
        row = &row[length..];
    }
}
