//! `HIDDENTEXT`, with the stored bytes.

use std::io::{self, Write};

use djvukit::chunks::StoredText;

pub fn write(text: Option<&StoredText>, page_height: u32, out: &mut Vec<u8>) -> io::Result<()> {
    let Some(text) = text else { return writeln!(out, "<HIDDENTEXT/>") };
    let content = |bytes: &[u8], out: &mut dyn Write| {
        let mut escaped = Vec::new();
        super::escape(trimmed(bytes), &mut escaped);
        out.write_all(&escaped)
    };
    text.write_xml(page_height, content, out)
}

/// Without the breaking white space at its end, unless that is all.
fn trimmed(text: &[u8]) -> &[u8] {
    let text = text.split(|&byte| byte == 0).next().unwrap_or_default();
    let end = text.utf8_chunks().last().filter(|last| last.invalid().is_empty()).map_or("", |last| last.valid());
    let is_space = |letter: char| letter.is_whitespace() && !"\u{85}\u{A0}\u{2007}\u{202F}".contains(letter);
    let blank = end.len() - end.trim_end_matches(is_space).len();
    if blank == text.len() { text } else { &text[..text.len() - blank] }
}
