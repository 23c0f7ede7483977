//! `HIDDENTEXT`, in which every level from the column down to the finest zone has an element.

use std::io::{self, Write};

use djvukit::chunks::{StoredText, StoredZone};

/// In the order of `ZoneKind`.
const TAGS: [&str; 7] = ["HIDDENTEXT", "PAGECOLUMN", "REGION", "PARAGRAPH", "LINE", "WORD", "CHARACTER"];
const WORD: usize = 5;
const CHARACTER: usize = 6;

pub fn write(text: Option<&StoredText>, page_height: u32, out: &mut Vec<u8>) -> io::Result<()> {
    match text.map(|text| (text, &text.root)) {
        None => writeln!(out, "<HIDDENTEXT/>"),
        Some((text, Some(root))) if !root.children.is_empty() => {
            Printer { text, last_row: i64::from(page_height) - 1, out }.zone(root)
        }
        Some(_) => Ok(()),
    }
}

struct Printer<'a> {
    text: &'a StoredText,
    last_row: i64,
    out: &'a mut Vec<u8>,
}

impl Printer<'_> {
    fn zone(&mut self, zone: &StoredZone) -> io::Result<()> {
        let level = zone.kind as usize;
        if zone.children.is_empty() {
            let [left, bottom, right, top] = zone.edges.map(i64::from);
            self.open(
                level,
                &format!(r#" coords="{left},{},{right},{}""#, self.last_row - bottom, self.last_row - top),
            )?;
            super::escape(trimmed(&self.text.bytes[zone.range.clone()]), self.out);
            return self.close(level);
        }
        self.open(level, "")?;
        // The levels that the zones skip are made up, and shared by neighbours.
        let mut deepest = level;
        for child in &zone.children {
            let parent = (child.kind as usize).saturating_sub(1).max(level);
            (parent + 1..=deepest).rev().try_for_each(|level| self.close(level))?;
            (deepest + 1..=parent).try_for_each(|level| self.open(level, ""))?;
            deepest = parent;
            self.zone(child)?;
        }
        (level..=deepest).rev().try_for_each(|level| self.close(level))
    }

    fn open(&mut self, level: usize, attributes: &str) -> io::Result<()> {
        let (indent, end) = (if level == CHARACTER { 0 } else { 2 * level + 4 }, if level < WORD { "\n" } else { "" });
        write!(self.out, "{:indent$}<{}{attributes}>{end}", "", TAGS[level])
    }

    fn close(&mut self, level: usize) -> io::Result<()> {
        let (indent, end) = (if level < WORD { 2 * level + 4 } else { 0 }, if level == CHARACTER { "" } else { "\n" });
        write!(self.out, "{:indent$}</{}>{end}", "", TAGS[level])
    }
}

/// Without the breaking white space at its end, unless that is all.
fn trimmed(text: &[u8]) -> &[u8] {
    let text = text.split(|&byte| byte == 0).next().unwrap_or_default();
    let end = text.utf8_chunks().last().filter(|last| last.invalid().is_empty()).map_or("", |last| last.valid());
    let is_space = |letter: char| letter.is_whitespace() && !"\u{85}\u{A0}\u{2007}\u{202F}".contains(letter);
    let blank = end.len() - end.trim_end_matches(is_space).len();
    if blank == text.len() { text } else { &text[..text.len() - blank] }
}
