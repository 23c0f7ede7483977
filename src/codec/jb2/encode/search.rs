//! Finding the glyphs that look most like a given one, in time that does not grow with their number.

use std::collections::BTreeMap;

use super::glyph::{Glyph, Signature};
use crate::geometry::{Point, Size};

/// The pixels in which look-alikes may differ, for each pixel of outline.
const FARTHEST: f32 = 0.8;
/// The most earlier glyphs of one size class that a search looks at. Other searches look at more.
const SCANNED: usize = 256;
/// Larger differences of size would shift a reference further than DjVuLibre accepts.
const SIZE_TOLERANCE: u32 = 12;

/// Glyphs by size class. Each is known by a number, and they are added in rising order.
#[derive(Default)]
pub(super) struct Index(BTreeMap<(u32, u32), Vec<(u32, Signature)>>);

/// A glyph that was found.
#[derive(Clone, Copy, Debug)]
pub(super) struct Near {
    pub(super) number: u32,
    /// Its pixel under the top left one of the glyph that was sought.
    pub(super) origin: Point,
    pub(super) distance: u32,
}

/// Classes are two pixels wide, and wider for large glyphs.
fn size_class(size: Size) -> (u32, u32) {
    let class = |side: u32| if side < 48 { side / 2 } else { 12 + side / 4 };
    (class(size.height), class(size.width))
}

impl Index {
    pub(super) fn of<'a>(glyphs: impl IntoIterator<Item = &'a Glyph>) -> Self {
        let mut index = Self::default();
        for (glyph, number) in glyphs.into_iter().zip(0..).filter(|(glyph, _)| glyph.is_matchable()) {
            index.0.entry(size_class(glyph.block.size)).or_default().push((number, glyph.signature));
        }
        index
    }

    /// Up to `count` look-alikes, the closest first. `lookup` gives the glyph of a number.
    pub(super) fn nearest<'a>(
        &self,
        glyph: &Glyph,
        scope: Scope<'_>,
        count: usize,
        lookup: impl Fn(u32) -> &'a Glyph,
    ) -> Vec<Near> {
        if !glyph.is_matchable() {
            return Vec::new();
        }
        let shortlist = self.shortlist(glyph, scope, (4 * count + 2).min(count + 24));
        let mut found: Vec<Near> = shortlist
            .into_iter()
            .filter_map(|key| compare(glyph, lookup(key as u32), key as u32))
            .filter(|near| near.distance as f32 <= FARTHEST * glyph.outline as f32)
            .collect();
        found.sort_by_key(|near| near.distance);
        found.truncate(count);
        found.shrink_to_fit();
        found
    }

    /// The best by signature, each as its difference above its number.
    fn shortlist(&self, glyph: &Glyph, scope: Scope<'_>, count: usize) -> Vec<u64> {
        let (height, width) = size_class(glyph.block.size);
        let mut best = Vec::with_capacity(count + 1);
        let mut worst = u64::MAX;
        for height in [height, height + 1, height.wrapping_sub(1)] {
            for (_, class) in self.0.range((height, width.saturating_sub(1))..=(height, width + 1)) {
                for (number, signature) in scope.within(class) {
                    let key = u64::from(difference(&glyph.signature, signature)) << 32 | u64::from(*number);
                    if key < worst && scope.admits(*number) {
                        best.insert(best.partition_point(|&other| other < key), key);
                        best.truncate(count);
                        worst = best.get(count - 1).copied().unwrap_or(u64::MAX);
                    }
                }
            }
        }
        best
    }
}

/// Of look-alikes in order, those so close to the first that they may turn out cheaper.
pub(super) fn contenders(found: &[Near]) -> impl Iterator<Item = Near> {
    found.iter().copied().take_while(|near| near.distance <= found[0].distance * 5 / 4 + 3)
}

/// Which glyphs a search may find.
#[derive(Clone, Copy)]
pub(super) enum Scope<'a> {
    All,
    Before(u32),
    /// Those after a number that are not marked as taken.
    FreeAfter(u32, &'a [bool]),
}

impl Scope<'_> {
    fn within(self, class: &[(u32, Signature)]) -> &[(u32, Signature)] {
        let place = |limit: u32| class.partition_point(|&(number, _)| number < limit);
        let start = match self {
            Self::All => 0,
            Self::Before(limit) => return &class[place(limit).saturating_sub(SCANNED)..place(limit)],
            Self::FreeAfter(limit, _) => place(limit + 1),
        };
        &class[start..class.len().min(start + 4 * SCANNED)]
    }

    fn admits(self, number: u32) -> bool {
        !matches!(self, Self::FreeAfter(_, taken) if taken[number as usize])
    }
}

#[inline(always)]
fn difference(a: &Signature, b: &Signature) -> u32 {
    a.iter().zip(b).map(|(&a, &b)| u32::from(a.abs_diff(b))).sum()
}

fn compare(glyph: &Glyph, base: &Glyph, number: u32) -> Option<Near> {
    let (ours, theirs) = (glyph.block.size, base.block.size);
    if ours.width.abs_diff(theirs.width).max(ours.height.abs_diff(theirs.height)) > SIZE_TOLERANCE {
        return None;
    }
    let [x, y] = glyph.balance_on(base).map(|offset| (offset + 1024.5) as i32 - 1024);
    let origin = Point::new(x, y);
    Some(Near { number, origin, distance: glyph.distance(base, origin) })
}
