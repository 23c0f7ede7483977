//! The words of a line, and mending the boxes that OCR gave them.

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

#[cfg(test)]
mod tests {
    use super::*;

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
