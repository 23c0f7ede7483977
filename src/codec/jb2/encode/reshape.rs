//! What to do with marks that look like no other: letters that touch are cut apart, and odd bits
//! become part of the drawing around them.
//!
//! Costs here are rough, in units of what a pixel of outline takes to code without a reference.

use std::collections::HashSet;
use std::sync::Arc;

use super::account::Account;
use super::block::{Block, Mark, ones};
use super::glyph::Glyph;
use super::search::{Index, Scope};
use crate::codec::jb2::shape::window;
use crate::error::Result;
use crate::geometry::{Point, Rect};

/// A name, a size and a position.
const MARK_COST: f32 = 32.0;
/// The first pixel of an island in the middle of blank paper.
const SURPRISE_COST: f32 = 12.0;
/// A refinement, for each pixel of outline and each that differs.
const REFINED_OUTLINE_COST: f32 = 0.1;
const DIFFERENCE_COST: f32 = 2.0;
/// A mark that is refined for less than this share of its outline is left whole.
const GOOD_SHARE: f32 = 0.65;
/// How many strips between cuts make up a letter in the middle of a mark.
const MOST_SPANNED: usize = 2;
/// A cut is the thinnest place within this fraction of the height, and severs at most a share of it.
const CUTS_PER_HEIGHT: usize = 6;
const MOST_SEVERED: f32 = 0.3;
/// A mark with a box of this area may take in others.
const LEAST_HOST_AREA: u64 = 128 * 128;
const MOST_HOSTS: usize = 64;
const MOST_CUTS: usize = 16;

/// The distinct marks of a page.
struct Catalog {
    glyphs: Vec<Glyph>,
    index: Index,
}

pub(super) fn reshape(marks: Vec<Mark>, account: &Account) -> Result<Vec<Mark>> {
    let (mut seen, mut repeated) = (HashSet::new(), HashSet::new());
    let distinct =
        marks.iter().filter(|mark| seen.insert(&mark.block) || (repeated.insert(mark.block.clone()), false).1);
    let glyphs = distinct.map(|mark| account.poll().map(|()| Glyph::new(mark.block.clone())));
    let glyphs: Vec<Glyph> = glyphs.collect::<Result<_>>()?;
    let catalog = Catalog { index: Index::of(&glyphs), glyphs };

    let (mut hosts, mut others): (Vec<Mark>, Vec<Mark>) =
        marks.into_iter().partition(|mark| mark.block.size.area() >= LEAST_HOST_AREA);
    hosts.sort_by_key(|host| host.block.size.area());
    others.extend(hosts.drain(..hosts.len().saturating_sub(MOST_HOSTS)));
    let mut kept = Vec::with_capacity(others.len());
    for mark in others {
        account.poll()?;
        let is_repeated = repeated.contains(&mark.block);
        let host = hosts.iter_mut().find(|host| host.bounds().union(mark.bounds()) == host.bounds());
        if let Some(host) = host.filter(|host| catalog.is_better_absorbed(&mark, is_repeated) && !host.overlaps(&mark))
        {
            Arc::make_mut(&mut host.block).add(&mark.block, Point::new(mark.at.x - host.at.x, mark.at.y - host.at.y));
        } else if is_repeated {
            kept.push(mark);
        } else {
            kept.extend(catalog.cut_apart(mark));
        }
    }
    kept.extend(hosts);
    Ok(kept)
}

impl Catalog {
    /// The cost of a block as a mark of its own. `whole` is the mark that it comes from.
    fn cost(&self, glyph: &Glyph, whole: &Block) -> f32 {
        let found = self.index.nearest(glyph, Scope::All, 2, |number| &self.glyphs[number as usize]);
        let other = found.iter().find(|near| *self.glyphs[near.number as usize].block != *whole);
        let outline = glyph.outline as f32;
        let refined =
            other.map_or(outline, |near| REFINED_OUTLINE_COST * outline + DIFFERENCE_COST * near.distance as f32);
        MARK_COST + refined.min(outline)
    }

    fn is_better_absorbed(&self, mark: &Mark, is_repeated: bool) -> bool {
        let glyph = Glyph::new(mark.block.clone());
        let alone = if is_repeated { MARK_COST } else { self.cost(&glyph, &mark.block) };
        glyph.outline as f32 + SURPRISE_COST < alone
    }

    /// The cheapest way to cut a mark at its thin places, which is often not at all.
    fn cut_apart(&self, mark: Mark) -> Vec<Mark> {
        let cuts = thin_columns(&mark.block);
        if cuts.len() <= 2 {
            return vec![mark];
        }
        let whole = Glyph::new(mark.block.clone());
        let uncut = self.cost(&whole, &mark.block);
        if !whole.is_matchable() || uncut < GOOD_SHARE * whole.outline as f32 + MARK_COST {
            return vec![mark];
        }
        // For each cut, the least cost of all that lies to its left, and the cut before it.
        let mut best = vec![(0.0, 0)];
        for end in 1..cuts.len() {
            let is_plausible = |&start: &usize| start == 0 || end + 1 == cuts.len() || end - start <= MOST_SPANNED;
            let cost = |start: usize| {
                best[start].0 + self.cost(&Glyph::new(piece(&mark, cuts[start], cuts[end]).block), &mark.block)
            };
            let options = (0..end).filter(is_plausible).map(|start| (cost(start), start));
            best.push(options.min_by(|a: &(f32, usize), b| a.0.total_cmp(&b.0)).unwrap_or_default());
        }
        let ends = std::iter::successors(Some(cuts.len() - 1), |&end| Some(best[end].1).filter(|&start| start > 0));
        ends.map(|end| piece(&mark, cuts[best[end].1], cuts[end])).collect()
    }
}

/// The ink of these columns.
fn piece(mark: &Mark, left: i32, right: i32) -> Mark {
    let strip = Block::cut(mark.block.bits(), Rect::from_edges(left, 0, right, mark.block.size.height as i32));
    let ink = strip.bits().ink_box();
    Mark {
        block: Block::cut(strip.bits(), ink).into(),
        at: Point::new(mark.at.x + left + ink.left, mark.at.y + ink.top),
    }
}

/// The two sides of a block, and between them the columns where little ink would be severed.
fn thin_columns(block: &Block) -> Vec<i32> {
    let (width, height) = (block.size.width as usize, block.size.height);
    let reach = (height as usize / CUTS_PER_HEIGHT).max(3);
    let mut severed = vec![0; width];
    for y in 0..height as i32 {
        let row = block.bits().row(y);
        for (word, x) in row.iter().zip((0..).step_by(64)) {
            ones(word & window(row, x - 1)).for_each(|bit| severed[x as usize + bit as usize] += 1);
        }
    }
    let is_thinnest = |&x: &usize| {
        severed[x] as f32 <= MOST_SEVERED * height as f32
            && severed[x - reach..x].iter().all(|&other| other > severed[x])
            && severed[x..=x + reach].iter().all(|&other| other >= severed[x])
    };
    let inner = (reach + 1..width.saturating_sub(reach + 1)).filter(is_thinnest).take(MOST_CUTS);
    [0].into_iter().chain(inner).chain([width]).map(|x| x as i32).collect()
}
