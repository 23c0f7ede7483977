//! PNG, with a chunk for each band.

use std::io::Write;

use fearless_simd::dispatch;

use super::Subject;
use super::differences::{subtract, subtract_left};
use crate::codec::deflate::{Checksum, ZLIB_HEADER, compress_runs};
use crate::document::Report;
use crate::error::Result;
use crate::raster::PixelFormat;

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1A\n";
const METERS_PER_INCH: f64 = 0.0254;
const SUB: u8 = 1;
const UP: u8 = 2;
const PAETH: u8 = 4;

pub(super) fn write(picture: &Subject, out: &mut dyn Write) -> Result<Report> {
    let (format, row_bytes) = (picture.format, picture.row_bytes());
    let code = |pixels: &[u8]| {
        let filtered = filter(pixels, row_bytes, format);
        (chunk(b"IDAT", &compress_runs(&filtered)), Checksum::of(&filtered))
    };
    let (mut header, mut checksum) = (Some(header(picture)), Checksum::of(&[]));
    let report = picture.coded_bands(picture.band_rows(), &code, &mut |(chunk, of_band)| {
        checksum.extend(of_band);
        header.take().map_or(Ok(()), |header| out.write_all(&header))?;
        Ok(out.write_all(&chunk)?)
    })?;
    out.write_all(&[chunk(b"IDAT", &checksum.zlib_trailer()), chunk(b"IEND", &[])].concat())?;
    Ok(report)
}

fn header(picture: &Subject) -> Vec<u8> {
    let [width, height] = [picture.size.width, picture.size.height].map(u32::to_be_bytes);
    let [across, down] = picture.dpi.map(|dpi| ((dpi / METERS_PER_INCH).round() as u32).to_be_bytes());
    let depth_and_color = match picture.format {
        PixelFormat::Bitonal => [1, 0],
        PixelFormat::Gray => [8, 0],
        _ => [8, 2],
    };
    [
        SIGNATURE,
        &chunk(b"IHDR", &[&width[..], &height, &depth_and_color, &[0; 3]].concat()),
        &chunk(b"pHYs", &[&across[..], &down, &[1]].concat()),
        &chunk(b"IDAT", &ZLIB_HEADER),
    ]
    .concat()
}

fn chunk(name: &[u8; 4], content: &[u8]) -> Vec<u8> {
    let mut bytes = [&(content.len() as u32).to_be_bytes(), name, content, &[0; 4]].concat();
    let end = bytes.len() - 4;
    let checksum = crc32fast::hash(&bytes[4..end]);
    bytes[end..].copy_from_slice(&checksum.to_be_bytes());
    bytes
}

/// Each row as its filter's number and its differences from the prediction. The first depends on no row above.
///
/// Paeth's filter is the best or next to it on every kind of page, so no other is tried.
fn filter(pixels: &[u8], row_bytes: usize, format: PixelFormat) -> Vec<u8> {
    let (step, mut above) = (format.row_bytes(1), None);
    let mut filtered = vec![0; pixels.len() / row_bytes * (row_bytes + 1)];
    dispatch!(crate::simd::level(), _ => {
        for (row, out) in pixels.chunks_exact(row_bytes).zip(filtered.chunks_exact_mut(row_bytes + 1)) {
            let (kind, out) = out.split_at_mut(1);
            // In a PNG, 0 is black. Inverting two bytes negates their difference.
            kind[0] = match (above.replace(row), format) {
                (Some(above), _) if above == row => UP,
                (Some(above), PixelFormat::Bitonal) => {
                    subtract(above, row, out);
                    UP
                }
                (None, PixelFormat::Bitonal) => {
                    out[0] = !row[0];
                    subtract(row, &row[1..], &mut out[1..]);
                    SUB
                }
                (None, _) => {
                    subtract_left(row, step, out);
                    SUB
                }
                (Some(above), _) => {
                    subtract(row, above, &mut out[..step]);
                    subtract_paeth(row, above, step, &mut out[step..]);
                    PAETH
                }
            };
        }
    });
    filtered
}

/// From the second pixel on. Of the neighbours left, above and at the corner, Paeth takes the nearest to
/// left + above - corner. That is the corner only if it lies in the middle third between the others, and else the one
/// of those that is further from it. Put so, it needs no more than a byte.
#[inline(always)]
fn subtract_paeth(row: &[u8], above: &[u8], step: usize, out: &mut [u8]) {
    let length = out.len();
    let (own, left, up, corner) = (&row[step..][..length], &row[..length], &above[step..][..length], &above[..length]);
    for x in 0..length {
        let (low, high) = (left[x].min(up[x]), left[x].max(up[x]));
        let (to_high, to_low) = (high.saturating_sub(corner[x]), corner[x].saturating_sub(low));
        let other = if to_low <= to_high.saturating_sub(to_low) { high } else { corner[x] };
        out[x] = own[x].wrapping_sub(if to_high <= to_low.saturating_sub(to_high) { low } else { other });
    }
}
