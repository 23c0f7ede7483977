//! Ligatures of our own. Where the same two shapes often follow each other at the same distance, as
//! in typeset pages, one shape for both saves a name and a position each time.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;

use super::account::Account;
use super::block::{Block, Mark};
use super::glyph::Glyph;
use super::lines;
use super::marking::{Freedom, MarkedPage};
use crate::error::Result;
use crate::geometry::{Point, Rect};

/// Each round can double the length of a ligature.
const ROUNDS: usize = 3;
/// The coder predicts the baseline better than the mark before does.
const DROP_SHARE: f32 = 0.7;
/// What a ligature costs at each use, on each page, once, and for each pixel of its outline.
const TOLL_BITS: f32 = 1.0;
const PAGE_BITS: f32 = 5.0;
const SHAPE_BITS: f32 = 20.0;
const OUTLINE_BITS: f32 = 0.9;

/// A mark in reading order.
#[derive(Clone, Copy)]
struct Slot {
    block: usize,
    at: Point,
    page: usize,
    starts_line: bool,
}

/// Two blocks, and where the second lies from the first.
type Pair = (usize, usize, Point);

struct Typesetting {
    blocks: Vec<Arc<Block>>,
    slots: Vec<Slot>,
}

pub(super) fn join_pairs(pages: &mut [MarkedPage], account: &Account) -> Result<()> {
    let mut free: Vec<&mut MarkedPage> = pages.iter_mut().filter(|page| page.freedom == Freedom::Any).collect();
    let mut text = Typesetting::read(&mut free, account)?;
    for _ in 0..ROUNDS {
        if !text.join_best(account)? {
            break;
        }
    }
    for slot in text.slots {
        free[slot.page].marks.push(Mark { block: text.blocks[slot.block].clone(), at: slot.at });
    }
    Ok(())
}

fn tally<T: Hash + Eq>(values: impl Iterator<Item = T>) -> HashMap<T, f32> {
    let mut counts = HashMap::new();
    values.for_each(|value| *counts.entry(value).or_default() += 1.0);
    counts
}

impl Typesetting {
    /// Takes the marks out of the pages.
    fn read(pages: &mut [&mut MarkedPage], account: &Account) -> Result<Self> {
        let arranged = account.map(pages.iter_mut().collect(), |page| {
            let marks = std::mem::take(&mut page.marks);
            Ok((lines::arrange(&marks.iter().map(Mark::bounds).collect::<Vec<_>>(), account)?, marks))
        })?;
        let (mut text, mut numbers) = (Self { blocks: Vec::new(), slots: Vec::new() }, HashMap::new());
        for (page, (lines, marks)) in arranged.iter().enumerate() {
            for (place, &index) in lines.iter().flat_map(|line| line.iter().enumerate()) {
                account.poll()?;
                let Mark { block, at } = &marks[index];
                let block = *numbers.entry(block).or_insert_with(|| {
                    text.blocks.push(block.clone());
                    text.blocks.len() - 1
                });
                text.slots.push(Slot { block, at: *at, page, starts_line: place == 0 });
            }
        }
        Ok(text)
    }

    fn boxes(&self, (first, second, offset): Pair) -> [Rect; 2] {
        [self.blocks[first].size.into(), self.blocks[second].bounds_at(offset)]
    }

    /// The gap and the change of baseline.
    fn step(&self, pair: Pair) -> (i32, i32) {
        let [first, second] = self.boxes(pair);
        (second.left - first.right, second.bottom - first.bottom)
    }

    /// Each pair that follows on a line, with the slot of its first half.
    fn pairs(&self) -> impl Iterator<Item = (Pair, usize)> {
        let pair = |[a, b]: &[Slot; 2]| (a.block, b.block, Point::new(b.at.x - a.at.x, b.at.y - a.at.y));
        self.slots
            .array_windows()
            .zip(0..)
            .filter(|([_, b], _)| !b.starts_line)
            .map(move |(both, slot)| (pair(both), slot))
    }

    /// Joins the pairs that pay, the most frequent first, and says if there were any.
    fn join_best(&mut self, account: &Account) -> Result<bool> {
        let total = self.slots.len() as f32;
        let mut uses = vec![0.0f32; self.blocks.len()];
        self.slots.iter().for_each(|slot| uses[slot.block] += 1.0);
        let gaps = tally(self.pairs().map(|(pair, _)| self.step(pair).0));
        account.poll()?;
        let drops = tally(self.pairs().map(|(pair, _)| self.step(pair).1));
        let mut places = HashMap::<Pair, Vec<usize>>::new();
        for (pair, slot) in self.pairs().filter(|((first, second, _), _)| uses[*first].min(uses[*second]) > 1.0) {
            account.poll()?;
            places.entry(pair).or_default().push(slot);
        }
        let mut candidates: Vec<_> = places.into_iter().filter(|(_, slots)| slots.len() > 1).collect();
        let step_bits = |pair| {
            let (gap, drop) = self.step(pair);
            libm::log2f(total / gaps[&gap]) + DROP_SHARE * libm::log2f(total / drops[&drop])
        };
        let saving = |pair: Pair, count: f32| {
            count * (step_bits(pair) + libm::log2f(count * total / (uses[pair.0] * uses[pair.1])) - TOLL_BITS)
        };
        candidates.sort_by_cached_key(|(pair, slots)| (Reverse(saving(*pair, slots.len() as f32) as i64), slots[0]));

        let (mut taken, mut joined) = (vec![false; self.slots.len()], Vec::new());
        for (pair, mut slots) in candidates {
            account.poll()?;
            slots.retain(|&slot| !taken[slot] && !taken[slot + 1]);
            slots.dedup_by(|later, earlier| *later == *earlier + 1);
            let pages = slots.chunk_by(|&a, &b| self.slots[a].page == self.slots[b].page).count();
            let saved = saving(pair, slots.len() as f32) - PAGE_BITS * pages as f32 - SHAPE_BITS;
            if let Some(glyph) = (saved > 0.0)
                .then(|| self.ligature(pair))
                .flatten()
                .filter(|glyph| saved > OUTLINE_BITS * glyph.outline as f32)
            {
                slots.iter().for_each(|&slot| taken[slot..slot + 2].fill(true));
                joined.push((pair, glyph.block, slots));
            }
        }
        Ok(self.replace(joined))
    }

    /// Both in one, unless they share a pixel, which counts twice in a reduced view.
    fn ligature(&self, pair: Pair) -> Option<Glyph> {
        let ([first, second], parts) = (self.boxes(pair), [&self.blocks[pair.0], &self.blocks[pair.1]]);
        let area = Some(first.union(second)).filter(|area| Glyph::is_matchable_size(area.size()))?;
        let mut block = Block::blank(area.size());
        for (part, bounds) in parts.into_iter().zip([first, second]) {
            block.add(part, Point::new(bounds.left - area.left, bounds.top - area.top));
        }
        (block.ink() == parts[0].ink() + parts[1].ink()).then(|| Glyph::new(block))
    }

    fn replace(&mut self, joined: Vec<(Pair, Arc<Block>, Vec<usize>)>) -> bool {
        let mut gone = vec![false; self.slots.len()];
        for ((_, _, offset), block, slots) in &joined {
            for &slot in slots {
                let first = &mut self.slots[slot];
                first.at = Point::new(first.at.x + offset.x.min(0), first.at.y + offset.y.min(0));
                (first.block, gone[slot + 1]) = (self.blocks.len(), true);
            }
            self.blocks.push(block.clone());
        }
        let mut gone = gone.into_iter();
        self.slots.retain(|_| gone.next() == Some(false));
        !joined.is_empty()
    }
}
