//! Writes a text chunk.

use super::{BIAS, OpenZone, PageText, Stored, VERSION, Zone, ZoneOrigin};
use crate::error::{Error, Result};
use crate::geometry::{Rect, Rotation};

const MAX_U24: usize = (1 << 24) - 1;

impl PageText {
    /// The payload of TXTz before BZZ, for a page that is displayed at [`Self::page_size`] after
    /// `rotation`. `None` if there is no text, and so no chunk to write.
    pub(crate) fn to_bytes(&self, rotation: Rotation) -> Result<Option<Vec<u8>>> {
        if self.is_empty() {
            return Ok(None);
        }
        if self.text.len().max(self.zones.len()) > MAX_U24 {
            return Err(Error::invalid_input("a page holds at most 16 MiB of text"));
        }
        let mut out = Vec::new();
        out.extend(u24(self.text.len()));
        out.extend(self.text.as_bytes());
        out.push(VERSION);

        let mut open: Vec<OpenZone> = Vec::new();
        for (index, zone) in self.zones().enumerate() {
            let stored = self.stored(zone, rotation);
            let parent = open.last();
            let origin =
                ZoneOrigin::of(zone.kind(), stored.height, parent.map(|p| p.stored), parent.and_then(|p| p.last_child));
            let children = zone.children().count();
            write_zone(&mut out, zone, stored, &origin, children)?;
            if let Some(parent) = open.last_mut() {
                parent.last_child = Some(stored);
            }
            open.push(OpenZone { index, stored, last_child: None, children_left: children });
            while open.pop_if(|zone| self.zones[zone.index].subtree_end == index + 1).is_some() {}
        }
        Ok(Some(out))
    }

    fn stored(&self, zone: Zone<'_>, rotation: Rotation) -> Stored {
        let unrotated = zone.bounds().rotated(rotation.inverse(), self.page_size);
        let bounds = unrotated.flipped(self.page_size.rotated(rotation).height);
        let Rect { left, top: bottom, .. } = bounds;
        // One zone without area makes DjVuLibre discard the whole page's text.
        let (width, height) = (bounds.width().max(1).into(), bounds.height().max(1).into());
        let range = if zone.subtree().start == 0 { 0..self.text.len() } else { zone.range() };
        Stored {
            left: left.into(),
            bottom: bottom.into(),
            width,
            height,
            start: range.start as i64,
            length: range.len() as i64,
        }
    }
}

fn write_zone(out: &mut Vec<u8>, zone: Zone<'_>, stored: Stored, origin: &ZoneOrigin, children: usize) -> Result<()> {
    out.push(zone.kind() as u8 + 1);
    let (dx, dy) = (stored.left - origin.left, (stored.bottom - origin.bottom) * origin.direction);
    for field in [dx, dy, stored.width, stored.height, stored.start - origin.start] {
        let biased = u16::try_from(field + i64::from(BIAS)).map_err(|_| {
            let (kind, start) = (zone.kind().name(), zone.text().chars().take(20).collect::<String>());
            Error::invalid_input(format!("the {kind} {start:?} has a size or an offset past DjVu's 32767 pixels"))
        })?;
        out.extend(biased.to_be_bytes());
    }
    out.extend(u24(stored.length as usize));
    out.extend(u24(children));
    Ok(())
}

fn u24(value: usize) -> [u8; 3] {
    let [_, bytes @ ..] = (value as u32).to_be_bytes();
    bytes
}
