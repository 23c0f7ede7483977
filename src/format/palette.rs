//! The FGbz chunk: a colour for each placement of the mask.

use crate::codec::bzz;
use crate::cursor::Cursor;
use crate::error::{Error, Result};
use crate::limits::Budget;

const HAS_INDICES: u8 = 0x80;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Palette {
    /// Red, green, blue.
    pub(crate) colors: Vec<[u8; 3]>,
    /// For each placement, in stream order, an index into `colors`.
    pub(crate) indices: Vec<u16>,
}

impl Palette {
    pub(crate) fn parse(data: &[u8], budget: &mut Budget) -> Result<Self> {
        let mut cursor = Cursor::new(data);
        let flags = cursor.u8()?;
        if flags & !HAS_INDICES != 0 {
            return Err(Error::unsupported(format!("version {} of the palette is unknown", flags & !HAS_INDICES)));
        }
        let count = usize::from(cursor.u16()?);
        let colors = cursor.bytes(3 * count)?.as_chunks().0.iter().map(|&[b, g, r]| [r, g, b]).collect();
        if flags & HAS_INDICES == 0 {
            return Ok(Self { colors, indices: Vec::new() });
        }
        let placements = cursor.u24()? as usize;
        let expanded = bzz::decode(cursor.rest(), budget)?;
        let pairs = Cursor::new(&expanded).bytes(2 * placements)?.as_chunks().0;
        let indices: Vec<u16> = pairs.iter().map(|&pair| u16::from_be_bytes(pair)).collect();
        if indices.iter().any(|&index| usize::from(index) >= count) {
            return Err(Error::damaged("a shape has a colour that is not in the palette"));
        }
        Ok(Self { colors, indices })
    }

    /// There must be fewer than 2^15 colours and 2^24 indices.
    #[cfg(feature = "edit")]
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![if self.indices.is_empty() { 0 } else { HAS_INDICES }];
        bytes.extend((self.colors.len() as u16).to_be_bytes());
        bytes.extend(self.colors.iter().flat_map(|&[r, g, b]| [b, g, r]));
        // DjVu.js fails on a list of no indices.
        if self.indices.is_empty() {
            return bytes;
        }
        bytes.extend(&(self.indices.len() as u32).to_be_bytes()[1..]);
        let pairs: Vec<u8> = self.indices.iter().flat_map(|index| index.to_be_bytes()).collect();
        bytes.extend(bzz::encode(&pairs));
        bytes
    }
}
