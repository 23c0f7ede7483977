//! Words and lines from the pieces of text that a page was drawn with.

use djvukit::{PageText, Point, Rect, Size, TextBuilder, ZoneKind};

/// A gap of this share of the letters' height parts two words.
const SPACE: f64 = 0.15;

/// What one drawing operation wrote: often a single letter.
pub struct Piece {
    /// On the baseline.
    pub start: Point,
    pub advance: Point,
    pub bounds: Rect,
    pub text: String,
}

impl Piece {
    fn is_upright(&self) -> bool {
        self.advance.x.abs() >= self.advance.y.abs()
    }

    /// From its end to the start of the next, along its direction and across it, in heights of the letters.
    fn gap_to(&self, next: &Self) -> (f64, f64) {
        let (x, y) = (next.start.x - self.start.x - self.advance.x, next.start.y - self.start.y - self.advance.y);
        let both = [self.bounds, next.bounds].map(|it| if self.is_upright() { it.height() } else { it.width() });
        let (along, across, direction) =
            if self.is_upright() { (x, y, self.advance.x) } else { (y, x, self.advance.y) };
        let height = f64::from(both[0].max(both[1]).max(1));
        (f64::from(if direction < 0 { -along } else { along }) / height, f64::from(across.abs()) / height)
    }

    fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }
}

/// With boxes down to `detail`, which is a line or a word.
pub fn text_of(pieces: &[Piece], page: Size, detail: ZoneKind) -> PageText {
    let mut builder = TextBuilder::new(page);
    let continues_line = |last: &Piece, next: &Piece| matches!(last.gap_to(next), (-1.5.., ..0.7));
    let continues_word = |last: &Piece, next: &Piece| {
        last.gap_to(next).0 < SPACE && !last.text.ends_with(' ') && !next.text.starts_with(' ')
    };
    for line in pieces.chunk_by(continues_line) {
        let words = line.chunk_by(continues_word).filter_map(|word| {
            let bounds = word.iter().filter(|it| !it.is_blank()).map(|it| it.bounds).reduce(Rect::union)?;
            Some((bounds, String::from_iter(word.iter().map(|piece| &*piece.text)).trim().to_owned()))
        });
        if detail == ZoneKind::Word {
            builder.begin(ZoneKind::Line, None);
            words.for_each(|(bounds, text)| _ = builder.push(ZoneKind::Word, bounds, &text));
        } else if let Some((bounds, text)) = words.reduce(|line, word| (line.0.union(word.0), line.1 + " " + &word.1)) {
            builder.push(ZoneKind::Line, bounds, &text);
        }
    }
    builder.finish()
}
