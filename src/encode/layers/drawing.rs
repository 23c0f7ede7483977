//! One channel of a page, drawn from its layers as a reader would.

use super::cells::Grid;
use super::foreground::Foreground;
use crate::encode::pixels::{Blobs, Channel, Plane};
use crate::geometry::Size;
use crate::raster::Image;

/// The layers of a page, as they will decode.
#[derive(Clone, Copy)]
pub(in crate::encode) struct Drawing<'a> {
    pub(in crate::encode) background: &'a Image,
    pub(in crate::encode) grid: Grid,
    pub(in crate::encode) ink: Option<(&'a Blobs, &'a Foreground)>,
}

impl Drawing<'_> {
    pub(in crate::encode) fn draw(&self, page: Size, channel: Channel) -> Plane {
        let mut plane = enlarged(channel.of_image(self.background), self.grid, page);
        if let Some((blobs, foreground)) = self.ink {
            foreground.paint(blobs, channel, &mut plane);
        }
        plane
    }
}

/// Interpolates between the centres of the cells.
fn enlarged(layer: Plane, grid: Grid, page: Size) -> Plane {
    const STEPS: usize = 16;
    let reduction = grid.reduction;
    if reduction == 1 {
        return layer;
    }
    // Two cells, and how far a pixel is towards the second.
    let between = |pixel: usize, cells: usize| {
        let at = ((2 * pixel + 1) * STEPS / (2 * reduction)).saturating_sub(STEPS / 2);
        (at / STEPS, (at / STEPS + 1).min(cells - 1), (at % STEPS) as u16)
    };
    let mix =
        |a: u8, b: u8, share: u16| ((u16::from(a) * (STEPS as u16 - share) + u16::from(b) * share + 8) / 16) as u8;
    let columns: Vec<_> = (0..page.width as usize).map(|x| between(x, layer.width)).collect();
    let mut wide = Plane::filled(columns.len(), layer.height, 0);
    for y in 0..layer.height {
        let row = layer.row(y);
        wide.row_mut(y).iter_mut().zip(&columns).for_each(|(out, &(a, b, share))| *out = mix(row[a], row[b], share));
    }
    let mut plane = Plane::filled(wide.width, page.height as usize, 0);
    for y in 0..plane.height {
        let (upper, lower, share) = between(y + grid.overhang, layer.height);
        let pairs = wide.row(upper).iter().zip(wide.row(lower));
        plane.row_mut(y).iter_mut().zip(pairs).for_each(|(out, (&a, &b))| *out = mix(a, b, share));
    }
    plane
}
