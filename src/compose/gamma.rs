//! Correcting a page's colours from the gamma they were scanned for to a display's gamma and white.

use super::Stream;
use crate::format::info::DISPLAY_GAMMA;
use crate::raster::PixelFormat;

const WHITE: [u8; 3] = [255; 3];

/// The display that a picture is meant for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Screen {
    pub(crate) gamma: f64,
    pub(crate) white: [u8; 3],
}

impl Default for Screen {
    fn default() -> Self {
        Self { gamma: f64::from(DISPLAY_GAMMA) / 10.0, white: WHITE }
    }
}

/// A table for each channel, or `None` where no correction is needed.
pub(super) struct Gamma(Option<Box<[[u8; 256]; 3]>>);

impl Gamma {
    /// For colour layers. At the usual display gamma no value comes within 1e-5 of a tie, so every `powf` gives the
    /// same tables.
    pub(super) fn new(tenths: u8, screen: Screen) -> Self {
        let exponent = (f64::from(tenths) / 10.0 / screen.gamma).clamp(0.1, 10.0);
        let exponent = if (1.0 / exponent - 1.0).abs() < 0.001 { 1.0 } else { exponent };
        Self((exponent != 1.0 || screen.white != WHITE).then(|| {
            let shares: [f64; 256] = std::array::from_fn(|value| (value as f64 / 255.0).powf(exponent));
            Box::new(screen.white.map(|white| shares.map(|share| (f64::from(white) * share + 0.5) as u8)))
        }))
    }

    /// For a mask by itself, whose greys stand for counts of ink from 0 to `full`. It has a white, and no gamma.
    pub(super) fn of_ink(full: u32, screen: Screen) -> Self {
        let shade = |white: u32, gray: usize| {
            let count = ((255 - gray as u32) * full + 127) / 255;
            (white - (white * count + full / 2) / full) as u8
        };
        let table = |white: u8| std::array::from_fn(|gray| shade(white.into(), gray));
        Self((screen.white != WHITE).then(|| Box::new(screen.white.map(table))))
    }

    pub(super) fn correct_color(&self, color: [u8; 3]) -> [u8; 3] {
        let Some(tables) = &self.0 else { return color };
        std::array::from_fn(|channel| tables[channel][usize::from(color[channel])])
    }

    pub(super) fn correct<'a>(&'a self, rows: Stream<'a>) -> Stream<'a> {
        match self.0.as_deref() {
            None => rows,
            Some([red, green, blue]) if red == green && green == blue => {
                rows.then(|row| row.iter_mut().for_each(|value| *value = red[usize::from(*value)]))
            }
            Some(_) => rows
                .into_format(PixelFormat::Rgb)
                .then(|row| row.as_chunks_mut().0.iter_mut().for_each(|pixel| *pixel = self.correct_color(*pixel))),
        }
    }
}
