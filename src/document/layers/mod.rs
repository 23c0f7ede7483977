//! A page's image layers: where their chunks are, and what they decode to.

mod check;
mod codec;
mod decode;
mod select;
mod summary;

use std::sync::Arc;

pub use codec::LayerCodec;
#[cfg(feature = "pdf")]
pub(crate) use select::Foreground;
pub(crate) use select::{Decoded, Request};
pub use summary::LayerInfo;

use super::{Component, Page};
use crate::compose::Layer;
use crate::error::{Error, ErrorKind, MissingRange, Result, Warning};
use crate::iff::{Chunk, ChunkId};

const JPEG_2000: [ChunkId; 2] = [ChunkId(*b"BG2k"), ChunkId(*b"FG2k")];

/// The chunks of one layer.
pub(crate) struct Part {
    pub(crate) codec: LayerCodec,
    pub(crate) component: Arc<Component>,
    /// At least one. Only a wavelet background has more.
    pub(crate) chunks: Vec<Chunk>,
}

impl Part {
    pub(crate) fn id(&self) -> ChunkId {
        self.chunks[0].id
    }

    /// The payload of the first chunk.
    pub(crate) fn payload(&self) -> Result<Vec<u8>> {
        self.component.form.payload(&self.chunks[0])
    }

    fn missing(&self, chunk: &Chunk) -> Vec<MissingRange> {
        self.component.form.input.missing(chunk.data.clone())
    }
}

pub(crate) struct Layers<'a> {
    page: &'a Page,
    pub(crate) mask: Option<Part>,
    pub(crate) dictionary: Option<Part>,
    pub(crate) foreground: Option<Part>,
    pub(crate) background: Option<Part>,
    /// Why the page may have more layers than these: damage, or bytes that have not arrived.
    interruption: Option<Error>,
    /// The first include that cannot be had, which explains a missing dictionary.
    lost_include: Option<Error>,
    warnings: Vec<Warning>,
}

impl<'a> Layers<'a> {
    /// Each layer comes from the page if it has one, and else from the first include that does.
    pub(crate) fn locate(page: &'a Page) -> Result<Self> {
        let container = page.document().container();
        let own = container.component(page.entry_index())?;
        let includes = container.includes(Arc::clone(&own)).map_err(|error| match error.kind() {
            ErrorKind::NeedsData => Error::needs_data([error.missing(), &own.form.missing()].concat()),
            _ => error,
        })?;
        let components = &includes.parents_first;

        let mut warnings: Vec<Warning> = includes.problems.iter().cloned().map(Warning::from).collect();
        for form in components.iter().map(|component| &component.form) {
            warnings.extend(form.warnings.iter().cloned());
            warnings.extend(form.interruption.iter().filter(|error| error.is_permanent()).cloned().map(Warning::from));
            let unread = |chunk: &Chunk| Warning::new("JPEG 2000 layers cannot be drawn").in_chunk(chunk.id);
            warnings.extend(form.find(&JPEG_2000).map(unread));
        }
        let mut find = |wanted: Layer| {
            let codec_of = |id| codec::layer_in(id).filter(|&(layer, _)| layer == wanted).map(|(_, codec)| codec);
            find_part(components, &codec_of, wanted == Layer::Background, &mut warnings)
        };
        let (mask, foreground, background) = (find(Layer::Mask), find(Layer::Foreground), find(Layer::Background));
        let shapes = |id| (id == ChunkId::DJBZ).then_some(LayerCodec::Jb2);
        Ok(Self {
            page,
            mask,
            dictionary: find_part(components, &shapes, false, &mut warnings),
            foreground,
            background,
            interruption: own.form.interruption.clone(),
            lost_include: includes.problems.first().cloned(),
            warnings,
        })
    }

    /// Fails unless the list of layers is final.
    pub(crate) fn listed(self) -> Result<Self> {
        self.require_listed().map(|()| self)
    }

    fn require_listed(&self) -> Result<()> {
        self.interruption.clone().filter(|error| !error.is_permanent()).map_or(Ok(()), Err)
    }
}

/// The first layer whose chunks `codec_of` knows. Only in a background may wavelet chunks refine each other.
fn find_part(
    components: &[Arc<Component>],
    codec_of: &dyn Fn(ChunkId) -> Option<LayerCodec>,
    may_refine: bool,
    warnings: &mut Vec<Warning>,
) -> Option<Part> {
    components.iter().find_map(|component| {
        let filled = component.form.chunks.iter().filter(|chunk| chunk.length > 0);
        let mut found = filled.filter_map(|chunk| Some((codec_of(chunk.id)?, chunk)));
        let (codec, first) = found.next()?;
        let mut chunks = vec![first.clone()];
        for (other, chunk) in found {
            if !may_refine || (codec, other) != (LayerCodec::Iw44, LayerCodec::Iw44) {
                warnings.push(Warning::new("a second layer of this kind is ignored").in_chunk(chunk.id));
                break;
            }
            chunks.push(chunk.clone());
        }
        Some(Part { codec, component: Arc::clone(component), chunks })
    })
}
