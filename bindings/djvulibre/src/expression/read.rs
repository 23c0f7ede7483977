//! Text to expressions.

use super::{DEEPEST, Expr, is_bare};

/// Bytes that can be looked at before they are taken.
pub trait Input {
    /// The next byte, which stays. `None` at the end.
    fn peek(&mut self) -> Option<u8>;
    /// Takes the byte that [`peek`](Self::peek) gave.
    fn advance(&mut self);
}

impl Input for &[u8] {
    fn peek(&mut self) -> Option<u8> {
        self.first().copied()
    }

    fn advance(&mut self) {
        self.split_off_first();
    }
}

/// What one read came to.
#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    /// An expression.
    Read(Expr),
    /// Bad syntax. The rest of its line has been skipped.
    Fault,
    /// Only white space was left.
    End,
}

/// Reads one expression after another.
#[derive(Debug)]
pub struct Reader<I> {
    /// What has not been read yet.
    pub input: I,
    /// The strings of early annotations, where only `\"` is an escape and any byte may stand.
    pub has_old_strings: bool,
}

impl<I: Input> Reader<I> {
    /// A reader of today's syntax.
    pub fn new(input: I) -> Self {
        Self { input, has_old_strings: false }
    }

    /// The next expression. Closing parentheses before it are skipped.
    pub fn read(&mut self) -> Outcome {
        self.skip(|byte| is_space(byte) || byte == b')');
        if self.input.peek().is_none() {
            return Outcome::End;
        }
        self.expression(0).map(Outcome::Read).unwrap_or_else(|| {
            self.skip(|byte| byte != b'\n');
            Outcome::Fault
        })
    }

    fn take(&mut self, is_wanted: impl Fn(u8) -> bool) -> Option<u8> {
        self.input.peek().filter(|&byte| is_wanted(byte)).inspect(|_| self.input.advance())
    }

    fn takes(&mut self, wanted: u8) -> bool {
        self.take(|byte| byte == wanted).is_some()
    }

    fn skip(&mut self, is_skipped: impl Fn(u8) -> bool) {
        while self.take(&is_skipped).is_some() {}
    }

    fn expression(&mut self, depth: usize) -> Option<Expr> {
        match self.take(|byte| byte.is_ascii_graphic() && byte != b')')? {
            b'(' if depth < DEEPEST => self.list(depth + 1),
            b'(' => None,
            b'"' if self.has_old_strings => self.old_string().map(Expr::String),
            b'"' => self.string().map(Expr::String),
            b'|' => self.barred().map(Expr::Symbol),
            b'#' if self.takes(b'#') => None,
            first => {
                let word: Vec<u8> = [first].into_iter().chain(std::iter::from_fn(|| self.take(is_bare))).collect();
                Some(Expr::parse_number(&word).unwrap_or(Expr::Symbol(word)))
            }
        }
    }

    fn list(&mut self, depth: usize) -> Option<Expr> {
        let mut items = Vec::new();
        loop {
            self.skip(is_space);
            if self.takes(b')') {
                return Some(Expr::List(items));
            }
            let may_be_dot = self.input.peek() == Some(b'.');
            match self.expression(depth)? {
                Expr::Symbol(name) if may_be_dot && name == b"." && self.input.peek().is_some_and(is_space) => break,
                item => items.push(item),
            }
        }
        self.skip(is_space);
        let tail = self.expression(depth)?;
        self.skip(is_space);
        self.takes(b')').then(|| match tail {
            _ if items.is_empty() => tail,
            Expr::List(rest) => Expr::List([items, rest].concat()),
            Expr::Dotted(rest) => Expr::Dotted([items, rest].concat()),
            atom => Expr::Dotted([items, vec![atom]].concat()),
        })
    }

    fn barred(&mut self) -> Option<Vec<u8>> {
        let mut name = Vec::new();
        loop {
            match self.take(|byte| !byte.is_ascii_control())? {
                b'|' if !self.takes(b'|') => return Some(name),
                byte => name.push(byte),
            }
        }
    }

    fn old_string(&mut self) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        loop {
            match self.take(|_| true)? {
                b'"' => return Some(bytes),
                b'\\' if self.takes(b'"') => bytes.push(b'"'),
                b'\\' => bytes.extend([b'\\', self.take(|_| true)?]),
                byte => bytes.push(byte),
            }
        }
    }

    fn string(&mut self) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        loop {
            match self.take(|byte| !byte.is_ascii_control())? {
                b'"' => return Some(bytes),
                b'\\' => self.escape(&mut bytes)?,
                byte => bytes.push(byte),
            }
        }
    }

    fn escape(&mut self, bytes: &mut Vec<u8>) -> Option<()> {
        if let Some(value) = self.digits(8, 3) {
            bytes.push(value as u8);
            return Some(());
        }
        match self.take(|_| true)? {
            b'\n' => {}
            letter @ (b'x' | b'X') => bytes.push(self.digits(16, 2).map_or(letter, |value| value as u8)),
            letter @ (b'u' | b'U') => match self.digits(16, if letter == b'u' { 4 } else { 6 }) {
                Some(code) => push_code_point(code, bytes),
                None => bytes.push(letter),
            },
            b'e' => bytes.push(0x1B),
            letter => {
                bytes.push(b"abtnvfr".iter().position(|&known| known == letter).map_or(letter, |at| 7 + at as u8))
            }
        }
        Some(())
    }

    fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let digit = |byte| char::from(byte).to_digit(radix);
        (0..most).map_while(|_| self.take(|byte| digit(byte).is_some()).and_then(digit)).reduce(|a, b| a * radix + b)
    }
}

/// A surrogate is coded as any other number is, until its second half joins it.
fn push_code_point(mut code: u32, bytes: &mut Vec<u8>) {
    if let (0xDC00..=0xDFFF, &[.., 0xED, middle @ 0xA0..=0xAF, low]) = (code, &bytes[..]) {
        code = 0x10000 + (u32::from(middle & 15) << 16 | u32::from(low & 63) << 10 | code & 0x3FF);
        bytes.truncate(bytes.len() - 3);
    }
    match (code, char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)) {
        (0xD800..=0xDFFF, _) => bytes.extend([0xED, 0x80 | (code >> 6 & 63) as u8, 0x80 | (code & 63) as u8]),
        (_, character) => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
    }
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}
