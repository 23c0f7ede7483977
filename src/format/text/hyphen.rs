//! Decides how a word that is broken at the end of a line joins its other half.

use std::collections::HashSet;

use super::layout::{Gap, PlacedWord, append, ended};
use super::{PageText, is_blank};

const SOFT_HYPHEN: char = '\u{ad}';
/// OCR programs mark a broken word with ¬, and old type has a double hyphen.
pub(crate) const HYPHENS: [char; 6] = ['-', '\u{2010}', '\u{2011}', SOFT_HYPHEN, '¬', '⸗'];
/// Beginnings of words that say their first syllable twice, and so look repeated when they are broken after it.
const DOUBLED: [&str; 8] = ["barbari", "barbaro", "chercher", "coconut", "cocoon", "cucum", "murmur", "tartari"];

/// How the two halves of a broken word make one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Join {
    /// The bytes of the hyphen that ends the first half.
    pub(crate) hyphen: usize,
    /// The bytes at the start of the second half that seem to say the first again: many OCR programs store `har-`
    /// and then the whole `harbour`. It is 0 for `har-` `bour`, and for `tar-` `tar`.
    pub(crate) repeated: usize,
}

/// How `after` goes on with `before`, if that is the first half of a word. Neither holds a blank.
pub(crate) fn join(before: &str, gap: Gap, after: &str) -> Option<Join> {
    let stem = before.strip_suffix(HYPHENS)?;
    let follows_letter = stem.ends_with(|last: char| last.is_alphanumeric() || is_mark(last));
    let is_broken = (gap >= Gap::Line && follows_letter) || (gap > Gap::None && before.ends_with(SOFT_HYPHEN));
    is_broken.then(|| Join { hyphen: before.len() - stem.len(), repeated: repeated(stem, after) })
}

fn repeated(stem: &str, after: &str) -> usize {
    // The whole word may come with or without what stands before it, as in `("har-` and `sea-har-`.
    let word = stem.rsplit(|character| !is_letter(character)).next().unwrap_or_default();
    let starts = [stem, stem.trim_start_matches(|character| !is_letter(character)), word];
    // No printer carries one letter over, so `mur-` `murs` is no repetition.
    let goes_on = |rest: &str| rest.chars().take(2).filter(|&character| is_letter(character)).count() == 2;
    let start = starts.into_iter().find(|start| !word.is_empty() && after.strip_prefix(start).is_some_and(goes_on));
    start.map_or(0, str::len)
}

fn is_letter(character: char) -> bool {
    character.is_alphabetic() || is_mark(character)
}

fn is_mark(character: char) -> bool {
    !character.is_ascii() && crate::unicode::canonical_combining_class(character) != 0
}

/// How many of a page's broken words seem repeated, and how many do not.
#[derive(Clone, Copy, Default)]
struct Habit {
    repeated: usize,
    plain: usize,
}

impl Habit {
    /// `ge-` `geben` may well be `gegeben`: the shorter the part, the likelier that it comes twice by chance.
    fn confirms(self, part: &str, after: &str) -> bool {
        let spelt_out = [part, after].concat().to_lowercase();
        let tolerated = if part.chars().count() < 3 { 1 } else { 4 };
        self.plain <= self.repeated * tolerated && !DOUBLED.iter().any(|start| spelt_out.starts_with(start))
    }
}

impl PageText {
    /// As [`Self::for_each_run`], with each broken word as other programs expect it: the first half ends in `-`, and
    /// the second holds only the rest. Offsets are those of the runs as stored.
    #[cfg_attr(not(any(test, feature = "pdf")), allow(dead_code))]
    pub(crate) fn for_each_mended_run(&self, words: &[PlacedWord<'_>], mut take: impl FnMut(Gap, usize, &str)) {
        self.for_each_half(words, |gap, offset, run, hyphen| match hyphen {
            Some(_) => take(gap, offset, &format!("{run}-")),
            None => take(gap, offset, run),
        });
    }

    /// As [`Self::plain`], with each word that is broken at the end of a line made whole on that line.
    ///
    /// A plain hyphen stays where it seems to be the word's own: beside a digit, between a small letter and a capital,
    /// or if the page has the same word with a hyphen elsewhere.
    pub fn plain_joined(&self) -> String {
        let bare = |run: &str| run.trim_matches(|character| !is_letter(character)).to_lowercase();
        let compounds: HashSet<_> = self.text.split(is_blank).filter(|run| run.contains('-')).map(bare).collect();
        let (mut plain, mut first_half, mut owed) = (String::new(), None, Gap::None);
        self.for_each_half(&self.placed_words(), |gap, _, run, hyphen| {
            if let Some((start, hyphen)) = first_half {
                let stem = &plain[start..];
                let is_own = stem.ends_with(char::is_numeric)
                    || run.starts_with(char::is_numeric)
                    || stem.ends_with(char::is_lowercase) && run.starts_with(char::is_uppercase)
                    || compounds.contains(&bare(&format!("{stem}-{run}")));
                plain.extend(Some(hyphen).filter(|hyphen| is_own && !matches!(*hyphen, SOFT_HYPHEN | '¬')));
                plain.push_str(run);
                owed = owed.max(gap);
            } else {
                let gap = if gap == Gap::None { gap } else { gap.max(std::mem::replace(&mut owed, Gap::None)) };
                append(&mut plain, gap, run);
            }
            first_half = hyphen.map(|hyphen| (plain.len() - run.len(), hyphen));
        });
        ended(plain)
    }

    /// The first half of a broken word comes apart from its hyphen, and the second without what it repeats.
    fn for_each_half(&self, words: &[PlacedWord<'_>], mut take: impl FnMut(Gap, usize, &str, Option<char>)) {
        let mut habit = Habit::default();
        self.for_each_joined_run(words, |_, _, _, join| match join {
            Some(Join { repeated: 0, .. }) => habit.plain += 1,
            Some(_) => habit.repeated += 1,
            None => {}
        });
        let mut held: Option<(Gap, usize, &str)> = None;
        self.for_each_joined_run(words, |gap, offset, run, join| {
            match (held, join) {
                (Some((gap, offset, run)), Some(Join { hyphen, .. })) => {
                    take(gap, offset, &run[..run.len() - hyphen], run.chars().next_back());
                }
                (Some((gap, offset, run)), None) => take(gap, offset, run, None),
                (None, _) => {}
            }
            let (part, rest) = run.split_at(join.map_or(0, |join| join.repeated));
            held = Some((gap, offset, if !part.is_empty() && habit.confirms(part, run) { rest } else { run }));
        });
        if let Some((gap, offset, run)) = held {
            take(gap, offset, run, None);
        }
    }

    /// As [`Self::for_each_run`], and how each run joins the one before it.
    pub(crate) fn for_each_joined_run<'a>(
        &'a self,
        words: &[PlacedWord<'_>],
        mut take: impl FnMut(Gap, usize, &'a str, Option<Join>),
    ) {
        let mut before = 0..0;
        self.for_each_run(words, |gap, offset, run| {
            let end = offset + run.len();
            take(gap, offset, &self.text[offset..end], join(&self.text[before.clone()], gap, run));
            // A hyphen may be a zone of its own that touches its word.
            before = if gap == Gap::None && run.starts_with(HYPHENS) { before.start } else { offset }..end;
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Size;

    fn mended(text: &str) -> String {
        let (page, mut runs) = (PageText::without_zones(Size::new(9, 9), text.into()), Vec::new());
        page.for_each_mended_run(&page.placed_words(), |_, _, run| runs.push(run.to_owned()));
        runs.join(" ")
    }

    #[test]
    fn every_kind_of_hyphen_becomes_the_plain_one() {
        assert_eq!(mended("tremen¬\ndous yester\u{ad}\nday Waſ⸗\nſer"), "tremen- dous yester- day Waſ- ſer");
        assert_eq!(mended("not ¬\nthis nor¬ that ¬"), "not ¬ this nor¬ that ¬");
    }

    #[test]
    fn a_repeated_half_is_given_once() {
        for (stored, expected) in [
            ("har-\nharbour wall", "har- bour wall"),
            ("(«Га¬\nГавань»)", "(«Га- вань»)"),
            ("\"har-\n\"harbour", "\"har- bour"),
            ("sea-har-\nharbour", "sea-har- bour"),
            ("tar-\ntartar", "tar- tar"),
            ("two-\nway har-\nharbour left-\nhand", "two- way har- bour left- hand"),
        ] {
            assert_eq!(mended(stored), expected);
        }
    }

    #[test]
    fn a_joined_word_stands_on_its_first_line() {
        for (stored, expected) in [
            ("a tremen¬\ndous har-\nharbour, so", "a tremendous\nharbour,\nso\n"),
            ("un-\nbe-\nlievable\nend -\nno-", "unbelievable\nend -\nno-\n"),
            ("Anglo-\nSaxon 1914-\n18 HAR-\nBOUR", "Anglo-Saxon\n1914-18\nHARBOUR\n"),
            ("Well-known, well-\nknown", "Well-known, well-known\n"),
            ("soft\u{ad} ly now", "softly now\n"),
        ] {
            assert_eq!(PageText::without_zones(Size::new(9, 9), stored.into()).plain_joined(), expected);
        }
    }

    #[test]
    fn a_syllable_that_comes_twice_stays() {
        for stored in
            ["tar-\ntar,", "mur-\nmurs", "Bar-\nbarian", "bar-\nbarian", "19-\n1914", "ha-\nben ge-\ngeben le-\nsen"]
        {
            assert_eq!(mended(stored), stored.replace('\n', " "));
        }
    }
}
