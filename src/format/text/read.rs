//! Reads a text chunk, keeping whatever is sound.

use super::{BIAS, OpenZone, PageText, Record, Stored, VERSION, ZoneKind, ZoneOrigin};
use crate::cursor::Cursor;
use crate::error::{Error, Result};
use crate::format::code_page::{CodePage, Sample};
use crate::format::tolerance::Warnings;
use crate::geometry::{Rect, Rotation, Size, saturate};
use crate::limits::Budget;

const ZONE_BYTES: usize = 17;
// The charges cover laying the text out and printing it in any format, since those cannot fail.
/// A byte of another code page grows to three, and needs an entry in the table of offsets.
pub(crate) const MEMORY_PER_BYTE: u64 = 20;
const MEMORY_PER_ZONE: u64 = 512;
/// For each byte that a word shows. `&quot;` is six, in a string that grows by doubling.
const MEMORY_PER_SHOWN_BYTE: u64 = 12;

impl PageText {
    /// Reads a TXTa payload, or a TXTz one after BZZ. `stored_size` is the unrotated size in INFO.
    ///
    /// Damage leaves warnings; only the budget makes it fail.
    pub(crate) fn parse(data: &[u8], stored_size: Size, rotation: Rotation, budget: &mut Budget) -> Result<Self> {
        Self::parse_in(data, Self::sample(data).guess(), stored_size, rotation, budget)
    }

    /// Of the string in such a payload.
    pub(crate) fn sample(data: &[u8]) -> Sample {
        Sample::of(split(data, &mut Warnings::default()).0)
    }

    /// [`Self::parse`], with the code page for a string that is not UTF-8.
    pub(crate) fn parse_in(
        data: &[u8],
        code_page: CodePage,
        stored_size: Size,
        rotation: Rotation,
        budget: &mut Budget,
    ) -> Result<Self> {
        let mut warnings = Warnings::default();
        let (bytes, tree) = split(data, &mut warnings);
        budget.hold_to_content();
        budget
            .charge_bytes(bytes.len() as u64 * MEMORY_PER_BYTE + (tree.len() / ZONE_BYTES) as u64 * MEMORY_PER_ZONE)?;
        let (text, offsets) = decode(bytes, code_page);
        let mut page = Self::without_zones(stored_size, text);

        let max_depth = budget.limits.text_depth.min(crate::format::tolerance::DEEPEST_TREE);
        let mut reader = ZoneReader {
            zones: Vec::with_capacity(tree.len() / ZONE_BYTES),
            open: Vec::new(),
            text_length: bytes.len() as i64,
            overlap_allowance: (bytes.len() as i64 + 64) * 32,
            page_height: stored_size.height,
            warnings: &mut warnings,
        };
        if let Err(error) = reader.read_tree(tree, max_depth) {
            reader.warnings.push(error.about("the later text zones are lost"));
            reader.abandon();
        }
        if !reader.zones.is_empty() {
            page.zones = reader.zones;
            if !bytes.is_ascii() {
                let locate = |offset| page.text.floor_char_boundary(offsets.locate(offset));
                page.zones.iter_mut().for_each(|zone| zone.range = locate(zone.range.start)..locate(zone.range.end));
            }
        }
        let shown: u64 = page.zones().filter(|zone| zone.is_undivided()).map(|zone| zone.range().len() as u64).sum();
        budget.charge_bytes(shown * MEMORY_PER_SHOWN_BYTE)?;
        page.warnings = warnings;
        Ok(if rotation == Rotation::Upright { page } else { page.rotated(rotation) })
    }
}

/// The string and the zones.
fn split<'a>(data: &'a [u8], warnings: &mut Warnings) -> (&'a [u8], &'a [u8]) {
    let mut cursor = Cursor::new(data);
    let Ok(bytes) = cursor.u24().and_then(|length| cursor.bytes(length as usize)) else {
        if !data.is_empty() {
            warnings.note("the text is truncated");
        }
        return (data.get(3..).unwrap_or_default(), &[]);
    };
    match cursor.rest() {
        [] => (bytes, &[]),
        [VERSION, tree @ ..] => (bytes, tree),
        [version, ..] => {
            warnings.note(format!("the text zones have the unknown version {version}"));
            (bytes, &[])
        }
    }
}

/// For each character whose length may have changed, the offsets after it in the stored and in the decoded string.
struct Offsets(Vec<(u32, u32)>);

impl Offsets {
    fn locate(&self, stored: usize) -> usize {
        let (before, after) = self.0.split_at(self.0.partition_point(|&(from, _)| from as usize <= stored));
        let located = before.last().map_or(stored, |&(from, to)| stored - from as usize + to as usize);
        // A character may shrink too.
        after.first().map_or(located, |&(_, end)| located.min(end as usize))
    }
}

fn decode(bytes: &[u8], code_page: CodePage) -> (String, Offsets) {
    let mut offsets = Vec::new();
    let note = |stored, decoded| offsets.push((stored as u32, decoded as u32));
    let text = str::from_utf8(bytes).map_or_else(|_| code_page.decode_noting(bytes, note), str::to_owned);
    (text, Offsets(offsets))
}

struct ZoneReader<'a> {
    zones: Vec<Record>,
    open: Vec<OpenZone>,
    text_length: i64,
    /// How many more bytes zones may claim. Sound zones claim each byte once a level; without a
    /// bound, a small file could repeat its whole text in each of a million words.
    overlap_allowance: i64,
    page_height: u32,
    warnings: &'a mut Warnings,
}

impl ZoneReader<'_> {
    fn read_tree(&mut self, tree: &[u8], max_depth: usize) -> Result<()> {
        let mut cursor = Cursor::new(tree);
        while !self.open.is_empty() || (self.zones.is_empty() && !tree.is_empty()) {
            if self.open.len() >= max_depth {
                return Err(Error::limit("their nesting", "text_depth", max_depth));
            }
            self.read_zone(Cursor::new(cursor.bytes(ZONE_BYTES)?))?;
            while let Some(zone) = self.open.pop_if(|zone| zone.children_left == 0) {
                self.zones[zone.index].subtree_end = self.zones.len();
            }
        }
        Ok(())
    }

    /// Ends the zones whose children will not come.
    fn abandon(&mut self) {
        for zone in self.open.drain(..) {
            self.zones[zone.index].subtree_end = self.zones.len();
        }
    }

    #[inline]
    fn read_zone(&mut self, mut fields: Cursor<'_>) -> Result<()> {
        let kind = self.kind(fields.u8()?);
        let mut signed = || fields.u16().map(|value| i64::from(value) - i64::from(BIAS));
        let (dx, dy, width, height, ds) = (signed()?, signed()?, signed()?, signed()?, signed()?);
        let (length, children) = (i64::from(fields.u24()?), fields.u24()? as usize);

        let parent = self.open.last();
        let origin = ZoneOrigin::of(kind, height, parent.map(|p| p.stored), parent.and_then(|p| p.last_child));
        let (left, bottom) = (origin.left + dx, origin.bottom + origin.direction * dy);
        let stored = Stored { left, bottom, width, height, start: origin.start + ds, length };
        let range = self.claim(stored)?;
        if let Some(parent) = self.open.last_mut() {
            parent.last_child = Some(stored);
            parent.children_left -= 1;
        }

        let (right, top) = (left + width, bottom + height);
        let [left, bottom, right, top] =
            [left.min(right), bottom.min(top), left.max(right), bottom.max(top)].map(saturate);
        let bounds = Rect::from_edges(left, bottom, right, top).flipped(self.page_height);
        let index = self.zones.len();
        self.zones.push(Record { kind, bounds, range, subtree_end: index + 1 });
        if children > 0 {
            self.open.push(OpenZone { index, stored, last_child: None, children_left: children });
        }
        Ok(())
    }

    /// A zone of an unknown type is taken to be one step finer than its parent.
    fn kind(&mut self, code: u8) -> ZoneKind {
        ZoneKind::ALL.get(usize::from(code).wrapping_sub(1)).copied().unwrap_or_else(|| {
            self.warnings.note("a text zone has an unknown type");
            let finer = self.open.last().map_or(0, |parent| self.zones[parent.index].kind as usize + 1);
            ZoneKind::ALL.get(finer).copied().unwrap_or(ZoneKind::Character)
        })
    }

    fn claim(&mut self, zone: Stored) -> Result<std::ops::Range<usize>> {
        let [start, end] = [zone.start, zone.start + zone.length].map(|offset| offset.clamp(0, self.text_length));
        if end - start != zone.length {
            self.warnings.note("a text zone points outside the text");
        }
        self.overlap_allowance -= end - start;
        if self.overlap_allowance < 0 {
            return Err(Error::damaged("they claim the same text over and over"));
        }
        Ok(start as usize..end as usize)
    }
}
