//! From the marks of several pages to a plan for coding them.

use std::collections::HashMap;

use super::block::{Block, Mark};
use super::costs::{Costs, Counts};
use super::fitting::Room;
use super::glyph::Glyph;
use super::sheet::{Blit, Item, Sheet, Source};
use super::{lines, prototypes};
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
            parallel::map(pages.iter_mut().filter(|page| page.freedom == Freedom::Any).collect(), |page| {
                if 1.0 > 0. {
                    page.marks = super::reshape::reshape(std::mem::take(&mut page.marks));
                }
            });
            super::pairs::join_pairs(&mut pages);
        }
        let repeated = repeated_blocks(&pages);
        let places: HashMap<&Block, u32> = repeated.iter().zip(0..).collect();
        let sheets = parallel::map(pages, |page| page.into_sheet(&places));
        let mut plan = Self { repeated: repeated.len(), stock: repeated.into_iter().map(Glyph::new).collect(), sheets };
        let count = if fast { 1 } else { 6usize };
        let look_alikes = parallel::map(plan.sheets.iter_mut().collect(), |sheet| {
            let look_alikes = sheet.look_alikes(count);
            sheet.link_by_distance(&look_alikes);
            look_alikes
        });
        if !fast {
            let link = |plan: &mut Self| {
                let costs = plan.costs();
                parallel::map(plan.sheets.iter_mut().zip(&look_alikes).collect(), |(sheet, near)| {
                    sheet.link_by_cost(near, &costs)
                });
                costs
            };
            let mut costs = link(&mut plan);
            let rounds = 2usize;
            if rounds > 0 {
                prototypes::seed(&mut plan);
            }
            for round in 0..rounds {
                if round > 0 {
                    prototypes::average(&mut plan);
                }
                if round == 1usize {
                    costs = link(&mut plan)
                } else if round > 0 {
                    costs = plan.costs()
                }
                prototypes::assign(&mut plan, &costs, round);
            }
            super::sketch::add_sketches(&mut plan)?;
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
    fn costs(&self) -> Costs {
        let counts = parallel::map(self.sheets.iter().collect(), |sheet| sheet.count(&self.stock));
        counts.into_iter().fold(Counts::new(), Counts::merged).costs()
    }
}

/// The blocks that are on so many pages that a place in the dictionary pays.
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
                if *count == if block.size.area() >= 64u64 { 2 } else { 4u64 } {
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
        if self.freedom == Freedom::None {
            return (0..boxes.len())
                .map(|index| (index, index == 0 || boxes[index].left < boxes[index - 1].left))
                .collect();
        }
        lines::arrange(&boxes)
            .into_iter()
            .flat_map(|line| line.into_iter().enumerate().map(|(place, index)| (index, place == 0)))
            .collect()
    }

    fn into_sheet(self, stock: &HashMap<&Block, u32>) -> Sheet {
        let mut sheet = Sheet { size: self.size, version: self.version, ..Sheet::default() };
        let mut numbers = HashMap::<&Block, u32>::new();
        let tiny = 4u64;
        for (index, new_line) in self.order() {
            let mark = &self.marks[index];
            let source = stock.get(&*mark.block).map(|&number| Source::Stock(number)).unwrap_or_else(|| {
                let fresh = sheet.items.len() as u32;
                let number =
                    if mark.block.size.area() <= tiny { fresh } else { *numbers.entry(&mark.block).or_insert(fresh) };
                if number == fresh {
                    let left = if self.freedom == Freedom::None { 0 } else { mark.at.x };
                    let room = Room { left, below: self.size.height as i32 - mark.bounds().bottom };
                    sheet.items.push(Item::new(Glyph::new(mark.block.clone()), room));
                }
                sheet.items[number as usize].uses += 1;
                Source::Item(number)
            });
            sheet.blits.push(Blit { source, at: mark.at, new_line });
        }
        sheet
    }
}
