//! Prototypes: the average of several impressions of a letter is free of their noise, and so a
//! better reference than any of them.
//!
//! Far too many are made at first. Each round then gives every item its cheapest one, drops those
//! that do not earn their own bits, and averages the rest anew.

use super::account::Account;
use super::block::Block;
use super::costs::Costs;
use super::fitting::{Fit, fit};
use super::glyph::Glyph;
use super::plan::Plan;
use super::search::{Index, Scope, contenders};
use super::sheet::GlyphId;
use crate::error::Result;
use crate::geometry::{Point, Rect};

/// The most look-alikes that a first prototype is made of, besides its leader.
const GROUP: usize = 12;
const MOST_ROUNDS: usize = 3;
const CLOSENESS: f32 = 0.3;
/// How many prototypes an item is tried on.
const OPTIONS: usize = 3;
/// In the first round, a prototype is expected to gain users, and need earn only a share of its bits.
const FIRST_USES: f32 = 20.0;
const FIRST_SHARE: f32 = 0.6;
/// In a dictionary, unlike a page, one prototype can be refined from another.
const DICTIONARY_SHARE: f32 = 0.7;
/// What each page pays to learn that a prototype is used.
const LEARNING_BITS: f32 = 4.0;

/// Adds prototypes to the stock, and points items at them.
pub(super) fn add_prototypes(plan: &mut Plan, costs: &Costs, account: &Account) -> Result<()> {
    seed(plan, account)?;
    assign(plan, costs, true, account)?;
    // The more pages, the more there is to gain.
    for _ in 0..plan.sheets.len().min(MOST_ROUNDS) {
        average(plan, account)?;
        let costs = plan.costs(account)?;
        assign(plan, &costs, false, account)?;
    }
    Ok(())
}

/// Adds the average of each small group of look-alikes to the stock.
fn seed(plan: &mut Plan, account: &Account) -> Result<()> {
    let glyphs: Vec<&Glyph> = plan.items().map(|item| &item.glyph).collect();
    let least = if plan.sheets.len() > 1 { 1 } else { 2 };
    let seeds = averages(&glyphs, GROUP, least, CLOSENESS, account)?;
    plan.stock.extend(seeds.into_iter().map(|(seed, _)| seed));
    Ok(())
}

/// Groups each glyph that is still free with from `least` to `most` others, and gives the average
/// and the size of each group. `closeness` bounds the pixels that differ, for each of the outline.
pub(super) fn averages(
    glyphs: &[&Glyph],
    most: usize,
    least: usize,
    closeness: f32,
    account: &Account,
) -> Result<Vec<(Glyph, usize)>> {
    let index = Index::of(glyphs.iter().copied());
    let mut taken = vec![false; glyphs.len()];
    let mut groups = Vec::new();
    for (&leader, number) in glyphs.iter().zip(0..) {
        if taken[number as usize] {
            continue;
        }
        account.poll()?;
        let mut found = index.nearest(leader, Scope::FreeAfter(number, &taken), most, |other| glyphs[other as usize]);
        found.retain(|near| (near.distance as f32) < closeness * leader.outline as f32);
        if found.len() >= least {
            found.iter().for_each(|near| taken[near.number as usize] = true);
            let members =
                found.iter().map(|near| (glyphs[near.number as usize], Point::new(-near.origin.x, -near.origin.y)));
            groups.push((leader, members.chain([(leader, Point::default())]).collect::<Vec<_>>()));
        }
    }
    account.map(groups, |(leader, members)| Ok((majority(leader, &members).0, members.len())))
}

/// Replaces each prototype by the average of the items that use it.
fn average(plan: &mut Plan, account: &Account) -> Result<()> {
    let mut members = vec![Vec::new(); plan.stock.len()];
    for item in plan.items() {
        if let Some(fit) = item.prototype {
            members[fit.base as usize].push((&item.glyph, fit.origin));
        }
    }
    let groups = plan.stock.iter().zip(members).skip(plan.repeated).collect();
    let (averages, corners): (Vec<Glyph>, Vec<Point>) =
        account.map(groups, |(old, members)| Ok(majority(old, &members)))?.into_iter().unzip();
    plan.stock.truncate(plan.repeated);
    plan.stock.extend(averages);
    let repeated = plan.repeated;
    for fit in plan.items_mut().filter_map(|item| item.prototype.as_mut()) {
        if let Some(corner) = (fit.base as usize).checked_sub(repeated).map(|number| corners[number]) {
            fit.origin = Point::new(fit.origin.x - corner.x, fit.origin.y - corner.y);
        }
    }
    Ok(())
}

/// The pixels that most members have, and where their box starts in `old`. Each member comes with
/// the pixel of `old` that its top left one lies on.
fn majority(old: &Glyph, members: &[(&Glyph, Point)]) -> (Glyph, Point) {
    let area =
        members.iter().fold(Rect::from(old.block.size), |area, (glyph, at)| area.union(glyph.block.bounds_at(*at)));
    let place = |x: i32, y: i32| (y - area.top) as usize * area.width() as usize + (x - area.left) as usize;
    let mut votes = vec![0; area.size().area() as usize];
    for (glyph, at) in members {
        glyph.block.for_each_pixel(|x, y| votes[place(x + at.x, y + at.y)] += 1);
    }
    let mut block = Block::blank(area.size());
    for y in area.top..area.bottom {
        for x in (area.left..area.right).filter(|&x| 2 * votes[place(x, y)] > members.len()) {
            block.flip(x - area.left, y - area.top);
        }
    }
    let ink = block.bits().ink_box();
    if ink.is_empty() {
        return (old.clone(), Point::default());
    }
    (Glyph::new(Block::cut(block.bits(), ink)), Point::new(area.left + ink.left, area.top + ink.top))
}

/// An item's choices: what it costs without the stock, and the fits that are cheaper, best first.
struct Choices {
    page: usize,
    alone: f32,
    fits: Vec<Fit>,
}

/// Gives each item its cheapest glyph of the stock, if any, and drops prototypes that do not pay.
fn assign(plan: &mut Plan, costs: &Costs, is_first: bool, account: &Account) -> Result<()> {
    let naming = naming_bits(plan, is_first);
    let index = Index::of(&plan.stock);
    let choices = account.map(plan.sheets.iter().enumerate().collect(), |(page, sheet)| {
        sheet.map_items(account, |_, item| {
            let found = index.nearest(&item.glyph, Scope::All, OPTIONS, |number| &plan.stock[number as usize]);
            let mut fits: Vec<Fit> = contenders(&found)
                .map(|near| fit(&item.glyph, &plan.stock[near.number as usize], near, item.room, costs))
                .collect();
            fits.iter_mut().for_each(|fit| fit.bits += naming[fit.base as usize]);
            fits.retain(|fit| fit.bits < item.bits);
            fits.sort_by(|a, b| a.bits.total_cmp(&b.bits));
            Choices { page, alone: item.bits, fits }
        })
    })?;
    let choices: Vec<Choices> = choices.into_iter().flatten().collect();
    let kept = prune(plan, &choices, costs, is_first, account)?;
    let numbers: Vec<u32> =
        kept.iter().scan(0, |next, &kept| Some(std::mem::replace(next, *next + u32::from(kept)))).collect();
    for (item, choices) in plan.items_mut().zip(&choices) {
        let best = choices.fits.iter().find(|fit| kept[fit.base as usize]);
        item.prototype = best.map(|&fit| Fit { base: numbers[fit.base as usize], ..fit });
    }
    let mut kept = kept.into_iter();
    plan.stock.retain(|_| kept.next() == Some(true));
    Ok(())
}

/// What it costs to name each glyph of the stock, by how often it is named now.
fn naming_bits(plan: &Plan, is_first: bool) -> Vec<f32> {
    let mut uses = vec![if is_first { FIRST_USES } else { 1.0 }; plan.stock.len()];
    plan.items().filter_map(|item| item.prototype).for_each(|fit| uses[fit.base as usize] += 1.0);
    let blits = || plan.sheets.iter().flat_map(|sheet| &sheet.blits);
    for blit in blits() {
        if let GlyphId::Stock(number) = blit.glyph {
            uses[number as usize] += 1.0;
        }
    }
    let total = blits().count() as f32;
    uses.into_iter().map(|uses| libm::log2f(total / uses).max(0.0)).collect()
}

/// Which glyphs of the stock to keep. The least used are judged first, and their items move on.
fn prune(plan: &Plan, choices: &[Choices], costs: &Costs, is_first: bool, account: &Account) -> Result<Vec<bool>> {
    let mut users = vec![Vec::new(); plan.stock.len()];
    for item in choices {
        if let Some(best) = item.fits.first() {
            users[best.base as usize].push(item);
        }
    }
    let mut order: Vec<usize> = (plan.repeated..plan.stock.len()).collect();
    order.sort_by_key(|&number| users[number].len());
    let mut kept = vec![true; plan.stock.len()];
    let strict = if is_first { FIRST_SHARE } else { 1.0 };
    for number in order {
        account.poll()?;
        let mut members: Vec<&Choices> = std::mem::take(&mut users[number]);
        let runner_up = |item: &Choices| {
            item.fits.iter().copied().find(|fit| fit.base as usize != number && kept[fit.base as usize])
        };
        let with = |item: &Choices| {
            item.fits.iter().find(|fit| fit.base as usize == number).map_or(item.alone, |fit| fit.bits)
        };
        let saving: f32 =
            members.iter().map(|item| runner_up(item).map_or(item.alone, |fit| fit.bits) - with(item)).sum();
        members.sort_by_key(|item| item.page);
        let pages = members.chunk_by(|a, b| a.page == b.page).count();
        let share = if pages > 1 { DICTIONARY_SHARE } else { 1.0 };
        if saving < strict * (share * costs.direct(plan.stock[number].block.bits()) + LEARNING_BITS * pages as f32) {
            for item in members {
                if let Some(fit) = runner_up(item) {
                    users[fit.base as usize].push(item);
                }
            }
            kept[number] = false;
        }
    }
    Ok(kept)
}
