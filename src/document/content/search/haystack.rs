//! A page's text on one line, and in the form in which it is compared.

use std::iter;
use std::ops::Range;

use super::fold::{Folding, continues_letter, fold, is_dot_of_i, order_marks};
use crate::format::text::hyphen::Join;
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
    /// Whether it seems to repeat the first half of a broken word.
    is_repeated: bool,
    /// Whether it is a gap at the end of a line.
    #[cfg_attr(not(feature = "patterns"), allow(dead_code))]
    ends_line: bool,
}

pub(super) struct Haystack {
    pub(super) line: String,
    tokens: Vec<Token>,
    folding: Folding,
    has_repeats: bool,
}

/// The bytes of a match.
pub(super) struct Found {
    pub(super) in_line: Range<usize>,
    pub(super) in_stored: Range<usize>,
}

impl Haystack {
    /// The most that one of `text` in `words` zones can need, in lists that grow by doubling.
    pub(super) fn memory_for(text: &str, words: usize) -> u64 {
        /// The three bytes of U+FDFA are 18 letters.
        const MOST_TOKENS_PER_BYTE: u64 = 6;
        let tokens: u64 = text.bytes().map(|byte| if byte.is_ascii() { 1 } else { MOST_TOKENS_PER_BYTE }).sum();
        2 * (tokens + words as u64) * (size_of::<Token>() as u64 + 1)
    }

    /// `fill` must [`push`](Self::push) all the text.
    pub(super) fn new(folding: Folding, fill: impl FnOnce(&mut Self)) -> Self {
        let mut haystack = Self { line: String::new(), tokens: Vec::new(), folding, has_repeats: false };
        fill(&mut haystack);
        order_marks(&mut haystack.tokens, |token| token.character);
        haystack
    }

    /// Adds characters that are not blank, from `offset` in the stored text.
    pub(super) fn push(&mut self, gap: Gap, offset: usize, run: &str, join: Option<Join>) {
        if gap != Gap::None && !self.line.is_empty() {
            self.push_gap(gap, join.is_some(), run.starts_with(needs_no_spaces));
        }
        let repeated = join.map_or(0, |join| join.repeated);
        self.has_repeats |= repeated > 0;
        for (index, original) in run.char_indices() {
            let (in_line, in_stored) = ((self.line.len() + index) as u32, (offset + index) as u32);
            let (length, is_repeated) = (original.len_utf8() as u8, index < repeated);
            let token = Token { character: original, in_line, in_stored, length, is_repeated, ends_line: false };
            fold(original, self.folding, |character| {
                if !is_dot_of_i(self.tokens.last().map(|last| last.character), character) {
                    self.tokens.push(Token { character, ..token });
                }
            });
        }
        self.line.push_str(run);
    }

    fn push_gap(&mut self, gap: Gap, is_broken: bool, before_unspaced: bool) {
        let last = self.line.chars().next_back().unwrap_or(' ');
        let character = if is_broken {
            BROKEN_WORD
        } else if needs_no_spaces(last) || before_unspaced {
            OPTIONAL_SPACE
        } else {
            ' '
        };
        // A soft hyphen has left no token.
        let is_hyphen = |token: &mut Token| is_broken && token.in_line as usize + last.len_utf8() == self.line.len();
        if let Some(previous) = self.tokens.pop_if(is_hyphen).or(self.tokens.last().copied()) {
            self.tokens.push(Token { character, is_repeated: false, ends_line: gap >= Gap::Line, ..previous });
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
    pub(super) fn find(&self, needle: &[char], whole_words: bool) -> impl Iterator<Item = Found> {
        let mut next = 0;
        iter::from_fn(move || {
            let &first = needle.first()?;
            loop {
                let start = next + self.tokens[next..].iter().position(|token| token.character == first)?;
                let end = |skips_repeats| {
                    let end = start + self.match_length(start, needle, skips_repeats)?;
                    (!whole_words || (self.is_boundary(start) && self.is_boundary(end))).then_some(end)
                };
                // `bar-` `barian` and `har-` `harbour` look alike, so both readings are tried.
                let end = self.has_repeats.then(|| end(true)).flatten().or_else(|| end(false));
                next = end.unwrap_or(start + 1);
                if let Some(end) = end {
                    return Some(self.extent(start..end));
                }
            }
        })
    }

    /// Whether no word goes on from the token before `at` to the one there. Scripts without spaces show no words.
    pub(super) fn is_boundary(&self, at: usize) -> bool {
        let is_in_word = |token: &Token| match token.character {
            BROKEN_WORD => true,
            letter => (letter.is_alphanumeric() || continues_letter(letter)) && !needs_no_spaces(letter),
        };
        !(self.tokens[..at].last().is_some_and(is_in_word) && self.tokens.get(at).is_some_and(is_in_word))
    }

    fn match_length(&self, start: usize, mut needle: &[char], skips_repeats: bool) -> Option<usize> {
        // What lies within a repeated part was found in the first half already.
        let in_repeat = self.tokens[start..].iter().take(needle.len()).take_while(|token| token.is_repeated).count();
        if in_repeat == needle.len() || (in_repeat > 0 && skips_repeats) {
            return None;
        }
        let mut tokens = (1..).zip(&self.tokens[start..]).filter(|(_, token)| !(skips_repeats && token.is_repeated));
        let mut length = 0;
        while let [wanted, rest @ ..] = needle {
            let token;
            (length, token) = tokens.next()?;
            needle = match (token.character, needle) {
                (BROKEN_WORD, ['-', ' ', rest @ ..] | ['-', rest @ ..]) | (OPTIONAL_SPACE, [' ', rest @ ..]) => rest,
                (BROKEN_WORD | OPTIONAL_SPACE, _) => needle,
                (character, _) if character == *wanted => rest,
                _ => return None,
            };
        }
        (!tokens.next().is_some_and(|(_, next)| continues_letter(next.character))).then_some(length)
    }

    /// The bytes that these tokens come from.
    pub(super) fn extent(&self, tokens: Range<usize>) -> Found {
        let tokens = &self.tokens[tokens];
        let range = |offset: fn(&Token) -> u32| {
            let end = tokens.iter().map(|token| offset(token) as usize + usize::from(token.length)).max();
            tokens.iter().map(offset).min().unwrap_or(0) as usize..end.unwrap_or(0)
        };
        Found { in_line: range(|token| token.in_line), in_stored: range(|token| token.in_stored) }
    }
}

/// One way to read the haystack's broken words, as a string in which an accented letter is one character.
#[cfg(feature = "patterns")]
#[derive(Default)]
pub(super) struct SpeltText {
    pub(super) text: String,
    /// For each byte, the token that it starts with.
    pub(super) tokens: Vec<u32>,
}

#[cfg(feature = "patterns")]
impl Haystack {
    /// With broken words joined; then with their hyphens, and without what they repeat, if that differs.
    pub(super) fn spellings(&self) -> impl Iterator<Item = SpeltText> {
        let has_choices = self.tokens.iter().any(|token| matches!(token.character, BROKEN_WORD | OPTIONAL_SPACE));
        let ways = [(false, false), (true, false), (false, true), (true, true)].into_iter();
        let differ = ways.filter(move |&(keeps, skips)| (has_choices || !keeps) && (self.has_repeats || !skips));
        differ.map(|(keeps_gaps, skips_repeats)| self.spelling(keeps_gaps, skips_repeats))
    }

    fn spelling(&self, keeps_gaps: bool, skips_repeats: bool) -> SpeltText {
        let SpeltText { mut text, mut tokens } = SpeltText::default();
        for (mut index, token) in (0..).zip(&self.tokens).filter(|(_, token)| !(skips_repeats && token.is_repeated)) {
            let mut character = match token.character {
                BROKEN_WORD | OPTIONAL_SPACE if !keeps_gaps => continue,
                BROKEN_WORD => '-',
                _ if token.ends_line => '\n',
                OPTIONAL_SPACE => ' ',
                other => other,
            };
            let last = text.chars().next_back().filter(|_| !character.is_ascii());
            if let Some(whole) = last.and_then(|last| crate::unicode::compose(last, character)) {
                text.pop();
                (character, index) = (whole, tokens[text.len()]);
                tokens.truncate(text.len());
            }
            text.push(character);
            tokens.resize(text.len(), index);
        }
        SpeltText { text, tokens }
    }

    /// The tokens from `first` to the end of the letter that starts at `last`.
    pub(super) fn letters(&self, first: u32, last: u32) -> Range<usize> {
        let after = last as usize + 1;
        first as usize
            ..after + self.tokens[after..].iter().take_while(|token| continues_letter(token.character)).count()
    }
}
