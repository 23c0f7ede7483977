//! A parsed s-expression, and what its atoms mean.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::Quoted;
use crate::format::code_page::{CodePage, Sample};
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

    /// A string by itself. [`Self::string_in`] lets its neighbours help with the code page.
    #[cfg(feature = "import")]
    pub(crate) fn string(&self) -> Option<String> {
        self.string_in(self.sample().guess())
    }

    pub(crate) fn string_in(&self, code_page: CodePage) -> Option<String> {
        self.bytes().map(|bytes| code_page.decode(bytes).into_owned())
    }

    /// Of all the strings in it.
    pub(crate) fn sample(&self) -> Sample {
        let mut sample = self.bytes().map(Sample::of).unwrap_or_default();
        self.list().unwrap_or_default().iter().for_each(|item| sample.extend(&item.sample()));
        sample
    }

    /// A string that is a link's target, spelt as the ids of pages are.
    pub(crate) fn address(&self) -> Option<String> {
        self.bytes().map(|bytes| name_text(bytes).into_owned())
    }

    /// A number of djvused's text syntax, where `010` is 10.
    #[cfg(feature = "import")]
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
