//! What a document holds beside its pictures: text, annotations, outline, links and search.

mod annotations;
mod code_page;
mod links;
mod outline;
mod search;
mod text;

#[cfg(feature = "edit")]
pub(crate) use annotations::annotation_payloads;
pub(crate) use code_page::CodePageChoice;
pub(crate) use links::LinkResolver;
pub use search::{Hit, Query};

use super::{Document, Page};
use crate::codec::bzz;
use crate::error::{Result, Warning, tolerate};
use crate::format::text::MEMORY_PER_BYTE;
use crate::iff::{Chunk, ChunkId, Form};
use crate::limits::{Budget, Limits};

impl Page {
    /// All that is amiss in its text and in its annotations, included ones too.
    pub(crate) fn check_content(&self) -> Result<Vec<Warning>> {
        let mut found = problems(self.text(), |text| text.warnings())?;
        found.extend(problems(self.annotations(), |annotations| annotations.warnings())?);
        Ok(found)
    }
}

impl Document {
    /// All that is amiss in the outline and in the shared annotations.
    pub(crate) fn check_content(&self) -> Result<Vec<Warning>> {
        let mut found = problems(self.outline(), |outline| outline.warnings())?;
        found.extend(problems(self.shared_annotations(), |shared| shared.as_ref().map_or(&[], |it| it.warnings()))?);
        Ok(found)
    }
}

fn problems<T>(result: Result<T>, warnings: fn(&T) -> &[Warning]) -> Result<Vec<Warning>> {
    Ok(tolerate(result)?.map_or_else(|error| vec![error.into()], |value| warnings(&value).to_vec()))
}

/// The payload of a text or an annotation chunk, after BZZ where it has that.
fn expanded(form: &Form, chunk: &Chunk, budget: &mut Budget) -> Result<Vec<u8>> {
    let payload = form.payload(chunk)?;
    if matches!(chunk.id, ChunkId::TXTZ | ChunkId::ANTZ) { bzz::decode(&payload, budget) } else { Ok(payload) }
}

/// The same for a text chunk. It stops at a length that parsing would refuse.
fn expanded_text(form: &Form, chunk: &Chunk, limits: &Limits) -> Result<Vec<u8>> {
    Budget::for_content(limits).with_surcharge(MEMORY_PER_BYTE, |budget| expanded(form, chunk, budget))
}
