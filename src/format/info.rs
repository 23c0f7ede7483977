//! The INFO chunk: a page's size, resolution, gamma and rotation.

use crate::cursor::Cursor;
use crate::error::{Error, Result};
use crate::geometry::{Rotation, Size};

/// The resolutions that DjVuLibre accepts.
pub(crate) const DPI_RANGE: std::ops::RangeInclusive<u16> = 25..=6000;
const DEFAULT_DPI: u16 = 300;
/// The gamma, in tenths, that needs no correction.
pub(crate) const DISPLAY_GAMMA: u8 = 22;
const FIRST_UNKNOWN_VERSION: u16 = 50;
const ROTATION_FLAGS: [(u8, Rotation); 4] =
    [(1, Rotation::Upright), (5, Rotation::Clockwise90), (2, Rotation::Clockwise180), (6, Rotation::Clockwise270)];

/// What an `INFO` chunk says of its page. Fields that are absent or absurd have their defaults.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// Before the rotation.
    pub size: Size,
    /// Of the format; 24 to 26 in today's files.
    pub version: u16,
    /// From 25 to 6000.
    pub dpi: u16,
    /// In tenths, from 3 to 50.
    pub gamma: u8,
    /// The turn that the page is displayed with.
    pub rotation: Rotation,
}

impl Info {
    /// What a writer says of an upright page. Each side must fit 16 bits.
    pub fn new(size: Size, dpi: u16) -> Self {
        Self { size, version: 24, dpi, gamma: DISPLAY_GAMMA, rotation: Rotation::Upright }
    }

    /// Early encoders stop after any byte from the fifth on, and write 0xFF for "not given".
    pub(crate) fn parse(data: &[u8]) -> Result<Self> {
        let mut cursor = Cursor::new(data);
        let size = Size::new(cursor.u16()?.into(), cursor.u16()?.into());
        let version = u16::from_le_bytes([cursor.u8()?, cursor.u8().ok().filter(|&high| high != 0xFF).unwrap_or(0)]);
        if version >= FIRST_UNKNOWN_VERSION {
            return Err(Error::unsupported(format!("version {version} of the format is unknown")));
        }
        let dpi = cursor.u16_little_endian().ok().filter(|dpi| DPI_RANGE.contains(dpi)).unwrap_or(DEFAULT_DPI);
        let gamma = data.get(8).map_or(DISPLAY_GAMMA, |&gamma| gamma.clamp(3, 50));
        let flags = data.get(9).map_or(0, |flags| flags & 7);
        let rotation = ROTATION_FLAGS.iter().find(|entry| entry.0 == flags).map_or(Rotation::Upright, |entry| entry.1);
        Ok(Self { size, version, dpi, gamma, rotation })
    }

    #[cfg(feature = "edit")]
    pub(crate) fn to_bytes(self) -> Vec<u8> {
        let flags = ROTATION_FLAGS.iter().find(|entry| entry.1 == self.rotation).map_or(1, |entry| entry.0);
        let (width, height) = (self.size.width as u16, self.size.height as u16);
        let (version, dpi) = (self.version.to_le_bytes(), self.dpi.to_le_bytes());
        [width.to_be_bytes(), height.to_be_bytes(), version, dpi, [self.gamma, flags]].concat()
    }

    pub(crate) fn displayed_size(self) -> Size {
        self.size.rotated(self.rotation)
    }

    /// How many times smaller than the page a layer of this size is.
    pub(crate) fn reduction_of(self, layer: Size) -> Result<u32> {
        (1..=12)
            .find(|&factor| self.size.reduced(factor) == layer)
            .ok_or_else(|| Error::damaged(format!("a layer of {layer} does not fit a page of {}", self.size)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn absent_and_absurd_fields_take_their_defaults() {
        let plain = Info::new(Size::new(258, 3), 300);
        assert_eq!(Info::parse(&[1, 2, 0, 3, 24]).unwrap(), plain);
        assert_eq!(Info::parse(&[1, 2, 0, 3, 24, 0xFF, 0xFF, 0xFF]).unwrap(), plain);
        assert_eq!(Info::parse(&[1, 2, 0, 3, 24, 0, 24, 0, 22, 7, 9]).unwrap(), plain);
        let turned = Info { dpi: 600, gamma: 3, rotation: Rotation::Clockwise270, ..plain };
        assert_eq!(Info::parse(&[1, 2, 0, 3, 24, 0, 0x58, 2, 0, 6]).unwrap(), turned);
        assert!(Info::parse(&[1, 2, 0, 3]).is_err());
        assert!(Info::parse(&[1, 2, 0, 3, 50]).is_err());
    }
}
