//! What the PDF says about itself: page labels, the information dictionary and XMP.

use std::collections::BTreeMap;
use std::io::Write;

use pdf_writer::{Name, Ref, TextStr};

use super::file::File;
use crate::document::Document;
use crate::error::Result;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Label {
    Number(usize),
    Text(String),
}

/// A page without a label shows its number in the document. `None` if all pages just count from 1.
pub(super) fn write_labels(file: &mut File<impl Write>, document: &Document, indices: &[usize]) -> Result<Option<Ref>> {
    let label = |&index: &usize| match document.page_label(index) {
        None => Label::Number(index + 1),
        Some(text) => match text.parse::<u16>() {
            Ok(number @ 1..) if number.to_string() == text => Label::Number(number.into()),
            _ => Label::Text(text),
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

/// It holds no time of its own, so that every run gives the same bytes.
pub(super) fn write_info(file: &mut File<impl Write>, metadata: &BTreeMap<String, String>) -> Result<Ref> {
    let mut entries = BTreeMap::from([("Producer".to_string(), "djvukit".to_string())]);
    entries.extend(metadata.iter().filter(|(key, _)| !key.is_empty()).map(|(key, value)| info_entry(key, value)));
    file.add(|object| {
        object.dict().pairs(entries.iter().map(|(key, value)| (Name(key.as_bytes()), TextStr(value))));
    })
}

/// Keys that PDF knows get its spelling. One whose value PDF would misread is renamed.
fn info_entry(key: &str, value: &str) -> (String, String) {
    const LONGEST_NAME: usize = 127;
    let among = |names: &[&'static str]| names.iter().copied().find(|name| name.eq_ignore_ascii_case(key));
    if let Some(name) = among(&["Title", "Author", "Subject", "Keywords", "Creator", "Producer"]) {
        return (name.into(), value.into());
    }
    if let Some((name, date)) = among(&["CreationDate", "ModDate"]).zip(date(value)) {
        return (name.into(), date);
    }
    let name = match among(&["CreationDate", "ModDate", "Trapped"]) {
        Some(name) => format!("DjVu{name}"),
        None => key[..key.floor_char_boundary(LONGEST_NAME)].replace('\0', "_"),
    };
    (name, value.into())
}

/// DjVu's dates are those of RFC 3339, though converters from PDF often leave them as they were.
fn date(text: &str) -> Option<String> {
    let text = text.trim();
    if text.starts_with("D:") {
        return Some(text.into());
    }
    let (day, time) = text.split_once(['T', ' ']).unwrap_or((text, ""));
    let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let digits = day.replace('-', "") + &time.split('.').next()?.trim().replace(':', "");
    let starts_with_year = day.split('-').next()?.len() == 4;
    let is_valid = starts_with_year
        && digits.len() % 2 == 0
        && digits.len() <= 14
        && digits.bytes().all(|byte| byte.is_ascii_digit());
    let zone = zone.split_once(':').map_or(zone.into(), |(hours, minutes)| format!("{hours}'{minutes}'"));
    is_valid.then(|| format!("D:{digits}{zone}"))
}

/// DjVu holds the bare RDF, and PDF wants it wrapped.
pub(super) fn write_xmp(file: &mut File<impl Write>, xmp: &str) -> Result<Ref> {
    let is_bare = xmp.trim_start().starts_with("<rdf:RDF");
    let xmp = if is_bare { &format!(r#"<x:xmpmeta xmlns:x="adobe:ns:meta/">{xmp}</x:xmpmeta>"#) } else { xmp };
    file.add_stream(xmp.as_bytes(), |stream| {
        stream.pair(Name(b"Type"), Name(b"Metadata")).pair(Name(b"Subtype"), Name(b"XML"));
    })
}

#[cfg(test)]
mod tests {
    use super::info_entry;

    #[test]
    fn keys_and_dates_take_pdfs_form() {
        for (key, value, expected) in [
            ("title", "Ab", ("Title", "Ab")),
            ("year", "1999", ("year", "1999")),
            ("ModDate", "2009-05-01 10:20:30.5-02:00", ("ModDate", "D:20090501102030-02'00'")),
            ("creationdate", "2009-05-01T10:20:30Z", ("CreationDate", "D:20090501102030Z")),
            ("CreationDate", "D:2009", ("CreationDate", "D:2009")),
            ("CreationDate", "01-05-2009", ("DjVuCreationDate", "01-05-2009")),
            ("Trapped", "maybe", ("DjVuTrapped", "maybe")),
        ] {
            assert_eq!(info_entry(key, value), (expected.0.into(), expected.1.into()));
        }
    }
}
