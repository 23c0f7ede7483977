//! PNG, tuned for speed.

use std::cell::RefCell;
use std::io::{self, Write};

use png::{BitDepth, ColorType, DeflateCompression, Encoder, Filter, PixelDimensions, Unit};

use super::Subject;
use crate::document::Report;
use crate::error::Result;
use crate::raster::PixelFormat;

const CHUNK_BYTES: usize = 64 << 10;
const METERS_PER_INCH: f64 = 0.0254;

pub(super) fn write(picture: &Subject, out: &mut dyn Write) -> Result<Report> {
    let spool = Spool::default();
    let mut file = encoder(picture, &spool).write_header().map_err(io::Error::from)?;
    let mut rows = file.stream_writer_with_size(CHUNK_BYTES).map_err(io::Error::from)?;
    let report = picture.bands(|band| {
        if picture.format == PixelFormat::Bitonal {
            // In a PNG, 0 is black.
            rows.write_all(&band.iter().map(|byte| !byte).collect::<Vec<_>>())?;
        } else {
            rows.write_all(band)?;
        }
        spool.drain(out)
    })?;
    rows.finish().map_err(io::Error::from)?;
    file.finish().map_err(io::Error::from)?;
    spool.drain(out).map(|()| report)
}

fn encoder<'a>(picture: &Subject, spool: &'a Spool) -> Encoder<'static, &'a Spool> {
    let mut encoder = Encoder::new(spool, picture.size.width, picture.size.height);
    let is_color = picture.format == PixelFormat::Rgb;
    encoder.set_color(if is_color { ColorType::Rgb } else { ColorType::Grayscale });
    encoder.set_depth(if picture.format == PixelFormat::Bitonal { BitDepth::One } else { BitDepth::Eight });
    let [xppu, yppu] = picture.dpi.map(|dpi| (dpi / METERS_PER_INCH).round() as u32);
    encoder.set_pixel_dims(Some(PixelDimensions { xppu, yppu, unit: Unit::Meter }));
    // The fastest coder finds only runs. Grey pages are mostly letters, whose repeats repay a short search.
    encoder.set_deflate_compression(if is_color {
        DeflateCompression::FdeflateUltraFast
    } else {
        DeflateCompression::Level(2)
    });
    encoder.set_filter(if is_color { Filter::Adaptive } else { Filter::Up });
    encoder
}

/// The encoder panics on some failed writes and overlooks others, so it writes to memory, where none fails.
#[derive(Default)]
struct Spool(RefCell<Vec<u8>>);

impl Spool {
    fn drain(&self, out: &mut dyn Write) -> Result<()> {
        Ok(out.write_all(self.0.borrow_mut().drain(..).as_slice())?)
    }
}

impl Write for &Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
