//! Decoding each kind of layer, through the cache.

use std::sync::Arc;

use super::{LayerCodec, Layers, Part};
use crate::cache::{Key, Scope, SharedPart, Weigh};
use crate::cancel::CancelToken;
use crate::codec::jb2::{self, Dictionary};
use crate::codec::{iw44, jpeg, mmr};
use crate::compose::{Coloring, Picture, Reduced, Stencil};
use crate::document::page::wavelet_header;
use crate::error::{Error, ErrorKind, Result};
use crate::format::palette::Palette;
use crate::limits::Budget;

/// A decoded background or foreground.
#[derive(Clone)]
pub(crate) struct ColorLayer {
    pub(crate) picture: Picture,
    pub(crate) reduction: u32,
    /// Why the picture is coarser than its chunks promise.
    pub(super) damage: Option<Error>,
}

impl ColorLayer {
    pub(crate) fn reduced(&self) -> Reduced<'_> {
        Reduced { picture: &self.picture, reduction: self.reduction }
    }
}

impl Weigh for Dictionary {
    fn own_bytes(&self) -> usize {
        0
    }

    fn shared_part(&self) -> Option<SharedPart> {
        Some(SharedPart::new(self, self.memory()))
    }
}

/// A mask keeps its dictionary in memory, even after that has left the cache.
impl Weigh for Stencil {
    fn own_bytes(&self) -> usize {
        self.memory()
    }

    fn shared_part(&self) -> Option<SharedPart> {
        self.mask.dictionary()?.shared_part()
    }
}

impl Weigh for Coloring {
    fn own_bytes(&self) -> usize {
        self.memory()
    }
}

impl Weigh for ColorLayer {
    fn own_bytes(&self) -> usize {
        self.picture.memory()
    }
}

impl Layers<'_> {
    pub(super) fn decode_mask(&self, part: &Part, cancel: Option<&CancelToken>) -> Result<Arc<Stencil>> {
        self.cached(part, self.key(part, 1), cancel, |budget| {
            let (data, info) = (part.payload()?, self.page.info());
            let mask = match part.codec {
                LayerCodec::Mmr => mmr::decode(&data, budget)?,
                LayerCodec::Jb2 => {
                    let dictionary = jb2::needs_dictionary(&data).then(|| self.decode_dictionary(cancel));
                    jb2::Mask::decode_within(&data, dictionary.transpose()?, info.version, budget)?
                }
                LayerCodec::Palette | LayerCodec::Iw44 | LayerCodec::Jpeg => return Err(misplaced(part)),
            };
            info.reduction_of(mask.size())?;
            Stencil::new(mask, budget)
        })
    }

    /// DjVuLibre decodes a mask that is a whole number of times too small, and then draws nothing.
    pub(super) fn check_mask_size(&self, stencil: &Stencil) -> Result<()> {
        let (mask, page) = (stencil.mask.size(), self.page.info().size);
        if mask == page {
            Ok(())
        } else {
            Err(Error::damaged(format!("a mask of {mask} cannot be drawn on a page of {page}")))
        }
    }

    pub(crate) fn decode_dictionary(&self, cancel: Option<&CancelToken>) -> Result<Arc<Dictionary>> {
        let Some(part) = &self.dictionary else {
            // It may stand after the mask, and not have arrived.
            self.require_listed()?;
            let reason = self.lost_include.as_ref().map_or(String::new(), |lost| format!(": {}", lost.message()));
            return Err(Error::damaged(format!("the page's shape dictionary is missing{reason}")));
        };
        self.cached(part, Key { scope: Scope::Shared, ..self.key(part, 1) }, cancel, |budget| {
            Dictionary::decode_within(&part.payload()?, budget)
        })
    }

    pub(super) fn decode_palette(
        &self,
        part: &Part,
        stencil: &Stencil,
        cancel: Option<&CancelToken>,
    ) -> Result<Arc<Coloring>> {
        self.cached(part, self.key(part, 1), cancel, |budget| {
            let palette = Palette::parse(&part.payload()?, budget)?;
            let (colored, placed) = (palette.indices.len(), stencil.mask.placements().len());
            if colored != placed {
                return Err(Error::damaged(format!("it colours {colored} shapes, and the mask has {placed}")));
            }
            Ok(Coloring::new(&stencil.mask, palette))
        })
    }

    /// Decodes the first `count` chunks, going on from a picture of fewer if the cache has one.
    pub(super) fn decode_picture(
        &self,
        part: &Part,
        count: usize,
        cancel: Option<&CancelToken>,
    ) -> Result<Arc<ColorLayer>> {
        let info = self.page.info();
        self.cached(part, self.key(part, count), cancel, |budget| match part.codec {
            LayerCodec::Jpeg => {
                let image = jpeg::decode(&part.payload()?, budget, |size| info.reduction_of(size).map(drop))?;
                let reduction = info.reduction_of(image.size())?;
                Ok(ColorLayer { picture: Picture::Pixels(image), reduction, damage: None })
            }
            LayerCodec::Iw44 => {
                let picture = wavelet_header(&part.component.form, &part.chunks[0])?.picture;
                let size = picture.ok_or_else(|| Error::damaged("the picture lacks its first chunk"))?.size;
                let reduction = info.reduction_of(size)?;
                let (wavelet, damage) = decode_series(part, count, self.take_coarser(part, count), budget)?;
                Ok(ColorLayer { picture: Picture::Wavelet(wavelet), reduction, damage })
            }
            LayerCodec::Jb2 | LayerCodec::Mmr | LayerCodec::Palette => Err(misplaced(part)),
        })
    }

    fn take_coarser(&self, part: &Part, count: usize) -> iw44::Decoder {
        let cache = self.page.document().cache();
        let coarser = (1..count).rev().find_map(|fewer| cache.take::<ColorLayer>(self.key(part, fewer)));
        match coarser.map(Arc::unwrap_or_clone) {
            Some(ColorLayer { picture: Picture::Wavelet(wavelet), damage: None, .. }) => wavelet,
            _ => iw44::Decoder::new(),
        }
    }

    fn key(&self, part: &Part, count: usize) -> Key {
        Key {
            owner: self.page.document().cache_owner(),
            scope: Scope::Page(self.page.index()),
            component: part.component.serial,
            offset: part.chunks[0].start(),
            chunk_count: count,
        }
    }

    fn cached<T: Weigh>(
        &self,
        part: &Part,
        key: Key,
        cancel: Option<&CancelToken>,
        decode: impl FnOnce(&mut Budget) -> Result<T>,
    ) -> Result<Arc<T>> {
        let document = self.page.document();
        let fill = || decode(&mut Budget::new(document.limits(), cancel));
        document.cache().get_or_fill(key, cancel, fill).map_err(|error| error.in_chunk(part.id()))
    }
}

fn misplaced(part: &Part) -> Error {
    Error::damaged(format!("this layer cannot be coded as {}", part.codec.name()))
}

/// A damaged refinement is left out whole, with those after it. Of a damaged first chunk, what
/// can be decoded is better than nothing.
fn decode_series(
    part: &Part,
    count: usize,
    mut wavelet: iw44::Decoder,
    budget: &mut Budget,
) -> Result<(iw44::Decoder, Option<Error>)> {
    for (index, chunk) in part.chunks[..count].iter().enumerate().skip(wavelet.chunk_count()) {
        if chunk.is_truncated() && index > 0 {
            return Ok((wavelet, Some(chunk.truncation())));
        }
        let data = part.component.form.input.read(chunk.data.clone())?;
        let damage = match wavelet.decode_chunk_within(&data, budget) {
            Err(error) if error.kind() != ErrorKind::Damaged || wavelet.size().area() == 0 => return Err(error),
            _ if chunk.is_truncated() => chunk.truncation(),
            Err(error) => error.in_chunk(chunk.id),
            Ok(()) => continue,
        };
        if index > 0 {
            drop(wavelet);
            wavelet = decode_series(part, index, iw44::Decoder::new(), &mut budget.fresh())?.0;
        }
        return Ok((wavelet, Some(damage)));
    }
    Ok((wavelet, None))
}
