//! From the marks of several pages to a plan for coding them.

use std::collections::HashMap;

use super::block::{Block, Mark};
use super::costs::{Costs, Counts};
use super::fitting::Room;
use super::glyph::Glyph;
use super::lines;
use super::pairs::join_pairs;
use super::prototypes::add_prototypes;
use super::reshape::reshape;
use super::sheet::{Blit, Item, Sheet, Source};
use super::sketch::add_sketches;
use crate::error::Result;
use crate::geometry::Size;
use crate::parallel;

/// What the encoder may do with a page's marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Freedom {
    /// Anything that draws the same pixels.
    Any,
    /// Each mark stays one blit, to be given a colour afterwards.
    Reorder,
    /// The blits have colours already, and their order and left edges decide how those mix.
    None,
}

pub(super) struct Page {
    pub(super) size: Size,
    /// Of the format, as the page's `INFO` chunk states it.
    pub(super) version: u16,
    pub(super) marks: Vec<Mark>,
    pub(super) freedom: Freedom,
}

pub(super) struct Plan {
    /// Glyphs that are coded ahead, to be copied or refined. The first `repeated` are drawn as they
    /// are on several pages, and the others are prototypes.
    pub(super) stock: Vec<Glyph>,
    pub(super) repeated: usize,
    pub(super) sheets: Vec<Sheet>,
}

impl Plan {
    pub(super) fn new(mut pages: Vec<Page>, fast: bool) -> Result<Self> {
        if !fast {
            let free = pages.iter_mut().filter(|page| page.freedom == Freedom::Any);
            parallel::map(free.collect(), |page| page.marks = reshape(std::mem::take(&mut page.marks)));
            join_pairs(&mut pages);
        }
        let repeated = repeated_blocks(&pages);
        let places: HashMap<&Block, u32> = repeated.iter().zip(0..).collect();
        let sheets = parallel::map(pages, |page| page.into_sheet(&places));
        let mut plan = Self { repeated: repeated.len(), stock: repeated.into_iter().map(Glyph::new).collect(), sheets };
        let look_alikes = parallel::map(plan.sheets.iter_mut().collect(), |sheet| sheet.link_by_distance(fast));
        if !fast {
            let costs = plan.costs();
            let sheets = plan.sheets.iter_mut().zip(look_alikes).collect();
            parallel::map(sheets, |(sheet, look_alikes)| sheet.link_by_cost(&look_alikes, &costs));
            add_prototypes(&mut plan, &costs);
            add_sketches(&mut plan)?;
        }
        Ok(plan)
    }

    pub(super) fn items(&self) -> impl Iterator<Item = &Item> {
        self.sheets.iter().flat_map(|sheet| &sheet.items)
    }

    pub(super) fn items_mut(&mut self) -> impl Iterator<Item = &mut Item> {
        self.sheets.iter_mut().flat_map(|sheet| &mut sheet.items)
    }

    /// The costs of pixels under the plan as it stands.
    pub(super) fn costs(&self) -> Costs {
        let counts = parallel::map(self.sheets.iter().collect(), |sheet| sheet.count(&self.stock));
        counts.into_iter().fold(Counts::new(), Counts::merged).costs()
    }
}

/// The blocks that are on several pages.
fn repeated_blocks(pages: &[Page]) -> Vec<Block> {
    if pages.len() < 2 {
        return Vec::new();
    }
    let mut seen = HashMap::<&Block, (usize, u64)>::new();
    let mut repeated = Vec::new();
    for (number, page) in pages.iter().enumerate() {
        for block in page.marks.iter().map(|mark| &*mark.block) {
            let (last_page, count) = seen.entry(block).or_insert((number, 1));
            if std::mem::replace(last_page, number) != number {
                *count += 1;
                if *count == 2 {
                    repeated.push(block.clone());
                }
            }
        }
    }
    repeated
}

impl Page {
    /// The marks in the order of coding, and whether each starts a line.
    fn order(&self) -> Vec<(usize, bool)> {
        let boxes: Vec<_> = self.marks.iter().map(Mark::bounds).collect();
        let lines = if self.freedom == Freedom::None { lines::keep(&boxes) } else { lines::arrange(&boxes) };
        lines
            .into_iter()
            .flat_map(|line| line.into_iter().enumerate().map(|(place, index)| (index, place == 0)))
            .collect()
    }

    fn into_sheet(self, stock: &HashMap<&Block, u32>) -> Sheet {
        let mut sheet = Sheet { size: self.size, version: self.version, ..Sheet::default() };
        let mut numbers = HashMap::<&Block, u32>::new();
        for (index, new_line) in self.order() {
            let mark = &self.marks[index];
            let source = stock.get(&*mark.block).map(|&number| Source::Stock(number)).unwrap_or_else(|| {
                let room = self.room_around(mark);
                let number = *numbers.entry(&mark.block).or_insert_with(|| {
                    sheet.items.push(Item::new(Glyph::new(mark.block.clone()), room));
                    sheet.items.len() as u32 - 1
                });
                // Every copy has the margins of the first.
                let least = &mut sheet.items[number as usize].room;
                *least = Room { left: least.left.min(room.left), below: least.below.min(room.below) };
                Source::Item(number)
            });
            sheet.blits.push(Blit { source, at: mark.at, new_line });
        }
        sheet
    }

    fn room_around(&self, mark: &Mark) -> Room {
        let left = if self.freedom == Freedom::None { 0 } else { mark.at.x };
        Room { left, below: self.size.height as i32 - mark.bounds().bottom }
    }
}
