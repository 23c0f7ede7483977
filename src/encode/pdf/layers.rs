//! A drawn page to its layers. Nothing is guessed, since each pixel tells what it is part of.

use std::collections::HashMap;

use super::draw::{Canvas, Role, Stretch};
use super::sheet::Sheet;
use crate::encode::coded::{BLACK, COARSEST, Coded, WHITE, plain_background};
use crate::encode::layers::background;
use crate::encode::layers::cells::{Grid, Layer};
use crate::encode::layers::exact::ExactInk;
use crate::encode::layers::palette::BlobColors;
use crate::encode::options::{EncodeOptions, Mode};
use crate::encode::picture;
use crate::encode::pixels::Plane;
use crate::encode::resolution::Resolution;
use crate::error::Result;
use crate::geometry::Size;
use crate::iff::ChunkId;
use crate::raster::Bitmap;

/// From this quality on, pictures keep all their detail.
const FINE: u8 = 90;

pub(super) fn code(canvas: Canvas, sheet: &Sheet, dpi: Resolution, options: &EncodeOptions) -> Result<Coded> {
    if !matches!(options.mode, Mode::Auto | Mode::Layered) {
        return picture::code(canvas.into_image()?, None, dpi, options);
    }
    let split = Split::of(&canvas, sheet);
    let mask = split.mask(sheet.size);
    if split.has_cutouts {
        return picture::code(canvas.into_image()?, Some(mask), dpi, options);
    }
    if split.has_pictures && sheet.scan.is_some_and(|scan| !scan.is_bilevel) {
        return picture::code(canvas.into_image()?, None, dpi, options);
    }
    if options.mode == Mode::Auto && matches!((&split.inks[..], split.paper), ([] | [BLACK], Some(WHITE))) {
        return Ok(Coded::bitonal(mask));
    }
    options.admit(sheet.size, Mode::Layered)?;
    let mut coded = match &split.inks[..] {
        inks @ ([] | [_]) => {
            let colors = BlobColors::plain(inks.first().copied().unwrap_or(BLACK));
            Coded { mask: Some(mask.clone()), colors: Some(colors), ..Coded::new(Mode::Layered) }
        }
        inks => Coded::of_ink(mask.clone(), ExactInk::of_labels(split.labels(sheet.size), inks.to_vec())?),
    };
    let chunks = match split.paper {
        Some(color) => plain_background(sheet.size, color)?,
        None => {
            let grid = Grid::new(sheet.size, reduction(canvas.grain, sheet, options));
            let layer = background::reduce(&canvas.into_image()?, &Plane::of_bitmap(&mask), grid);
            // What lies under the ink is filled smoothly already, and searching for better takes most of the time.
            Layer { hidden: None, ..layer }.encode(options.wavelet_coder())?
        }
    };
    coded.push(ChunkId::BG44, chunks);
    Ok(coded)
}

/// A background has from 100 to 150 dpi, as its finest picture asks. A scan's keeps its own grid where it can.
fn reduction(grain: f64, sheet: &Sheet, options: &EncodeOptions) -> u32 {
    let at = |dpi: u32| ((sheet.dpi + dpi / 2) / dpi).clamp(1, COARSEST);
    let finest = if options.quality >= FINE { 1 } else { at(150) };
    let fitting = if sheet.is_scan() && grain.is_finite() {
        (grain.round() as u32).min(COARSEST)
    } else {
        ((grain / 1.3) as u32).min(at(100))
    };
    options.background_reduction(sheet.dpi).unwrap_or(fitting.max(finest))
}

/// Which of a canvas's labels are ink.
struct Split {
    /// Those of ink.
    stretches: Vec<Stretch>,
    /// For each label, its ink's number from 1, or 0 in the background.
    numbers: Vec<u32>,
    inks: Vec<[u8; 3]>,
    /// The background's colour, if it has only one.
    paper: Option<[u8; 3]>,
    has_pictures: bool,
    has_cutouts: bool,
}

impl Split {
    fn of(canvas: &Canvas, sheet: &Sheet) -> Self {
        let (mut stretches, mut areas) = (canvas.stretches(), vec![0; canvas.swatches.len()]);
        stretches.iter().for_each(|stretch| areas[stretch.label()] += stretch.columns().len() as u64);
        let shown = || canvas.swatches.iter().enumerate().filter(|&(label, _)| areas[label] > 0);
        // As ink, an area would repeat each glyph on it as a hole. This is the ink of about 40 glyphs.
        let much_text = u64::from(sheet.dpi).pow(2) / 10;
        let is_behind = |label: usize| match canvas.swatches[label] {
            swatch if swatch.role != Role::Area => swatch.role == Role::Picture,
            swatch => {
                swatch.color == Some(WHITE) || swatch.lettered > much_text || areas[label] > sheet.size.area() / 2
            }
        };
        let mut behind = shown().filter(|&(label, _)| is_behind(label)).map(|(_, swatch)| swatch.color);
        let paper = behind.next().unwrap_or(Some(WHITE)).filter(|&first| behind.all(|other| other == Some(first)));
        let (mut numbers, mut inks, mut known) = (vec![0; areas.len()], Vec::new(), HashMap::new());
        for (label, swatch) in shown().filter(|&(label, _)| !is_behind(label)) {
            if paper.is_none() || swatch.color != paper {
                numbers[label] = *known.entry(swatch.color).or_insert_with(|| {
                    inks.push(swatch.color.unwrap_or(BLACK));
                    inks.len() as u32
                });
            }
        }
        let has = |role: Role| shown().any(|(_, swatch)| swatch.role == role);
        stretches.retain(|stretch| numbers[stretch.label()] != 0);
        Self { stretches, numbers, inks, paper, has_pictures: has(Role::Picture), has_cutouts: has(Role::Cutout) }
    }

    fn mask(&self, size: Size) -> Bitmap {
        let mut mask = Bitmap::new(size);
        for stretch in &self.stretches {
            let row = mask.row_mut(stretch.y.into());
            stretch.columns().for_each(|x| row[x / 8] |= 0x80 >> (x % 8));
        }
        mask
    }

    fn labels(&self, size: Size) -> Plane<u32> {
        let mut labels = Plane::filled(size.width as usize, size.height as usize, 0);
        for stretch in &self.stretches {
            labels.row_mut(stretch.y.into())[stretch.columns()].fill(self.numbers[stretch.label()]);
        }
        labels
    }
}
