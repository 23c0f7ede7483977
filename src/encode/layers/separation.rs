//! A scan and its mask, from which the colour layers are made.

use super::background;
use super::cells::{Grid, Layer};
use super::drawing::Drawing;
use super::foreground::{Foreground, InkedPage};
use crate::encode::ink::Print;
use crate::encode::pixels::{Blobs, CELL, Channel, Plane};
use crate::raster::{Bitmap, Image};

/// A mean squared error of 28 dB.
const MOST_TONE_ERROR: f32 = 103.0;

pub(in crate::encode) struct Separation<'a> {
    /// In RGB.
    image: &'a Image,
    /// 1 for ink.
    mask: Plane,
    blobs: Blobs,
    stroke: usize,
    /// How far the halo reaches from the mask.
    reach: usize,
    /// 1 for each cell in which the background keeps the halo, and is sharpened.
    faithful: Plane,
    /// The reduction of a layer that the ink is to have even where a palette would do.
    shading: Option<u32>,
}

pub(in crate::encode) struct Layers {
    pub(in crate::encode) background: Layer,
    pub(in crate::encode) foreground: Foreground,
}

impl<'a> Separation<'a> {
    pub(in crate::encode) fn new(
        image: &'a Image,
        mask: Plane,
        print: Print,
        faithful: Plane,
        shading: Option<u32>,
    ) -> Self {
        Self {
            image,
            blobs: Blobs::find(&mask),
            mask,
            stroke: print.stroke,
            reach: print.halo_reach(),
            faithful,
            shading,
        }
    }

    /// Paper without the ink's halo is clean and cheap. On a dense, blurred page the halo is much of the tone,
    /// though, and from here on is left in the background as far as it must be.
    pub(in crate::encode) fn first_layers(&mut self, reduction: u32) -> Layers {
        loop {
            let layers = self.layers(reduction);
            if self.reach == 0 || self.tone_error(&layers) <= MOST_TONE_ERROR {
                return layers;
            }
            self.reach /= 2;
        }
    }

    pub(in crate::encode) fn layers(&self, reduction: u32) -> Layers {
        let mut covered = self.mask.dilated(self.reach);
        covered.update_by_cells([&self.faithful], |y, row, [faithful]| {
            let pixels = row.iter_mut().zip(self.mask.row(y)).zip(faithful);
            pixels.for_each(|((covered, &ink), &faithful)| *covered = if faithful == 0 { *covered } else { ink });
        });
        let mut background = background::reduce(self.image, &covered, Grid::new(self.image.size(), reduction));
        covered.values.iter_mut().zip(&self.mask.values).for_each(|(covered, ink)| *covered -= ink);
        let page = InkedPage { image: self.image, background: &background, stroke: self.stroke, reach: self.reach };
        let foreground = page.foreground(&self.blobs, covered, self.shading);
        if background.grid.reduction > 1 {
            background::sharpen(&mut background, &self.faithful);
        }
        Layers { background, foreground }
    }

    pub(in crate::encode) fn drawing<'b>(&'b self, Layers { background, foreground }: &'b Layers) -> Drawing<'b> {
        Drawing { background: &background.image, grid: background.grid, ink: Some((&self.blobs, foreground)) }
    }

    pub(in crate::encode) fn inked_cells(&self) -> Plane {
        self.mask.cells(CELL, u8::max)
    }

    pub(in crate::encode) fn keep_faithful(&mut self, cells: &Plane) {
        self.faithful = self.faithful.zip(cells, u8::max);
    }

    /// Leaves the cells that are 1 to the background.
    pub(in crate::encode) fn unmask(&mut self, cells: &Plane) {
        self.mask.update_by_cells([cells], |_, row, [chosen]| {
            row.iter_mut().zip(chosen).for_each(|(ink, chosen)| *ink &= !chosen)
        });
        self.blobs = Blobs::find(&self.mask);
    }

    /// Gives the ink a layer fine enough for the shades along a stroke.
    pub(in crate::encode) fn shade(&mut self) {
        self.shading.get_or_insert(if self.stroke >= 5 { 3 } else { 2 });
    }

    pub(in crate::encode) fn is_shaded(&self) -> bool {
        self.shading.is_some()
    }

    pub(in crate::encode) fn into_mask(self) -> (Bitmap, Blobs) {
        (self.mask.to_bitmap(), self.blobs)
    }

    /// The mean squared error of the layers' brightness, when the page is seen at about the size of a screen.
    fn tone_error(&self, layers: &Layers) -> f32 {
        const SIDE: usize = 3;
        let drawn = self.drawing(layers).draw(self.image.size(), Channel::Luma);
        let (mut scan, mut columns, mut squares) = (vec![0; drawn.width], vec![0; drawn.width], 0);
        for y in 0..drawn.height {
            Channel::Luma.of_row(self.image, y, &mut scan);
            let pairs = drawn.row(y).iter().zip(&scan);
            columns.iter_mut().zip(pairs).for_each(|(sum, (&a, &b))| *sum += i16::from(a) - i16::from(b));
            if y % SIDE == SIDE - 1 {
                squares += columns
                    .as_chunks::<SIDE>()
                    .0
                    .iter()
                    .map(|cell| i64::from(cell.iter().sum::<i16>()).pow(2))
                    .sum::<i64>();
                columns.fill(0);
            }
        }
        squares as f32 / (drawn.values.len() * SIDE * SIDE) as f32
    }
}
