//! How stored pixels lie on the paper: their resolution and their orientation.

use std::io::{Cursor, Read, Seek};

use tiff::tags::Tag;

use super::bounds::{check_size, is_sane_dpi};
use super::ifd::{Ifd, Layout};
use crate::error::{Result, Warning};
use crate::geometry::Size;
use crate::limits::Limits;
use crate::raster::{Image, PixelFormat};

pub(super) const CENTIMETERS_PER_INCH: f64 = 2.54;
pub(super) const METERS_PER_INCH: f64 = 0.0254;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Placement {
    /// Across and down the stored picture.
    pub(super) dpi: Option<[f64; 2]>,
    /// As TIFF and EXIF number it; anything but 2 to 8 is upright.
    orientation: u64,
}

impl Placement {
    /// Tags that cannot be read count as absent, since the pixels do not depend on them.
    pub(super) fn from_tags(ifd: &Ifd, reader: &mut (impl Read + Seek)) -> Self {
        let [orientation, unit] = [Tag::Orientation, Tag::ResolutionUnit].map(|tag| ifd.number(reader, tag).ok()?);
        let [across, down] =
            [Tag::XResolution, Tag::YResolution].map(|tag| match ifd.numbers(reader, tag, 2).ok()?[..] {
                [whole] => Some(whole as f64),
                [numerator, denominator] if denominator > 0 => Some(numerator as f64 / denominator as f64),
                _ => None,
            });
        let units_per_inch = match unit {
            None | Some(2) => Some(1.0),
            Some(3) => Some(CENTIMETERS_PER_INCH),
            _ => None,
        };
        let dpi = across.zip(units_per_inch).map(|(across, unit)| [across * unit, down.unwrap_or(across) * unit]);
        Self { dpi, orientation: orientation.unwrap_or(1) }
    }

    pub(super) fn from_exif(exif: Option<&[u8]>) -> Self {
        let exif = exif.unwrap_or_default();
        let mut reader = Cursor::new(exif.strip_prefix(b"Exif\0\0").unwrap_or(exif));
        let ifd = Layout::read(&mut reader).and_then(|(layout, first)| Ifd::read(&mut reader, layout, first));
        ifd.map_or_else(|_| Self::default(), |ifd| Self::from_tags(&ifd, &mut reader))
    }

    /// Prefers the resolution in the file's own header, if it has one, to that of its EXIF block.
    pub(super) fn with_density(self, per_unit: [u32; 2], units_per_inch: f64) -> Self {
        let stated = per_unit[0] > 0;
        if stated { Self { dpi: Some(per_unit.map(|count| f64::from(count) * units_per_inch)), ..self } } else { self }
    }

    /// The picture upright and with square pixels, and its resolution.
    pub(super) fn apply(
        self,
        image: Image,
        limits: &Limits,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Image, Option<u32>)> {
        let dpi = self.dpi.map(|dpi| dpi.map(|dpi| dpi.round() as u32));
        let Some([across, down]) = dpi.filter(|dpi| dpi.iter().copied().all(is_sane_dpi)) else {
            return Ok((turn_upright(image, self.orientation), dpi.map(|[across, _]| across)));
        };
        // A DjVu page has one resolution, and a fax's rows are twice as far apart as its columns.
        let finer = across.max(down);
        let [wider, taller] = [across, down].map(|dpi| (finer + dpi / 2) / dpi);
        let mut image = image;
        if wider * taller > 1 {
            let size = Size::new(image.width() * wider, image.height() * taller);
            check_size(size, limits)?;
            warnings.push(Warning::new(format!("pixels of {across}x{down} dpi were repeated to make them square")));
            image = rearrange(&image, size, |x, y| (x / wider, y / taller));
        }
        Ok((turn_upright(image, self.orientation), Some(if wider > 1 { down } else { across })))
    }
}

fn turn_upright(image: Image, orientation: u64) -> Image {
    let (right, bottom) = (image.width() - 1, image.height() - 1);
    let (same, swapped) = (image.size(), Size::new(image.height(), image.width()));
    match orientation {
        2 => rearrange(&image, same, |x, y| (right - x, y)),
        3 => rearrange(&image, same, |x, y| (right - x, bottom - y)),
        4 => rearrange(&image, same, |x, y| (x, bottom - y)),
        5 => rearrange(&image, swapped, |x, y| (y, x)),
        6 => rearrange(&image, swapped, |x, y| (y, bottom - x)),
        7 => rearrange(&image, swapped, |x, y| (right - y, bottom - x)),
        8 => rearrange(&image, swapped, |x, y| (right - y, x)),
        _ => image,
    }
}

/// A picture of `size` that takes each pixel from where `source` says.
fn rearrange(image: &Image, size: Size, source: impl Fn(u32, u32) -> (u32, u32)) -> Image {
    let mut result = Image::zeroed(size, image.format());
    let step = image.format().row_bytes(1);
    for y in 0..size.height {
        let row = result.row_mut(y);
        for x in 0..size.width {
            let (from_x, from_y) = source(x, y);
            let (x, from_x, from) = (x as usize, from_x as usize, image.row(from_y));
            if image.format() == PixelFormat::Bitonal {
                row[x / 8] |= (from[from_x / 8] << (from_x % 8) & 0x80) >> (x % 8);
            } else {
                row[x * step..][..step].copy_from_slice(&from[from_x * step..][..step]);
            }
        }
    }
    result
}
