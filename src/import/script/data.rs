//! What the `set-` commands take, read with every byte of its strings kept.

use std::fmt::Display;

use super::words::Words;
use crate::error::{Error, Result};
use crate::format::sexpr::{Dialect, Node, Reader, StoredAnnotations, is_bare};
use crate::format::text::{StoredText, StoredZone, ZoneKind};
use crate::import::input::{error_on_line, excerpt};
use crate::limits::Limits;

/// The data of a `set-` command: the lines that follow it, or the name of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Data {
    file: Option<Vec<u8>>,
    bytes: Vec<u8>,
    first_line: usize,
    /// Where it starts in its script.
    pub(crate) offset: usize,
}

impl Data {
    /// The content of a [`file`](Self::file). Errors name lines of that file.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self::inline(super::without_mark(bytes).into(), 1)
    }

    pub(super) fn inline(bytes: Vec<u8>, first_line: usize) -> Self {
        Self { file: None, bytes, first_line, offset: 0 }
    }

    pub(super) fn named(file: Option<Vec<u8>>) -> Self {
        Self { file, ..Self::inline(Vec::new(), 1) }
    }

    /// The file that the command names. The caller reads it, if it may; until then the data is empty.
    pub fn file(&self) -> Option<&[u8]> {
        self.file.as_deref()
    }

    /// As it was typed, which is what `set-xmp` takes.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// What `set-ant` takes. Like djvused, it does not ask whether they make sense.
    pub fn annotations(&self) -> StoredAnnotations {
        StoredAnnotations::from_typed(&self.bytes)
    }

    /// What `set-meta` takes: keys, each with its value, in order. A value may be empty.
    pub fn metadata(&self) -> Result<Vec<(String, Vec<u8>)>> {
        let mut entries = Vec::new();
        for (number, mut line) in (self.first_line..).zip(self.bytes.split(|&byte| byte == b'\n')) {
            while !line.is_empty() {
                let Words { words, length, fault, .. } = Words::of_command(line);
                line = &line[length..];
                fault.map_or(Ok(()), |fault| Err(error_on_line(number, fault)))?;
                for pair in words.chunks(2) {
                    let key = String::from_utf8_lossy(&pair[0]).into_owned();
                    if key.is_empty() || !key.bytes().all(is_bare) {
                        let cause = format!("expected a key in ASCII, such as Title, found {}", excerpt(&key));
                        return Err(error_on_line(number, cause));
                    }
                    entries.push((key, pair.get(1).cloned().unwrap_or_default()));
                }
            }
        }
        Ok(entries)
    }

    /// What `set-txt` takes: one `(page ...)`, or nothing.
    pub fn text(&self) -> Result<StoredText> {
        let mut bytes = Vec::new();
        let root = self.only_node()?.map(|node| self.zone(&node, None, &mut bytes)).transpose()?;
        Ok(StoredText { bytes, root })
    }

    fn zone(&self, node: &Node<'_>, parent: Option<ZoneKind>, text: &mut Vec<u8>) -> Result<StoredZone> {
        let (kind, [x0, y0, x1, y1], content) = self.zone_parts(node)?;
        match parent {
            None if kind != ZoneKind::Page => return Err(self.expected(node, "(page ...)")),
            Some(parent) if parent >= kind => {
                return Err(self.error_at(node.offset, format!("a {} cannot hold a {}", parent.name(), kind.name())));
            }
            _ => {}
        }
        let (start, mut children) = (text.len(), Vec::new());
        if let [only] = content
            && let Some(bytes) = only.bytes()
        {
            text.extend(bytes.iter().filter(|&&byte| byte != 0));
        } else {
            children = content.iter().map(|child| self.zone(child, Some(kind), text)).collect::<Result<_>>()?;
        }
        let separator = kind.separator().map(|separator| separator as u8);
        text.extend(separator.filter(|&separator| text[start..].last().is_some_and(|&last| last != separator)));
        let edges = [x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1)];
        Ok(StoredZone { kind, edges, range: start..text.len(), children })
    }

    /// The kind, the four numbers and the rest of `(word 1 2 3 4 ...)`.
    fn zone_parts<'n, 'a>(&self, node: &'n Node<'a>) -> Result<(ZoneKind, [i32; 4], &'n [Node<'a>])> {
        let parts = node.form().and_then(|(name, arguments)| {
            let kind = ZoneKind::ALL.into_iter().find(|kind| kind.name() == name)?;
            let ([x0, y0, x1, y1], content) = arguments.split_first_chunk()?;
            Some((kind, [x0.decimal()?, y0.decimal()?, x1.decimal()?, y1.decimal()?], content))
        });
        parts.ok_or_else(|| self.expected(node, "a zone such as (word LEFT BOTTOM RIGHT TOP \"text\")"))
    }

    /// What `set-outline` takes, as the data of a `NAVM` chunk. It is empty if there is no bookmark.
    pub fn outline(&self) -> Result<Vec<u8>> {
        let node = self.only_node()?.ok_or_else(|| self.error_at(0, "expected (bookmarks ...), found nothing"))?;
        let Some(("bookmarks", entries)) = node.form() else { return Err(self.expected(&node, "(bookmarks ...)")) };
        let (mut records, mut count, mut waiting) = (Vec::new(), 0_u16, Vec::from_iter(entries.iter().rev()));
        while let Some(entry) = waiting.pop() {
            let (title, target, children) = self.bookmark_parts(entry)?;
            let [title, target] = [title, target].map(|string| string.bytes().unwrap_or_default());
            count = count.checked_add(1).filter(|_| title.len() >> 16 == 0 && target.len() >> 24 == 0).ok_or_else(
                || self.error_at(entry.offset, "DjVu stores at most 65,535 bookmarks, with titles under 64 KiB"),
            )?;
            crate::format::outline::push_record(&mut records, children.len(), title, target);
            waiting.extend(children.iter().rev());
        }
        Ok(if count == 0 { records } else { [&count.to_be_bytes(), &records[..]].concat() })
    }

    /// The two strings and the children of `("Title" "#12" ...)`.
    fn bookmark_parts<'n, 'a>(&self, entry: &'n Node<'a>) -> Result<(&'n Node<'a>, &'n Node<'a>, &'n [Node<'a>])> {
        match entry.list() {
            Some([title, target, children @ ..]) if title.bytes().and(target.bytes()).is_some() => {
                Ok((title, target, children))
            }
            _ => Err(self.expected(entry, "a bookmark such as (\"Title\" \"#12\")")),
        }
    }

    fn only_node(&self) -> Result<Option<Node<'_>>> {
        let reader = Reader::new(&self.bytes, Dialect::Typed, Limits::new().outline_depth + 1);
        let mut nodes = reader.without_comments().map(|node| node.map_err(|it| self.error_at(it.offset, it.cause)));
        let first = nodes.next().transpose()?;
        nodes.next().transpose()?.map_or(Ok(first), |second| Err(self.expected(&second, "the end of the data")))
    }

    fn expected(&self, node: &Node<'_>, what: &str) -> Error {
        let found = self.bytes[node.offset..].split(|&byte| byte == b'\n').next().unwrap_or_default();
        self.error_at(node.offset, format!("expected {what}, found {}", excerpt(&String::from_utf8_lossy(found))))
    }

    fn error_at(&self, offset: usize, cause: impl Display) -> Error {
        error_on_line(self.first_line + self.bytes[..offset].iter().filter(|&&byte| byte == b'\n').count(), cause)
    }
}
