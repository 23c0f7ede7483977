//! The words of a line, and mending the boxes that OCR gave them.

use super::font;
use crate::geometry::Rect;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Word {
    /// In the line's order of reading.
    pub(super) place: usize,
    /// Never empty.
    pub(super) bounds: Rect,
    /// From left to right, as PDF holds it. Readers work the order of reading out again.
    pub(super) text: String,
    /// Whether a space follows on the right.
    pub(super) spaced: bool,
}

/// A word that is far higher than its line gets the height of a neighbour, and if it covers one, the gap beside it.
/// The words are from left to right.
pub(super) fn tame_tall_words(words: &mut [Word]) {
    let is_telling = |word: &&Word| word.text.chars().filter(|character| character.is_alphanumeric()).nth(1).is_some();
    let mut heights: Vec<_> = words.iter().filter(is_telling).map(|word| word.bounds.height()).collect();
    heights.sort_unstable();
    let Some(&usual) = heights.get(heights.len().saturating_sub(1) * 3 / 4) else { return };
    let is_sound = |bounds: &Rect| 2 * bounds.height() <= 5 * usual;
    let mut next_sound = 0;
    for index in 0..words.len() {
        let own = words[index].bounds;
        if is_sound(&own) {
            continue;
        }
        next_sound =
            (next_sound.max(index)..words.len()).find(|&at| is_sound(&words[at].bounds)).unwrap_or(words.len());
        let (before, after) =
            (words[..index].last().map(|word| word.bounds), words.get(next_sound).map(|word| word.bounds));
        let Some(neighbor) = before.or(after) else { return };
        let covers = |other: Rect| (own.left..own.right).contains(&other.left.midpoint(other.right));
        let (space, width) =
            (usual as i32 / 4, (words[index].text.chars().count() as i32).saturating_mul(usual as i32 / 2));
        let (left, right) = match (before, after) {
            _ if !before.is_some_and(covers) && !after.is_some_and(covers) => (own.left, own.right),
            (Some(before), Some(after)) => {
                let left = before.right + space;
                (left, left + (after.left - space - left) / (next_sound - index) as i32)
            }
            (Some(before), None) => (before.right + space, own.right.min((before.right + space).saturating_add(width))),
            (None, _) => (own.left.max((neighbor.left - space).saturating_sub(width)), neighbor.left - space),
        };
        words[index].bounds = Rect { left, right: right.max(left + 1), ..neighbor };
    }
}

/// Gives each word a box of its own, where a zone holds several, or several have much the same box.
pub(super) fn share_boxes(words: Vec<Word>) -> Vec<Word> {
    let stays_put = |word: &Word, next: &Word| {
        let (word, next) = (word.bounds, next.bounds);
        next.left <= word.left && next.right > word.left.midpoint(word.right) && word.intersection(next).is_some()
    };
    let mut shared = Vec::with_capacity(words.len());
    for group in words.chunk_by(stays_put) {
        let (first, whole) = (shared.len(), group.iter().fold(group[0].bounds, |all, word| all.union(word.bounds)));
        for word in group {
            let parts = word.text.split_inclusive(' ').filter(|part| *part != " ");
            shared.extend(parts.map(|part| Word {
                text: part.trim_end_matches(' ').into(),
                spaced: word.spaced || part.ends_with(' '),
                ..*word
            }));
        }
        let parts = &mut shared[first..];
        let gap = |word: &Word| if word.spaced { font::natural_width(" ") } else { 0.0 };
        let total = parts.iter().map(|word| font::natural_width(&word.text) + gap(word)).sum::<f64>()
            - parts.last().map_or(0.0, gap);
        let (edge, mut done) = (|ems: f64| whole.left + (f64::from(whole.width()) * ems / total).round() as i32, 0.0);
        for word in parts {
            let (left, end) = (edge(done), done + font::natural_width(&word.text));
            (word.bounds.left, word.bounds.right) = (left, edge(end).max(left + 1));
            done = end + gap(word);
        }
    }
    shared
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_in_one_box_stand_side_by_side() {
        let word =
            |text: &str| Word { place: 0, bounds: Rect::from_xywh(0, 0, 250, 40), text: text.into(), spaced: true };
        let shared = share_boxes(vec![word("o no"), word("o")]);
        let found: Vec<_> = shared.iter().map(|word| (&*word.text, word.bounds.left, word.bounds.right)).collect();
        assert_eq!(found, [("o", 0, 50), ("no", 75, 175), ("o", 200, 250)]);
    }

    #[test]
    fn a_page_sized_word_takes_its_place_in_the_line() {
        let sound = [100, 200, 300].map(|left| Rect::from_xywh(left, 50, 90, 40));
        for (index, expected) in [(0, [110, 190]), (1, [200, 290]), (2, [300, 380])] {
            let mut words = sound.map(|bounds| Word { place: 0, bounds, text: "word".into(), spaced: true });
            words[index].bounds = Rect::from_xywh(0, 0, 1000, 1000);
            tame_tall_words(&mut words);
            assert_eq!(words[index].bounds, Rect::from_edges(expected[0], 50, expected[1], 90));
        }
    }
}
