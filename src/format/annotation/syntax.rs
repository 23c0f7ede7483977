//! S-expressions: the syntax of annotations, and of djvused's text and outline files.

use std::borrow::Cow;
use std::fmt::{self, Write};

use crate::format::text::tolerance::{DEEPEST_TREE, decode_prose};
use crate::limits::Budget;
use crate::source::name_text;

/// One element, and the offset of its first byte.
#[derive(Clone, Debug)]
pub(crate) struct Node<'a> {
    pub(crate) offset: usize,
    pub(crate) value: Value<'a>,
}

#[derive(Clone, Debug)]
pub(crate) enum Value<'a> {
    /// A symbol or a number, as written.
    Bare(&'a str),
    /// A symbol between vertical bars.
    Barred(&'a str),
    String(Cow<'a, [u8]>),
    List(Vec<Node<'a>>),
}

impl<'a> Node<'a> {
    pub(crate) fn symbol(&self) -> Option<&'a str> {
        match self.value {
            Value::Bare(name) | Value::Barred(name) => Some(name),
            _ => None,
        }
    }

    pub(crate) fn bytes(&self) -> Option<&[u8]> {
        let Value::String(bytes) = &self.value else { return None };
        Some(bytes)
    }

    pub(crate) fn string(&self) -> Option<String> {
        self.bytes().map(|bytes| decode_prose(bytes).into_owned())
    }

    /// A string that is a link's target, spelt as the ids of pages are.
    pub(crate) fn address(&self) -> Option<String> {
        self.bytes().map(|bytes| name_text(bytes).into_owned())
    }

    /// A number of djvused's text syntax, where `010` is 10.
    #[cfg(feature = "encode")]
    pub(crate) fn decimal(&self) -> Option<i32> {
        self.symbol()?.parse().ok().or_else(|| self.integer())
    }

    /// Numbers are C literals, so `010` is 8. A fraction is rounded.
    pub(crate) fn integer(&self) -> Option<i32> {
        let Value::Bare(token) = self.value else { return None };
        let digits = token.strip_prefix(['+', '-']).unwrap_or(token);
        let magnitude = match (digits.as_bytes(), digits.split_once('.')) {
            ([b'0', b'x' | b'X', b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F', ..], _) => {
                i32::from_str_radix(&digits[2..], 16).ok()?
            }
            ([b'0'..=b'9', ..], Some((whole, fraction))) if fraction.bytes().all(|digit| digit.is_ascii_digit()) => {
                whole.parse::<i32>().ok()?.checked_add((fraction >= "5").into())?
            }
            ([b'0', ..], _) => i32::from_str_radix(digits, 8).or_else(|_| digits.parse()).ok()?,
            ([b'1'..=b'9', ..], _) => digits.parse().ok()?,
            _ => return None,
        };
        Some(if token.starts_with('-') { -magnitude } else { magnitude })
    }

    pub(crate) fn list(&self) -> Option<&[Node<'a>]> {
        let Value::List(items) = &self.value else { return None };
        Some(items)
    }

    /// The name and the arguments of `(name arguments...)`.
    pub(crate) fn form(&self) -> Option<(&'a str, &[Node<'a>])> {
        let (head, arguments) = self.list()?.split_first()?;
        Some((head.symbol()?, arguments))
    }
}

/// On one line, with strings in the new dialect.
impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Value::Bare(token) => f.write_str(token),
            Value::Barred(name) => write!(f, "|{name}|"),
            Value::String(bytes) => Quoted(bytes).fmt(f),
            Value::List(items) => {
                f.write_char('(')?;
                for (index, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", if index > 0 { " " } else { "" })?;
                }
                f.write_char(')')
            }
        }
    }
}

/// Displays bytes as a string of the new dialect, with no raw control character.
pub(crate) struct Quoted<'a>(pub(crate) &'a [u8]);

impl fmt::Display for Quoted<'_> {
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

/// How backslashes in strings are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// As in C.
    New,
    /// Only `\"` is an escape.
    Old,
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

    fn unescape(self, raw: &[u8]) -> Cow<'_, [u8]> {
        if !raw.contains(&b'\\') {
            return raw.into();
        }
        let (mut bytes, mut out) = (raw.iter().copied().peekable(), Vec::new());
        while let Some(byte) = bytes.next() {
            match (bytes.next_if(|_| byte == b'\\'), self) {
                (None, _) => out.push(byte),
                (Some(b'"'), _) => out.push(b'"'),
                (Some(first @ b'0'..=b'7'), Self::New) => {
                    let more = (0..2).map_while(|_| bytes.next_if(|digit| matches!(digit, b'0'..=b'7')));
                    out.push(more.fold(first - b'0', |value, digit| value << 3 | (digit - b'0')));
                }
                (Some(letter), Self::New) if let Some(value) = escape(letter) => out.push(value),
                (Some(other), _) => out.extend([b'\\', other]),
            }
        }
        out.into()
    }
}

fn escape(letter: u8) -> Option<u8> {
    b"abtnvfr\"\\".iter().position(|&known| known == letter).map(|index| b"\x07\x08\t\n\x0b\x0c\r\"\\"[index])
}

/// Why an expression was dropped, and where.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fault {
    pub(crate) offset: usize,
    pub(crate) cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Cause {
    #[error("a closing parenthesis has no opening one")]
    StrayParenthesis,
    #[error("a parenthesis is never closed")]
    OpenList,
    #[error("a quotation mark or a vertical bar is never closed")]
    OpenString,
    #[error("a character outside quotation marks is not printable ASCII")]
    BadByte,
    #[error("lists nest more than {0} deep")]
    TooDeep(usize),
}

/// Yields the top-level expressions. After a fault it goes on with the next one.
pub(crate) struct Reader<'a> {
    text: &'a [u8],
    position: usize,
    dialect: Dialect,
    max_depth: usize,
}

/// Reads an ANTa payload, or an ANTz one after BZZ.
pub(crate) fn chunk_reader<'a>(data: &'a [u8], budget: &mut Budget) -> crate::Result<Reader<'a>> {
    /// The most memory that one byte of a chunk can come to need.
    const BYTES_PER_BYTE: u64 = 64;
    let text = data.split(|&byte| byte == 0).next().unwrap_or_default();
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    budget.charge_bytes(text.len() as u64 * BYTES_PER_BYTE)?;
    Ok(Reader::new(text, Dialect::of(text), budget.limits.annotation_depth.min(DEEPEST_TREE)))
}

enum Token<'a> {
    Open,
    Close,
    Atom(Value<'a>),
}

impl<'a> Reader<'a> {
    pub(crate) fn new(text: &'a [u8], dialect: Dialect, max_depth: usize) -> Self {
        Self { text, position: 0, dialect, max_depth }
    }

    /// What is left of the current line, which is skipped.
    pub(crate) fn rest_of_line(&mut self) -> &'a [u8] {
        self.take_while(|byte| !matches!(byte, b'\n' | b'\r'))
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.text[self.position..];
        let length = rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    fn token(&mut self) -> Option<(usize, Result<Token<'a>, Cause>)> {
        self.take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r'));
        let offset = self.position;
        let token = match *self.text.get(offset)? {
            byte @ (b'(' | b')') => {
                self.position += 1;
                Ok(if byte == b'(' { Token::Open } else { Token::Close })
            }
            b'"' => self.delimited(b'"').map(|raw| Token::Atom(Value::String(self.dialect.unescape(raw)))),
            b'|' => self.delimited(b'|').and_then(|name| {
                let name = str::from_utf8(name).ok().filter(|name| !name.contains(char::is_control));
                name.map(|name| Token::Atom(Value::Barred(name))).ok_or(Cause::BadByte)
            }),
            byte if is_bare(byte) => {
                let token = self.take_while(is_bare);
                str::from_utf8(token).map(|token| Token::Atom(Value::Bare(token))).map_err(|_| Cause::BadByte)
            }
            _ => {
                self.rest_of_line();
                Err(Cause::BadByte)
            }
        };
        Some((offset, token))
    }

    fn delimited(&mut self, delimiter: u8) -> Result<&'a [u8], Cause> {
        let start = self.position + 1;
        let mut end = start;
        while let Some(&byte) = self.text.get(end) {
            if byte == delimiter {
                self.position = end + 1;
                return Ok(&self.text[start..end]);
            }
            end += if byte == b'\\' && delimiter == b'"' { 2 } else { 1 };
        }
        self.position = self.text.len();
        Err(Cause::OpenString)
    }

    /// Skips to the end of the expression that has `depth` lists open.
    fn skip_lists(&mut self, mut depth: usize) {
        while depth > 0 {
            match self.token() {
                Some((_, Ok(Token::Open))) => depth += 1,
                Some((_, Ok(Token::Close))) => depth -= 1,
                Some((_, Ok(Token::Atom(_)))) => {}
                Some((_, Err(_))) | None => break,
            }
        }
    }
}

/// Whether a byte may be part of a symbol or a number.
pub(crate) fn is_bare(byte: u8) -> bool {
    byte.is_ascii_graphic() && !matches!(byte, b'(' | b')' | b'"' | b'|')
}

impl<'a> Iterator for Reader<'a> {
    type Item = Result<Node<'a>, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut open: Vec<(usize, Vec<Node<'a>>)> = Vec::new();
        while let Some((offset, token)) = self.token() {
            let fault = |cause| Some(Err(Fault { offset, cause }));
            let node = match token {
                Err(cause) => return fault(cause),
                Ok(Token::Atom(value)) => Node { offset, value },
                Ok(Token::Open) if open.len() == self.max_depth => {
                    self.skip_lists(open.len() + 1);
                    return fault(Cause::TooDeep(self.max_depth));
                }
                Ok(Token::Open) => {
                    open.push((offset, Vec::new()));
                    continue;
                }
                Ok(Token::Close) => match open.pop() {
                    Some((offset, items)) => Node { offset, value: Value::List(items) },
                    None => return fault(Cause::StrayParenthesis),
                },
            };
            match open.last_mut() {
                Some((_, items)) => items.push(node),
                None => return Some(Ok(node)),
            }
        }
        open.last().map(|&(offset, _)| Err(Fault { offset, cause: Cause::OpenList }))
    }
}
