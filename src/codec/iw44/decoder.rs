//! Chunks to coefficients.

use std::fmt;

use super::component::Component;
use super::header::{Header, PictureHeader};
use super::layout::Grid;
use super::slice::NoPlan;
use super::synthesis::Rows;
use crate::cursor::Cursor;
use crate::entropy::zp::Reader;
use crate::error::{Error, Result};
use crate::geometry::{Rect, Size};
use crate::limits::{Budget, Limits};
use crate::raster::{Image, PixelFormat};

/// A picture that each chunk refines, and that can be drawn at any point.
///
/// ```
/// use djvukit::codec::iw44::Decoder;
/// use djvukit::{Limits, Size};
///
/// // A first chunk that describes a grey picture and has no slices yet.
/// let chunk = [0, 0, 0x81, 2, 0, 40, 0, 30, 0];
/// let mut decoder = Decoder::new();
/// decoder.decode_chunk(&chunk, &Limits::new())?;
/// assert_eq!(decoder.to_image().size(), Size::new(40, 30));
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Decoder {
    pub(super) picture: PictureHeader,
    pub(super) components: Vec<Component>,
    chunks: usize,
    /// A chunk failed part of the way through, so that no later one can be understood.
    is_interrupted: bool,
}

impl Decoder {
    /// A decoder that waits for the first chunk.
    pub fn new() -> Self {
        Self::default()
    }

    /// Decodes the payload of the next chunk. After a failure, what came before can still be drawn.
    pub fn decode_chunk(&mut self, chunk: &[u8], limits: &Limits) -> Result<()> {
        let mut budget = Budget::new(limits, None);
        budget.charge_bytes(self.memory() as u64)?;
        self.decode_chunk_within(chunk, &mut budget)
    }

    /// The picture's size, which is 0 by 0 before the first chunk.
    pub fn size(&self) -> Size {
        self.picture.size
    }

    /// Whether the picture is in colour rather than grey.
    pub fn is_color(&self) -> bool {
        self.picture.is_color
    }

    /// The picture as it stands, in [`PixelFormat::Rgb`] or [`PixelFormat::Gray`].
    pub fn to_image(&self) -> Image {
        self.draw(1, self.size().into())
    }

    pub(crate) fn decode_chunk_within(&mut self, chunk: &[u8], budget: &mut Budget) -> Result<()> {
        let mut cursor = Cursor::new(chunk);
        let header = Header::read(&mut cursor)?;
        self.check_order(header.serial)?;
        if let Some(picture) = header.picture {
            budget.limits.check_pixels(picture.size)?;
            let components = (0..picture.components()).map(|_| Component::new(Grid::of(picture.size), budget));
            self.components = components.collect::<Result<_>>()?;
            self.picture = picture;
        }
        self.is_interrupted = true;
        let mut reader = Reader::new(cursor.rest());
        for _ in 0..header.slices {
            let present = self.picture.components_in(self.components[0].slices);
            for component in &mut self.components[..present] {
                component.code_slice(&mut reader, NoPlan, budget)?;
            }
        }
        self.is_interrupted = false;
        self.chunks += 1;
        Ok(())
    }

    fn check_order(&self, serial: u8) -> Result<()> {
        if self.is_interrupted {
            return Err(Error::damaged("an earlier chunk of the picture was not decoded to its end"));
        }
        if usize::from(serial) != self.chunks {
            let (found, expected) = (usize::from(serial) + 1, self.chunks + 1);
            return Err(Error::damaged(format!("part {found} of the picture stands where part {expected} should")));
        }
        Ok(())
    }

    /// The chunks decoded to their end.
    pub(crate) fn chunk_count(&self) -> usize {
        self.chunks
    }

    pub(crate) fn memory(&self) -> usize {
        self.components.iter().map(Component::memory).sum()
    }

    /// The rows of `region`, which lies within the picture reduced by 1, 2, 4, 8, 16 or 32.
    pub(crate) fn rows(&self, reduction: u32, region: Rect) -> Rows<'_> {
        Rows::new(&self.picture, &self.components, reduction as usize, region)
    }

    /// All of [`rows`](Self::rows) as an image.
    pub(crate) fn draw(&self, reduction: u32, region: Rect) -> Image {
        let format = if self.is_color() { PixelFormat::Rgb } else { PixelFormat::Gray };
        let mut image = Image::zeroed(region.size(), format);
        let mut rows = self.rows(reduction, region);
        (0..region.height()).for_each(|y| rows.next_into(image.row_mut(y)));
        image
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Decoder({}, {} chunks)", self.size(), self.chunk_count())
    }
}
