//! The hits of a search as a list.

use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

use crate::document::Hit;
use crate::json::{PageNumber, edges};

#[derive(Serialize)]
struct HitJson<'a> {
    page: PageNumber,
    context: &'a str,
    boxes: Vec<[i32; 4]>,
}

impl<'a> HitJson<'a> {
    fn of(hit: &'a Hit) -> Self {
        let boxes = hit.boxes().iter().copied().map(edges).collect();
        Self { page: PageNumber::of(hit.page()), context: hit.context(), boxes }
    }
}

/// Writes hits as a list of `{"page", "context", "boxes"}`, one a line. Pages count from 1, and a box is
/// `[left, top, right, bottom]`.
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
        self.push(&HitJson::of(hit))
    }

    /// Writes one hit among those of many books, with its `file` and the `match` itself.
    pub fn add_from(&mut self, file: &Path, hit: &Hit) -> io::Result<()> {
        #[derive(Serialize)]
        struct HitInFile<'a> {
            file: &'a str,
            #[serde(flatten)]
            hit: HitJson<'a>,
            r#match: &'a str,
        }
        self.push(&HitInFile {
            file: &file.to_string_lossy(),
            hit: HitJson::of(hit),
            r#match: &hit.context()[hit.range()],
        })
    }

    fn push(&mut self, entry: &impl Serialize) -> io::Result<()> {
        self.out.write_all(if std::mem::replace(&mut self.is_begun, true) { b",\n  " } else { b"[\n  " })?;
        Ok(serde_json::to_writer(&mut self.out, entry)?)
    }

    /// The writer, for flushing it.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.out
    }

    /// Ends the list, and gives back the writer.
    pub fn finish(mut self) -> io::Result<W> {
        self.out.write_all(if self.is_begun { b"\n]" } else { b"[]" }).map(|()| self.out)
    }
}
