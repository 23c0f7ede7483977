//! The comments after a page, which give its text, its links, its title and the outline.
//!
//! Their rows count from the top, whatever DjVuLibre's manual says.

use djvukit::{Annotations, Area, AreaShape, Bookmark, Border, Point, Rect};

use super::words::Piece;
use crate::failure::Result;

const DEEPEST_BOOKMARK: usize = 200;

#[derive(Default)]
pub struct Comments {
    pub pieces: Vec<Piece>,
    pub annotations: Annotations,
    pub title: String,
    /// In reading order, each with the number of its children.
    outline: Vec<(i32, Bookmark)>,
}

impl Comments {
    pub fn add(&mut self, line: &[u8]) -> Result {
        let known = match line[1..].trim_ascii_start() {
            [letter @ (b'T' | b'L' | b'B' | b'P'), b' ' | b'\t', rest @ ..] => self.read(*letter, &mut Fields(rest)),
            _ => Some(()),
        };
        Ok(known.ok_or_else(|| format!("the comment \"{}\" is malformed", line.trim_ascii().escape_ascii()))?)
    }

    fn read(&mut self, letter: u8, fields: &mut Fields<'_>) -> Option<()> {
        match letter {
            b'T' => {
                let (start, advance, bounds) = (fields.point()?, fields.point()?, fields.rect()?);
                self.pieces.push(Piece { start, advance, bounds, text: fields.string()? });
            }
            b'L' => {
                // DjVuLibre puts a link one row lower than a word of the same box.
                let mut area = Area::new(AreaShape::Rect(fields.rect()?.translated(0, 1)), fields.string()?);
                area.border = Some(Border::Xor);
                self.annotations.areas.push(area);
            }
            b'B' => self.outline.push((fields.number()?, Bookmark::new(fields.string()?, fields.string()?))),
            _ => self.title = fields.string()?,
        }
        Some(())
    }

    pub fn bookmarks(&self) -> Vec<Bookmark> {
        children(&mut self.outline.iter(), i32::MAX, 0)
    }
}

fn children(entries: &mut std::slice::Iter<'_, (i32, Bookmark)>, count: i32, depth: usize) -> Vec<Bookmark> {
    let next = |_| {
        let (count, mut bookmark) = entries.next()?.clone();
        bookmark.children = children(entries, count, depth + 1);
        Some(bookmark)
    };
    (0..if depth < DEEPEST_BOOKMARK { count } else { 0 }).map_while(next).collect()
}

struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    fn number(&mut self) -> Option<i32> {
        let text = self.0.trim_ascii_start();
        let signs = text.iter().take_while(|byte| matches!(byte, b'+' | b'-')).count();
        let digits = text[signs..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.0 = &text[signs + digits..];
        let magnitude =
            str::from_utf8(&text[signs..][..digits]).ok()?.parse::<i32>().ok().filter(|&it| it < 1 << 24)?;
        Some(if text[..signs].contains(&b'-') { -magnitude } else { magnitude })
    }

    fn pair(&mut self, between: &[u8]) -> Option<(i32, i32)> {
        let first = self.number()?;
        self.0 = self.0.strip_prefix(between)?;
        Some((first, self.number()?))
    }

    fn point(&mut self) -> Option<Point> {
        self.pair(b":").map(|(x, y)| Point::new(x, y))
    }

    fn rect(&mut self) -> Option<Rect> {
        let ((width, height), (x, y)) = (self.pair(b"x")?, self.pair(b"")?);
        Some(Rect::from_xywh(x, y, width.try_into().ok()?, height.try_into().ok()?))
    }

    /// In PostScript's way: within parentheses, which may nest, and with C's escapes.
    fn string(&mut self) -> Option<String> {
        self.0 = self.0.trim_ascii_start().strip_prefix(b"(")?;
        let (mut bytes, mut depth) = (Vec::new(), 0);
        loop {
            let byte = *self.0.split_off_first()?;
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            if depth < 0 {
                return Some(String::from_utf8_lossy(&bytes).into());
            }
            bytes.push(if byte == b'\\' { self.escaped()? } else { byte });
        }
    }

    fn escaped(&mut self) -> Option<u8> {
        let octal = self.0.iter().take(3).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
        Some(match self.0.split_off(..octal.max(1))? {
            digits if octal > 0 => digits.iter().fold(0, |value, digit| value << 3 | (digit - b'0')),
            b"n" => b'\n',
            b"r" => b'\r',
            b"t" => b'\t',
            b"b" => 0x08,
            b"f" => 0x0C,
            other => other[0],
        })
    }
}
