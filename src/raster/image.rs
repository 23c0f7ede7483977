//! A picture that owns its pixels.

use std::fmt;

use super::{Canvas, PixelFormat};
use crate::error::{Error, Result};
use crate::geometry::Size;

/// A picture that owns its pixels. Rows follow one another from the top, with no gaps.
#[derive(Clone, PartialEq, Eq)]
pub struct Image {
    size: Size,
    format: PixelFormat,
    bytes: Vec<u8>,
}

impl Image {
    /// A white picture.
    pub fn new(size: Size, format: PixelFormat) -> Self {
        let paper = if format == PixelFormat::Bitonal { 0 } else { 255 };
        Self { size, format, bytes: vec![paper; format.row_bytes(size.width).saturating_mul(size.height as usize)] }
    }

    /// Takes `bytes`, which must hold exactly the rows of such a picture.
    pub fn from_bytes(size: Size, format: PixelFormat, bytes: Vec<u8>) -> Result<Self> {
        if format.row_bytes(size.width).checked_mul(size.height as usize) != Some(bytes.len()) {
            let length = bytes.len();
            return Err(Error::invalid_input(format!("{length} bytes are not a {format:?} picture of {size}")));
        }
        Ok(Self { size, format, bytes })
    }

    /// A picture whose bytes are all zero. The caller has checked the size against the limits.
    pub(crate) fn zeroed(size: Size, format: PixelFormat) -> Self {
        Self { size, format, bytes: vec![0; format.row_bytes(size.width) * size.height as usize] }
    }

    /// The width and the height.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.size.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.size.height
    }

    /// How the pixels are stored.
    pub fn format(&self) -> PixelFormat {
        self.format
    }

    /// The bytes from one row to the next.
    pub fn stride(&self) -> usize {
        self.format.row_bytes(self.size.width)
    }

    /// All rows.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// All rows, without a copy.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// Each row, from the top.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[u8]> + DoubleEndedIterator {
        (0..self.size.height).map(|y| self.row(y))
    }

    /// The same picture in another format. Alpha is dropped.
    #[must_use]
    pub fn to_format(&self, format: PixelFormat) -> Self {
        if format == self.format {
            return self.clone();
        }
        let mut converted = Self::zeroed(self.size, format);
        let mut rgb = Vec::new();
        for (y, row) in (0..).zip(self.rows()) {
            rgb.clear();
            self.format.load_rgb(row, self.size.width as usize, &mut rgb);
            format.store_rgb(&rgb, converted.row_mut(y));
        }
        converted
    }

    /// The picture as a canvas to draw on.
    pub fn as_canvas(&mut self) -> Canvas<'_> {
        Canvas::packed(&mut self.bytes, self.size, self.format)
    }

    /// Drops the rows after the first `height`, if it has more.
    pub(crate) fn truncate(&mut self, height: u32) {
        self.size.height = self.size.height.min(height);
        self.bytes.truncate(self.stride() * self.size.height as usize);
    }

    pub(crate) fn as_bytes_mut(&mut self) -> &mut [u8] {
        &mut self.bytes
    }

    #[inline]
    pub(crate) fn row(&self, y: u32) -> &[u8] {
        let stride = self.stride();
        &self.bytes[y as usize * stride..][..stride]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, y: u32) -> &mut [u8] {
        let stride = self.stride();
        &mut self.bytes[y as usize * stride..][..stride]
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Image({}, {:?})", self.size, self.format)
    }
}
