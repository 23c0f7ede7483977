//! Ink whose every pixel keeps its colour.

use std::collections::HashMap;

use super::palette::BlobColors;
use crate::encode::pixels::{Blobs, Plane, Run};
use crate::error::{Error, Result};
use crate::geometry::{Rect, Size};
use crate::raster::{Bitmap, Image, PixelFormat};

/// DjVuLibre reads a palette's length as a signed number.
const MOST_COLORS: usize = i16::MAX as usize;
/// A palette counts its shapes in 24 bits.
const MOST_PIECES: usize = (1 << 24) - 1;
/// A decoder holds each shape's whole box, so the boxes may cover the page only so many times.
const MOST_COVER: u64 = 4;

/// A mask cut into pieces of one colour each.
pub(in crate::encode) struct ExactInk {
    pub(in crate::encode) pieces: Blobs,
    pub(in crate::encode) colors: BlobColors,
    /// Whether each piece is known to be a whole island of the mask, so that the mask's coder would find the same.
    pub(in crate::encode) are_islands: bool,
}

impl ExactInk {
    /// The picture has the mask's size.
    pub(in crate::encode) fn new(mask: &Bitmap, picture: &Image) -> Result<Self> {
        let (labels, colors) = label(mask, picture)?;
        let ink = Self::of_labels(labels, colors)?;
        let are_islands = Blobs::find(&Plane::of_bitmap(mask)).iter().len() == ink.pieces.iter().len();
        Ok(Self { are_islands, ..ink })
    }

    /// Each pixel of ink is labelled with the number of its colour, from 1.
    pub(in crate::encode) fn of_labels(mut labels: Plane<u32>, colors: Vec<[u8; 3]>) -> Result<Self> {
        let mut pieces = Blobs::find(&labels);
        let mut tile = labels.width.max(labels.height).next_power_of_two();
        while cover(&pieces) > MOST_COVER * labels.size().area() {
            tile /= 2;
            tint_checkers(&mut labels, tile);
            pieces = Blobs::find(&labels);
        }
        if pieces.iter().len() > MOST_PIECES {
            return Err(Error::invalid_input("the picture has too many patches of colour for a palette"));
        }
        let indices = pieces.iter().map(|runs| (runs[0].of(&labels)[0] & LABEL) as u16 - 1).collect();
        Ok(Self { colors: BlobColors::new(colors, &pieces, indices), pieces, are_islands: false })
    }
}

/// The bits of a label that number its colour from 1. Those above only keep pieces apart.
const LABEL: u32 = 0xFFFF;

fn label(mask: &Bitmap, picture: &Image) -> Result<(Plane<u32>, Vec<[u8; 3]>)> {
    let mut labels = Plane::filled(mask.width() as usize, mask.height() as usize, 0);
    let (mut colors, mut known, mut last) = (Vec::new(), HashMap::new(), None);
    for_each_rgb_row(picture, |y, row| {
        for (x, &color) in row.iter().enumerate().filter(|&(x, _)| mask.get(x as u32, y)) {
            let label = match last {
                Some((same, label)) if same == color => label,
                _ if colors.len() > MOST_COLORS => return,
                _ => *known.entry(color).or_insert_with(|| {
                    colors.push(color);
                    colors.len() as u32
                }),
            };
            (labels[(x, y as usize)], last) = (label, Some((color, label)));
        }
    });
    if colors.len() > MOST_COLORS { Err(too_many_colors()) } else { Ok((labels, colors)) }
}

fn too_many_colors() -> Error {
    Error::invalid_input(format!("the picture has more than the {MOST_COLORS} colours that a palette holds"))
}

fn cover(pieces: &Blobs) -> u64 {
    pieces.iter().map(|runs| Rect::size(Run::bounds(runs)).area()).sum()
}

/// Gives neighbouring tiles different labels, so that no piece is larger than a tile.
fn tint_checkers(labels: &mut Plane<u32>, tile: usize) {
    for y in 0..labels.height {
        for (x, label) in labels.row_mut(y).iter_mut().enumerate().filter(|(_, label)| **label != 0) {
            *label = *label & LABEL | ((x / tile % 2 + y / tile % 2 * 2) as u32) << 16;
        }
    }
}

/// The picture's colours with the number of their pixels, the commonest first.
pub(in crate::encode) fn census(picture: &Image) -> Result<Vec<([u8; 3], u64)>> {
    let mut counts = HashMap::new();
    for_each_rgb_row(picture, |_, row| {
        if counts.len() <= MOST_COLORS {
            row.chunk_by(|a, b| a == b).for_each(|run| *counts.entry(run[0]).or_insert(0) += run.len() as u64);
        }
    });
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_unstable_by_key(|&(color, count)| std::cmp::Reverse((count, color)));
    if counts.len() > MOST_COLORS { Err(too_many_colors()) } else { Ok(counts) }
}

/// Ink wherever the picture is not of this colour.
pub(in crate::encode) fn all_but(picture: &Image, paper: Option<[u8; 3]>) -> Bitmap {
    let Size { width, height } = picture.size();
    let mut ink = Plane::filled(width as usize, height as usize, 0);
    for_each_rgb_row(picture, |y, row| {
        ink.row_mut(y as usize).iter_mut().zip(row).for_each(|(ink, &color)| *ink = (Some(color) != paper).into());
    });
    ink.to_bitmap()
}

fn for_each_rgb_row(picture: &Image, mut visit: impl FnMut(u32, &[[u8; 3]])) {
    let mut converted = Vec::new();
    for (y, mut row) in (0..).zip(picture.rows()) {
        if picture.format() != PixelFormat::Rgb {
            converted.clear();
            picture.format().load_rgb(row, picture.width() as usize, &mut converted);
            row = &converted;
        }
        visit(y, row.as_chunks().0);
    }
}
