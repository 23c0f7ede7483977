//! Baseline JPEG (ITU-T T.81), a band at a time.
//!
//! The coder starts afresh after a restart marker, so bands can be coded on any thread. Much of a page is flat, and a
//! flat block needs no transform.

mod band;
mod entropy;
mod planes;
mod tables;
mod transform;

use std::io::Write;

use self::band::BandCoder;
use self::tables::{AC_CODES, DC_CODES};
use super::Subject;
use crate::document::Report;
use crate::error::{Error, Result};
use crate::raster::PixelFormat;

const START_OF_FRAME: u8 = 0xC0;
const HUFFMAN_TABLE: u8 = 0xC4;
const FIRST_RESTART: u8 = 0xD0;
const START_OF_IMAGE: u8 = 0xD8;
const END_OF_IMAGE: u8 = 0xD9;
const START_OF_SCAN: u8 = 0xDA;
const QUANTIZATION_TABLE: u8 = 0xDB;
const RESTART_INTERVAL: u8 = 0xDD;
const JFIF: u8 = 0xE0;

/// Few enough that the blocks of a narrow band fit a 16-bit restart interval.
const MOST_BAND_ROWS: u32 = 4096;

pub(super) fn write(picture: &Subject, quality: u8, out: &mut dyn Write) -> Result<Report> {
    if picture.size.width.max(picture.size.height) > u16::MAX.into() {
        return Err(Error::invalid_input(format!("a JPEG has at most 65535 pixels a side, not {}", picture.size)));
    }
    let is_color = picture.format == PixelFormat::Rgb;
    let coder = BandCoder::new(picture.size.width as usize, is_color, quality, is_color && halves_chroma(quality));
    let rows = picture.band_rows().min(MOST_BAND_ROWS).next_multiple_of(coder.unit_side() as u32);
    let mut bands_done = 0_usize;
    let report = picture.coded_bands(rows, &|pixels| coder.code(pixels), &mut |scan| {
        match bands_done.checked_sub(1) {
            None => out.write_all(&header(picture, &coder, rows))?,
            Some(restarts) => out.write_all(&[0xFF, FIRST_RESTART + (restarts % 8) as u8])?,
        }
        bands_done += 1;
        Ok(out.write_all(&scan)?)
    })?;
    out.write_all(&[0xFF, END_OF_IMAGE])?;
    Ok(report)
}

pub(super) fn halves_chroma(quality: u8) -> bool {
    quality < 90
}

fn header(picture: &Subject, coder: &BandCoder, band_rows: u32) -> Vec<u8> {
    let mut bytes = vec![0xFF, START_OF_IMAGE];
    let mut segment = |marker: u8, parts: &[&[u8]]| {
        let content = parts.concat();
        bytes.extend([&[0xFF, marker][..], &(content.len() as u16 + 2).to_be_bytes(), &content].concat());
    };
    let [across, down] = picture.dpi.map(|dpi| (dpi.round().max(1.0) as u16).to_be_bytes());
    segment(JFIF, &[b"JFIF\0", &[1, 2, 1], &across, &down, &[0, 0]]);

    // Table 0 serves the brightness, and table 1 both hues.
    let (count, side) = (coder.component_count() as u8, coder.unit_side() as u32);
    for table in 0..count.min(2) {
        let (dc, ac) = (&DC_CODES[usize::from(table)], &AC_CODES[usize::from(table)]);
        segment(QUANTIZATION_TABLE, &[&[table], coder.steps(table.into())]);
        segment(HUFFMAN_TABLE, &[&[table], &dc.counts, dc.symbols(), &[0x10 | table], &ac.counts, ac.symbols()]);
    }
    let [width, height] = [picture.size.width, picture.size.height].map(|side| (side as u16).to_be_bytes());
    let sampled = [1, if side == 16 { 0x22 } else { 0x11 }, 0, 2, 0x11, 1, 3, 0x11, 1];
    segment(START_OF_FRAME, &[&[8], &height, &width, &[count], &sampled[..3 * usize::from(count)]]);
    segment(RESTART_INTERVAL, &[&((picture.size.width.div_ceil(side) * band_rows / side) as u16).to_be_bytes()]);
    segment(START_OF_SCAN, &[&[count], &[1, 0, 2, 0x11, 3, 0x11][..2 * usize::from(count)], &[0, 63, 0]]);
    bytes
}
