//! Annotations as a list of pages.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, PrettyFormatter, Serializer};

use super::in_memory;
use crate::document::Document;
use crate::format::annotation::Annotations;
use crate::json::annotations::PageJson;

/// The annotations of pages, each with its index, as JSON that `import::annotations` reads back. Links get the `page`
/// of `document` that they lead to, counting from 1.
pub fn annotations_json(document: &Document, pages: &[(usize, Annotations)]) -> String {
    in_memory(|out| {
        let mut list = AnnotationsJson::new(out);
        pages.iter().try_for_each(|(index, annotations)| list.add(document, *index, annotations))?;
        list.finish()
    })
}

/// Writes the JSON of [`annotations_json`] a page at a time.
#[derive(Debug)]
pub struct AnnotationsJson<W> {
    out: W,
    is_begun: bool,
}

impl<W: Write> AnnotationsJson<W> {
    /// An empty list. Give it a buffered writer.
    pub fn new(out: W) -> Self {
        Self { out, is_begun: false }
    }

    /// Writes the annotations of the page of `document` with this index.
    pub fn add(&mut self, document: &Document, index: usize, annotations: &Annotations) -> io::Result<()> {
        self.out.write_all(if std::mem::replace(&mut self.is_begun, true) { b",\n  " } else { b"[\n  " })?;
        let mut inside_list = PrettyFormatter::new();
        inside_list.begin_array(&mut io::sink())?;
        let page = PageJson::of(document, index, annotations.clone());
        Ok(page.serialize(&mut Serializer::with_formatter(&mut self.out, inside_list))?)
    }

    /// Ends the list.
    pub fn finish(mut self) -> io::Result<()> {
        self.out.write_all(if self.is_begun { b"\n]" } else { b"[]" })
    }
}
