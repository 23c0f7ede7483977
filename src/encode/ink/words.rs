//! Keeps words whole, so that none turns from sharp to soft in its middle.

use super::evidence::Blob;
use crate::encode::pixels::{Plane, Run};
use crate::geometry::{Rect, Size};

/// The side of the cells in which letters are looked up.
const SIDE: usize = 32;
/// A word is completed by so many blobs to either side at most.
const REACH: usize = 6;
/// A letter has at least this share of the contrast of the one beside it. What shows through has less.
const LEAST_STRENGTH: f32 = 0.65;

/// A blob of about a letter's size.
#[derive(Clone, Copy)]
struct Letter {
    bounds: Rect,
    contrast: f32,
}

/// Adds to `ink` those of `blobs` that stand in a word with it, and are about as strong. Both are in page order.
pub(super) fn complete<'a>(mut ink: Vec<Blob<'a>>, blobs: &[Blob<'a>], page: Size) -> Vec<Blob<'a>> {
    let grid = page.reduced(SIDE as u32);
    let (width, height) = (grid.width as usize, grid.height as usize);
    let mut known = Plane { width, height, values: vec![Vec::new(); width * height] };
    let (mut taken, mut others) = (ink.iter().peekable(), Vec::new());
    for blob in blobs {
        let is_ink = taken.next_if(|(runs, _)| std::ptr::eq(*runs, blob.0)).is_some();
        match Letter::of(blob) {
            Some(letter) if is_ink => letter.enter(&mut known),
            Some(letter) => others.push((letter, *blob)),
            None => {}
        }
    }
    for _ in 0..REACH {
        let has_word = |(letter, _): &mut (Letter, Blob)| {
            let mut near = letter.cells(&known, letter.bounds.height()).flat_map(|cell| &known[cell]);
            near.any(|other| letter.continues(other))
        };
        for (letter, blob) in others.extract_if(.., has_word).collect::<Vec<_>>() {
            letter.enter(&mut known);
            ink.push(blob);
        }
    }
    ink
}

impl Letter {
    /// Several letters may have run together.
    fn of((runs, evidence): &Blob) -> Option<Self> {
        let (bounds, stroke) = (Run::bounds(runs), evidence.stroke as u32);
        let fits = (2 * stroke..=12 * stroke).contains(&bounds.height()) && bounds.width() <= 6 * bounds.height();
        (fits && !evidence.is_solid).then_some(Self { bounds, contrast: evidence.contrast })
    }

    /// Whether it stands within a space of `other`, on the same base line or under the same top line.
    fn continues(&self, other: &Self) -> bool {
        let (own, its) = (self.bounds, other.bounds);
        let (lower, taller) = (own.height().min(its.height()), own.height().max(its.height()));
        let is_level = own.top.abs_diff(its.top).min(own.bottom.abs_diff(its.bottom)) <= lower.div_ceil(8);
        let gap = (own.left - its.right).max(its.left - own.right);
        let is_beside = (-(lower as i32) / 4..=lower as i32).contains(&gap);
        is_level && is_beside && taller <= 2 * lower && self.contrast >= LEAST_STRENGTH * other.contrast
    }

    fn enter(self, known: &mut Plane<Vec<Self>>) {
        self.cells(known, 0).for_each(|cell| known[cell].push(self));
    }

    /// Those that it meets, if it is widened by `margin` on both sides.
    fn cells<T>(&self, grid: &Plane<T>, margin: u32) -> impl Iterator<Item = (usize, usize)> + use<T> {
        let Rect { left, top, right, bottom } = self.bounds;
        let first = (left as usize).saturating_sub(margin as usize) / SIDE;
        let columns = first..(right as usize + margin as usize).div_ceil(SIDE).min(grid.width);
        (top as usize / SIDE..(bottom as usize).div_ceil(SIDE)).flat_map(move |y| columns.clone().map(move |x| (x, y)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::encode::ink::evidence::Evidence;
    use crate::encode::pixels::Blobs;

    #[test]
    fn a_word_takes_in_its_own_letters_and_nothing_else() {
        // Left edge, top and contrast: three letters, a pale one, one too far away, and one off the line.
        let boxes =
            [(40, 20, 100.0), (52, 20, 80.0), (64, 20, 90.0), (76, 20, 30.0), (120, 20, 100.0), (28, 28, 100.0)];
        let is_ink =
            |x: usize, y: usize| boxes.iter().any(|b| (b.0..b.0 + 9).contains(&x) && (b.1..b.1 + 16).contains(&y));
        let page = Plane::from_fn(160, 60, is_ink);
        let found = Blobs::find(&page);
        let evidence = |contrast| Evidence {
            stroke: 3,
            contrast,
            strength: 0.5,
            sharpness: 0.5,
            roughness: 0.2,
            is_solid: false,
            is_mottled: false,
            touches_edge: false,
        };
        let blobs: Vec<Blob> =
            found.iter().zip(boxes).map(|(runs, (_, _, contrast))| (runs, evidence(contrast))).collect();
        let word = complete(vec![blobs[0]], &blobs, page.size());
        assert_eq!(word.iter().map(|(runs, _)| Run::bounds(runs).left).collect::<Vec<_>>(), [40, 52, 64]);
    }
}
