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
    /// An RGB picture of the page that fits in `size`: the stored thumbnail, scaled, if the
    /// document has a sound one, and otherwise a draft.
    pub fn thumbnail(&self, size: Size) -> Result<Image> {
        let view = View::fit(size).detail(Detail::Draft);
        let size = self.mapping(&view)?.size();
        self.document().limits().check_pixels(size)?;
        // A page that was turned after its thumbnail was made no longer has that shape.
        let has_its_shape = |stored: &Image| {
            let (wide, tall) = (stored.width() * size.height, stored.height() * size.width);
            4 * u64::from(wide.abs_diff(tall)) <= u64::from(wide.max(tall))
        };
        let stored = tolerate(self.stored_thumbnail())?.ok().flatten();
        match stored.filter(|stored| size.width.max(size.height) <= u16::MAX.into() && has_its_shape(stored)) {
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
