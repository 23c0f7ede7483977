//! Lossy coding is a filter before the lossless coder. It makes look-alikes the same where the
//! guarantee allows, so that they become copies, and smooths the edges of the rest.

use std::cmp::Reverse;

use super::account::Account;
use super::block::{Block, Mark, ones};
use super::components::Island;
use super::glyph::Glyph;
use super::marking::marks_of;
use super::prototypes::averages;
use super::retouch::Retouch;
use super::search::{Index, Near, Scope};
use crate::codec::jb2::shape::window;
use crate::error::Result;
use crate::geometry::{Point, Rect};

/// The pixels in which the members of a group may differ, for each pixel of outline.
const CLOSENESS: f32 = 0.35;
/// The share of one mark's ink that may change to make it like a model.
const MOST_CHANGED: f32 = 0.2;
/// The share of those changes that a mark may at last do without, and be refined instead.
const SPARED: f32 = 0.2;
const MODELS_TRIED: usize = 4;
/// The most marks that are averaged into one model, round by round.
const GROUPS: [usize; 2] = [60, 20];
const LONGEST_BUMP: i32 = 24;

/// A page being changed, with the marks that are not yet like any other.
struct Proof {
    retouch: Retouch,
    loose: Vec<(Glyph, Point)>,
}

/// Takes pages with whether each is to be coloured.
pub(super) fn simplify(pages: Vec<(Block, bool)>, account: &Account) -> Result<Vec<(Block, bool)>> {
    let colored: Vec<bool> = pages.iter().map(|&(_, colored)| colored).collect();
    let mut proofs = account.map(pages, |(page, colored)| {
        let retouch = Retouch::new(page, unwanted_speck, account)?;
        let marks = marks_of(retouch.page(), colored, account)?;
        let loose = marks.into_iter().map(|Mark { block, at }| account.poll().map(|()| (Glyph::new(block), at)));
        Ok(Proof { loose: loose.collect::<Result<_>>()?, retouch })
    })?;
    let mut models = Vec::new();
    for group in GROUPS {
        let loose: Vec<&Glyph> = proofs.iter().flat_map(|proof| &proof.loose).map(|(glyph, _)| glyph).collect();
        let mut found = averages(&loose, group, 1, CLOSENESS, account)?;
        found.sort_by_key(|&(_, members)| Reverse(members));
        models.extend(found.into_iter().map(|(model, _)| model));
        let index = Index::of(&models);
        account.map(proofs.iter_mut().collect(), |proof| proof.imitate(&models, &index, 0.0, account))?;
    }
    let index = Index::of(&models);
    let pages = account.map(proofs, |mut proof| {
        proof.imitate(&models, &index, SPARED, account)?;
        for (glyph, at) in &proof.loose {
            smooth(&mut proof.retouch, &glyph.block, *at, account)?;
        }
        Ok(proof.retouch.into_page())
    })?;
    Ok(pages.into_iter().zip(colored).collect())
}

/// In small type, a full stop is only a few pixels, and must stay.
fn unwanted_speck(islands: &[Island]) -> u32 {
    let mut inks: Vec<u32> = islands.iter().map(|island| island.ink).filter(|&ink| ink > 4).collect();
    inks.sort_unstable();
    inks.get(inks.len() / 2).map_or(0, |letter| letter / 24)
}

impl Proof {
    /// Turns each loose mark into the commonest model that it can become, bar a share of the pixels
    /// that differ.
    fn imitate(&mut self, models: &[Glyph], index: &Index, spared: f32, account: &Account) -> Result<()> {
        for (glyph, at) in std::mem::take(&mut self.loose) {
            account.poll()?;
            let mut found = index.nearest(&glyph, Scope::All, MODELS_TRIED, |number| &models[number as usize]);
            found.retain(|near| near.distance as f32 <= MOST_CHANGED * glyph.ink as f32);
            if spared == 0.0 {
                found.sort_by_key(|near| near.number);
            }
            let is_imitated = found.into_iter().any(|near| {
                let pixels = differences(&glyph.block, &models[near.number as usize].block, near, at);
                pixels.is_some_and(|pixels| self.retouch.flip(pixels, (spared * near.distance as f32) as usize))
            });
            if !is_imitated {
                self.loose.push((glyph, at));
            }
        }
        Ok(())
    }
}

/// The pixels of the page in which a block at `at` differs from a model, unless they fill a
/// square of two by two. Noise frays edges, but a lump may be what is left of a stroke.
fn differences(block: &Block, model: &Block, near: Near, at: Point) -> Option<Vec<Point>> {
    let Point { x: across, y: down } = near.origin;
    let area = Rect::from(block.size).union(model.bounds_at(Point::new(-across, -down)));
    let mut pixels = Vec::with_capacity(near.distance as usize);
    let differ = |x, y| window(block.bits().row(y), x) ^ window(model.bits().row(y + down), x + across);
    for y in area.top..area.bottom {
        for x in (area.left..area.right).step_by(64) {
            if differ(x, y) & differ(x + 1, y) & differ(x, y + 1) & differ(x + 1, y + 1) != 0 {
                return None;
            }
            pixels.extend(ones(differ(x, y)).map(|bit| Point::new(at.x + x + bit as i32, at.y + y)));
        }
    }
    Some(pixels)
}

/// Shaves the bumps and fills the dents of a mark's level and upright edges. Corners stay.
fn smooth(retouch: &mut Retouch, block: &Block, at: Point, account: &Account) -> Result<()> {
    let (level, upright) = (Point::new(1, 0), Point::new(0, 1));
    // Short bumps go first, since they hide longer ones.
    for (along, longest) in [(level, 2), (upright, 2), (level, LONGEST_BUMP), (upright, LONGEST_BUMP / 2)] {
        for y in 0..block.size.height as i32 {
            account.poll()?;
            for x in (0..block.size.width as i32).step_by(64) {
                let pixels = |right: i32, down: i32| window(block.bits().row(y + down), x + right);
                // A bump starts where the colour changes along the edge, and differs across it.
                let starts = (pixels(0, 0) ^ pixels(-along.x, -along.y))
                    & (pixels(along.y, along.x) ^ pixels(-along.y, -along.x));
                for start in ones(starts).map(|bit| Point::new(at.x + x + bit as i32, at.y + y)) {
                    if let Some(bump) = bump(retouch.page(), start, along, longest) {
                        retouch.flip(bump, 0);
                    }
                }
            }
        }
    }
    Ok(())
}

/// The pixels from `start` on that stand out of a straight edge, if there are at most `longest`.
/// A stroke or a gap that would be left one pixel wide keeps its bumps.
fn bump(page: &Block, start: Point, along: Point, longest: i32) -> Option<Vec<Point>> {
    let step = |count: i32| Point::new(start.x + count * along.x, start.y + count * along.y);
    let section = |at: Point| [-1, 0, 1].map(|side| page.get(at.x + side * along.y, at.y + side * along.x));
    let (edge @ [one, middle, other], first) = (section(step(-1)), section(start));
    if one == other || first != [one, !middle, other] {
        return None;
    }
    let length = (1..=longest).find(|&count| section(step(count)) != first)?;
    let inward = if one == middle { 2 } else { -2 };
    let is_backed = |at: Point| page.get(at.x + inward * along.y, at.y + inward * along.x) != middle;
    (section(step(length)) == edge && (0..length).map(step).all(is_backed)).then(|| (0..length).map(step).collect())
}
