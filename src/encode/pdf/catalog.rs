//! What a PDF says of itself as a whole: labels, outline and metadata.

use std::collections::BTreeMap;

use hayro_interpret::hayro_syntax::Pdf;
use hayro_interpret::hayro_syntax::object::{DateTime, Dict, Name, Stream};

use super::destinations::Target;
use super::file::{PdfFile, catalog};
use super::objects::{Seen, decode, text, tree};
use crate::edit::roman;
use crate::error::{Error, Result};
use crate::format::outline::Bookmark;
use crate::format::xmp::{self, Xmp};
use crate::limits::{Budget, Limits};

/// Above it, letters and Roman numerals would be longer than a line, and digits are used.
const LARGEST_SPELLED: usize = 9999;
const LONGEST_PREFIX: usize = 256;

/// A label for each page, which is empty where it has none. Labels that only count the pages are left out.
pub(super) fn labels(pdf: &Pdf) -> Vec<String> {
    let ranges = tree(catalog(pdf).get("PageLabels"), "Nums").into_iter();
    let ranges: BTreeMap<usize, Dict<'_>> =
        ranges.filter_map(|(first, style)| Some((first.into_i32()?.try_into().ok()?, style.into_dict()?))).collect();
    let label = |index: usize| {
        let (first, style) = ranges.range(..=index).next_back()?;
        let value = (index - first).saturating_add(style.get("St").unwrap_or(1_usize).max(1));
        let letters = || char::from(b'a' + ((value - 1) % 26) as u8).to_string().repeat(value.div_ceil(26));
        let number = match style.get::<Name<'_>>("S").as_deref() {
            None => String::new(),
            Some(_) if value > LARGEST_SPELLED => value.to_string(),
            Some(b"r") => roman(value),
            Some(b"R") => roman(value).to_uppercase(),
            Some(b"a") => letters(),
            Some(b"A") => letters().to_uppercase(),
            Some(_) => value.to_string(),
        };
        Some(text(style, "P").unwrap_or_default().chars().take(LONGEST_PREFIX).collect::<String>() + &number)
    };
    let mut labels: Vec<String> = (0..pdf.pages().len()).map(|index| label(index).unwrap_or_default()).collect();
    if labels.iter().zip(1_usize..).all(|(label, number)| *label == number.to_string()) {
        labels.fill(String::new());
    }
    labels
}

/// The bookmarks in reading order, with their depths. `name` gives nothing for a page that is not in the
/// book. Its bookmarks are left out, unless one below them stays.
pub(super) fn bookmarks(
    file: &PdfFile,
    name: impl Fn(Target) -> Option<String>,
    limits: &Limits,
) -> Result<Vec<(usize, Bookmark)>> {
    let first = catalog(file.pdf()).get::<Dict<'_>>("Outlines").and_then(|root| root.get::<Dict<'_>>("First"));
    let (mut waiting, mut seen) = (Vec::from_iter(first.map(|item| (0, item))), Seen::default());
    let (mut found, mut budget) = (Vec::new(), Budget::for_content(limits));
    while let Some((depth, item)) = waiting.pop() {
        if depth >= limits.outline_depth.min(1024) {
            return Err(Error::limit("the depth of the outline", "outline_depth", limits.outline_depth));
        }
        if seen.is_new(&item) {
            waiting.extend(item.get("Next").map(|next| (depth, next)));
            waiting.extend(item.get("First").map(|child| (depth + 1, child)));
            let title = text(&item, "Title").unwrap_or_default().replace(['\r', '\n'], " ");
            let target = file.destinations.target(&item, None).map_or(Some(String::new()), &name);
            budget
                .charge_bytes((size_of::<Bookmark>() + title.len() + target.as_ref().map_or(0, String::len)) as u64)?;
            found.push((depth, title, target));
        }
    }
    let mut kept: Vec<(usize, Bookmark)> = Vec::new();
    for (depth, title, target) in found.into_iter().rev() {
        if target.is_some() || kept.last().is_some_and(|&(next, _)| next > depth) {
            kept.push((depth, Bookmark::new(title, target.unwrap_or_default())));
        }
    }
    kept.reverse();
    Ok(kept)
}

/// The information dictionary has the say, and XMP fills its gaps.
pub(super) fn metadata(pdf: &Pdf) -> BTreeMap<String, String> {
    let packet = catalog(pdf).get::<Stream<'_>>("Metadata").and_then(|stream| stream.decoded_data().ok());
    let xmp = packet.as_deref().and_then(|packet| str::from_utf8(packet).ok()).and_then(Xmp::parse);
    let from_xmp = xmp::MIRRORED.iter().filter_map(|&(key, field)| Some((key, xmp.as_ref()?.text(field)?)));
    let info = pdf.metadata();
    let texts = [
        ("Title", &info.title),
        ("Author", &info.author),
        ("Subject", &info.subject),
        ("Keywords", &info.keywords),
        ("Creator", &info.creator),
        ("Producer", &info.producer),
    ];
    let texts = texts.into_iter().filter_map(|(key, value)| Some((key, decode(value.as_ref()?))));
    let dates = [("CreationDate", info.creation_date), ("ModDate", info.modification_date)];
    let dates = dates.into_iter().filter_map(|(key, date)| Some((key, timestamp(date?))));
    let entries = from_xmp.chain(texts).chain(dates).filter(|(_, value)| !value.trim().is_empty());
    entries.map(|(key, value)| (key.to_owned(), value)).collect()
}

/// As RFC 3339 has it, which is DjVu's custom.
fn timestamp(date: DateTime) -> String {
    let DateTime { year, month, day, hour, minute, second, utc_offset_hour, utc_offset_minute } = date;
    let zone = format!("{utc_offset_hour:+03}:{utc_offset_minute:02}");
    format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{zone}")
}
