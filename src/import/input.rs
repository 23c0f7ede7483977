//! A text file as people save it, brought to UTF-8 with line feeds.

use std::fmt::Display;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Error, Result};

pub(super) struct Input {
    text: String,
}

impl Input {
    pub(super) fn decode(bytes: &[u8]) -> Result<Self> {
        let (text, failed_as) = match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [_, 0, 0, 0, ..] => decode_utf32(bytes, u32::from_le_bytes),
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, _, ..] => decode_utf32(bytes, u32::from_be_bytes),
            _ => decode_as(encoding_of(bytes), bytes),
        };
        // Files that were joined have a byte-order mark at the start of later lines too.
        let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").replace("\n\u{feff}", "\n");
        let input =
            Self { text: without_wrapping(text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\x1a'])) };
        if let Some(offset) = input.text.find('\0') {
            return Err(input.error_at(offset, "this is not a text file: it holds a NUL byte"));
        }
        match failed_as {
            Some(name) => Err(input.error_at(input.text.len(), format!("the text is not {name}; save it as UTF-8"))),
            None => Ok(input),
        }
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    /// From the first character that is not white space.
    pub(super) fn content(&self) -> &str {
        self.text.trim_start()
    }

    /// The lines that are not blank, with their numbers.
    pub(super) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.text.lines().map(str::trim_end)).filter(|(_, line)| !line.is_empty())
    }

    /// A typed title may start with a bracket too.
    pub(super) fn is_json(&self) -> bool {
        let mut characters = self.text.chars().filter(|character| !character.is_whitespace());
        matches!((characters.next(), characters.next()), (Some('{'), _) | (Some('['), Some('{' | ']') | None))
    }

    /// Whether the first thing after any `#` comments is `(name`.
    pub(super) fn starts_with_form(&self, name: &str) -> bool {
        let words =
            self.lines().filter(|(_, line)| !line.starts_with('#')).flat_map(|(_, line)| line.split_whitespace());
        let start: String = words.take(3).collect();
        start.strip_prefix('(').is_some_and(|rest| rest.starts_with(name))
    }

    pub(super) fn error_at(&self, offset: usize, cause: impl Display) -> Error {
        let line_feeds = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        error_on_line(line_feeds + 1, cause)
    }

    pub(super) fn unknown_format(&self, expected: &str) -> Error {
        match self.lines().next() {
            Some((number, line)) => error_on_line(number, format!("expected {expected}, found {}", excerpt(line))),
            None => Error::invalid_input(format!("the file is empty; expected {expected}")),
        }
    }
}

/// The text of a file as the importers see it.
#[cfg(feature = "cli")]
pub fn decode_text(bytes: &[u8]) -> Result<String> {
    Ok(Input::decode(bytes)?.text)
}

/// Empties the Markdown fences and the `//` comments that pasted text may have around it.
fn without_wrapping(text: &str) -> String {
    let is_wrapping = |line: &&mut &str| line.trim().is_empty() || line.starts_with("```") || line.starts_with("// ");
    let mut lines: Vec<&str> = text.split('\n').collect();
    lines.iter_mut().take_while(is_wrapping).for_each(|line| *line = "");
    lines.iter_mut().rev().take_while(is_wrapping).for_each(|line| *line = "");
    lines.join("\n")
}

pub(super) fn error_on_line(number: usize, cause: impl Display) -> Error {
    Error::invalid_input(format!("line {number}: {cause}"))
}

/// The start of `text` in quotation marks, for a message.
pub(super) fn excerpt(text: &str) -> String {
    let text = text.trim();
    let start = &text[..text.floor_char_boundary(40)];
    format!("{start:?}{}", if start.len() < text.len() { "..." } else { "" })
}

fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return encoding;
    }
    // Every format here has ASCII digits, spaces or line ends, whose other byte in UTF-16 is 0.
    let pairs = &bytes.as_chunks().0[..(bytes.len() / 2).min(512)];
    let little = pairs.iter().filter(|pair| matches!(pair, [1..=255, 0])).count();
    let big = pairs.iter().filter(|pair| matches!(pair, [0, 1..=255])).count();
    if little.max(big) > pairs.len() / 16 + 1 {
        return if little > big { UTF_16LE } else { UTF_16BE };
    }
    // Editors save as UTF-8 without mending the declaration, and other text is hardly ever valid UTF-8.
    if str::from_utf8(bytes).is_ok() { UTF_8 } else { declared_encoding(bytes).unwrap_or(UTF_8) }
}

/// What an XML declaration or an HTML `meta` element says.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]).to_ascii_lowercase();
    let markup = head.trim_start().strip_prefix('<')?;
    let (_, value) = markup.split_once("encoding=").or_else(|| markup.split_once("charset="))?;
    let label = value.trim_start_matches(['"', '\'']).split(['"', '\'', ' ', '>', ';']).next()?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

/// The text up to the first fault, and the encoding's name if there is one.
type Decoded = (String, Option<&'static str>);

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> Decoded {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or(bytes.len()));
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    (text, (result != DecoderResult::InputEmpty).then(|| encoding.name()))
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Decoded {
    let text: String = bytes.as_chunks().0.iter().map_while(|&bytes| char::from_u32(unit(bytes))).collect();
    let is_whole = text.chars().count() * 4 == bytes.len();
    (text, (!is_whole).then_some("UTF-32"))
}
