//! What the command's `--json` says of a document, and of the work done on it.

use std::fmt;
use std::io::{self, Write};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use crate::document::{ChunkInfo, Document, LayerInfo, Page};
use crate::error::{Result, Warning, tolerate};
use crate::snapshot::Difference;

/// The fields of a chunk that stay strings even if they look like numbers.
const TEXT_FIELDS: [&str; 4] = ["id", "label", "problem", "version"];

/// Facts in the JSON that the command prints. Pages count from 1 in it, and later versions may add fields.
pub struct FactsJson<'a>(Box<Writing<'a>>);

type Writing<'a> = dyn Fn(&mut dyn Write) -> serde_json::Result<()> + 'a;

impl<'a> FactsJson<'a> {
    /// As `djvukit info`: the document, and these pages of it. Damaged metadata is left out.
    pub fn info(document: &Document, pages: &[Page]) -> Result<Self> {
        let pages = pages.iter().map(|page| Ok((page.clone(), page.layers()?))).collect::<Result<Vec<_>>>()?;
        let head = json!({
            "kind": document.kind().name(),
            "page_count": document.page_count(),
            "metadata": tolerate(document.metadata())?.unwrap_or_default(),
        });
        Ok(Self::ending_in(head, "pages", pages, |_, (page, layers)| page_facts(page, layers)))
    }

    /// As `djvukit dump`: a tree of chunks.
    pub fn structure(tree: &'a ChunkInfo) -> Self {
        Self::of(ChunkTree::of(tree))
    }

    /// As `djvukit check`: the problems found in a number of pages.
    pub fn problems(pages_checked: usize, problems: &'a [Warning]) -> Self {
        let entry =
            |_, it: &Warning| json!({ "page": number(it.page()), "chunk": it.chunk(), "message": it.message() });
        Self::ending_in(json!({ "pages_checked": pages_checked }), "problems", problems, entry)
    }

    /// As `djvukit diff`.
    pub fn differences(differences: &'a [Difference]) -> Self {
        let entry = |it: &Difference| json!({ "page": number(it.page()), "subject": it.subject(), "before": it.before(), "after": it.after() });
        Self::of(List(move || differences.iter().map(entry)))
    }

    /// As `djvukit optimize`.
    pub fn optimized(report: &crate::optimize::Report) -> Self {
        let [components, masks, packed] = [report.components, report.masks, report.packed]
            .map(|saving| json!({ "before": saving.before, "after": saving.after }));
        Self::of(json!({ "components": components, "masks": masks, "packed": packed }))
    }

    /// As `djvukit encode`: the size of the document, and each page with the file that it came from.
    pub fn encoded(bytes: u64, pages: &'a [crate::encode::PageReport], files: &'a [std::path::PathBuf]) -> Self {
        let entry = |index: usize, page: &crate::encode::PageReport| {
            let crate::encode::LayerBytes { mask, foreground, background } = page.bytes;
            json!({
                "page": index + 1,
                "file": files.get(index).map(|file| file.to_string_lossy()),
                "mode": page.mode.name(),
                "width": page.size.width,
                "height": page.size.height,
                "dpi": page.dpi,
                "bytes": { "mask": mask, "foreground": foreground, "background": background },
                "warnings": page.warnings.iter().map(Warning::message).collect::<Vec<_>>(),
            })
        };
        Self::ending_in(json!({ "bytes": bytes }), "pages", pages, entry)
    }

    /// As `djvukit ocr`: the pages that were read, that had text, and that have no words; and those that failed.
    pub fn recognized(recognition: &crate::ocr::Recognition) -> Self {
        let read = Vec::from_iter(recognition.texts().keys().copied());
        let [read, kept, blank] =
            [&read, recognition.kept(), recognition.blank()].map(|pages| Vec::from_iter(pages.iter().map(|it| it + 1)));
        let failure = |it: &crate::error::Error| json!({ "page": number(it.page()), "message": it.message() });
        let failures = Vec::from_iter(recognition.failures().iter().map(failure));
        Self::of(json!({ "read": read, "kept": kept, "blank": blank, "failures": failures }))
    }

    /// What stands for the facts of a book that failed.
    pub(crate) fn failed(message: &str) -> Self {
        Self::of(json!({ "error": message }))
    }

    /// The same object, with the member `file` before its others.
    pub(crate) fn about(self, file: &'a std::path::Path) -> Self {
        Self(Box::new(move |out| {
            let mut object = Vec::new();
            (self.0)(&mut object)?;
            let head = format!("{{\n  \"file\": {},", json!(file.to_string_lossy()));
            out.write_all(&[head.as_bytes(), &object[1..]].concat()).map_err(serde_json::Error::io)
        }))
    }

    /// Writes it indented, an entry at a time. Give it a buffered writer.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        Ok((self.0)(&mut out)?)
    }

    fn of(value: impl Serialize + 'a) -> Self {
        Self(Box::new(move |out| serde_json::to_writer_pretty(out, &value)))
    }

    /// The members of `head`, and then a list whose entries are made as they are written.
    fn ending_in<T>(
        head: Value,
        name: &'static str,
        items: impl AsRef<[T]> + 'a,
        entry: impl Fn(usize, &T) -> Value + 'a,
    ) -> Self {
        Self(Box::new(move |out| {
            let mut serializer = serde_json::Serializer::pretty(out);
            let mut object = serializer.serialize_map(None)?;
            for (name, value) in head.as_object().into_iter().flatten() {
                object.serialize_entry(name, value)?;
            }
            let entries = || items.as_ref().iter().enumerate().map(|(index, item)| entry(index, item));
            object.serialize_entry(name, &List(entries))?;
            object.end()
        }))
    }
}

impl fmt::Debug for FactsJson<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FactsJson").finish_non_exhaustive()
    }
}

fn number(page: Option<usize>) -> Option<usize> {
    page.map(|index| index + 1)
}

fn page_facts(page: &Page, layers: &[LayerInfo]) -> Value {
    let layer = |info: &LayerInfo| {
        let (width, height) = info.size.map(|size| (size.width, size.height)).unzip();
        json!({ "layer": info.layer.name(), "chunk": info.chunk, "width": width, "height": height, "bytes": info.bytes })
    };
    json!({
        "page": page.index() + 1,
        "id": page.id(),
        "label": page.label(),
        "width": page.size().width,
        "height": page.size().height,
        "dpi": page.dpi(),
        "rotation": page.rotation().degrees(),
        "layers": layers.iter().map(layer).collect::<Vec<_>>(),
        "has_text": page.text().ok().map(|text| !text.is_empty()),
    })
}

/// A list whose entries exist one at a time.
struct List<F>(F);

impl<I: Iterator<Item: Serialize>, F: Fn() -> I> Serialize for List<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

#[derive(Serialize)]
struct ChunkTree<'a> {
    chunk: &'a str,
    offset: u64,
    length: u64,
    fields: Map<String, Value>,
    #[serde(serialize_with = "trees")]
    children: &'a [ChunkInfo],
}

impl<'a> ChunkTree<'a> {
    fn of(chunk: &'a ChunkInfo) -> Self {
        let field = |(name, text): &(&str, String)| {
            let number = text.parse().ok().filter(|_| !TEXT_FIELDS.contains(name));
            (name.to_string(), number.map_or_else(|| text.as_str().into(), Value::Number))
        };
        let ChunkInfo { id, offset, length, fields, children } = chunk;
        Self { chunk: id, offset: *offset, length: *length, fields: fields.iter().map(field).collect(), children }
    }
}

fn trees<S: Serializer>(chunks: &&[ChunkInfo], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(chunks.iter().map(ChunkTree::of))
}
