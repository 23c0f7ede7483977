//! From the marks of several pages to a plan for coding them.

use std::collections::HashMap;

use super::account::Account;
use super::block::{Block, Mark};
use super::fitting::Room;
use super::glyph::Glyph;
use super::lines;
use super::marking::{Freedom, MarkedPage};
use super::pairs::join_pairs;
use super::plan::Plan;
use super::prototypes::add_prototypes;
use super::reshape::reshape;
use super::sheet::{Blit, GlyphId, Item, Sheet};
use super::sketch::add_sketches;
use crate::error::Result;

pub(super) fn plan(mut pages: Vec<MarkedPage>, fast: bool, account: &Account) -> Result<Plan> {
    if !fast {
        let free = pages.iter_mut().filter(|page| page.freedom == Freedom::Any);
        account.map(free.collect(), |page| {
            reshape(std::mem::take(&mut page.marks), account).map(|marks| page.marks = marks)
        })?;
        join_pairs(&mut pages, account)?;
    }
    let repeated = repeated_blocks(&pages, account)?;
    let places: HashMap<&Block, u32> = repeated.iter().zip(0..).collect();
    let sheets = account.map(pages, |page| sheet_of(&page, &places, account))?;
    let mut plan = Plan { repeated: repeated.len(), stock: repeated.into_iter().map(Glyph::new).collect(), sheets };
    let look_alikes = account.map(plan.sheets.iter_mut().collect(), |sheet| sheet.link_by_distance(fast, account))?;
    if !fast {
        let costs = plan.costs(account)?;
        let sheets = plan.sheets.iter_mut().zip(look_alikes).collect();
        account.map(sheets, |(sheet, look_alikes)| sheet.link_by_cost(&look_alikes, &costs, account))?;
        add_prototypes(&mut plan, &costs, account)?;
        add_sketches(&mut plan, account)?;
    }
    Ok(plan)
}

/// The blocks that are on several pages.
fn repeated_blocks(pages: &[MarkedPage], account: &Account) -> Result<Vec<Block>> {
    if pages.len() < 2 {
        return Ok(Vec::new());
    }
    let mut seen = HashMap::<&Block, (usize, u64)>::new();
    let mut repeated = Vec::new();
    for (number, page) in pages.iter().enumerate() {
        for block in page.marks.iter().map(|mark| &*mark.block) {
            account.poll()?;
            let (last_page, count) = seen.entry(block).or_insert((number, 1));
            if std::mem::replace(last_page, number) != number {
                *count += 1;
                if *count == 2 {
                    repeated.push(block.clone());
                }
            }
        }
    }
    Ok(repeated)
}

/// The marks in the order of coding, and whether each starts a line.
fn order(page: &MarkedPage, account: &Account) -> Result<Vec<(usize, bool)>> {
    let boxes: Vec<_> = page.marks.iter().map(Mark::bounds).collect();
    let lines = if page.freedom == Freedom::None { lines::keep(&boxes) } else { lines::arrange(&boxes, account)? };
    let numbered = lines.into_iter().flat_map(|line| line.into_iter().enumerate());
    Ok(numbered.map(|(place, index)| (index, place == 0)).collect())
}

fn sheet_of(page: &MarkedPage, stock: &HashMap<&Block, u32>, account: &Account) -> Result<Sheet> {
    let mut sheet = Sheet { size: page.size, version: page.version, ..Sheet::default() };
    let mut numbers = HashMap::<&Block, u32>::new();
    for (index, new_line) in order(page, account)? {
        account.poll()?;
        let mark = &page.marks[index];
        let glyph = stock.get(&*mark.block).map(|&number| GlyphId::Stock(number)).unwrap_or_else(|| {
            let room = room_around(mark, page);
            let number = *numbers.entry(&mark.block).or_insert_with(|| {
                sheet.items.push(Item::new(Glyph::new(mark.block.clone()), room));
                sheet.items.len() as u32 - 1
            });
            // Every copy has the margins of the first.
            let least = &mut sheet.items[number as usize].room;
            *least = Room { left: least.left.min(room.left), below: least.below.min(room.below) };
            GlyphId::Item(number)
        });
        sheet.blits.push(Blit { glyph, at: mark.at, new_line });
    }
    Ok(sheet)
}

fn room_around(mark: &Mark, page: &MarkedPage) -> Room {
    let left = if page.freedom == Freedom::None { 0 } else { mark.at.x };
    Room { left, below: page.size.height as i32 - mark.bounds().bottom }
}
