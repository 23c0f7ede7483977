//! One step of painting a page.

use std::io::{self, Write};

use super::image::Coded;
use crate::geometry::{Rect, Size};

pub(super) type Rgb = [u8; 3];
pub(super) const BLACK: Rgb = [0; 3];
pub(super) const WHITE: Rgb = [255; 3];

/// Paint over a part of the page before its rotation, all over or through a mask.
pub(super) struct PaintedArea {
    pub(super) area: Rect,
    pub(super) paint: Pigment,
    pub(super) mask: Option<Coded>,
}

pub(super) enum Pigment {
    Color(Rgb),
    Image(Coded),
}

impl PaintedArea {
    pub(super) fn resource_name(number: usize) -> String {
        format!("I{number}")
    }

    /// The units are pixels, from the bottom left corner of `page`.
    pub(super) fn write_operators(&self, content: &mut Vec<u8>, number: usize, page: Size) -> io::Result<()> {
        // Readers widen an image to whole pixels. Without the inset, a rounding error would add a row or a column.
        const INSET: i64 = 3;
        let hundredths = |pixels: i64, change: i64| (100 * pixels + change) as f64 / 100.0;
        let [width, height] = [self.area.width(), self.area.height()].map(|side| hundredths(side.into(), -2 * INSET));
        let [left, bottom] =
            [self.area.left, page.height as i32 - self.area.bottom].map(|edge| hundredths(edge.into(), INSET));
        write!(content, "q {width} 0 0 {height} {left} {bottom} cm ")?;
        if let Pigment::Color(color) = self.paint
            && color != BLACK
        {
            // Some readers round down.
            let [red, green, blue] = color.map(|value| (f64::from(value) / 0.0255).ceil().min(1e4) / 1e4);
            write!(content, "{red} {green} {blue} rg ")?;
        }
        match (&self.paint, &self.mask) {
            (Pigment::Color(_), None) => writeln!(content, "0 0 1 1 re f Q"),
            _ => writeln!(content, "/{} Do Q", Self::resource_name(number)),
        }
    }
}
