//! Text to s-expressions.

use super::{Dialect, Node, Value, string_length};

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
#[derive(Clone)]
pub(crate) struct Reader<'a> {
    text: &'a [u8],
    position: usize,
    dialect: Dialect,
    max_depth: usize,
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

    /// Starts at this offset of the text.
    #[cfg(feature = "import")]
    pub(crate) fn starting_at(self, position: usize) -> Self {
        Self { position, ..self }
    }

    /// The offset after what was read last.
    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// What is left of the current line, which is skipped.
    fn rest_of_line(&mut self) -> &'a [u8] {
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
        let inside = &self.text[self.position + 1..];
        let length = match delimiter {
            b'"' => string_length(inside, delimiter),
            _ => inside.iter().position(|&byte| byte == delimiter),
        };
        self.position = length.map_or(self.text.len(), |length| self.position + length + 2);
        length.map(|length| &inside[..length]).ok_or(Cause::OpenString)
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

#[cfg(feature = "import")]
impl<'a> Reader<'a> {
    /// The expressions of a file that a person may have typed: between them, `#` starts a comment.
    pub(crate) fn without_comments(mut self) -> impl Iterator<Item = Result<Node<'a>, Fault>> {
        std::iter::from_fn(move || {
            loop {
                match self.next()? {
                    Ok(node) if node.symbol().is_some_and(|word| word.starts_with('#')) => self.rest_of_line(),
                    other => return Some(other),
                };
            }
        })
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
