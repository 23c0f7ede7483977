//! A black-and-white picture in packed bits.

use super::{Image, PixelFormat};
use crate::error::Result;
use crate::geometry::{Rotation, Size};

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
        match rotation {
            Rotation::Upright => self,
            _ if rotation.swaps_axes() => self.quarter_turned(rotation == Rotation::Clockwise90),
            _ => self.quarter_turned(true).quarter_turned(true),
        }
    }

    /// Turns squares of eight by eight pixels, each held in one word.
    fn quarter_turned(&self, is_clockwise: bool) -> Self {
        let (Size { width, height }, mut turned) = (self.size(), Self::new(self.size().rotated(Rotation::Clockwise90)));
        let blank = vec![0; self.0.stride()];
        for turned_byte in 0..height.div_ceil(8) {
            let rows: [&[u8]; 8] = std::array::from_fn(|bit| match 8 * turned_byte + bit as u32 {
                x if x >= height => &blank,
                x => self.row(if is_clockwise { height - 1 - x } else { x }),
            });
            for byte in 0..blank.len() {
                let square = rows.iter().fold(0, |square, row| square << 8 | u64::from(row[byte]));
                let columns = if square == 0 { 0..0 } else { 8 * byte as u32..width };
                for (x, pixels) in columns.zip(transposed(square).to_be_bytes()) {
                    turned.row_mut(if is_clockwise { x } else { width - 1 - x })[turned_byte as usize] = pixels;
                }
            }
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

/// Mirrors eight rows of a byte each along their diagonal, by swapping single bits, then squares of two, then of four.
fn transposed(mut square: u64) -> u64 {
    for (distance, lower) in [(7, 0x00AA_00AA_00AA_00AA), (14, 0x0000_CCCC_0000_CCCC), (28, 0x0000_0000_F0F0_F0F0)] {
        let unlike = (square ^ square >> distance) & lower;
        square ^= unlike ^ unlike << distance;
    }
    square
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
