//! A page's text as lines that can be set from left to right.

use unicode_bidi::{BidiClass, ParagraphBidiInfo, bidi_class};

use super::words::{Word, share_boxes, tame_tall_words};
use crate::format::text::PageText;
use crate::format::text::layout::{Gap, needs_no_spaces};
use crate::geometry::{Rect, Rotation, Size};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct TextLine {
    /// Turning the displayed page by this makes the line run from left to right. The words' boxes are on the turned page.
    pub(super) turn: Rotation,
    pub(super) is_right_to_left: bool,
    /// In the order of reading, except that a line with right-to-left words has all in the order of display.
    pub(super) words: Vec<Word>,
}

/// The text of one zone on one line.
struct ZoneText {
    zone: usize,
    bounds: Rect,
    text: String,
    gap_before: Gap,
}

pub(super) fn lines(text: &PageText, page: Size) -> Vec<TextLine> {
    let mut pieces = pieces(text, page);
    pieces.chunk_by_mut(|a, b| a.zone == b.zone).for_each(|pieces| stack(pieces, page));
    pieces.chunk_by(|_, next| next.gap_before < Gap::Line).map(|pieces| TextLine::new(pieces, page)).collect()
}

/// Text that no zone covers joins the zone before it.
fn pieces(text: &PageText, page: Size) -> Vec<ZoneText> {
    let (words, mut zone) = (text.placed_words(), 0);
    // Zones need not be in the order of their text.
    let mut zones: Vec<_> = words.iter().map(|word| word.zone).collect();
    zones.sort_by_key(|zone| zone.range().start);
    let mut pieces: Vec<ZoneText> = Vec::new();
    text.for_each_mended_run(&words, |gap, offset, run| {
        zone += zones.iter().skip(zone + 1).take_while(|next| next.range().start <= offset).count();
        match pieces.last_mut() {
            Some(piece) if piece.zone == zone && gap < Gap::Line => {
                piece.text.extend([if gap == Gap::Space { " " } else { "" }, run]);
            }
            _ => {
                let bounds = zones.get(zone).map_or(page.into(), |zone| onto_page(zone.bounds(), page));
                pieces.push(ZoneText { zone, bounds, text: run.into(), gap_before: gap });
            }
        }
    });
    pieces
}

/// Readers drop text that lies off the page or has no size.
fn onto_page(rect: Rect, page: Size) -> Rect {
    let span = |start: i32, end: i32, length: u32| {
        let length = length.max(1) as i32;
        let start = start.clamp(0, length - 1);
        (start, end.clamp(start + 1, length))
    };
    let ((left, right), (top, bottom)) =
        (span(rect.left, rect.right, page.width), span(rect.top, rect.bottom, page.height));
    Rect::from_edges(left, top, right, bottom)
}

/// Shares out the box of a zone that holds several lines. It grows if they would be too small to tell apart.
fn stack(pieces: &mut [ZoneText], page: Size) {
    const MOST_LINES_ON_A_PAGE: u32 = 300;
    let (mut whole, count) = (pieces[0].bounds, pieces.len() as u64);
    let needed = (count * u64::from(page.height / MOST_LINES_ON_A_PAGE)).min(page.height.into()) as i32;
    if count > 1 && needed > whole.bottom - whole.top {
        let top = whole.top.min(page.height as i32 - needed);
        whole = Rect::from_edges(0, top, page.width as i32, top + needed);
    }
    let edge = |index: u64| whole.top + (u64::from(whole.height()) * index / count) as i32;
    for (piece, index) in pieces.iter_mut().zip(0..) {
        (piece.bounds.top, piece.bounds.bottom) = (edge(index), edge(index + 1).max(edge(index) + 1));
    }
}

impl TextLine {
    fn new(pieces: &[ZoneText], page: Size) -> Self {
        let has_right_to_left = pieces.iter().any(|piece| piece.text.chars().any(is_right_to_left));
        let turn = turn(pieces, has_right_to_left);
        let word = |(place, piece): (usize, &ZoneText)| Word {
            place,
            bounds: piece.bounds.rotated(turn, page),
            text: if has_right_to_left { display_order(&piece.text) } else { piece.text.clone() },
            spaced: true,
        };
        let mut words: Vec<_> = pieces.iter().enumerate().map(word).collect();
        let steps_left = words.array_windows().filter(|[word, next]| next.bounds.left <= word.bounds.left).count();
        // Boxes are mended between their neighbours, before they can be trusted to sort by.
        if has_right_to_left && 2 * steps_left + 1 >= words.len() {
            words.reverse();
        }
        tame_tall_words(&mut words);
        if has_right_to_left {
            words.sort_by_key(|word| word.bounds.left);
        }
        for at in 1..words.len() {
            let (own, next) = (words[at - 1].place, words[at].place);
            words[at - 1].spaced =
                own.abs_diff(next) > 1 || needs_space(&pieces[own.min(next)], &pieces[own.max(next)]);
        }
        Self { turn, is_right_to_left: has_right_to_left, words: share_boxes(words) }
    }
}

/// OCR programs put spaces between the words of Chinese too, where they would defeat a search.
fn needs_space(piece: &ZoneText, next: &ZoneText) -> bool {
    next.gap_before != Gap::None && !(piece.text.ends_with(needs_no_spaces) && next.text.starts_with(needs_no_spaces))
}

/// Goes by the way from the first word to the last, or else by the shape of the only one.
fn turn(pieces: &[ZoneText], has_right_to_left: bool) -> Rotation {
    let (first, last) = (pieces[0].bounds, pieces[pieces.len() - 1].bounds);
    let count = |piece: &ZoneText| piece.text.chars().count();
    let stands = |piece: &&ZoneText| piece.bounds.height() > piece.bounds.width();
    let is_level = first.top < last.bottom && last.top < first.bottom;
    let is_plumb = first.left < last.right && last.left < first.right;
    // A word of some length shows which way it runs; a few letters may be tall either way.
    let (standing, lying): (Vec<_>, Vec<_>) = pieces.iter().filter(|piece| count(piece) >= 4).partition(stands);
    let is_vertical = if standing.len() == lying.len() { is_plumb && !is_level } else { standing.len() > lying.len() };
    match is_vertical {
        true if last.bottom <= first.top => Rotation::Clockwise90,
        true => Rotation::Clockwise270,
        false if !has_right_to_left && runs_backwards(pieces) => Rotation::Clockwise180,
        false => Rotation::Upright,
    }
}

fn runs_backwards(pieces: &[ZoneText]) -> bool {
    pieces.len() > 2 && pieces.array_windows().all(|[piece, next]| next.bounds.left < piece.bounds.left)
}

fn is_right_to_left(character: char) -> bool {
    character >= '\u{590}' && matches!(bidi_class(character), BidiClass::R | BidiClass::AL)
}

fn display_order(text: &str) -> String {
    ParagraphBidiInfo::new(text, None).reorder_line(0..text.len()).into_owned()
}
