//! Letters to words and lines.

use hayro_interpret::kurbo;

use super::letters::{Letter, is_right_to_left};
use super::sheet::Sheet;
use crate::format::text::{PageText, TextBuilder, ZoneKind};
use crate::unicode::composed;

/// A gap of so many ems parts two words. TeX shrinks a space to 0.22, and kerning stays under 0.12.
const WORD_GAP: f64 = 0.15;
/// A letter so many ems off the baseline starts a line. Indices stay within it.
const LINE_GAP: f64 = 0.6;

/// Accents that are glyphs of their own, and the marks that they stand for.
#[rustfmt::skip]
const ACCENTS: [(&str, char); 13] = [
    ("`", '\u{300}'), ("´", '\u{301}'), ("ˆ", '\u{302}'), ("˜", '\u{303}'), ("¯", '\u{304}'), ("˘", '\u{306}'),
    ("˙", '\u{307}'), ("¨", '\u{308}'), ("˚", '\u{30A}'), ("˝", '\u{30B}'), ("ˇ", '\u{30C}'), ("¸", '\u{327}'),
    ("˛", '\u{328}'),
];

/// Lines keep the order in which they were drawn, which is how nearly all programs write columns.
pub(super) fn arrange(mut letters: Vec<Letter>, sheet: &Sheet) -> PageText {
    letters.dedup_by(join_accent);
    let mut page = TextBuilder::new(sheet.size);
    for line in letters.chunk_by_mut(share_a_line) {
        page.begin(ZoneKind::Line, None);
        let mut word: Option<(kurbo::Rect, String)> = None;
        let mut end_word = |word: Option<(kurbo::Rect, String)>| {
            if let Some((bounds, text)) = word.and_then(|(bounds, text)| Some((sheet.place(bounds)?, text))) {
                page.push(ZoneKind::Word, bounds, &composed(&text));
            }
        };
        for letter in in_reading_order(line) {
            let Some(letter) = letter else {
                end_word(word.take());
                continue;
            };
            for (index, part) in letter.text.split(char::is_whitespace).enumerate() {
                end_word(word.take_if(|_| index > 0));
                if !part.is_empty() || (letter.text.is_empty() && word.is_some()) {
                    let (bounds, text) = word.get_or_insert((letter.bounds, String::new()));
                    *bounds = bounds.union(letter.bounds);
                    text.push_str(part);
                }
            }
        }
        end_word(word);
    }
    page.finish()
}

/// Makes one letter of an accent and the letter that it stands on, whichever was drawn first.
fn join_accent(next: &mut Letter, last: &mut Letter) -> bool {
    // TeX strikes a relation through before it draws it.
    if last.text == "\u{338}" && (next.origin - last.origin).length() < next.em / 4.0 {
        *last = Letter { text: next.text.clone() + &last.text, ..next.clone() };
        return true;
    }
    let mark_of = |letter: &Letter| ACCENTS.iter().find(|(accent, _)| *accent == letter.text).map(|&(_, mark)| mark);
    let (mark, accent, base) = match (mark_of(last), mark_of(next)) {
        (Some(mark), None) => (mark, &*last, &*next),
        (None, Some(mark)) => (mark, &*next, &*last),
        _ => return false,
    };
    let offset = accent.origin + accent.direction * accent.advance / 2.0 - base.origin;
    let stands_on = (0.0..base.advance).contains(&offset.dot(base.direction)) && offset.length() < base.em;
    if !stands_on || !base.text.starts_with(char::is_alphabetic) {
        return false;
    }
    *last = Letter { text: format!("{}{mark}", base.text.replace('ı', "i")), ..base.clone() };
    true
}

/// How far `next` starts after the end of `last`, in ems.
fn gap(last: &Letter, next: &Letter) -> f64 {
    ((next.origin - last.origin).dot(last.direction) - last.advance) / last.em.max(next.em)
}

fn share_a_line(last: &Letter, next: &Letter) -> bool {
    let rise = (next.origin - last.origin).cross(last.direction).abs() / last.em.max(next.em);
    last.direction.dot(next.direction) > 0.9
        && rise < LINE_GAP
        && (gap(last, next) > -3.0 || runs_leftward(last) || runs_leftward(next))
}

fn runs_leftward(letter: &Letter) -> bool {
    letter.text.chars().any(is_right_to_left)
}

/// The letters of a line, with None for each gap between words.
fn in_reading_order(line: &mut [Letter]) -> Vec<Option<&Letter>> {
    let leftward = line.iter().filter(|letter| runs_leftward(letter)).count();
    if leftward > 0 {
        let direction = line[0].direction;
        let middle = |letter: &Letter| letter.origin.to_vec2().dot(direction) + letter.advance / 2.0;
        line.sort_by(|a, b| middle(a).total_cmp(&middle(b)));
    }
    let (mut items, mut reach) = (Vec::new(), None::<&Letter>);
    for letter in &*line {
        items.extend(reach.filter(|last| gap(last, letter) > WORD_GAP).map(|_| None));
        items.push(Some(letter));
        // A mark that stands on a letter does not shorten it.
        reach = reach.filter(|last| letter.advance == 0.0 && gap(last, letter) < 0.0).or(Some(letter));
    }
    if leftward > 0 {
        // Whether an item runs leftward, if it has a direction of its own.
        let way = |item: &Option<&Letter>| {
            item.filter(|letter| letter.text.chars().any(char::is_alphanumeric)).map(runs_leftward)
        };
        let is_leftward = 2 * leftward >= items.iter().filter_map(way).count();
        if is_leftward {
            items.reverse();
        }
        for others in items.split_mut(|item| way(item) == Some(is_leftward)) {
            let is_strong = |item: &Option<&Letter>| way(item).is_some();
            if let Some((first, last)) = others.iter().position(is_strong).zip(others.iter().rposition(is_strong)) {
                others[first..=last].reverse();
            }
        }
    }
    items
}
