//! What a page's layers are, without decoding them.

use super::{LayerCodec, Layers, Part};
use crate::compose::Layer;
use crate::document::page::wavelet_header;
use crate::document::{Page, View};
use crate::error::{Result, tolerate};
use crate::geometry::Size;
use crate::raster::PixelFormat;

/// One of a page's image layers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LayerInfo {
    /// [`Layer::Mask`], [`Layer::Foreground`] or [`Layer::Background`].
    pub layer: Layer,
    /// How it is coded.
    pub codec: LayerCodec,
    /// The id of its chunks, such as `Sjbz` or `BG44`.
    pub chunk: String,
    /// Its size before the page's rotation, if it is a wavelet image.
    pub size: Option<Size>,
    /// The length of its chunks together.
    pub bytes: u64,
}

impl Page {
    /// The image layers that the page has or includes. It decodes none of them.
    pub fn layers(&self) -> Result<Vec<LayerInfo>> {
        self.with_layers(|layers| {
            let Layers { mask, foreground, background, .. } = layers.listed()?;
            let all = [(Layer::Mask, mask), (Layer::Foreground, foreground), (Layer::Background, background)];
            all.into_iter().filter_map(|(layer, part)| Some(describe(layer, &part?))).collect()
        })
    }

    /// The smallest of [`PixelFormat::Bitonal`], [`PixelFormat::Gray`] and [`PixelFormat::Rgb`]
    /// that is sure to hold this view without loss. It decodes nothing.
    pub fn leanest_format(&self, view: &View) -> Result<PixelFormat> {
        let is_native = self.mapping(view)?.scaled_size() == self.size().rotated(view.rotation);
        self.with_layers(|layers| {
            let layers = layers.listed()?;
            let shown = layers.shown(view.layer);
            let [red, green, blue] = view.screen.white;
            if red != green || green != blue {
                return Ok(PixelFormat::Rgb);
            }
            let mut format = if is_native && red == 255 { PixelFormat::Bitonal } else { PixelFormat::Gray };
            for part in shown.foreground.into_iter().chain(shown.background) {
                if wavelet_picture(part)?.is_none_or(|(_, is_color)| is_color) {
                    return Ok(PixelFormat::Rgb);
                }
                format = PixelFormat::Gray;
            }
            Ok(format)
        })
    }

    /// Locates the layers for `work`, and names the page in any error.
    pub(crate) fn with_layers<T>(&self, work: impl FnOnce(Layers<'_>) -> Result<T>) -> Result<T> {
        Layers::locate(self).and_then(work).map_err(|error| error.on_page(self.index()))
    }
}

fn describe(layer: Layer, part: &Part) -> Result<LayerInfo> {
    let bytes = part.chunks.iter().map(|chunk| u64::from(chunk.length)).sum();
    let size = wavelet_picture(part)?.map(|(size, _)| size);
    Ok(LayerInfo { layer, codec: part.codec, chunk: part.id().to_string(), size, bytes })
}

/// The size, and whether it has colour, of a wavelet layer with a sound header.
fn wavelet_picture(part: &Part) -> Result<Option<(Size, bool)>> {
    if part.codec != LayerCodec::Iw44 {
        return Ok(None);
    }
    let header = tolerate(wavelet_header(&part.component.form, &part.chunks[0]))?;
    Ok(header.ok().and_then(|header| header.picture).map(|picture| (picture.size, picture.is_color)))
}
