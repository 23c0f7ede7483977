//! Page labels.

use std::io::Write;

use pdf_writer::{Name, Ref, TextStr};

use super::file::File;
use super::strings::one_line;
use crate::document::Document;
use crate::error::Result;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Label {
    Number(usize),
    Text(String),
}

/// A page without a label shows its number in the document. `None` if all pages just count from 1.
pub(super) fn write(file: &mut File<impl Write>, document: &Document, indices: &[usize]) -> Result<Option<Ref>> {
    let label = |&index: &usize| match document.page_label(index) {
        None => Label::Number(index + 1),
        Some(text) => match text.parse::<u16>() {
            Ok(number @ 1..) if number.to_string() == text => Label::Number(number.into()),
            _ => Label::Text(one_line(&text)),
        },
    };
    let labels: Vec<_> = indices.iter().map(label).collect();
    let runs: Vec<_> = labels.chunk_by(|a, b| matches!(a, Label::Number(a) if *b == Label::Number(a + 1))).collect();
    if let [[Label::Number(1), ..]] = runs[..] {
        return Ok(None);
    }
    let tree = file.add(|object| {
        let mut tree = object.dict();
        let (mut entries, mut start) = (tree.insert(Name(b"Nums")).array(), 0);
        for run in runs {
            let mut style = entries.item(start as i32).push().dict();
            match &run[0] {
                Label::Number(number) => style.pair(Name(b"S"), Name(b"D")).pair(Name(b"St"), *number as i32),
                Label::Text(text) => style.pair(Name(b"P"), TextStr(text)),
            };
            start += run.len();
        }
    });
    tree.map(Some)
}
