//! The caller's buffer, to draw into.

use std::fmt;

use super::PixelFormat;
use crate::error::{Error, Result};
use crate::geometry::{Rect, Size};

/// A borrowed buffer to draw into. Bytes between the rows are left as they are.
///
/// ```
/// use djvukit::{Canvas, Document, PixelFormat, Rect, Size, View};
///
/// let page = Document::open("testdata/sample.djvu")?.page(0)?;
/// let mut frame = vec![0; 4 * 800 * 600];
/// let mut window = Canvas::new(&mut frame, Size::new(800, 600), PixelFormat::Bgra)?;
///
/// let tile = Rect::from_xywh(512, 1024, 256, 256);
/// page.render_into(&View::dpi(600).region(tile), &mut window.region(tile.translated(-400, -900))?)?;
/// # Ok::<(), djvukit::Error>(())
/// ```
pub struct Canvas<'a> {
    bytes: &'a mut [u8],
    size: Size,
    format: PixelFormat,
    stride: usize,
    is_bottom_up: bool,
}

impl<'a> Canvas<'a> {
    /// A canvas whose rows follow one another with no gaps. Fails if `bytes` is too short.
    pub fn new(bytes: &'a mut [u8], size: Size, format: PixelFormat) -> Result<Self> {
        Self::with_stride(bytes, size, format, format.row_bytes(size.width))
    }

    /// A canvas whose rows start `stride` bytes apart. Fails if `bytes` or `stride` is too short.
    pub fn with_stride(bytes: &'a mut [u8], size: Size, format: PixelFormat, stride: usize) -> Result<Self> {
        let row = format.row_bytes(size.width);
        if stride < row {
            return Err(Error::invalid_input(format!("a stride of {stride} is less than a row's {row} bytes")));
        }
        let rows_before_last = (size.height as usize).checked_sub(1);
        let needed = rows_before_last.map_or(0, |rows| rows.saturating_mul(stride).saturating_add(row));
        if bytes.len() < needed {
            let length = bytes.len();
            return Err(Error::invalid_input(format!("a canvas of {size} needs {needed} bytes, not {length}")));
        }
        Ok(Self { bytes, size, format, stride, is_bottom_up: false })
    }

    pub(super) fn packed(bytes: &'a mut [u8], size: Size, format: PixelFormat) -> Self {
        Self { bytes, size, format, stride: format.row_bytes(size.width), is_bottom_up: false }
    }

    /// The same buffer with the picture's last row first, as OpenGL and Windows bitmaps have it. Regions still count
    /// from the picture's top.
    #[must_use]
    pub fn bottom_up(self) -> Self {
        Self { is_bottom_up: true, ..self }
    }

    /// The width and the height.
    pub fn size(&self) -> Size {
        self.size
    }

    /// How the pixels are stored.
    pub fn format(&self) -> PixelFormat {
        self.format
    }

    /// A part of it, as a canvas for one tile. Fails unless the region lies within it and, in
    /// [`PixelFormat::Bitonal`], shares no byte with the rest.
    pub fn region(&mut self, region: Rect) -> Result<Canvas<'_>> {
        let Self { size, format, stride, is_bottom_up, .. } = *self;
        let splits_byte = |edge: i32| format == PixelFormat::Bitonal && edge % 8 != 0 && edge as u32 != size.width;
        let fault = if region.intersection(size.into()) != Some(region) {
            "is empty or does not lie within it"
        } else if splits_byte(region.left) || splits_byte(region.right) {
            "does not start and end on whole bytes"
        } else {
            let first_row = if is_bottom_up { size.height - region.bottom as u32 } else { region.top as u32 };
            let start = first_row as usize * stride + format.row_bytes(region.left as u32);
            return Ok(Canvas { bytes: &mut self.bytes[start..], size: region.size(), format, stride, is_bottom_up });
        };
        let (left, top, part) = (region.left, region.top, region.size());
        Err(Error::invalid_input(format!("the canvas is {size}, and a region of {part} at {left},{top} {fault}")))
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, y: u32) -> &mut [u8] {
        let y = if self.is_bottom_up { self.size.height - 1 - y } else { y };
        &mut self.bytes[y as usize * self.stride..][..self.format.row_bytes(self.size.width)]
    }

    /// The canvas cut into strips of `rows` rows, from the top; the last may be shorter. It must not be empty.
    pub(crate) fn strips(&mut self, rows: u32) -> impl Iterator<Item = Canvas<'_>> {
        let Self { size, format, stride, is_bottom_up, .. } = *self;
        let mut rest = &mut *self.bytes;
        (0..size.height).step_by(rows as usize).map(move |top| {
            let height = rows.min(size.height - top);
            // The buffer's last row may lack the gap that follows the others.
            let bytes = if is_bottom_up {
                rest.split_off_mut((size.height - top - height) as usize * stride..)
            } else {
                rest.split_off_mut(..stride.saturating_mul(height as usize).min(rest.len()))
            };
            let bytes = bytes.expect("the buffer holds every row");
            Canvas { bytes, size: Size::new(size.width, height), format, stride, is_bottom_up }
        })
    }
}

impl fmt::Debug for Canvas<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Canvas({}, {:?}, stride {})", self.size, self.format, self.stride)
    }
}
