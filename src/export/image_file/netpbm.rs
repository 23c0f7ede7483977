//! PBM, PGM and PPM, whose rows are ours byte for byte.

use std::io::Write;

use super::Subject;
use crate::document::Report;
use crate::error::Result;
use crate::geometry::Size;
use crate::raster::PixelFormat;

pub(super) fn write(picture: &Subject, out: &mut dyn Write) -> Result<Report> {
    let Size { width, height } = picture.size;
    let mut header = Some(match picture.format {
        PixelFormat::Bitonal => format!("P4\n{width} {height}\n"),
        PixelFormat::Gray => format!("P5\n{width} {height}\n255\n"),
        _ => format!("P6\n{width} {height}\n255\n"),
    });
    picture.bands(|band| {
        if let Some(header) = header.take() {
            out.write_all(header.as_bytes())?;
        }
        Ok(out.write_all(band)?)
    })
}
