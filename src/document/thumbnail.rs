//! Small pictures of pages.

use super::{Detail, Document, Page, View};
use crate::codec::iw44;
use crate::compose::{Picture, stretch};
use crate::error::{Error, Result, tolerate};
use crate::format::directory::ComponentKind;
use crate::geometry::Size;
use crate::iff::ChunkId;
use crate::limits::Budget;
use crate::raster::{Image, PixelFormat};

impl Page {
    /// An RGB picture of the page that fits in `size`: the stored thumbnail, reduced, if the
    /// document has a sound one that is large enough, and otherwise a draft.
    pub fn thumbnail(&self, size: Size) -> Result<Image> {
        let view = View::fit(size).detail(Detail::Draft);
        let size = self.mapping(&view)?.size();
        self.document().limits().check_pixels(size)?;
        // A page that was turned after its thumbnail was made no longer has that shape.
        let has_its_shape = |stored: &Image| {
            let wide = u64::from(stored.width()) * u64::from(size.height);
            let tall = u64::from(stored.height()) * u64::from(size.width);
            4 * wide.abs_diff(tall) <= wide.max(tall)
        };
        let stored = tolerate(self.stored_thumbnail())?.ok().flatten();
        // Writers round a thumbnail's sides either way.
        let is_large_enough = |stored: &Image| stored.width().max(stored.height()) + 1 >= size.width.max(size.height);
        match stored.filter(|stored| is_large_enough(stored) && has_its_shape(stored)) {
            Some(stored) => Ok(stretch(&Picture::Pixels(stored), size, PixelFormat::Rgb)),
            None => {
                let (image, report) = self.render(&view).map(|rendered| (rendered.image, rendered.report))?;
                if report.missing.is_empty() {
                    Ok(image)
                } else {
                    Err(Error::needs_data(report.missing).on_page(self.index()))
                }
            }
        }
    }

    /// The thumbnail that the document holds for this page, at its own size, in grey or RGB.
    pub fn stored_thumbnail(&self) -> Result<Option<Image>> {
        let decode = |data: Vec<u8>| {
            let mut wavelet = iw44::Decoder::new();
            wavelet.decode_chunk_within(&data, &mut Budget::new(self.document().limits(), None))?;
            Ok(wavelet.to_image())
        };
        let image = self.document().thumbnail_chunk(self.index()).and_then(|chunk| chunk.map(decode).transpose());
        image.map_err(|error| error.in_chunk(ChunkId::TH44).on_page(self.index()))
    }
}

impl Image {
    /// The picture scaled to `size` as pages are, in RGB. Fails if a side of either is 0 or above 65,535.
    #[doc(hidden)]
    pub fn stretched(&self, size: Size) -> Result<Self> {
        let sides = [self.width(), self.height(), size.width, size.height];
        if sides.iter().any(|side| !(1..=u16::MAX.into()).contains(side)) {
            return Err(Error::invalid_input(format!("a picture of {} cannot be scaled to {size}", self.size())));
        }
        Ok(stretch(&Picture::Pixels(self.to_format(PixelFormat::Rgb)), size, PixelFormat::Rgb))
    }
}

impl Document {
    /// The payload of a page's TH44 chunk. A set of thumbnails serves the pages that follow it.
    pub(crate) fn thumbnail_chunk(&self, page: usize) -> Result<Option<Vec<u8>>> {
        let pages = &self.container().pages;
        let earlier = &self.directory().entries[..pages[page]];
        let Some(set) = earlier.iter().rposition(|entry| entry.kind == ComponentKind::Thumbnails) else {
            return Ok(None);
        };
        let form = &self.component(set)?.form;
        let place = page - pages.partition_point(|&entry| entry < set);
        match form.chunks.iter().filter(|chunk| chunk.id == ChunkId::TH44).nth(place) {
            Some(chunk) if chunk.length > 0 => form.payload(chunk).map(Some),
            _ => form.interruption.clone().map_or(Ok(None), Err),
        }
    }
}
