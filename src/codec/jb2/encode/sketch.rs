//! Large drawings made of long horizontal strokes, such as music, tables and forms.
//!
//! The direct template cannot see a line coming, so each bump on its ragged edge is a surprise.
//! A sketch of the straightened lines costs little, and as a reference it says where bumps may be.

use super::account::Account;
use super::block::{Block, for_each_run};
use super::fitting::Fit;
use super::glyph::Glyph;
use super::plan::Plan;
use super::sheet::Sheet;
use crate::codec::jb2::pixels::Pixels;
use crate::codec::jb2::template::Reference;
use crate::entropy::zp::Writer;
use crate::error::Result;
use crate::geometry::Point;
use crate::limits::Budget;

/// The leads in pixels at which a row of a sketch changes colour: for steady lines, and for slanted ones.
const MARGINS: [u32; 2] = [80, 28];
/// About what the record of a sketch takes besides its pixels.
const RECORD_BITS: u64 = 64;
/// Larger sketches would take too much of the work that a decoder allows.
const SKETCHED_AREAS: std::ops::Range<u64> = 1..1 << 27;

/// Gives a sketch to each large item that is cheaper with one.
pub(super) fn add_sketches(plan: &mut Plan, account: &Account) -> Result<()> {
    let found = account.map(plan.sheets.iter().collect(), |sheet| paying_sketches(sheet, &account.prepaid()))?;
    for (sheet, sketches) in plan.sheets.iter_mut().zip(found) {
        for (number, sketch) in sketches {
            let base = plan.stock.len() as u32;
            sheet.items[number].prototype = Some(Fit { base, origin: Point::default(), exact: false, bits: 0.0 });
            plan.stock.push(Glyph::new(sketch));
        }
    }
    Ok(())
}

/// Codes each candidate in every way, and goes on with what the best way has learnt.
fn paying_sketches(sheet: &Sheet, budget: &Budget) -> Result<Vec<(usize, Block)>> {
    let (mut learnt, mut sketches) = (Pixels::new(), Vec::new());
    for (number, item) in sheet.items.iter().enumerate() {
        let block = &item.glyph.block;
        if item.glyph.is_matchable() || !SKETCHED_AREAS.contains(&block.size.area()) {
            continue;
        }
        let mut ways = Vec::new();
        let is_mostly_lines = |sketch: &Block| sketch.ink() >= block.ink() / 4;
        for sketch in MARGINS.into_iter().map(|margin| sketch(block, margin)).filter(is_mostly_lines) {
            let (mut pixels, reference) = (learnt.clone(), Reference { bits: sketch.bits(), origin: Point::default() });
            let bits = RECORD_BITS
                + trial(&mut pixels, &sketch, None, budget)?
                + trial(&mut pixels, block, Some(reference), budget)?;
            ways.push((bits, pixels, sketch));
        }
        if let Some((bits, pixels, sketch)) = ways.into_iter().min_by_key(|way| way.0)
            && bits <= trial(&mut learnt, block, None, budget)?
        {
            learnt = pixels;
            sketches.push((number, sketch));
        }
    }
    Ok(sketches)
}

/// The bits that the block takes.
fn trial(pixels: &mut Pixels, block: &Block, reference: Option<Reference<'_>>, budget: &Budget) -> Result<u64> {
    let mut writer = Writer::new();
    pixels.code(&mut writer, block.bits(), reference, &mut vec![0; block.words.len()], budget)?;
    Ok(writer.shifts())
}

/// Each row changes colour only where the other one then leads by a margin.
fn sketch(block: &Block, margin: u32) -> Block {
    let mut sketch = Block::blank(block.size);
    for y in 0..block.size.height {
        // Where the present stroke began, if in one; where the other colour took the lead, and by how much.
        let (mut stroke, mut turn, mut lead) = (None, 0, 0);
        let mut see = |ink: bool, start: u32, length: u32| {
            if ink == stroke.is_some() {
                lead = u32::saturating_sub(lead, length);
                return;
            }
            (turn, lead) = (if lead == 0 { start } else { turn }, lead + length);
            if lead > margin {
                match stroke.take() {
                    Some(from) => sketch.fill(y, from..turn),
                    None => stroke = Some(turn),
                }
                lead = 0;
            }
        };
        let mut end = 0;
        for_each_run(block.bits().row(y as i32), |run| {
            see(false, end, run.start - end);
            see(true, run.start, run.end - run.start);
            end = run.end;
        });
        see(false, end, margin + 1);
    }
    // Ink in two corners gives it the block's own box, and so aligns the two.
    let size = block.size;
    sketch.fill(0, 0..1);
    sketch.fill(size.height - 1, size.width - 1..size.width);
    sketch
}
