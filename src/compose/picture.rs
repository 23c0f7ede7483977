//! The decoded forms of a colour layer.

use super::Stream;
use crate::codec::iw44;
use crate::geometry::{Rect, Size};
use crate::raster::{Image, PixelFormat};

#[derive(Clone)]
pub(crate) enum Picture {
    Wavelet(iw44::Decoder),
    /// Grey or RGB.
    Pixels(Image),
}

/// A colour layer that is `reduction` times smaller than its page.
#[derive(Clone, Copy)]
pub(crate) struct Reduced<'a> {
    pub(crate) picture: &'a Picture,
    pub(crate) reduction: u32,
}

impl Picture {
    pub(crate) fn size(&self) -> Size {
        match self {
            Self::Wavelet(wavelet) => wavelet.size(),
            Self::Pixels(image) => image.size(),
        }
    }

    pub(crate) fn memory(&self) -> usize {
        match self {
            Self::Wavelet(wavelet) => wavelet.memory(),
            Self::Pixels(image) => image.as_bytes().len(),
        }
    }

    /// A region at the layer's own size.
    pub(super) fn rows(&self, region: Rect) -> Stream<'_> {
        match self {
            Self::Wavelet(wavelet) => wavelet_rows(wavelet, 1, region),
            Self::Pixels(image) => {
                let skipped = image.format().row_bytes(region.left as u32);
                let mut y = region.top as u32;
                Stream::new(image.format(), region.width(), move |row| {
                    row.copy_from_slice(&image.row(y)[skipped..][..row.len()]);
                    y += 1;
                })
            }
        }
    }
}

pub(super) fn wavelet_rows(wavelet: &iw44::Decoder, reduction: u32, region: Rect) -> Stream<'_> {
    let format = if wavelet.is_color() { PixelFormat::Rgb } else { PixelFormat::Gray };
    let mut rows = wavelet.rows(reduction, region);
    Stream::new(format, region.width(), move |row| rows.next_into(row))
}
