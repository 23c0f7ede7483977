//! Painting the foreground over the background, through the mask.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x64, u32x16};

use super::bits::{InkLanes, is_blank};
use super::box_filter::cells_to_pixels;
use super::coverage::Coverage;
use super::gamma::Gamma;
use super::ink::InkRows;
use super::scaler::{Scaling, Step};
use super::{Reduced, Stencil, Stream};
use crate::geometry::{Rect, Size};
use crate::raster::PixelFormat;

/// The share of a cell that `count` pixels of ink cover, out of 65536.
pub(super) fn opacities(subsample: u32) -> [i32; 256] {
    std::array::from_fn(|count| (count << 16) as i32 / (subsample * subsample) as i32)
}

/// Moves the RGB pixels of a row towards a colour, as far as the mask covers them.
pub(super) enum Inker<'a> {
    /// At the page's own size a pixel is ink or paper.
    Solid(InkRows<'a>),
    Blended(Coverage<'a>, Box<[i32; 256]>),
}

impl<'a> Inker<'a> {
    pub(super) fn new(stencil: &'a Stencil, subsample: u32, region: Rect) -> Self {
        match subsample {
            1 => Self::Solid(InkRows::new(stencil, region)),
            _ => Self::Blended(Coverage::new(stencil, subsample, region), Box::new(opacities(subsample))),
        }
    }

    /// Inks the next row. If it has ink, `colors` is asked for a pixel for each of the row's.
    pub(super) fn paint<'c>(&mut self, colors: impl FnOnce() -> &'c [u8], row: &mut [u8]) {
        match self {
            Self::Solid(ink) => {
                let words = ink.next_row();
                if !is_blank(words) {
                    let colors = colors();
                    dispatch!(crate::simd::level(), simd => stamp(simd, words, colors, row));
                }
            }
            Self::Blended(coverage, opacities) => {
                let (counts, inked) = coverage.next_row();
                if !inked.is_empty() {
                    let colors = colors();
                    dispatch!(crate::simd::level(), simd => blend(simd, counts, inked, opacities, colors, row));
                }
            }
        }
    }
}

#[inline(always)]
fn stamp<S: Simd>(simd: S, words: &[u64], colors: &[u8], row: &mut [u8]) {
    let parts = InkLanes::for_rgb(simd);
    let ((whole, rest), (whole_colors, rest_colors)) = (row.as_chunks_mut::<192>(), colors.as_chunks::<192>());
    for ((pixels, colors), &word) in whole.iter_mut().zip(whole_colors).zip(words) {
        if word == 0 {
            continue;
        }
        for ((pixels, colors), lanes) in pixels.chunks_exact_mut(64).zip(colors.chunks_exact(64)).zip(&parts) {
            let (under, ink) = (u8x64::from_slice(simd, pixels), u8x64::from_slice(simd, colors));
            lanes.paper(word).select(under, ink).store_slice(pixels);
        }
    }
    if let Some(&word) = words.get(whole.len()).filter(|&&word| word != 0) {
        for (x, (pixel, color)) in rest.as_chunks_mut::<3>().0.iter_mut().zip(rest_colors.as_chunks().0).enumerate() {
            if word << x >> 63 != 0 {
                *pixel = *color;
            }
        }
    }
}

#[inline(always)]
fn blend<S: Simd>(simd: S, counts: &[u8], inked: Range<usize>, opacities: &[i32; 256], colors: &[u8], row: &mut [u8]) {
    let (pixels, colors) = (row.as_chunks_mut::<3>().0, colors.as_chunks::<3>().0);
    for start in inked.step_by(64) {
        let mut cells = u8x64::from_slice(simd, &counts[start..][..64]).simd_ne(0).to_bitmask();
        while cells != 0 {
            let x = start + cells.trailing_zeros() as usize;
            cells &= cells - 1;
            let opacity = opacities[usize::from(counts[x])];
            for (sample, color) in pixels[x].iter_mut().zip(colors[x]) {
                let under = i32::from(*sample);
                *sample = (under - (((under - i32::from(color)) * opacity) >> 16)) as u8;
            }
        }
    }
}

/// Paints the RGB rows of `background` with colours from a picture, each of which serves a square
/// of cells without interpolation.
pub(super) fn paint_from_picture<'a>(
    background: Stream<'a>,
    stencil: &'a Stencil,
    layer: Reduced<'a>,
    gamma: &'a Gamma,
    (cells, subsample, region): (Size, u32, Rect),
) -> Stream<'a> {
    let Reduced { picture, reduction } = layer;
    let side = (reduction / subsample).max(1);
    let squares = cells.reduced(side);
    let overhang = -cells_to_pixels(cells, Size::new(side, side), Rect::default()).top;
    let square = |cell: i32| cell / side as i32;
    let (top, bottom) = (square(region.top + overhang), square(region.bottom - 1 + overhang) + 1);
    let needed = Rect::from_edges(square(region.left), top, square(region.right - 1) + 1, bottom);
    let source = if side * subsample == reduction {
        picture.rows(needed)
    } else {
        let steps = [Step::new(side * subsample, reduction); 2];
        Scaling { input: picture.size(), output_height: squares.height, steps }.rows(needed, |part| picture.rows(part))
    };
    let mut source = gamma.correct(source).into_format(PixelFormat::Rgb);

    let (side, mut inker) = (side as usize, Inker::new(stencil, subsample, region));
    let mut line = source.new_row();
    let mut colors = vec![0; 3 * needed.width() as usize * side + SPREAD_SLACK];
    let (mut y, mut is_first, mut is_spread) = ((region.top + overhang) as usize, true, false);
    background.then(move |row| {
        if std::mem::take(&mut is_first) || y % side == 0 {
            source.next_into(&mut line);
            is_spread = false;
        }
        y += 1;
        let (colors, length) = (&mut colors, row.len());
        let spread_colors = || {
            let colors = colors;
            if !std::mem::replace(&mut is_spread, true) {
                dispatch!(crate::simd::level(), simd => spread(simd, &line, side, colors));
            }
            &colors[3 * (region.left as usize % side)..][..length]
        };
        inker.paint(spread_colors, row);
    })
}

/// A square is at most 12 cells wide, and what is stored past it is overwritten by the next.
const SPREAD_SLACK: usize = 64;

/// Repeats each RGB pixel `side` times.
#[inline(always)]
fn spread<S: Simd>(simd: S, line: &[u8], side: usize, out: &mut [u8]) {
    let picks = u8x64::from_fn(simd, |lane| (lane % 3) as u8);
    for (index, &[red, green, blue]) in line.as_chunks().0.iter().enumerate() {
        let pixel = u32x16::splat(simd, u32::from_ne_bytes([red, green, blue, 0])).to_bytes();
        pixel.swizzle_dyn_within_blocks(picks).store_slice(&mut out[3 * side * index..][..SPREAD_SLACK]);
    }
}
