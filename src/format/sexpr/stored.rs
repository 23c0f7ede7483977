//! Annotations as the text that they are stored as.

use super::strings::Escapes;
use super::{Dialect, Node, Reader};
use crate::limits::Limits;

/// The text of annotations, with its layout and with whatever we do not understand in it. Only the spelling of
/// strings is made uniform.
///
/// [`Page::annotations`](crate::Page::annotations) gives their meaning.
///
/// ```
/// let mut annotations = djvukit::drop_in::StoredAnnotations::from_typed(b"(metadata (Title \"\\303\\251\"))\n(zoom  page)");
/// assert_eq!(annotations.metadata(), [("Title".into(), "é".into())]);
/// annotations.remove("metadata");
/// assert_eq!(annotations.as_bytes(), b"(zoom  page)");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StoredAnnotations(Vec<u8>);

impl StoredAnnotations {
    /// From the data of chunks, each in either of the two dialects of strings.
    pub fn from_chunks(chunks: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        let respell = |data: &[u8]| respelt(data, Dialect::of(data), Escapes::Controls);
        Self(chunks.into_iter().flat_map(|data| respell(data.as_ref())).collect())
    }

    /// From text whose strings have C's escapes, and may hold any byte.
    pub fn from_typed(text: &[u8]) -> Self {
        Self(respelt(text, Dialect::Typed, Escapes::Controls))
    }

    /// The data for a chunk.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The text, with these bytes of its strings escaped.
    pub fn escaped(&self, escapes: Escapes) -> Vec<u8> {
        respelt(&self.0, Dialect::New, escapes)
    }

    /// The keys and values of all `(metadata ...)` forms, in order.
    pub fn metadata(&self) -> Vec<(String, Vec<u8>)> {
        let entry = |node: &Node<'_>| {
            let (key, values) = node.form()?;
            Some((key.into(), values.first()?.bytes()?.into()))
        };
        self.read("metadata", |entries| Vec::from_iter(entries.iter().filter_map(entry))).flatten().collect()
    }

    /// The string of the first `(xmp ...)` form.
    pub fn xmp(&self) -> Option<Vec<u8>> {
        self.read("xmp", |arguments| arguments.first()?.bytes().map(Vec::from)).flatten().next()
    }

    /// Removes each outermost form of this name, and the white space after it.
    pub fn remove(&mut self, name: &str) {
        let (mut reader, mut kept, mut rest) = (self.reader(), Vec::new(), 0);
        while let Some(node) = reader.next() {
            if let Some(node) = node.ok().filter(|node| node.form().is_some_and(|(head, _)| head == name)) {
                kept.extend(&self.0[rest..node.offset]);
                rest = self.0.len() - self.0[reader.position()..].trim_ascii_start().len();
            }
        }
        kept.extend(&self.0[rest..]);
        self.0 = kept;
    }

    fn read<T>(&self, name: &str, take: impl Fn(&[Node<'_>]) -> T) -> impl Iterator<Item = T> {
        let forms = self.reader().flatten();
        forms.filter_map(move |node| node.form().filter(|&(head, _)| head == name).map(|(_, rest)| take(rest)))
    }

    fn reader(&self) -> Reader<'_> {
        Reader::new(&self.0, Dialect::New, Limits::new().annotation_depth)
    }
}

fn respelt(mut text: &[u8], dialect: Dialect, escapes: Escapes) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    while let Some(open) = text.iter().position(|&byte| byte == b'"') {
        let Some(length) = super::string_length(&text[open + 1..], b'"') else { break };
        out.extend(&text[..open]);
        escapes.quote(&dialect.unescape(&text[open + 1..][..length]), &mut out);
        text = &text[open + length + 2..];
    }
    out.extend(text);
    out
}
