//! How stored pixels lie on the paper: their resolution and their orientation.

use std::io::Cursor;

use super::bounds::{check_size, is_sane_dpi};
use super::ifd::{Ifd, TiffHeader};
use super::stretch::{rearrange, stretch};
use super::tag::Tag;
use crate::error::{Result, Warning};
use crate::geometry::Size;
use crate::limits::Budget;
use crate::raster::Image;

pub(super) const CENTIMETERS_PER_INCH: f64 = 2.54;
pub(super) const METERS_PER_INCH: f64 = 0.0254;

/// The ratios of the two resolutions that are mended. Below lies rounding, and above nonsense.
const STRETCHES: std::ops::RangeInclusive<f64> = 1.005..=16.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Posture {
    /// Pixels to a unit of length, across and down the stored picture.
    density: Option<[f64; 2]>,
    /// Without it, the density gives only the shape of a pixel.
    units_per_inch: Option<f64>,
    /// As TIFF and EXIF number it; anything but 2 to 8 is upright.
    orientation: u32,
}

impl Posture {
    /// Tags that cannot be read count as absent, since the pixels do not depend on them.
    pub(super) fn from_tags(ifd: &mut Ifd<'_>) -> Self {
        let [across, down] = [Tag::XResolution, Tag::YResolution].map(|tag| ifd.reals(tag).map(|[density]| density));
        let units_per_inch = match ifd.number_or(Tag::ResolutionUnit, 2).unwrap_or(2) {
            2 => Some(1.0),
            3 => Some(CENTIMETERS_PER_INCH),
            _ => None,
        };
        let density = across.map(|across| [across, down.unwrap_or(across)]);
        Self { density, units_per_inch, orientation: ifd.number_or(Tag::Orientation, 1).unwrap_or(1) }
    }

    pub(super) fn from_exif(exif: Option<&[u8]>) -> Self {
        let exif = exif.unwrap_or_default();
        let mut file = Cursor::new(exif.strip_prefix(b"Exif\0\0").unwrap_or(exif));
        let Ok(header) = TiffHeader::read(&mut file) else { return Self::default() };
        Ifd::read(&mut file, header, header.first).map_or_else(|_| Self::default(), |mut ifd| Self::from_tags(&mut ifd))
    }

    /// Prefers the resolution in the file's own header to that of its EXIF block, and that to a mere shape.
    pub(super) fn with_density(self, density: [u32; 2], units_per_inch: Option<f64>) -> Self {
        let is_better = density[0] > 0 && (units_per_inch.is_some() || self.density.is_none());
        if is_better { Self { density: Some(density.map(f64::from)), units_per_inch, ..self } } else { self }
    }

    /// The picture upright and with square pixels, and its resolution.
    pub(super) fn apply(
        self,
        mut image: Image,
        budget: &Budget,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Image, Option<u32>)> {
        let dpi_of = |density: f64| self.units_per_inch.map(|units| (density * units).round() as u32);
        let Some([across, down]) = self.density else { return Ok((self.turn_upright(image, budget)?, None)) };
        let (finer, mut dpi) = (across.max(down), dpi_of(across));
        let is_credible = [across, down].into_iter().all(|density| dpi_of(density).is_none_or(is_sane_dpi));
        // A DjVu page has one resolution, and a fax's rows are twice as far apart as its columns.
        if is_credible && STRETCHES.contains(&(finer / across.min(down))) {
            let side = |pixels: u32, density: f64| (f64::from(pixels) * finer / density).round() as u32;
            let size = Size::new(side(image.width(), across), side(image.height(), down));
            check_size(size, &budget.limits)?;
            let pixels = match [across, down].map(dpi_of) {
                [Some(across), Some(down)] => format!("pixels of {across}x{down} dpi"),
                _ => "oblong pixels".to_owned(),
            };
            warnings.push(Warning::new(format!("{pixels} were made square, to keep the page's shape")));
            (image, dpi) = (stretch(&image, size, budget)?, dpi_of(finer));
        }
        Ok((self.turn_upright(image, budget)?, dpi))
    }

    fn turn_upright(self, image: Image, budget: &Budget) -> Result<Image> {
        let (right, bottom) = (image.width() - 1, image.height() - 1);
        let (same, swapped) = (image.size(), Size::new(image.height(), image.width()));
        match self.orientation {
            2 => rearrange(&image, same, budget, |x, y| (right - x, y)),
            3 => rearrange(&image, same, budget, |x, y| (right - x, bottom - y)),
            4 => rearrange(&image, same, budget, |x, y| (x, bottom - y)),
            5 => rearrange(&image, swapped, budget, |x, y| (y, x)),
            6 => rearrange(&image, swapped, budget, |x, y| (y, bottom - x)),
            7 => rearrange(&image, swapped, budget, |x, y| (right - y, bottom - x)),
            8 => rearrange(&image, swapped, budget, |x, y| (right - y, x)),
            _ => Ok(image),
        }
    }
}
