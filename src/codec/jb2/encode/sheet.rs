//! The plan of one chunk: its distinct glyphs, how each is coded, and where they are drawn.

use super::account::Account;
use super::costs::{Costs, Counts};
use super::fitting::{Fit, Room, align, fit, framed};
use super::glyph::Glyph;
use super::search::{Index, Near, Scope, contenders};
use crate::error::Result;
use crate::geometry::{Point, Size};

/// How many earlier items one is tried on.
const LOOK_ALIKES: usize = 6;
/// By rule of thumb, refining pays if fewer pixels differ than this share of the outline, less a few.
const CLOSE: f32 = 0.45;
const CLOSE_TOLL: f32 = 8.0;
/// How many items a thread takes at a time.
const ITEMS_PER_TASK: usize = 256;

/// A glyph of the stock, which is coded before the pages, or an item of the sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum GlyphId {
    Stock(u32),
    Item(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Blit {
    pub(super) glyph: GlyphId,
    pub(super) at: Point,
    pub(super) new_line: bool,
}

/// A glyph that is coded where it is first drawn.
#[derive(Clone, Debug)]
pub(super) struct Item {
    pub(super) glyph: Glyph,
    pub(super) room: Room,
    /// The earlier item to refine, if that is cheaper than coding it afresh.
    pub(super) earlier: Option<Fit>,
    /// What it costs without the stock.
    pub(super) bits: f32,
    /// The glyph of the stock to use, if that is cheaper still.
    pub(super) prototype: Option<Fit>,
}

impl Item {
    pub(super) fn new(glyph: Glyph, room: Room) -> Self {
        Self { glyph, room, earlier: None, bits: 0.0, prototype: None }
    }

    /// What it is coded from.
    pub(super) fn base(&self) -> Option<(GlyphId, Fit)> {
        let prototype = self.prototype.map(|fit| (GlyphId::Stock(fit.base), fit));
        prototype.or(self.earlier.map(|fit| (GlyphId::Item(fit.base), fit)))
    }
}

/// A page, or a dictionary, which has no size and draws nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Sheet {
    pub(super) size: Size,
    pub(super) version: u16,
    /// In the order in which they are coded.
    pub(super) items: Vec<Item>,
    pub(super) blits: Vec<Blit>,
}

impl Sheet {
    pub(super) fn glyph<'a>(&'a self, id: GlyphId, stock: &'a [Glyph]) -> &'a Glyph {
        match id {
            GlyphId::Stock(number) => &stock[number as usize],
            GlyphId::Item(number) => &self.items[number as usize].glyph,
        }
    }

    /// Maps each item and its number, on any thread.
    pub(super) fn map_items<R: Send>(
        &self,
        account: &Account,
        work: impl Fn(u32, &Item) -> R + Send + Sync,
    ) -> Result<Vec<R>> {
        let tasks: Vec<_> = self.items.chunks(ITEMS_PER_TASK).zip((0..).step_by(ITEMS_PER_TASK)).collect();
        let run = |(items, first): (&[Item], u32)| {
            items
                .iter()
                .zip(first..)
                .map(|(item, number)| account.poll().map(|()| work(number, item)))
                .collect::<Result<Vec<R>>>()
        };
        Ok(account.map(tasks, run)?.into_iter().flatten().collect())
    }

    /// For each item, up to `count` earlier ones that look like it.
    fn look_alikes(&self, count: usize, account: &Account) -> Result<Vec<Vec<Near>>> {
        let index = Index::of(self.items.iter().map(|item| &item.glyph));
        self.map_items(account, |number, item| {
            index.nearest(&item.glyph, Scope::Before(number), count, |other| &self.items[other as usize].glyph)
        })
    }

    /// Refines each item from its closest look-alike if few pixels differ, without asking the cost.
    /// Gives back each item's look-alikes.
    pub(super) fn link_by_distance(&mut self, fast: bool, account: &Account) -> Result<Vec<Vec<Near>>> {
        let look_alikes = self.look_alikes(if fast { 1 } else { LOOK_ALIKES }, account)?;
        let links = self.map_items(account, |number, item| {
            let near = *look_alikes[number as usize].first()?;
            let near = align(&item.glyph, &self.items[near.number as usize].glyph, near, item.room);
            let pays = near.distance as f32 + CLOSE_TOLL < CLOSE * item.glyph.outline as f32;
            pays.then_some(Fit { base: near.number, origin: near.origin, exact: false, bits: 0.0 })
        })?;
        self.items.iter_mut().zip(links).for_each(|(item, link)| item.earlier = link);
        Ok(look_alikes)
    }

    /// Finds the cheapest way to code each item without the stock.
    pub(super) fn link_by_cost(&mut self, look_alikes: &[Vec<Near>], costs: &Costs, account: &Account) -> Result<()> {
        let naming = libm::log2f(self.items.len() as f32 / 2.0 + 1.0);
        let links = self.map_items(account, |number, item| {
            let fits = contenders(&look_alikes[number as usize])
                .map(|near| fit(&item.glyph, &self.items[near.number as usize].glyph, near, item.room, costs));
            let direct = if item.glyph.is_matchable() { costs.direct(item.glyph.block.bits()) } else { 0.0 };
            let best = fits.min_by(|a, b| a.bits.total_cmp(&b.bits)).filter(|fit| fit.bits + naming < direct);
            (best, best.map_or(direct, |fit| fit.bits + naming))
        })?;
        self.items.iter_mut().zip(links).for_each(|(item, link)| (item.earlier, item.bits) = link);
        Ok(())
    }

    /// The contexts that the plan would use. Direct ones are counted for a sample of all items.
    pub(super) fn count(&self, stock: &[Glyph], account: &Account) -> Result<Counts> {
        let mut counts = Counts::new();
        for (number, item) in self.items.iter().enumerate().filter(|(_, item)| item.glyph.is_matchable()) {
            account.poll()?;
            if let Some((base, fit)) = item.base().filter(|(_, fit)| !fit.exact) {
                let (block, reference) = framed(&item.glyph.block, &self.glyph(base, stock).block, fit.origin);
                counts.add_refined(block.bits(), reference);
            }
            if item.base().is_none() || number % 8 == 0 {
                counts.add_direct(item.glyph.block.bits());
            }
        }
        Ok(counts)
    }
}
