//! A picture that is computed row by row, from the top.

use crate::geometry::Size;
use crate::raster::{Image, PixelFormat};

type Producer<'a> = Box<dyn FnMut(&mut [u8]) + 'a>;

pub(crate) struct Stream<'a> {
    pub(super) format: PixelFormat,
    pub(super) width: u32,
    produce: Producer<'a>,
}

impl<'a> Stream<'a> {
    pub(super) fn new(format: PixelFormat, width: u32, produce: impl FnMut(&mut [u8]) + 'a) -> Self {
        Self { format, width, produce: Box::new(produce) }
    }

    pub(super) fn white(width: u32) -> Self {
        Self::new(PixelFormat::Gray, width, |row| row.fill(255))
    }

    /// Writes the next row into `row`, which must be exactly as long as one.
    #[inline]
    pub(crate) fn next_into(&mut self, row: &mut [u8]) {
        (self.produce)(row);
    }

    /// The next `height` rows as a picture.
    pub(crate) fn collect(mut self, height: u32) -> Image {
        let mut image = Image::zeroed(Size::new(self.width, height), self.format);
        (0..height).for_each(|y| self.next_into(image.row_mut(y)));
        image
    }

    /// The bytes of a pixel.
    pub(super) fn channels(&self) -> usize {
        self.format.row_bytes(1)
    }

    pub(super) fn new_row(&self) -> Vec<u8> {
        vec![0; self.format.row_bytes(self.width)]
    }

    /// Changes each row in place.
    pub(super) fn then(mut self, mut change: impl FnMut(&mut [u8]) + 'a) -> Self {
        Self::new(self.format, self.width, move |row| {
            self.next_into(row);
            change(row);
        })
    }

    /// The same rows in another format. They must be grey or RGB, unless they are in it already.
    pub(super) fn into_format(mut self, format: PixelFormat) -> Self {
        if format == self.format {
            return self;
        }
        let mut source = self.new_row();
        Self::new(format, self.width, move |row| {
            self.next_into(&mut source);
            if self.format == PixelFormat::Gray {
                format.store_gray(&source, row)
            } else {
                format.store_rgb(&source, row)
            }
        })
    }
}
