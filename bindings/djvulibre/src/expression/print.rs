//! Expressions to text.

use super::{Expr, is_bare, starts_as_number};

/// How strings and symbols are spelt: the flags of `miniexp_io_t`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// Escapes every byte past ASCII: in octal, unless one of the next two applies.
    pub ascii: bool,
    /// Allows `\u` and four digits.
    pub short_escapes: bool,
    /// Allows `\U` and six digits.
    pub long_escapes: bool,
    /// Puts bars around every symbol that starts as a number does.
    pub bars_near_numbers: bool,
}

impl Expr {
    /// Its text on one line.
    pub fn flat(&self, style: Style) -> Vec<u8> {
        let mut text = Vec::new();
        self.write_flat(style, &mut text, usize::MAX);
        text
    }

    /// Its text, with line breaks that aim at `width` columns, and no newline at the end.
    pub fn pretty(&self, width: usize, style: Style) -> Vec<u8> {
        let mut printer = Printer { text: Vec::new(), line_start: 0, width, style };
        printer.write(self);
        printer.text
    }

    /// The items of a list, each with what stands before it.
    fn items(&self) -> Option<impl Iterator<Item = (&'static [u8], &Self)>> {
        let (items, tail) = match self {
            Self::List(items) => (items, None),
            Self::Dotted(items) => (items, items.len().checked_sub(1)),
            _ => return None,
        };
        Some(items.iter().enumerate().map(move |(at, item)| (if Some(at) == tail { &b". "[..] } else { b"" }, item)))
    }

    /// It may stop once the text is `enough` long.
    fn write_flat(&self, style: Style, text: &mut Vec<u8>, enough: usize) {
        match self {
            Self::Integer(value) => text.extend(value.to_string().bytes()),
            Self::Float(value) if value.is_nan() => text.extend(b"+nan"),
            Self::Float(value) if value.is_infinite() => text.extend(format!("{value:+}").bytes()),
            Self::Float(value) => text.extend(format!("{value:.6}").bytes()),
            Self::Symbol(name) => write_symbol(name, style, text),
            Self::String(bytes) => write_string(bytes, style, text),
            Self::List(_) | Self::Dotted(_) => {
                text.push(b'(');
                for (at, (dot, item)) in self.items().into_iter().flatten().enumerate() {
                    if text.len() >= enough {
                        return;
                    }
                    text.extend((at > 0).then_some(b' '));
                    text.extend(dot);
                    item.write_flat(style, text, enough);
                }
                text.push(b')');
            }
        }
    }
}

struct Printer {
    text: Vec<u8>,
    line_start: usize,
    width: usize,
    style: Style,
}

impl Printer {
    /// Items share the first line until one does not fit. That one and all later ones get a line each.
    fn write(&mut self, expr: &Expr) {
        let Some(items) = expr.items() else { return expr.write_flat(self.style, &mut self.text, usize::MAX) };
        let mut items = items.enumerate().peekable();
        // A symbol at the head keeps its first argument beside it, and indents the others further.
        let kept = if matches!(items.peek(), Some((_, (_, Expr::Symbol(_))))) { 2 } else { 1 };
        let (indent, mut is_broken) = (self.text.len() - self.line_start + kept, false);
        self.text.push(b'(');
        for (at, (dot, item)) in items {
            self.text.extend((at > 0).then_some(b' '));
            is_broken = is_broken || (at >= kept && !self.fits(item));
            if is_broken {
                self.text.push(b'\n');
                self.line_start = self.text.len();
                self.text.resize(self.line_start + indent, b' ');
            }
            self.text.extend(dot);
            self.write(item);
        }
        self.text.extend(if is_broken { &b" )"[..] } else { b")" });
    }

    fn fits(&mut self, item: &Expr) -> bool {
        let (start, margin) = (self.text.len(), self.line_start.saturating_add(self.width));
        item.write_flat(self.style, &mut self.text, margin);
        let fits = self.text.len() < margin;
        self.text.truncate(start);
        fits
    }
}

fn write_symbol(name: &[u8], style: Style, text: &mut Vec<u8>) {
    let looks_numeric =
        if style.bars_near_numbers { starts_as_number(name) } else { Expr::parse_number(name).is_some() };
    if !looks_numeric && name.iter().all(|&byte| is_bare(byte)) {
        return text.extend(name);
    }
    text.push(b'|');
    text.extend(name.iter().flat_map(|&byte| std::iter::repeat_n(byte, 1 + usize::from(byte == b'|'))));
    text.push(b'|');
}

fn write_string(bytes: &[u8], style: Style, text: &mut Vec<u8>) {
    let octal = |bytes: &[u8], text: &mut Vec<u8>| {
        text.extend(
            bytes.iter().flat_map(|byte| [b'\\', b'0' + (byte >> 6), b'0' + (byte >> 3 & 7), b'0' + (byte & 7)]),
        );
    };
    text.push(b'"');
    for chunk in bytes.utf8_chunks() {
        let valid = chunk.valid();
        for (at, character) in valid.char_indices() {
            let (own, rest) = valid.as_bytes()[at..].split_at(character.len_utf8());
            let is_short = character.len_utf16() == 1;
            match character {
                '"' | '\\' => text.extend([b'\\', own[0]]),
                '\x08' | '\t' | '\n' | '\x0c' | '\r' => text.extend([b'\\', b"btnvfr"[usize::from(own[0]) - 8]]),
                '\0' if !rest.first().is_some_and(u8::is_ascii_digit) => text.extend(b"\\0"),
                _ if character.is_ascii_control() => octal(own, text),
                _ if character.is_ascii() || !style.ascii => text.extend(own),
                _ if style.short_escapes && (is_short || !style.long_escapes) => {
                    for unit in character.encode_utf16(&mut [0; 2]) {
                        text.extend(format!("\\u{unit:04X}").bytes());
                    }
                }
                _ if style.long_escapes => text.extend(format!("\\U{:06X}", u32::from(character)).bytes()),
                _ => octal(own, text),
            }
        }
        if style.ascii { octal(chunk.invalid(), text) } else { text.extend(chunk.invalid()) }
    }
    text.push(b'"');
}
