//! Quoted strings, in the two dialects that files have.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};

/// Displays bytes as a string of the new dialect, with no raw control character.
pub(crate) struct Quoted<'a>(pub(crate) &'a [u8]);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let octal =
            |f: &mut fmt::Formatter<'_>, bytes: &[u8]| bytes.iter().try_for_each(|byte| write!(f, "\\{byte:03o}"));
        f.write_char('"')?;
        for chunk in self.0.utf8_chunks() {
            for character in chunk.valid().chars() {
                match character {
                    '"' | '\\' | '\t' | '\n' | '\r' => character.escape_default().fmt(f)?,
                    _ if character.is_control() => octal(f, character.encode_utf8(&mut [0; 4]).as_bytes())?,
                    _ => f.write_char(character)?,
                }
            }
            octal(f, chunk.invalid())?;
        }
        f.write_char('"')
    }
}

/// Which bytes of a string are written as escapes, beside the quotation mark and the backslash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Escapes {
    /// The control characters of ASCII.
    Controls,
    /// All but the printable characters of ASCII.
    NonAscii,
}

impl Escapes {
    /// Appends `bytes` in quotation marks, as djvused spells them.
    pub fn quote(self, bytes: &[u8], out: &mut Vec<u8>) {
        out.push(b'"');
        for &byte in bytes {
            match byte {
                b'"' | b'\\' | b'\t' | b'\n' | b'\r' => out.extend(byte.escape_ascii()),
                0x08 => out.extend(b"\\b"),
                0x0C => out.extend(b"\\f"),
                b' '..=b'~' => out.push(byte),
                0x80.. if self == Self::Controls => out.push(byte),
                _ => out.extend([b'\\', b'0' + (byte >> 6), b'0' + (byte >> 3 & 7), b'0' + (byte & 7)]),
            }
        }
        out.push(b'"');
    }
}

/// How many of the bytes after an opening quotation mark come before the closing one.
pub(crate) fn string_length(text: &[u8], quote: u8) -> Option<usize> {
    let mut length = 0;
    loop {
        match *text.get(length)? {
            b'\\' => length += 2,
            byte if byte == quote => return Some(length),
            _ => length += 1,
        }
    }
}

/// How backslashes in strings are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// As in C.
    New,
    /// Only `\"` is an escape.
    Old,
    /// As djvused reads its scripts: as in C, and a backslash before any other byte is dropped.
    Typed,
}

impl Dialect {
    /// One string that the new dialect forbids makes the whole chunk old.
    pub(crate) fn of(text: &[u8]) -> Self {
        let (mut bytes, mut in_string) = (text.iter().copied(), false);
        while let Some(byte) = bytes.next() {
            let allowed = match byte {
                b'"' => {
                    in_string = !in_string;
                    true
                }
                b'|' if !in_string => {
                    bytes.find(|&next| next == b'|');
                    true
                }
                b'\\' if in_string => {
                    bytes.next().is_none_or(|next| matches!(next, b'0'..=b'7') || escape(next).is_some())
                }
                _ => !(in_string && byte.is_ascii_control()),
            };
            if !allowed {
                return Self::Old;
            }
        }
        Self::New
    }

    pub(crate) fn unescape(self, raw: &[u8]) -> Cow<'_, [u8]> {
        if !raw.contains(&b'\\') {
            return raw.into();
        }
        let (mut bytes, mut out) = (raw.iter().copied().peekable(), Vec::new());
        while let Some(byte) = bytes.next() {
            match (bytes.next_if(|_| byte == b'\\'), self) {
                (None, _) => out.push(byte),
                (Some(b'"'), _) => out.push(b'"'),
                (Some(first @ b'0'..=b'7'), Self::New | Self::Typed) => {
                    let more = (0..2).map_while(|_| bytes.next_if(|digit| matches!(digit, b'0'..=b'7')));
                    out.push(more.fold(first - b'0', |value, digit| value << 3 | (digit - b'0')));
                }
                (Some(letter), Self::New | Self::Typed) if let Some(value) = escape(letter) => out.push(value),
                (Some(other), Self::Typed) => out.push(other),
                (Some(other), _) => out.extend([b'\\', other]),
            }
        }
        out.into()
    }
}

fn escape(letter: u8) -> Option<u8> {
    b"abtnvfr\"\\".iter().position(|&known| known == letter).map(|index| b"\x07\x08\t\n\x0b\x0c\r\"\\"[index])
}
