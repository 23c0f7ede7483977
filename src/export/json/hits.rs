//! The hits of a search as a list.

use std::io::{self, Write};

use crate::document::Hit;
use crate::json::HitJson;

/// Writes hits as a list of `{"page", "context", "boxes"}`, one a line. Pages count from 1, and a box is
/// `[left, top, right, bottom]`.
///
/// ```
/// use djvukit::{Document, Query, export::HitsJson};
///
/// let mut list = HitsJson::new(std::io::stdout());
/// for hit in Document::open("testdata/sample.djvu")?.search(&Query::new("paper")) {
///     list.add(&hit?)?;
/// }
/// list.finish()?;
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Debug)]
pub struct HitsJson<W> {
    out: W,
    is_begun: bool,
}

impl<W: Write> HitsJson<W> {
    /// An empty list. Give it a buffered writer.
    pub fn new(out: W) -> Self {
        Self { out, is_begun: false }
    }

    /// Writes one hit.
    pub fn add(&mut self, hit: &Hit) -> io::Result<()> {
        self.out.write_all(if std::mem::replace(&mut self.is_begun, true) { b",\n  " } else { b"[\n  " })?;
        Ok(serde_json::to_writer(&mut self.out, &HitJson::of(hit))?)
    }

    /// The writer, for flushing it.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.out
    }

    /// Ends the list.
    pub fn finish(mut self) -> io::Result<()> {
        self.out.write_all(if self.is_begun { b"\n]" } else { b"[]" })
    }
}
