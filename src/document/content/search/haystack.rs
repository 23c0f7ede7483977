//! A page's text on one line, and in the form in which it is compared.

use std::ops::Range;

use super::fold::{continues_letter, fold, is_dot_of_i, order_marks};
use crate::format::text::layout::{Gap, needs_no_spaces};

/// A hyphen and the line break after it: it matches nothing, a hyphen, or a hyphen and a space.
/// Like the next, it is a control character, which the text itself cannot bring.
const BROKEN_WORD: char = '\x01';
/// A gap in a script without spaces: it matches nothing, or a space.
const OPTIONAL_SPACE: char = '\x02';

#[derive(Clone, Copy)]
struct Token {
    character: char,
    /// Where the character that it comes from starts, in `line` and in the stored text.
    in_line: u32,
    in_stored: u32,
    length: u8,
}

pub(super) struct Haystack {
    pub(super) line: String,
    tokens: Vec<Token>,
    ignore_accents: bool,
}

/// The bytes of a match.
pub(super) struct Found {
    pub(super) in_line: Range<usize>,
    pub(super) in_stored: Range<usize>,
}

impl Haystack {
    /// `fill` must [`push`](Self::push) all the text.
    pub(super) fn new(ignore_accents: bool, fill: impl FnOnce(&mut Self)) -> Self {
        let mut haystack = Self { line: String::new(), tokens: Vec::new(), ignore_accents };
        fill(&mut haystack);
        order_marks(&mut haystack.tokens, |token| token.character);
        haystack
    }

    /// Adds characters that are not blank, from `offset` in the stored text.
    pub(super) fn push(&mut self, gap: Gap, offset: usize, run: &str) {
        if gap != Gap::None && !self.line.is_empty() {
            self.push_gap(gap, run.starts_with(needs_no_spaces));
        }
        for (index, original) in run.char_indices() {
            let (in_line, in_stored) = ((self.line.len() + index) as u32, (offset + index) as u32);
            let token = Token { character: original, in_line, in_stored, length: original.len_utf8() as u8 };
            fold(original, self.ignore_accents, |character| {
                if !is_dot_of_i(self.tokens.last().map(|last| last.character), character) {
                    self.tokens.push(Token { character, ..token });
                }
            });
        }
        self.line.push_str(run);
    }

    fn push_gap(&mut self, gap: Gap, before_unspaced: bool) {
        let mut ending = self.line.chars().rev();
        let (last, before) = (ending.next().unwrap_or(' '), ending.next().unwrap_or(' '));
        // OCR programs mark a broken word with ¬; old type has a double hyphen.
        let is_hyphen = matches!(last, '-' | '\u{2010}' | '\u{2011}' | '¬' | '⸗');
        let is_broken = gap >= Gap::Line && is_hyphen && (before.is_alphanumeric() || continues_letter(before));
        let character = if is_broken || last == '\u{ad}' {
            BROKEN_WORD
        } else if needs_no_spaces(last) || before_unspaced {
            OPTIONAL_SPACE
        } else {
            ' '
        };
        if let Some(previous) = self.tokens.pop_if(|_| is_broken).or(self.tokens.last().copied()) {
            self.tokens.push(Token { character, ..previous });
        }
        self.line.push(' ');
    }

    /// As a phrase to look for.
    pub(super) fn into_needle(self) -> Vec<char> {
        let mut needle: Vec<char> = self.tokens.iter().map(|token| token.character).collect();
        needle.retain(|&character| !matches!(character, BROKEN_WORD | OPTIONAL_SPACE));
        needle
    }

    /// The matches of `needle` that do not overlap.
    pub(super) fn find(&self, needle: &[char]) -> Vec<Found> {
        let (mut found, mut start) = (Vec::new(), 0);
        let Some(&first) = needle.first() else { return found };
        while let Some(skipped) = self.tokens[start..].iter().position(|token| token.character == first) {
            start += skipped;
            let length = self.match_length(start, needle);
            found.extend(length.map(|length| extent(&self.tokens[start..start + length])));
            start += length.unwrap_or(1);
        }
        found
    }

    fn match_length(&self, start: usize, mut needle: &[char]) -> Option<usize> {
        let mut tokens = self.tokens[start..].iter().map(|token| token.character);
        let mut length = 0;
        while let [wanted, rest @ ..] = needle {
            needle = match (tokens.next()?, needle) {
                (BROKEN_WORD, ['-', ' ', rest @ ..] | ['-', rest @ ..]) | (OPTIONAL_SPACE, [' ', rest @ ..]) => rest,
                (BROKEN_WORD | OPTIONAL_SPACE, _) => needle,
                (character, _) if character == *wanted => rest,
                _ => return None,
            };
            length += 1;
        }
        (!tokens.next().is_some_and(continues_letter)).then_some(length)
    }
}

fn extent(tokens: &[Token]) -> Found {
    let range = |offset: fn(&Token) -> u32| {
        let end = tokens.iter().map(|token| offset(token) as usize + usize::from(token.length)).max();
        tokens.iter().map(offset).min().unwrap_or(0) as usize..end.unwrap_or(0)
    };
    Found { in_line: range(|token| token.in_line), in_stored: range(|token| token.in_stored) }
}
