//! Text, annotations and outlines as the expressions that DjVuLibre makes of them.

use djvukit::chunks::{Form, StoredText, StoredZone};
use djvukit::{Document, Result, ZoneKind};

use crate::expression::{DEEPEST, Expr, Outcome, Reader};

/// The zone that a name such as `line` means. Any other name means the finest.
pub fn detail(name: &[u8]) -> ZoneKind {
    use ZoneKind::{Character, Column, Line, Page, Paragraph, Region, Word};
    let kinds = [Page, Column, Region, Paragraph, Line, Word];
    kinds.into_iter().find(|kind| kind.name().as_bytes() == name).unwrap_or(Character)
}

/// The text of a page's form, with zones down to `detail`: `(page left bottom right top ...)`, or the empty list.
pub fn page_text(page: &Form, detail: ZoneKind) -> Result<Expr> {
    let Some(text) = page.text()? else { return Ok(Expr::NIL) };
    Ok(match &text.root {
        Some(root) => zone(&text, root, detail),
        None => zone_list(ZoneKind::Page, [0; 4], [Expr::String(Vec::new())]),
    })
}

fn zone(text: &StoredText, own: &StoredZone, detail: ZoneKind) -> Expr {
    if own.children.is_empty() || own.children.iter().any(|child| child.kind > detail) {
        return zone_list(own.kind, own.edges, [Expr::String(text.content(own).to_vec())]);
    }
    zone_list(own.kind, own.edges, own.children.iter().map(|child| zone(text, child, detail)))
}

fn zone_list(kind: ZoneKind, edges: [i32; 4], content: impl IntoIterator<Item = Expr>) -> Expr {
    let edges = edges.map(|edge| Expr::number(edge.into()));
    Expr::List([Expr::symbol(kind.name())].into_iter().chain(edges).chain(content).collect())
}

/// The annotations of a component, after those of all that it includes, as one list. Bad syntax costs only its line.
pub fn annotations(document: &Document, entry: usize) -> Result<Expr> {
    /// As cells, text takes up to 70 times its size.
    const MOST_BYTES: usize = 4 << 20;
    let (mut all, mut bytes) = (Vec::new(), 0);
    for form in document.forms_with_includes(entry)? {
        for data in form.annotation_data()? {
            bytes += data.len();
            if bytes > MOST_BYTES {
                return Err(std::io::Error::other("the annotations take more than 4 MiB").into());
            }
            all.extend(annotation_chunk(&data));
        }
    }
    Ok(Expr::List(all))
}

fn annotation_chunk(data: &[u8]) -> Vec<Expr> {
    let text = data.split(|&byte| byte == 0).next().unwrap_or_default();
    let (mut reader, mut found) = (Reader { input: text, has_old_strings: has_old_strings(text) }, Vec::new());
    loop {
        match reader.read() {
            Outcome::Read(expr) => found.push(expr),
            Outcome::Fault => {}
            Outcome::End => return found,
        }
    }
}

/// One string that today's writers would not write makes the whole chunk old.
fn has_old_strings(text: &[u8]) -> bool {
    let (mut bytes, mut in_string) = (text.iter(), false);
    while let Some(&byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if in_string && bytes.next().is_some_and(|next| !b"01234567abtnvfr\"\\".contains(next)) => {
                return true;
            }
            _ if in_string && byte.is_ascii_control() => return true,
            _ => {}
        }
    }
    false
}

/// `(bookmarks ("title" "target" children...) ...)` from a NAVM chunk after BZZ, as far as it is sound.
pub fn outline(data: &[u8]) -> Expr {
    let Some((count, rest)) = data.split_first_chunk() else { return Expr::NIL };
    let mut records = Records { rest, left: u16::from_be_bytes(*count) };
    let bookmarks = std::iter::from_fn(|| records.bookmark(2));
    Expr::List([Expr::symbol("bookmarks")].into_iter().chain(bookmarks).collect())
}

struct Records<'a> {
    rest: &'a [u8],
    left: u16,
}

impl Records<'_> {
    fn bookmark(&mut self, depth: usize) -> Option<Expr> {
        let left = self.left.checked_sub(1)?;
        self.left = 0;
        let children = self.number(2).map(|count| (count as u16).swap_bytes())?;
        let mut items = vec![self.string(2)?, self.string(3)?];
        self.left = left;
        // Bookmarks that lie too deep are read by an ancestor, as its own.
        items.extend((0..children).take_while(|_| depth < DEEPEST).map_while(|_| self.bookmark(depth + 1)));
        Some(Expr::List(items))
    }

    fn number(&mut self, bytes: usize) -> Option<usize> {
        Some(self.rest.split_off(..bytes)?.iter().fold(0, |number, &byte| number << 8 | usize::from(byte)))
    }

    fn string(&mut self, length_bytes: usize) -> Option<Expr> {
        let length = self.number(length_bytes)?;
        Some(Expr::String(self.rest.split_off(..length)?.to_vec()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expression::Style;

    fn flat(expr: &Expr) -> String {
        String::from_utf8(expr.flat(Style::default())).unwrap()
    }

    #[test]
    fn one_old_string_makes_all_backslashes_literal() {
        let read = |text: &[u8]| flat(&Expr::List(annotation_chunk(text)));
        assert_eq!(read(br#"(a "C:\new") (b "\"")"#), r#"((a "C:\new") (b "\""))"#);
        assert_eq!(read(br#"(a "C:\new") (b "\d\"")"#), r#"((a "C:\\new") (b "\\d\""))"#);
        assert_eq!(read(b"(a)) (b \xC3)\n(c) (d\0)"), "((a) (c))");
    }

    #[test]
    fn a_cut_outline_keeps_its_whole_bookmarks() {
        let data = b"\0\x03\x01\0\0\x01A\0\0\x02#1\0\0\0\x01B\0\0\0\0\0\0\x01C\0\0\0";
        assert_eq!(flat(&outline(data)), r##"(bookmarks ("A" "#1" ("B" "")) ("C" ""))"##);
        assert_eq!(flat(&outline(&data[..data.len() - 2])), r##"(bookmarks ("A" "#1" ("B" "")))"##);
    }
}
