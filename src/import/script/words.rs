//! Cutting a line into words.

use crate::format::sexpr::{Dialect, string_length};

/// The words up to a semicolon, a comment or the end of the line.
#[derive(Default)]
pub(super) struct Words {
    pub(super) words: Vec<Vec<u8>>,
    pub(super) comment: Option<Vec<u8>>,
    /// The bytes that they take, with what ends them.
    pub(super) length: usize,
    pub(super) fault: Option<&'static str>,
}

impl Words {
    pub(super) fn of_command(line: &[u8]) -> Self {
        let (mut found, mut rest) = (Self::default(), line);
        loop {
            rest = rest.trim_ascii_start();
            match rest {
                [] => break,
                [b';', after @ ..] => return Self { length: line.len() - after.len(), ..found },
                [b'#', comment @ ..] => {
                    found.comment = Some(comment.trim_ascii().into());
                    break;
                }
                [quote @ (b'"' | b'\''), inside @ ..] => {
                    let Some(length) = string_length(inside, *quote) else {
                        found.fault = Some("a quotation mark is not closed on its line");
                        break;
                    };
                    found.words.push(Dialect::Typed.unescape(&inside[..length]).into());
                    rest = &inside[length + 1..];
                }
                _ => {
                    let is_end = |byte: &u8| byte.is_ascii_whitespace() || matches!(byte, b';' | b'#');
                    let (word, after) = rest.split_at(rest.iter().position(is_end).unwrap_or(rest.len()));
                    found.words.push(word.into());
                    rest = after;
                }
            }
        }
        Self { length: line.len(), ..found }
    }
}
