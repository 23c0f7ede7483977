//! The mask by itself: packed, or as shades of grey.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x64};

use super::bits::{InkLanes, is_blank};
use super::coverage::Coverage;
use super::ink::InkRows;
use super::{Stencil, Stream};
use crate::geometry::Rect;
use crate::raster::PixelFormat;

/// Which way grey runs. Scaling does not round symmetrically, and DjVuLibre scales the ink.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Polarity {
    InkIsBlack,
    InkIsBright,
}

/// A `region` of the page at its own size, one bit a pixel.
pub(super) fn packed(stencil: &Stencil, region: Rect) -> Stream<'_> {
    let mut ink = InkRows::new(stencil, region);
    let spare_bits = region.width().wrapping_neg() % 8;
    Stream::new(PixelFormat::Bitonal, region.width(), move |row| {
        let words = ink.next_row();
        let (whole, rest) = row.as_chunks_mut();
        whole.iter_mut().zip(words).for_each(|(bytes, word)| *bytes = word.to_be_bytes());
        if let Some(word) = words.get(whole.len()) {
            rest.copy_from_slice(&word.to_be_bytes()[..rest.len()]);
        }
        if let Some(last) = row.last_mut() {
            *last &= 0xFF << spare_bits;
        }
    })
}

/// Packed rows as black and white greys.
pub(super) fn unpacked(mut bits: Stream<'_>) -> Stream<'_> {
    let (length, mut words) = (bits.format.row_bytes(bits.width), Vec::new());
    let mut bytes = vec![0; length.next_multiple_of(8)];
    Stream::new(PixelFormat::Gray, bits.width, move |row| {
        bits.next_into(&mut bytes[..length]);
        words.clear();
        words.extend(bytes.as_chunks().0.iter().copied().map(u64::from_be_bytes));
        dispatch!(crate::simd::level(), simd => unpack(simd, &words, 255, row));
    })
}

/// A `region` of the page at `subsample`, each cell as grey as it has ink.
pub(super) fn shaded(stencil: &Stencil, subsample: u32, region: Rect, polarity: Polarity) -> Stream<'_> {
    let paper = if polarity == Polarity::InkIsBlack { 255 } else { 0 };
    if subsample == 1 {
        let mut ink = InkRows::new(stencil, region);
        return Stream::new(PixelFormat::Gray, region.width(), move |row| match ink.next_row() {
            words if is_blank(words) => row.fill(paper),
            words => dispatch!(crate::simd::level(), simd => unpack(simd, words, paper, row)),
        });
    }
    let area = (subsample * subsample) as usize;
    let shades: [u8; 256] = std::array::from_fn(|count| ((255 * count + area / 2) / area) as u8 ^ paper);
    let mut coverage = Coverage::new(stencil, subsample, region);
    Stream::new(PixelFormat::Gray, region.width(), move |row| match coverage.next_row() {
        (_, inked) if inked.is_empty() => row.fill(paper),
        (counts, _) => dispatch!(crate::simd::level(), simd => look_up(simd, counts, &shades, area, row)),
    })
}

/// From one [`Polarity`] to the other. The browser's build vectorises no loop by itself.
pub(super) fn invert(row: &mut [u8]) {
    let (whole, rest) = row.as_chunks_mut::<64>();
    dispatch!(crate::simd::level(), simd => for grays in whole {
        (!u8x64::from_slice(simd, grays)).store_array(grays);
    });
    rest.iter_mut().for_each(|gray| *gray = !*gray);
}

#[inline(always)]
fn unpack<S: Simd>(simd: S, words: &[u64], paper: u8, row: &mut [u8]) {
    let (lanes, paper, ink) = (InkLanes::new::<1, 0>(simd), u8x64::splat(simd, paper), u8x64::splat(simd, !paper));
    let (whole, rest) = row.as_chunks_mut::<64>();
    for (pixels, &word) in whole.iter_mut().zip(words) {
        lanes.paper(word).select(paper, ink).store_slice(pixels);
    }
    if let Some(&word) = words.get(whole.len()) {
        rest.copy_from_slice(&lanes.paper(word).select(paper, ink).as_slice()[..rest.len()]);
    }
}

/// Where the table fits a vector, a byte shuffle looks up a vector of counts at once.
#[inline(always)]
fn look_up<S: Simd>(simd: S, counts: &[u8], shades: &[u8; 256], highest_count: usize, row: &mut [u8]) {
    let lanes = S::u8s::LEN;
    let vectorised = if highest_count < lanes { row.len() - row.len() % lanes } else { 0 };
    let table = S::u8s::from_slice(simd, &shades[..lanes]);
    for (pixels, counts) in row[..vectorised].chunks_exact_mut(lanes).zip(counts.chunks_exact(lanes)) {
        table.swizzle_dyn(S::u8s::from_slice(simd, counts)).store_slice(pixels);
    }
    for (pixel, &count) in row[vectorised..].iter_mut().zip(&counts[vectorised..]) {
        *pixel = shades[usize::from(count)];
    }
}
