//! S-expressions as plain trees, read and printed as DjVuLibre's `miniexp` does.

mod print;
mod read;
#[cfg(test)]
mod tests;

pub use print::Style;
pub use read::{Input, Outcome, Reader};

/// Reading, printing and dropping recurse, so no tree is deeper than this.
pub(crate) const DEEPEST: usize = 400;
/// The integers that fit a tagged pointer on every platform.
const INTEGERS: std::ops::Range<i32> = -(1 << 29)..1 << 29;

/// An s-expression.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// An integer of 30 bits.
    Integer(i32),
    /// Any other number.
    Float(f64),
    /// A name.
    Symbol(Vec<u8>),
    /// Bytes, which are UTF-8 by convention.
    String(Vec<u8>),
    /// A list. The empty one stands for nothing.
    List(Vec<Expr>),
    /// `(a b . c)`: a list whose last item is its tail.
    Dotted(Vec<Expr>),
}

impl Expr {
    /// The empty list.
    pub const NIL: Self = Self::List(Vec::new());

    /// A symbol of this name.
    pub fn symbol(name: impl Into<Vec<u8>>) -> Self {
        Self::Symbol(name.into())
    }

    /// An integer if the value is one that fits, and otherwise a float.
    pub fn number(value: f64) -> Self {
        let whole = value as i32;
        if f64::from(whole) == value && INTEGERS.contains(&whole) { Self::Integer(whole) } else { Self::Float(value) }
    }

    /// The number that a bare word spells: a C literal that starts with a digit or a sign.
    fn parse_number(word: &[u8]) -> Option<Self> {
        let word = str::from_utf8(word).ok().filter(|_| starts_as_number(word))?;
        let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
        let (radix, digits) = match digits.as_bytes() {
            [b'0', b'x' | b'X', ..] => (16, &digits[2..]),
            [b'0', ..] => (8, digits),
            _ => (10, digits),
        };
        let value = match u64::from_str_radix(digits, radix) {
            Ok(_) if digits.starts_with('+') => return None,
            Ok(whole) if word.starts_with('-') => -(whole as f64),
            Ok(whole) => whole as f64,
            // Digits that overflow are no number, though `+inf` is one.
            Err(_) => word.parse().ok().filter(|value: &f64| value.is_finite() || !word.contains(char::is_numeric))?,
        };
        Some(Self::number(value))
    }
}

fn starts_as_number(word: &[u8]) -> bool {
    matches!(word, [b'0'..=b'9', ..] | [b'+' | b'-', _, ..])
}

/// Whether a byte may be part of a symbol without vertical bars.
fn is_bare(byte: u8) -> bool {
    byte.is_ascii_graphic() && !matches!(byte, b'(' | b')' | b'"' | b'|')
}
