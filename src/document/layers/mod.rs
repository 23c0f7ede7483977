//! A page's image layers: where their chunks are, and what they decode to.

mod check;
mod decode;
mod select;
mod summary;

use std::sync::Arc;

#[cfg(feature = "pdf")]
pub(crate) use select::Foreground;
pub(crate) use select::Request;
pub use summary::LayerInfo;

use super::page::WAVELET_BACKGROUND;
use super::{Component, Page};
use crate::error::{Error, ErrorKind, MissingRange, Result, Warning};
use crate::iff::{Chunk, ChunkId};

const FOREGROUNDS: [ChunkId; 3] = [ChunkId::FG44, ChunkId::FGJP, ChunkId::FGBZ];
const BACKGROUNDS: [ChunkId; 4] = [ChunkId::BG44, ChunkId::BM44, ChunkId::PM44, ChunkId::BGJP];
const JPEG_2000: [ChunkId; 2] = [ChunkId(*b"BG2k"), ChunkId(*b"FG2k")];

/// The chunks of one layer.
pub(crate) struct Part {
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
        let mut find = |ids: &[ChunkId]| find_part(components, ids, &mut warnings);
        Ok(Self {
            page,
            mask: find(&ChunkId::MASKS),
            dictionary: find(&[ChunkId::DJBZ]),
            foreground: find(&FOREGROUNDS),
            background: find(&BACKGROUNDS),
            interruption: own.form.interruption.clone(),
            lost_include: includes.problems.first().cloned(),
            warnings,
        })
    }

    /// Fails unless the list of layers is final.
    pub(crate) fn listed(self) -> Result<Self> {
        self.interruption.clone().filter(|error| !error.is_permanent()).map_or(Ok(self), Err)
    }
}

fn find_part(components: &[Arc<Component>], ids: &[ChunkId], warnings: &mut Vec<Warning>) -> Option<Part> {
    let component = components.iter().find(|component| component.form.find(ids).is_some())?;
    let mut chunks: Vec<Chunk> = component.form.find_all(ids).cloned().collect();
    let series = chunks.iter().take_while(|chunk| WAVELET_BACKGROUND.contains(&chunk.id)).count();
    if let Some(second) = chunks.drain(series.max(1)..).next() {
        warnings.push(Warning::new("a second layer of this kind is ignored").in_chunk(second.id));
    }
    Some(Part { component: Arc::clone(component), chunks })
}
