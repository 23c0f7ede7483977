//! A page's resolution: what is stated, what is written, and what is likely.

use super::ink::Print;
use super::input::is_sane_dpi;
use crate::error::Warning;
use crate::geometry::Size;

const ASSUMED_DPI: u32 = 300;

#[derive(Clone, Copy)]
pub(super) struct Resolution(Option<u32>);

impl Resolution {
    /// One that is missing or absurd draws a warning.
    pub(super) fn new(stated: Option<u32>, warnings: &mut Vec<Warning>) -> Self {
        warnings.push(Warning::new(match stated {
            Some(dpi) if is_sane_dpi(dpi) => return Self(Some(dpi)),
            Some(dpi) => format!("a resolution of {dpi} dpi is absurd, so {ASSUMED_DPI} is assumed"),
            None => format!("no resolution is given, so {ASSUMED_DPI} dpi is assumed"),
        }));
        Self(None)
    }

    pub(super) fn written(self) -> u32 {
        self.0.unwrap_or(ASSUMED_DPI)
    }

    /// Cameras and web pages state 72 or 96 dpi whatever they show, so a low figure gives way to the resolution
    /// that a sheet of 11 inches would have.
    pub(super) fn likely(self, page: Size) -> u32 {
        self.0.filter(|&dpi| dpi > 96).unwrap_or((page.width.max(page.height) / 11).min(450))
    }

    /// Objects if the page would be a poster in letters to match, or a stamp in letters that nobody could read.
    pub(super) fn doubt(self, page: Size, measure: impl FnOnce() -> Option<Print>) -> Option<Warning> {
        let dpi = self.0?;
        let millimetres = |pixels: usize| pixels as f32 * 25.4 / dpi as f32;
        let length = millimetres(page.width.max(page.height) as usize);
        if (100.0..600.0).contains(&length) {
            return None;
        }
        let print = measure().filter(|print| print.blobs >= 50)?;
        let (stroke, height) = (millimetres(print.stroke), millimetres(print.height));
        let verdict = match () {
            _ if stroke > 1.0 && height > 6.0 => "too low: the strokes of the type would be over 1 mm wide",
            _ if stroke < 0.3 && height < 0.9 => "too high: the letters would be under 1 mm tall",
            _ => return None,
        };
        Some(Warning::new(format!("the resolution of {dpi} dpi seems {verdict}")))
    }
}
