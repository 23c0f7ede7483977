//! The page as it is drawn. Each pixel has a label, which names a flat colour or refers to a picture.

use std::collections::HashMap;
use std::ops::Range;

use hayro_interpret::BlendMode;

use super::pixel::{Pixel, Role};
use super::region::Span;
use crate::encode::coded::WHITE;
use crate::encode::pixels::Plane;
use crate::error::Result;
use crate::geometry::Size;
use crate::raster::{Image, PixelFormat};

const PICTURE: u16 = 1;
const CUTOUT: u16 = 2;
/// What a palette can hold. Further colours are taken for a picture.
const MOST_LABELS: usize = i16::MAX as usize;

/// What a label stands for.
#[derive(Clone, Copy)]
pub(in crate::encode::pdf) struct Swatch {
    pub(in crate::encode::pdf) role: Role,
    /// None if each pixel has its own.
    pub(in crate::encode::pdf) color: Option<[u8; 3]>,
    /// How many of its pixels were written over with glyphs of another colour.
    pub(in crate::encode::pdf) lettered: u64,
}

/// Neighbouring pixels of a row that have one label.
#[derive(Clone, Copy)]
pub(in crate::encode::pdf) struct Stretch {
    pub(in crate::encode::pdf) y: u16,
    left: u16,
    right: u16,
    label: u16,
}

impl Stretch {
    pub(in crate::encode::pdf) fn columns(self) -> Range<usize> {
        self.left.into()..self.right.into()
    }

    pub(in crate::encode::pdf) fn label(self) -> usize {
        self.label.into()
    }
}

#[derive(Clone)]
pub(in crate::encode::pdf) struct Canvas {
    labels: Plane<u16>,
    pub(in crate::encode::pdf) swatches: Vec<Swatch>,
    known: HashMap<([u8; 3], Role), u16>,
    /// Empty until a picture is drawn.
    picture: Vec<[u8; 3]>,
    /// The side of the smallest detail of any picture, in pixels.
    pub(in crate::encode::pdf) grain: f64,
}

impl Canvas {
    /// Bare paper, whose label is 0.
    pub(super) fn new(size: Size) -> Self {
        let fixed = [(Role::Area, Some(WHITE)), (Role::Picture, None), (Role::Cutout, None)];
        Self {
            labels: Plane::filled(size.width as usize, size.height as usize, 0),
            swatches: fixed.map(|(role, color)| Swatch { role, color, lettered: 0 }).into(),
            known: HashMap::new(),
            picture: Vec::new(),
            grain: f64::INFINITY,
        }
    }

    pub(in crate::encode::pdf) fn size(&self) -> Size {
        self.labels.size()
    }

    pub(super) fn fill(&mut self, spans: &[Span], pixel: Pixel, blend: BlendMode) {
        let label = if pixel.hides_all(blend) { self.label(pixel) } else { PICTURE };
        for span in spans {
            let start = span.y as usize * self.labels.width;
            let places = start + span.left as usize..start + span.right as usize;
            let under = &mut self.swatches[usize::from(self.labels.values[places.start])];
            if pixel.role == Role::Glyph && under.color != Some(pixel.color) {
                under.lettered += places.len() as u64;
            }
            match label {
                PICTURE | CUTOUT => self.lay(places, pixel, blend),
                _ => self.labels.values[places].fill(label),
            }
        }
    }

    /// Paints a row of pixels from the start of `span`.
    pub(super) fn paint(&mut self, mut span: Span, pixels: &[Pixel], blend: BlendMode) {
        if pixels.iter().all(|pixel| pixel.hides_all(blend) && pixel.role == Role::Picture) {
            let start = span.y as usize * self.labels.width + span.left as usize;
            self.labels.values[start..][..pixels.len()].fill(PICTURE);
            return self.picture()[start..].iter_mut().zip(pixels).for_each(|(color, pixel)| *color = pixel.color);
        }
        for run in pixels.chunk_by(|a, b| a == b) {
            span.right = span.left + run.len() as i32;
            if run[0].alpha > 0 {
                self.fill(&[span], run[0], blend);
            }
            span.left = span.right;
        }
    }

    fn lay(&mut self, places: Range<usize>, pixel: Pixel, blend: BlendMode) {
        let mut last = None;
        for place in places {
            let old = self.labels.values[place];
            // The page is a group of its own, so the paper takes no part in blending.
            let (swatch, blend) = (self.swatches[usize::from(old)], if old == 0 { BlendMode::Normal } else { blend });
            let under = Pixel::opaque(swatch.color.unwrap_or_else(|| self.picture[place]), swatch.role);
            let (_, color, label) =
                *last.insert(last.filter(|&(same, _, _)| same == (under, blend)).unwrap_or_else(|| {
                    let laid = pixel.over(under, blend);
                    ((under, blend), laid.color, self.label(laid))
                }));
            self.labels.values[place] = label;
            if matches!(label, PICTURE | CUTOUT) {
                self.picture()[place] = color;
            }
        }
    }

    fn picture(&mut self) -> &mut [[u8; 3]] {
        if self.picture.is_empty() {
            self.picture = vec![[0; 3]; self.labels.values.len()];
        }
        &mut self.picture
    }

    fn label(&mut self, Pixel { color, role, .. }: Pixel) -> u16 {
        match role {
            Role::Picture => PICTURE,
            Role::Cutout => CUTOUT,
            _ if self.swatches.len() == MOST_LABELS => self.known.get(&(color, role)).copied().unwrap_or(PICTURE),
            _ => *self.known.entry((color, role)).or_insert_with(|| {
                self.swatches.push(Swatch { role, color: Some(color), lettered: 0 });
                self.swatches.len() as u16 - 1
            }),
        }
    }

    /// All of the page, in reading order.
    pub(in crate::encode::pdf) fn stretches(&self) -> Vec<Stretch> {
        let mut stretches = Vec::new();
        self.for_each_stretch(|stretch| stretches.push(stretch));
        stretches
    }

    fn for_each_stretch(&self, mut visit: impl FnMut(Stretch)) {
        for y in 0..self.labels.height {
            let (row, mut left) = (self.labels.row(y), 0);
            while let Some(&label) = row.get(left) {
                let strides = row[left..].as_chunks::<16>().0.iter().take_while(|&&stride| stride == [label; 16]);
                let mut right = left + 16 * strides.count();
                right += row[right..].iter().take_while(|&&next| next == label).count();
                visit(Stretch { y: y as u16, left: left as u16, right: right as u16, label });
                left = right;
            }
        }
    }

    /// The page as it looks.
    pub(in crate::encode::pdf) fn into_image(mut self) -> Result<Image> {
        self.picture();
        let mut picture = std::mem::take(&mut self.picture);
        self.for_each_stretch(|stretch| {
            if let Some(color) = self.swatches[stretch.label()].color {
                picture[usize::from(stretch.y) * self.labels.width..][stretch.columns()].fill(color);
            }
        });
        Image::from_bytes(self.size(), PixelFormat::Rgb, picture.into_flattened())
    }
}
