//! Sorting a page's coloured shapes into a few inks, each of which gets a mask.
//!
//! A mask costs its headers, and a reader the time to draw its whole box. So colours that are alike or close
//! together are merged, the cheapest pair first, while that gains more than it spoils or there are too many.

use std::collections::BTreeMap;

use super::drawing::Rgb;
use crate::codec::jb2::{Mask, Placement};
use crate::codec::jbig2::ink_box;
use crate::geometry::Rect;

/// A page with no more masks than this, which cover it no more often, keeps its colours exactly.
const EXACT: Allowance = Allowance { masks: 16, coverings: 4 };
const MOST: Allowance = Allowance { masks: 48, coverings: 8 };
/// Finding the cheapest pairs takes the square of this.
const MOST_CANDIDATES: usize = 512;
/// The squared error, summed over pixels and channels, that it is worth to save a mask, and one covering of the page.
const WORTH_OF_A_MASK: f64 = 200_000.0;
const WORTH_OF_A_COVERING: f64 = 1_000_000.0;

#[derive(Clone, Copy)]
struct Allowance {
    masks: usize,
    coverings: u64,
}

impl Allowance {
    fn admits(self, inks: &[Ink], page: Rect) -> bool {
        inks.len() <= self.masks
            && inks.iter().map(|ink| ink.area.size().area()).sum::<u64>() <= self.coverings * page.size().area()
    }
}

pub(super) struct Ink {
    pub(super) area: Rect,
    pub(super) placements: Vec<Placement>,
    pixels: f64,
    mean: [f64; 3],
    /// The squared distances from the mean, summed over the pixels.
    error: f64,
}

impl Ink {
    pub(super) fn color(&self) -> Rgb {
        self.mean.map(|value| value.round() as u8)
    }

    /// What merging adds to the error.
    fn distance(&self, other: &Self) -> f64 {
        let squares: f64 = self.mean.iter().zip(other.mean).map(|(own, other)| (own - other) * (own - other)).sum();
        squares * self.pixels * other.pixels / (self.pixels + other.pixels)
    }

    fn absorb(&mut self, other: Self) {
        self.error += other.error + self.distance(&other);
        self.pixels += other.pixels;
        for (own, value) in self.mean.iter_mut().zip(other.mean) {
            *own += (value - *own) * other.pixels / self.pixels;
        }
        self.area = self.area.union(other.area);
        self.placements.extend(other.placements);
    }
}

/// The inks, and the mean squared error of a pixel. `colors` holds one for each placement.
pub(super) fn choose(mask: &Mask, colors: &[Rgb]) -> (Vec<Ink>, f64) {
    let page = Rect::from(mask.size());
    let count = |index| Some(mask.shape(index)?.words().iter().map(|word| word.count_ones()).sum::<u32>());
    let pixels: Vec<_> = (0..).map_while(count).collect();
    let shapes = mask.placements().iter().zip(colors).filter_map(|(placement, color)| {
        let (area, pixels) = (ink_box(mask, placement).intersection(page)?, pixels[placement.shape()].into());
        Some(Ink { area, placements: vec![*placement], pixels, mean: color.map(f64::from), error: 0.0 })
    });
    let mut inks = by_top_bits(shapes, 8);
    if !EXACT.admits(&inks, page) {
        for bits in (3..8).rev() {
            if inks.len() > MOST_CANDIDATES {
                inks = by_top_bits(inks, bits);
            }
        }
        merge(&mut inks, page);
    }
    let (error, pixels) = inks.iter().fold((0.0, 0.0), |(error, pixels), ink| (error + ink.error, pixels + ink.pixels));
    (inks, error / f64::max(pixels, 1.0))
}

/// Merges the inks whose channels agree in their top `bits`.
fn by_top_bits(inks: impl IntoIterator<Item = Ink>, bits: u8) -> Vec<Ink> {
    let mut merged = BTreeMap::<Rgb, Ink>::new();
    for ink in inks {
        let key = ink.color().map(|value| value >> (8 - bits));
        match merged.get_mut(&key) {
            Some(alike) => alike.absorb(ink),
            None => _ = merged.insert(key, ink),
        }
    }
    merged.into_values().collect()
}

fn merge(inks: &mut Vec<Ink>, page: Rect) {
    let coverings = |area: Rect| area.size().area() as f64 / page.size().area() as f64;
    let cost = |a: &Ink, b: &Ink| {
        let added = coverings(a.area.union(b.area)) - coverings(a.area) - coverings(b.area);
        a.distance(b) + WORTH_OF_A_COVERING * added - WORTH_OF_A_MASK
    };
    let cheapest_partner = |inks: &[Ink], own: usize| {
        let costs = (0..inks.len()).filter(|&other| other != own).map(|other| (cost(&inks[own], &inks[other]), other));
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, own))
    };
    // An entry is renewed only when its partner changes. A new ink has its own entry, so no pair is missed.
    let mut partners: Vec<_> = (0..inks.len()).map(|own| cheapest_partner(inks, own)).collect();
    while let Some((own, &(cost, other))) = partners.iter().enumerate().min_by(|a, b| a.1.0.total_cmp(&b.1.0))
        && (cost < 0.0 || !MOST.admits(inks, page))
    {
        let (kept, gone, last) = (own.min(other), own.max(other), inks.len() - 1);
        let absorbed = inks.swap_remove(gone);
        inks[kept].absorb(absorbed);
        partners.swap_remove(gone);
        for (own, partner) in partners.iter_mut().enumerate() {
            if own == kept || partner.1 == kept || partner.1 == gone {
                *partner = cheapest_partner(inks, own);
            } else if partner.1 == last {
                partner.1 = gone;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Size;
    use crate::raster::Bitmap;

    /// Squares of 32 pixels, 32 to a row.
    fn inks_of(colors: &[Rgb]) -> (Vec<Ink>, f64) {
        let square = Bitmap::from_bytes(Size::new(32, 32), vec![0xFF; 128]).unwrap();
        let placements =
            (0..colors.len() as i32).map(|at| Placement { shape: 0, left: at % 32 * 40, top: at / 32 * 40 });
        choose(&Mask::from_parts(Size::new(1280, 1280), &[square], placements.collect()), colors)
    }

    #[test]
    fn a_few_colors_stay_exact() {
        let colors = [[0, 0, 0], [0, 0, 1], [200, 0, 0]];
        let (inks, error) = inks_of(&colors.repeat(20));
        assert_eq!((inks.iter().map(Ink::color).collect::<Vec<_>>(), error), (colors.to_vec(), 0.0));
    }

    #[test]
    fn shades_merge_and_a_lone_red_letter_stays_red() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut colors: Vec<Rgb> = (0..1000).map(|_| [(); 3].map(|()| rng.u8(20..36))).collect();
        colors[500] = [220, 10, 10];
        let (inks, error) = inks_of(&colors);
        assert!(MOST.admits(&inks, Size::new(1280, 1280).into()) && error < 64.0, "{error}");
        assert!(inks.iter().any(|ink| ink.color() == colors[500]));
        assert_eq!(inks.iter().map(|ink| ink.placements.len()).sum::<usize>(), 1000);
    }
}
