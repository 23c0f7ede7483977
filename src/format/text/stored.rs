//! A text layer just as its chunk has it, for tools that must keep every byte.
//!
//! Zones point at bytes and care nothing for what these spell. So they are read and written over a stand-in of the
//! same length in ASCII, which no decoding can move.

use std::ops::Range;

use super::{PageText, Zone, ZoneKind};
use crate::cursor::Cursor;
use crate::error::Result;
use crate::geometry::{Rect, Rotation, Size};
use crate::limits::Budget;

const LENGTH_BYTES: usize = 3;
const STAND_IN: u8 = b'x';

/// A text layer as it is stored: bytes of any encoding, and boxes on the unrotated page, from its bottom left corner.
///
/// [`Page::text`](crate::Page::text) serves most needs better.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StoredText {
    /// The string, with its separators.
    pub bytes: Vec<u8>,
    /// The zone that holds all others, if the text has positions.
    pub root: Option<StoredZone>,
}

/// One zone of a [`StoredText`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StoredZone {
    /// What it stands for.
    pub kind: ZoneKind,
    /// Left, bottom, right and top.
    pub edges: [i32; 4],
    /// Its part of [`StoredText::bytes`].
    pub range: Range<usize>,
    /// The zones directly inside it.
    pub children: Vec<StoredZone>,
}

impl StoredText {
    /// A zone's bytes, less the separator that ends zones of its kind.
    pub fn content(&self, zone: &StoredZone) -> &[u8] {
        let bytes = self.bytes.get(zone.range.clone()).unwrap_or_default();
        bytes.strip_suffix(&[zone.kind.separator().unwrap_or('\0') as u8]).unwrap_or(bytes)
    }

    /// Reads a TXTa payload, or a TXTz one after BZZ, as far as it is sound.
    pub(crate) fn parse(mut data: Vec<u8>, budget: &mut Budget) -> Result<Self> {
        let length = Cursor::new(&data).u24()? as usize;
        let end = data.len().min(LENGTH_BYTES + length);
        let bytes = data[LENGTH_BYTES..end].to_vec();
        data[LENGTH_BYTES..end].fill(STAND_IN);
        let layout = PageText::parse(&data, Size::default(), Rotation::Upright, budget)?;
        let has_zones = data.len() > end + 1;
        Ok(Self { bytes, root: has_zones.then(|| StoredZone::of(layout.root())) })
    }

    /// The payload of TXTz before BZZ; `None` if there is no text. A zone without area grows to a pixel.
    #[cfg(feature = "edit")]
    pub(crate) fn to_bytes(&self) -> Result<Option<Vec<u8>>> {
        let stand_in = char::from(STAND_IN).to_string().repeat(self.bytes.len());
        let mut layout = PageText::without_zones(Size::default(), stand_in);
        if let Some(root) = &self.root {
            layout.zones.clear();
            root.add_to(&mut layout)?;
        }
        let Some(mut data) = layout.to_bytes(Rotation::Upright)? else { return Ok(None) };
        let end = LENGTH_BYTES + self.bytes.len();
        data[LENGTH_BYTES..end].copy_from_slice(&self.bytes);
        if self.root.is_none() {
            data.truncate(end);
        }
        Ok(Some(data))
    }
}

impl StoredZone {
    pub(crate) fn of(zone: Zone<'_>) -> Self {
        let Rect { left, top: bottom, right, bottom: top } = zone.bounds().flipped(0);
        let children = zone.children().map(Self::of).collect();
        Self { kind: zone.kind(), edges: [left, bottom, right, top], range: zone.range(), children }
    }

    #[cfg(feature = "edit")]
    fn add_to(&self, layout: &mut PageText) -> Result<()> {
        if layout.text.get(self.range.clone()).is_none() {
            return Err(crate::error::Error::invalid_input("a text zone points outside the text"));
        }
        let ([left, bottom, right, top], index) = (self.edges, layout.zones.len());
        let bounds = Rect::from_edges(left, bottom, right, top).flipped(0);
        layout.zones.push(super::Record { kind: self.kind, bounds, range: self.range.clone(), subtree_end: 0 });
        self.children.iter().try_for_each(|child| child.add_to(layout))?;
        layout.zones[index].subtree_end = layout.zones.len();
        Ok(())
    }
}
