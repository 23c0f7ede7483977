//! One page, include or set of thumbnails.

use std::sync::OnceLock;

use crate::error::Result;
use crate::format::directory::parse_include;
use crate::iff::{ChunkId, Form};

#[cfg_attr(not(feature = "edit"), expect(dead_code, reason = "only a writer needs its id and its index"))]
pub(crate) struct Component {
    pub(crate) form: Form,
    pub(crate) id: Vec<u8>,
    /// Its entry in the directory; `None` for a file that a single page includes.
    pub(crate) index: Option<usize>,
    /// Tells it from the document's other components.
    pub(crate) serial: u64,
    included_names: OnceLock<Vec<Vec<u8>>>,
}

impl Component {
    pub(super) fn new(form: Form, id: &[u8], index: Option<usize>, serial: u64) -> Self {
        Self { form, id: id.into(), index, serial, included_names: OnceLock::new() }
    }

    /// What its INCL chunks name, in order.
    pub(crate) fn included_names(&self) -> Result<&[Vec<u8>]> {
        if let Some(names) = self.included_names.get() {
            return Ok(names);
        }
        let names = included_names(&self.form)?;
        Ok(self.included_names.get_or_init(|| names))
    }
}

pub(super) fn included_names(form: &Form) -> Result<Vec<Vec<u8>>> {
    let chunks = form.find_all(&[ChunkId::INCL]).filter(|chunk| !chunk.is_truncated());
    chunks.map(|chunk| Ok(parse_include(&form.payload(chunk)?).to_vec())).collect()
}
