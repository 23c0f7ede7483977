//! Regular expressions, matched against the same folded text as phrases.

use std::iter::Peekable;
use std::ops::Range;
use std::str::Chars;

use regex::{Regex, RegexBuilder};

use super::fold::{Folding, fold};
use super::haystack::{Found, Haystack, SpeltText};
use crate::error::{Error, Result};
use crate::unicode::composed;

pub(super) struct Pattern {
    anywhere: Regex,
    /// For whole words. Unicode's word boundaries are slow, so it is run only where the other has found something.
    between_words: Option<Regex>,
}

impl Pattern {
    pub(super) fn new(source: &str, folding: Folding, whole_words: bool) -> Result<Self> {
        let compile = |pattern: &str| {
            let built = RegexBuilder::new(pattern).case_insensitive(!folding.match_case).multi_line(true).build();
            built.map_err(|error| {
                // The lines before the last draw the pattern, which the user would not know after folding.
                let message = error.to_string();
                let cause = message.lines().last().unwrap_or_default().trim_start_matches("error: ");
                Error::invalid_input(format!("the pattern {source} is wrong: {cause}"))
            })
        };
        let pattern = folded(source, folding);
        let anywhere = compile(&pattern)?;
        let between_words = whole_words.then(|| compile(&format!(r"\b{{start-half}}(?:{pattern})\b{{end-half}}")));
        Ok(Self { anywhere, between_words: between_words.transpose()? })
    }

    /// The matches in any spelling that are not empty and do not overlap; of two, the earlier and then the longer.
    pub(super) fn find(&self, haystack: &Haystack) -> Vec<Found> {
        let mut all: Vec<Range<usize>> = Vec::new();
        for SpeltText { text, tokens } in haystack.spellings().filter(|spelling| self.anywhere.is_match(&spelling.text))
        {
            let regex = self.between_words.as_ref().unwrap_or(&self.anywhere);
            let matches = regex.find_iter(&text).filter(|found| !found.is_empty());
            let spans = matches.map(|found| haystack.letters(tokens[found.start()], tokens[found.end() - 1]));
            let is_whole = |span: &Range<usize>| haystack.is_boundary(span.start) && haystack.is_boundary(span.end);
            all.extend(spans.filter(|span| self.between_words.is_none() || is_whole(span)));
        }
        all.sort_by_key(|span| (span.start, usize::MAX - span.end));
        all.dedup_by(|next, kept| next.start < kept.end);
        all.into_iter().map(|span| haystack.extent(span)).collect()
    }
}

/// The pattern with its letters in the form that the text is compared in. Spaces match any gap between two words.
fn folded(source: &str, folding: Folding) -> String {
    let source = composed(source);
    let (mut rest, mut pattern, mut class_depth) = (source.chars().peekable(), String::new(), 0);
    while let Some(character) = rest.next() {
        match character {
            '\\' => pattern.extend([character].into_iter().chain(rest.next())),
            '[' => {
                class_depth += 1;
                pattern.push(character);
                pattern.extend([rest.next_if_eq(&'^'), rest.next_if_eq(&']')].into_iter().flatten());
            }
            ']' if class_depth > 0 => {
                class_depth -= 1;
                pattern.push(character);
            }
            // A class keeps its members, which may be the ends of a range, and gains their folded forms.
            _ if class_depth > 0 => push_member(&mut pattern, character, &mut rest, folding),
            '{' => pattern.extend([character].into_iter().chain(std::iter::from_fn(|| rest.next_if(|&it| it != '}')))),
            _ if character.is_whitespace() && character != '\n' => {
                while rest.next_if_eq(&' ').is_some() {}
                pattern.push_str(r"[ \n]");
            }
            _ if character.is_ascii() => pattern.push(character),
            _ => pattern.push_str(&format!("(?:{})", regex::escape(&letter(character, folding)))),
        }
    }
    pattern
}

fn push_member(pattern: &mut String, member: char, rest: &mut Peekable<Chars<'_>>, folding: Folding) {
    // A dash that is escaped, first or last is a member too.
    let mut ahead = rest.clone();
    let starts_range = ahead.next() == Some('-') && ahead.next() != Some(']');
    let ends_range = pattern.strip_suffix('-').is_some_and(|it| !it.ends_with(['\\', '[']) && !it.ends_with("[^"));
    pattern.push(member);
    let plain = letter(member, folding);
    if !member.is_ascii() && !starts_range && !ends_range && plain.chars().count() == 1 {
        pattern.push_str(&regex::escape(&plain));
    }
}

fn letter(character: char, folding: Folding) -> String {
    let mut letter = String::new();
    fold(character, folding, |part| letter.push(part));
    composed(&letter.replace("i\u{307}", "i"))
}
