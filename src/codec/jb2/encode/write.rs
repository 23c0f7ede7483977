//! From a plan to the records of its chunks.

use std::cmp::Reverse;
use std::sync::Arc;

use super::account::Account;
use super::batch::{Batch, Encoded};
use super::block::Block;
use super::fitting::{Room, frame};
use super::glyph::Glyph;
use super::plan::Plan;
use super::sheet::{Blit, GlyphId, Item, Sheet};
use crate::codec::jb2::layout::Corner;
use crate::codec::jb2::mask::{CURRENT_VERSION, Dictionary, Mask};
use crate::codec::jb2::numbers::LARGEST;
use crate::codec::jb2::record::{Kind, Record};
use crate::codec::jb2::shape::Bits;
use crate::codec::jb2::stream::{Role, Stream};
use crate::entropy::zp::Writer;
use crate::error::Result;
use crate::geometry::{Point, Rect};
use crate::limits::Budget;

/// A chunk, and what it decodes to.
struct Written {
    data: Vec<u8>,
    mask: Mask,
}

/// The dictionary of a plan.
#[derive(Default)]
struct SharedShapes {
    chunk: Option<(Vec<u8>, Arc<Dictionary>)>,
    /// The place in it of each glyph of the stock.
    places: Vec<Option<u32>>,
}

/// How often a sheet names each glyph of the stock.
fn mentions(sheet: &Sheet, stock: usize) -> Vec<u32> {
    let mut counts = vec![0; stock];
    let bases = sheet.items.iter().filter_map(|item| Some(item.base()?.0));
    for id in sheet.blits.iter().map(|blit| blit.glyph).chain(bases) {
        if let GlyphId::Stock(number) = id {
            counts[number as usize] += 1;
        }
    }
    counts
}

/// Those of `numbers` with a count, the most used first: low places in the library are the cheapest.
fn by_use(numbers: impl Iterator<Item = usize>, counts: &[u32]) -> Vec<usize> {
    let mut numbers: Vec<usize> = numbers.filter(|&number| counts[number] > 0).collect();
    numbers.sort_by_key(|&number| Reverse(counts[number]));
    numbers
}

/// Writes every chunk of the plan. `seeds` is given each page's number and mask.
pub(super) fn batch(
    plan: &Plan,
    fast: bool,
    account: &Account,
    seeds: impl Fn(usize, &Mask) -> Vec<Point> + Sync,
) -> Result<Batch> {
    let shared = dictionary(plan, fast, account)?;
    let pages = account.map(plan.sheets.iter().enumerate().collect(), |(number, sheet)| {
        let Written { data, mask } = page(sheet, &plan.stock, &shared, account)?;
        Ok(Encoded { data, uses_dictionary: mask.dictionary.is_some(), seeds: seeds(number, &mask) })
    })?;
    Ok(Batch { pages, dictionary: shared.chunk.map(|(data, _)| data) })
}

/// Writes the glyphs that several pages use.
fn dictionary(plan: &Plan, fast: bool, account: &Account) -> Result<SharedShapes> {
    let (mut uses, mut pages) = (vec![0; plan.stock.len()], vec![0; plan.stock.len()]);
    for sheet in &plan.sheets {
        for (number, count) in mentions(sheet, plan.stock.len()).into_iter().enumerate() {
            (uses[number], pages[number]) = (uses[number] + count, pages[number] + u32::from(count > 0));
        }
    }
    let mut order = by_use((0..plan.stock.len()).filter(|&number| pages[number] > 1), &uses);
    order.truncate(LARGEST as usize);
    let mut shared = SharedShapes { chunk: None, places: vec![None; plan.stock.len()] };
    if order.is_empty() {
        return Ok(shared);
    }
    let mut sheet = Sheet::default();
    for (&number, place) in order.iter().zip(0..) {
        shared.places[number] = Some(place);
        sheet.items.push(Item::new(plan.stock[number].clone(), Room::NONE));
    }
    let look_alikes = sheet.link_by_distance(fast, account)?;
    for _ in 0..if fast { 0 } else { 2 } {
        sheet.link_by_cost(&look_alikes, &sheet.count(&[], account)?.costs(), account)?;
    }
    let mut scribe = Scribe::start(&sheet, &[], Role::Dictionary, None, account)?;
    for number in 0..sheet.items.len() {
        scribe.item(number, None)?;
    }
    let Written { data, mask } = scribe.finish()?;
    shared.chunk = Some((data, Arc::new(Dictionary { shapes: mask.shapes })));
    Ok(shared)
}

/// Writes a page as a single bitmap.
pub(super) fn in_one_piece(page: Block, account: &Account) -> Result<Encoded> {
    // The stream's own copy of the pixels, and their code.
    let _loan = account.borrow(2 * Block::bytes(page.size))?;
    let blit = Blit { glyph: GlyphId::Item(0), at: Point::default(), new_line: true };
    let (size, item) = (page.size, Item::new(Glyph::new(page), Room::NONE));
    let sheet = Sheet { size, version: CURRENT_VERSION, items: vec![item], blits: vec![blit] };
    let Written { data, .. } = self::page(&sheet, &[], &SharedShapes::default(), account)?;
    Ok(Encoded { data, uses_dictionary: false, seeds: Vec::new() })
}

/// Writes one page.
fn page(sheet: &Sheet, stock: &[Glyph], shared: &SharedShapes, account: &Account) -> Result<Written> {
    let stock_uses = mentions(sheet, stock.len());
    let place = |number: usize| shared.places.get(number).copied().flatten();
    let inherits = (0..stock.len()).any(|number| stock_uses[number] > 0 && place(number).is_some());
    let dictionary = shared.chunk.as_ref().filter(|_| inherits).map(|(_, dictionary)| dictionary.clone());
    let mut scribe = Scribe::start(sheet, stock, Role::Page(sheet.version), dictionary, account)?;
    scribe.stock_places = (0..stock.len()).map(place).collect();
    for number in by_use((0..stock.len()).filter(|&number| place(number).is_none()), &stock_uses) {
        scribe.stock_places[number] = Some(scribe.next_place());
        scribe.put(&Record { kind: Kind::NewForLibrary, bits: stock[number].block.bits(), ..Record::default() })?;
    }
    for &blit in &sheet.blits {
        match blit.glyph {
            GlyphId::Item(number) if scribe.place(blit.glyph).is_none() => scribe.item(number as usize, Some(blit))?,
            id => scribe.copy(id, blit)?,
        }
    }
    scribe.finish()
}

/// Writes the records of one sheet, and knows where in the library each glyph went.
struct Scribe<'a> {
    sheet: &'a Sheet,
    stock: &'a [Glyph],
    stream: Stream<Writer>,
    budget: Budget,
    stock_places: Vec<Option<u32>>,
    item_places: Vec<Option<u32>>,
}

impl<'a> Scribe<'a> {
    fn start(
        sheet: &'a Sheet,
        stock: &'a [Glyph],
        role: Role,
        dictionary: Option<Arc<Dictionary>>,
        account: &Account,
    ) -> Result<Self> {
        let inherits = dictionary.is_some();
        let mut scribe = Self {
            sheet,
            stock,
            stream: Stream::new(Writer::new(), role, dictionary),
            budget: account.prepaid(),
            stock_places: Vec::new(),
            item_places: vec![None; sheet.items.len()],
        };
        if inherits {
            scribe.put(&Record { kind: Kind::InheritOrReset, ..Record::default() })?;
        }
        scribe.put(&Record { kind: Kind::Start, bits: Bits { size: sheet.size, words: &[] }, ..Record::default() })?;
        Ok(scribe)
    }

    fn finish(mut self) -> Result<Written> {
        self.put(&Record { kind: Kind::End, ..Record::default() })?;
        Ok(Written { data: self.stream.coder.finish(), mask: self.stream.mask })
    }

    fn put(&mut self, record: &Record<'_>) -> Result<()> {
        self.stream.code(record, &mut self.budget).map(drop)
    }

    fn next_place(&self) -> u32 {
        self.stream.library_len() as u32
    }

    fn place(&self, id: GlyphId) -> Option<u32> {
        match id {
            GlyphId::Stock(number) => self.stock_places[number as usize],
            GlyphId::Item(number) => self.item_places[number as usize],
        }
    }

    /// A record that uses `base` and draws `frame`, which is relative to the blit.
    fn record(&self, kind: Kind, base: Option<GlyphId>, frame: Rect, blit: Option<Blit>) -> Record<'static> {
        let (at, new_line) = blit.map_or((Point::default(), false), |blit| (blit.at, blit.new_line));
        let corner =
            Corner { left: at.x + frame.left + 1, bottom: self.sheet.size.height as i32 - (at.y + frame.bottom) + 1 };
        let matched = base.map_or(0, |base| self.place(base).expect("a base is coded before its uses"));
        Record { kind, matched, bits: Bits::default(), corner, new_line }
    }

    fn copy(&mut self, id: GlyphId, blit: Blit) -> Result<()> {
        self.put(&self.record(Kind::Copy, Some(id), self.sheet.glyph(id, self.stock).block.size.into(), Some(blit)))
    }

    /// Codes an item, and draws it if there is a blit. All join the library: saying which do not would
    /// cost more than it saves.
    fn item(&mut self, number: usize, blit: Option<Blit>) -> Result<()> {
        let item = &self.sheet.items[number];
        let (block, base) = (&item.glyph.block, item.base());
        if let (Some((id, _)), Some(blit)) = (base.filter(|(_, fit)| fit.exact), blit) {
            self.item_places[number] = self.place(id);
            return self.copy(id, blit);
        }
        self.item_places[number] = Some(self.next_place());
        let [new, refined] =
            if blit.is_some() { [Kind::New, Kind::Refined] } else { [Kind::NewForLibrary, Kind::RefinedForLibrary] };
        let Some((id, fit)) = base else {
            return self.put(&Record { bits: block.bits(), ..self.record(new, None, block.size.into(), blit) });
        };
        let frame = frame(block.size, self.sheet.glyph(id, self.stock).block.size, fit.origin);
        self.put(&Record {
            bits: Block::cut(block.bits(), frame).bits(),
            ..self.record(refined, Some(id), frame, blit)
        })
    }
}
