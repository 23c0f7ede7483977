//! The bytes before a chunk's coded data.

use crate::cursor::Cursor;
use crate::error::{Error, Result};
use crate::geometry::Size;

const GRAY: u8 = 0x80;
const FULL_CHROMA: u8 = 0x80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) serial: u8,
    pub(crate) slices: u8,
    /// Only the first chunk describes the picture.
    pub(crate) picture: Option<PictureHeader>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PictureHeader {
    pub(crate) size: Size,
    pub(crate) is_color: bool,
    /// Major and minor.
    pub(crate) version: (u8, u8),
    /// The slices that hold only luminance, before the first with chroma.
    pub(super) chroma_delay: u8,
    pub(super) half_chroma: bool,
}

impl Header {
    pub(crate) fn parse(chunk: &[u8]) -> Result<Self> {
        Self::read(&mut Cursor::new(chunk))
    }

    pub(super) fn read(cursor: &mut Cursor<'_>) -> Result<Self> {
        let (serial, slices) = (cursor.u8()?, cursor.u8()?);
        let picture = if serial == 0 { Some(PictureHeader::read(cursor)?) } else { None };
        Ok(Self { serial, slices, picture })
    }

    /// The picture's sides must fit 16 bits.
    #[cfg(feature = "edit")]
    pub(super) fn to_bytes(self) -> Vec<u8> {
        let mut bytes = vec![self.serial, self.slices];
        if let Some(PictureHeader { size, is_color, version: (major, minor), chroma_delay, half_chroma }) = self.picture
        {
            bytes.extend([major | if is_color { 0 } else { GRAY }, minor]);
            bytes.extend([size.width, size.height].into_iter().flat_map(|side| (side as u16).to_be_bytes()));
            bytes.push(chroma_delay | if half_chroma { 0 } else { FULL_CHROMA });
        }
        bytes
    }
}

impl PictureHeader {
    fn read(cursor: &mut Cursor<'_>) -> Result<Self> {
        let (kind, minor) = (cursor.u8()?, cursor.u8()?);
        let major = kind & !GRAY;
        if major != 1 || minor > 2 {
            return Err(Error::unsupported(format!("IW44 version {major}.{minor} is unknown")));
        }
        let size = Size::new(cursor.u16()?.into(), cursor.u16()?.into());
        if size.area() == 0 {
            return Err(Error::damaged(format!("the picture is empty ({size})")));
        }
        let chroma = if minor == 2 { cursor.u8()? } else { FULL_CHROMA };
        Ok(Self {
            size,
            is_color: kind & GRAY == 0,
            version: (major, minor),
            chroma_delay: chroma & !FULL_CHROMA,
            half_chroma: chroma & FULL_CHROMA == 0,
        })
    }

    pub(super) fn components(&self) -> usize {
        if self.is_color { 3 } else { 1 }
    }

    /// How many components have data in slice number `slice`.
    pub(super) fn components_in(&self, slice: usize) -> usize {
        if slice < self.chroma_delay.into() { 1 } else { self.components() }
    }
}
