//! JPEG, a strip at a time.
//!
//! The encoder wants a whole picture. But JPEG's coder starts afresh after a restart marker, so the scans of strips
//! coded as pictures of their own can be joined with such markers, under the first strip's header.

use std::io::{self, Write};

use jpeg_encoder::{ColorType, Encoder, PixelDensity, PixelDensityUnit, SamplingFactor};

use super::Subject;
use crate::document::Report;
use crate::error::{Error, Result};
use crate::raster::PixelFormat;

/// A multiple of every block height, and few enough that a strip's blocks fit a 16-bit restart interval.
const STRIP_ROWS: u16 = 48;
const START_OF_FRAME: u8 = 0xC0;
const START_OF_SCAN: u8 = 0xDA;
const FIRST_RESTART: u8 = 0xD0;
const END_OF_IMAGE: [u8; 2] = [0xFF, 0xD9];

pub(super) fn write(picture: &Subject, quality: u8, out: &mut dyn Write) -> Result<Report> {
    let (Ok(width), Ok(height)) = (u16::try_from(picture.size.width), u16::try_from(picture.size.height)) else {
        return Err(Error::invalid_input(format!("a JPEG has at most 65535 pixels a side, not {}", picture.size)));
    };
    let mut strips_done = 0_usize;
    let report = picture.strips(STRIP_ROWS.into(), |pixels| {
        let mut strip = encode_strip(picture, width, quality, pixels)?;
        strip.truncate(strip.len() - END_OF_IMAGE.len());
        if let Some(restarts) = strips_done.checked_sub(1) {
            out.write_all(&[0xFF, FIRST_RESTART + (restarts % 8) as u8])?;
            out.write_all(&strip[segment_end(&strip, find_segment(&strip, START_OF_SCAN))..])?;
        } else {
            // The height follows the marker, the length and the precision.
            let frame = find_segment(&strip, START_OF_FRAME);
            strip[frame + 5..][..2].copy_from_slice(&height.to_be_bytes());
            out.write_all(&strip)?;
        }
        strips_done += 1;
        Ok(())
    })?;
    out.write_all(&END_OF_IMAGE)?;
    Ok(report)
}

pub(super) fn halves_chroma(quality: u8) -> bool {
    quality < 90
}

fn encode_strip(picture: &Subject, width: u16, quality: u8, pixels: &[u8]) -> io::Result<Vec<u8>> {
    let is_color = picture.format == PixelFormat::Rgb;
    let (sampling, block) =
        if is_color && halves_chroma(quality) { (SamplingFactor::F_2_2, 16) } else { (SamplingFactor::F_1_1, 8) };
    let density = picture.dpi.map(|dpi| dpi.round().max(1.0) as u16).into();

    let mut jpeg = Vec::new();
    let mut encoder = Encoder::new(&mut jpeg, quality);
    encoder.set_sampling_factor(sampling);
    encoder.set_restart_interval(width.div_ceil(block) * (STRIP_ROWS / block));
    encoder.set_density(PixelDensity { density, unit: PixelDensityUnit::Inches });
    let rows = (pixels.len() / picture.row_bytes()) as u16;
    let color = if is_color { ColorType::Rgb } else { ColorType::Luma };
    encoder.encode(pixels, width, rows, color).map_err(io::Error::other)?;
    Ok(jpeg)
}

/// Where a segment starts, in a header that has it.
fn find_segment(jpeg: &[u8], marker: u8) -> usize {
    let mut start = 2;
    while jpeg[start + 1] != marker {
        start = segment_end(jpeg, start);
    }
    start
}

fn segment_end(jpeg: &[u8], start: usize) -> usize {
    start + 2 + usize::from(u16::from_be_bytes([jpeg[start + 2], jpeg[start + 3]]))
}
