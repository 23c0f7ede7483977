//! Brings text to the form in which it is compared.

use crate::unicode::{canonical_combining_class, decompose_compatible};

/// Which differences count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Folding {
    pub(super) ignore_accents: bool,
    pub(super) match_case: bool,
}

/// Hands `take` the characters that `character` is compared as: in lower case, decomposed, with
/// ligatures as their letters and typographic marks as a keyboard has them.
pub(super) fn fold(character: char, Folding { ignore_accents, match_case }: Folding, mut take: impl FnMut(char)) {
    if character.is_ascii() {
        return take(if match_case { character } else { character.to_ascii_lowercase() });
    }
    if is_plain_cyrillic(character) {
        return take(if match_case { character } else { character.to_lowercase().next().unwrap_or(character) });
    }
    // This one would decompose to a space and an accent.
    let character = if character == '´' { '\'' } else { character };
    decompose_compatible(character, |part| {
        // By way of upper case, ß meets ss and ς meets σ.
        let caseless = part.to_lowercase().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
        for plain in caseless.filter(|_| !match_case).chain(match_case.then_some(part)) {
            match plain {
                'Æ' => "AE".chars().for_each(&mut take),
                'Œ' => "OE".chars().for_each(&mut take),
                'æ' => "ae".chars().for_each(&mut take),
                'œ' => "oe".chars().for_each(&mut take),
                '‘' | '’' | '‚' | '‛' | 'ʼ' => take('\''),
                '“' | '”' | '„' | '‟' => take('"'),
                '\u{2010}'..='\u{2015}' | '\u{2212}' => take('-'),
                '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}' => {}
                _ if ignore_accents => without_accent(plain).into_iter().for_each(&mut take),
                _ => take(plain),
            }
        }
    });
}

/// Most letters of a Russian book, which need none of the tables.
fn is_plain_cyrillic(character: char) -> bool {
    matches!(character, 'А'..='я') && !matches!(character, 'Й' | 'й')
}

/// The vowel signs of Indic scripts and the voicing marks of kana are no accents, and stay.
fn without_accent(character: char) -> Option<char> {
    Some(match character {
        'ø' => 'o',
        'ł' => 'l',
        'đ' => 'd',
        'ħ' => 'h',
        'Ø' => 'O',
        'Ł' => 'L',
        'Đ' => 'D',
        'Ħ' => 'H',
        _ if matches!(canonical_combining_class(character), 1 | 10..=36 | 200..) => return None,
        _ => character,
    })
}

/// Puts the marks on each letter into their canonical order.
pub(super) fn order_marks<T>(items: &mut [T], character: impl Fn(&T) -> char) {
    let class = |item: &T| Some(character(item)).filter(|mark| !mark.is_ascii()).map_or(0, canonical_combining_class);
    for marks in items.chunk_by_mut(|a, b| class(a) != 0 && class(b) != 0).filter(|marks| marks.len() > 1) {
        marks.sort_by_key(class);
    }
}

/// Whether it belongs to the letter or the Hangul syllable before it, so that no hit may end there.
pub(super) fn continues_letter(character: char) -> bool {
    canonical_combining_class(character) != 0 || matches!(character, '\u{1160}'..='\u{11ff}')
}

/// The dot that is left when İ loses its case.
pub(super) fn is_dot_of_i(previous: Option<char>, character: char) -> bool {
    (previous, character) == (Some('i'), '\u{307}')
}
