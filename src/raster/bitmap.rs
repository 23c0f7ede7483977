//! A black-and-white picture in packed bits.

use super::{Image, PixelFormat};
use crate::error::Result;
use crate::geometry::{Rect, Rotation, Size};

/// A picture of ink and paper in [`PixelFormat::Bitonal`]: 1 is ink, and the bits that fill up a
/// row's last byte are 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bitmap(Image);

impl Bitmap {
    /// A picture without ink.
    pub fn new(size: Size) -> Self {
        Self(Image::zeroed(size, PixelFormat::Bitonal))
    }

    /// Takes `bytes`, which must hold exactly the packed rows of a picture of that size.
    pub fn from_bytes(size: Size, bytes: Vec<u8>) -> Result<Self> {
        Image::from_bytes(size, PixelFormat::Bitonal, bytes).map(Self::from)
    }

    /// The width and the height.
    pub fn size(&self) -> Size {
        self.0.size()
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.0.width()
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.0.height()
    }

    /// Whether the pixel is ink. Everything outside the picture is paper.
    #[inline]
    pub fn get(&self, x: u32, y: u32) -> bool {
        x < self.width() && y < self.height() && self.row(y)[x as usize / 8] << (x % 8) & 0x80 != 0
    }

    /// Makes the pixel ink or paper.
    ///
    /// # Panics
    /// If it lies outside the picture.
    #[inline]
    pub fn set(&mut self, x: u32, y: u32, ink: bool) {
        assert!(x < self.width() && y < self.height(), "the pixel lies outside the bitmap");
        let (byte, bit) = (&mut self.row_mut(y)[x as usize / 8], 0x80 >> (x % 8));
        *byte = if ink { *byte | bit } else { *byte & !bit };
    }

    /// The packed rows, as an image.
    pub fn as_image(&self) -> &Image {
        &self.0
    }

    pub(crate) fn rotated(self, rotation: Rotation) -> Self {
        if rotation == Rotation::Upright {
            return self;
        }
        let mut turned = Self::new(self.size().rotated(rotation));
        let pixels = (0..self.height()).flat_map(|y| (0..self.width()).map(move |x| (x, y)));
        for (x, y) in pixels.filter(|&(x, y)| self.get(x, y)) {
            let at = Rect::from_xywh(x as i32, y as i32, 1, 1).rotated(rotation, self.size());
            turned.set(at.left as u32, at.top as u32, true);
        }
        turned
    }

    #[inline]
    pub(crate) fn row(&self, y: u32) -> &[u8] {
        self.0.row(y)
    }

    /// The caller keeps the bits past the width at 0.
    #[inline]
    pub(crate) fn row_mut(&mut self, y: u32) -> &mut [u8] {
        self.0.row_mut(y)
    }
}

impl From<Image> for Bitmap {
    /// Converts the picture to [`PixelFormat::Bitonal`], if it is in another format.
    fn from(mut image: Image) -> Self {
        if image.format() != PixelFormat::Bitonal {
            return Self(image.to_format(PixelFormat::Bitonal));
        }
        let spare_bits = image.width().wrapping_neg() % 8;
        for y in 0..image.height() {
            if let Some(last) = image.row_mut(y).last_mut() {
                *last &= 0xFF << spare_bits;
            }
        }
        Self(image)
    }
}

impl From<Bitmap> for Image {
    fn from(bitmap: Bitmap) -> Self {
        bitmap.0
    }
}
