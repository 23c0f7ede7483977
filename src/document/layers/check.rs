//! Decoding every layer, shown or not.

use super::{LayerCodec, Layers};
use crate::cancel::CancelToken;
use crate::error::{Error, Result, Warning, tolerate};
use crate::iff::ChunkId;

impl Layers<'_> {
    pub(crate) fn check(&self, cancel: Option<&CancelToken>) -> Result<Vec<Warning>> {
        let size = self.page.info().size;
        self.page.document().limits().check_pixels(size)?;
        let mut problems = self.warnings.clone();
        let mut note =
            |result: Result<()>| tolerate(result).map(|result| problems.extend(result.err().map(Warning::from)));
        if size.area() == 0 {
            note(Err(Error::damaged("the page has no pixels").in_chunk(ChunkId::INFO)))?;
        }
        if self.dictionary.is_some() {
            note(self.decode_dictionary(cancel).map(drop))?;
        }
        let palette = self.foreground.as_ref().filter(|part| part.codec == LayerCodec::Palette);
        if let Some(part) = &self.mask {
            note(self.decode_mask(part, cancel).and_then(|stencil| {
                self.check_mask_size(&stencil).map_err(|error| error.in_chunk(part.id()))?;
                palette.map_or(Ok(()), |part| self.decode_palette(part, &stencil, cancel).map(drop))
            }))?;
        }
        for part in self.foreground.iter().filter(|_| palette.is_none()).chain(&self.background) {
            let layer = self.decode_picture(part, part.chunks.len(), cancel);
            note(layer.and_then(|layer| layer.damage.clone().map_or(Ok(()), Err)))?;
        }
        Ok(problems)
    }
}
