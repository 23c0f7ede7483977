//! Which layer a chunk holds, and how it is coded.

use crate::compose::Layer;
use crate::iff::ChunkId;
use crate::named::named;

/// How an image layer is coded.
///
/// ```
/// use djvukit::{Document, LayerCodec};
///
/// let layers = Document::open("testdata/layered.djvu")?.page(0)?.layers()?;
/// let codecs: Vec<_> = layers.iter().map(|layer| layer.codec).collect();
/// assert_eq!(codecs, [LayerCodec::Jb2, LayerCodec::Iw44, LayerCodec::Iw44]);
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LayerCodec {
    /// A mask of shapes and their places.
    Jb2,
    /// A mask in the Group 4 code of faxes.
    Mmr,
    /// A colour for each shape of the mask.
    Palette,
    /// A picture in wavelets.
    Iw44,
    /// A picture in JPEG.
    Jpeg,
}

named!(LayerCodec, "codec", { Jb2 => "jb2", Mmr => "mmr", Palette => "palette", Iw44 => "iw44", Jpeg => "jpeg" });

/// The layer that chunks of this id hold, and their codec.
pub(super) fn layer_in(id: ChunkId) -> Option<(Layer, LayerCodec)> {
    Some(match id {
        ChunkId::SJBZ => (Layer::Mask, LayerCodec::Jb2),
        ChunkId::SMMR => (Layer::Mask, LayerCodec::Mmr),
        ChunkId::FGBZ => (Layer::Foreground, LayerCodec::Palette),
        ChunkId::FG44 => (Layer::Foreground, LayerCodec::Iw44),
        ChunkId::FGJP => (Layer::Foreground, LayerCodec::Jpeg),
        ChunkId::BG44 | ChunkId::BM44 | ChunkId::PM44 => (Layer::Background, LayerCodec::Iw44),
        ChunkId::BGJP => (Layer::Background, LayerCodec::Jpeg),
        _ => return None,
    })
}
