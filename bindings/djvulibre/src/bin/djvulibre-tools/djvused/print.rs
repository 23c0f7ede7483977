//! The commands that print.

use std::io::Write;

use djvukit::Pipeline;
use djvukit::chunks::{ComponentKind, Header, StoredText, StoredZone};
use djvukit::drop_in::script::Subject;
use djvukit::drop_in::{self, Escapes, StoredAnnotations};
use djvulibre::content;
use djvulibre::expression::Expr;

use super::metadata::Metadata;
use super::session::Session;
use crate::book::Part;
use crate::failure::{About, Result};
use crate::files::{self, shown};

pub(super) const HELP: &str = "\
Commands end at a semicolon or with their line, and # starts a comment. Most act on the selection.

  n                       the number of pages
  ls, showsel             all components, or the selected ones
  size, dump              the sizes of pages; the chunks
  select [PAGE]           a page by number, id or title, a component by id, or else everything
  select-shared-ant       the shared annotations
  create-shared-ant       the same, made if there are none
  print-WHAT              WHAT is txt, ant, meta, xmp or outline
  set-WHAT [FILE]         from a file, or from the next lines up to one that holds only a period
  remove-WHAT
  print-pure-txt          the text without its boxes
  print-merged-ant        the annotations, with those that are included
  output-txt, output-ant, output-all
                          a script that sets them as they are now
  set-rotation [+-]TURNS  in quarter turns anticlockwise
  set-dpi DPI
  set-page-title TITLE
  set-thumbnails [WIDTH], remove-thumbnails
  save                    replace the document, if it has changed
  save-bundled FILE, save-indirect INDEX
  save-page FILE          the selected component
  save-page-with FILE     the same, with all that it includes";

const NO_TEXT: &[u8] = b"(page 0 0 0 0 \"\")\n";

impl Session {
    pub(super) fn list(&mut self, selection: Option<usize>) -> Result {
        let mut pages = 0;
        for place in self.places(selection) {
            let part = &self.book.parts[place];
            pages += usize::from(part.is_page());
            let kind = match part.entry.kind {
                ComponentKind::Page => &format!("{pages} P"),
                ComponentKind::Include => "I",
                ComponentKind::SharedAnnotations => "A",
                _ => "?",
            };
            write!(self.out, "{kind:>6} {:8}  {}", part.entry.size, shown(&part.entry.id))?;
            let name = part.entry.name.as_deref().filter(|&name| name != part.entry.id);
            for (letter, text) in [('F', name), ('T', part.title().filter(|_| part.is_page()))] {
                text.map_or(Ok(()), |text| write!(self.out, " {letter}={}", shown(text)))?;
            }
            writeln!(self.out)?;
        }
        if self.book.thumbnails().is_some() {
            writeln!(self.out, "     T           <thumbnails>")?;
        }
        Ok(())
    }

    /// Of the whole document, it is the file that is listed, without the changes that are not yet saved.
    pub(super) fn dump(&mut self) -> Result {
        let text = match self.selection {
            Some(place) => self.book.parts[place].rewritten()?.dump(),
            None if self.is_listed && !files::is_dash(&self.path) => drop_in::dump_file(&self.path),
            None => drop_in::dump(self.book.to_bytes()?),
        };
        Ok(self.out.write_all(text?.as_bytes())?)
    }

    pub(super) fn print_sizes(&mut self) -> Result {
        self.print_each(|part| {
            let form = part.is_page().then(|| part.form()).transpose()?;
            let first = form.and_then(|it| [b"INFO", b"PM44", b"BM44"].iter().find_map(|id| it.find(id).cloned()));
            let (size, turns) = match first.map(|chunk| chunk.header()).transpose()? {
                Some(Header::Info(info)) => (info.size, (360 - info.rotation.degrees()) % 360 / 90),
                Some(Header::Wavelet { picture: Some(picture), .. }) => (picture.size, 0),
                _ => return Ok(Vec::new()),
            };
            let rotation = if turns == 0 { String::new() } else { format!(" rotation={turns}") };
            Ok(format!("width={} height={}{rotation}\n", size.width, size.height).into())
        })
    }

    pub(super) fn print(&mut self, subject: Subject) -> Result {
        let escapes = self.settings.escapes;
        let text = match subject {
            Subject::Annotations => return self.print_annotations(&[self.one()?]),
            Subject::Text => {
                let of_page = |page: &Part| Ok(zones_of(page, escapes)?.unwrap_or_else(|| NO_TEXT.into()));
                return self.print_each(|part| if part.is_page() { of_page(part) } else { Ok(Vec::new()) });
            }
            Subject::Metadata => Metadata::from_iter(self.describing()?.metadata()).to_lines(escapes),
            Subject::Xmp => as_line(self.describing()?.xmp().unwrap_or_default()),
            Subject::Outline => {
                let mut text = Vec::new();
                write_bookmarks(&content::outline(&self.book.outline_data()?), 0, escapes, &mut text);
                as_line(text)
            }
        };
        Ok(self.out.write_all(&text)?)
    }

    /// With everything selected, the shared annotations are meant, and become the selection.
    fn describing(&mut self) -> Result<StoredAnnotations> {
        self.selection = self.selection.or_else(|| self.book.shared_annotations());
        self.selection.map_or(Ok(StoredAnnotations::default()), |place| annotations_of(&self.book.parts[place]))
    }

    pub(super) fn print_pure_text(&mut self) -> Result {
        self.print_each(|part| Ok([&text_of(part)?.unwrap_or_default().bytes[..], b"\x0C"].concat()))
    }

    pub(super) fn print_annotations(&mut self, places: &[usize]) -> Result {
        let mut text = Vec::new();
        for &place in places {
            text.extend(annotations_of(&self.book.parts[place])?.escaped(self.settings.escapes));
        }
        Ok(self.out.write_all(&as_line(text))?)
    }

    pub(super) fn output(&mut self, subjects: &[Subject]) -> Result {
        let (escapes, is_whole) = (self.settings.escapes, self.selection.is_none());
        if is_whole {
            let removals = String::from_iter(subjects.iter().map(|subject| format!("; remove-{}", subject.name())));
            writeln!(self.out, "select{removals}")?;
        }
        let (parts, mut pages) = (self.selected().into_iter().map(|place| &self.book.parts[place]), 0);
        Pipeline::new(parts).run(
            |part| (part, setters(part, subjects, escapes)),
            |(part, setters)| {
                let (setters, mut head) = (setters?, Vec::new());
                pages += usize::from(part.is_page());
                if is_whole && !setters.is_empty() {
                    head.extend(b"# ------------------------- \nselect ");
                    escapes.quote(&part.entry.id, &mut head);
                    if part.is_page() { writeln!(head, " # page {pages}") } else { writeln!(head) }?;
                }
                Ok(self.out.write_all(&head).and_then(|()| self.out.write_all(&setters))?)
            },
        )
    }

    fn print_each(&mut self, print: impl Fn(&Part) -> Result<Vec<u8>> + Sync) -> Result {
        let parts = self.selected().into_iter().map(|place| &self.book.parts[place]);
        Pipeline::new(parts).run(print, |text| Ok(self.out.write_all(&text?)?))
    }
}

pub(super) fn annotations_of(part: &Part) -> Result<StoredAnnotations> {
    Ok(StoredAnnotations::from_chunks(part.form()?.annotation_data().about(shown(&part.entry.id))?))
}

fn text_of(part: &Part) -> Result<Option<StoredText>> {
    part.form()?.text().about(shown(&part.entry.id))
}

/// The commands that give a component what it has now.
fn setters(part: &Part, subjects: &[Subject], escapes: Escapes) -> Result<Vec<u8>> {
    let mut script = Vec::new();
    for &subject in subjects {
        let data = match subject {
            Subject::Text => zones_of(part, escapes)?.unwrap_or_default(),
            _ => annotations_of(part)?.escaped(escapes),
        };
        if !data.is_empty() {
            script.extend([format!("set-{}\n", subject.name()).as_bytes(), &data, b"\n.\n"].concat());
        }
    }
    Ok(script)
}

fn zones_of(part: &Part, escapes: Escapes) -> Result<Option<Vec<u8>>> {
    let Some(text) = text_of(part)? else { return Ok(None) };
    // Text without positions is the page's.
    let (kind, range) = (djvukit::ZoneKind::Page, 0..text.bytes.len());
    let whole = StoredZone { kind, edges: [0; 4], range, children: Vec::new() };
    let mut out = Vec::new();
    write_zone(&text, text.root.as_ref().unwrap_or(&whole), 0, escapes, &mut out)?;
    Ok(Some(as_line(out)))
}

fn write_zone(text: &StoredText, zone: &StoredZone, depth: usize, escapes: Escapes, out: &mut Vec<u8>) -> Result {
    let [left, bottom, right, top] = zone.edges;
    write!(out, "({} {left} {bottom} {right} {top}", zone.kind.name())?;
    if zone.children.is_empty() {
        out.push(b' ');
        escapes.quote(text.content(zone), out);
    }
    for child in &zone.children {
        new_line(depth + 1, out);
        write_zone(text, child, depth + 1, escapes, out)?;
    }
    out.push(b')');
    Ok(())
}

/// Each item but the first of its list starts a line.
fn write_bookmarks(expression: &Expr, depth: usize, escapes: Escapes, out: &mut Vec<u8>) {
    match expression {
        Expr::String(bytes) => escapes.quote(bytes, out),
        Expr::Symbol(name) => out.extend(name),
        Expr::List(items) if items.len() > 1 => {
            for (index, item) in items.iter().enumerate() {
                if index == 0 {
                    out.push(b'(')
                } else {
                    new_line(depth + 1, out)
                }
                write_bookmarks(item, depth + 1, escapes, out);
            }
            out.extend(b" )");
        }
        _ => {}
    }
}

fn new_line(indent: usize, out: &mut Vec<u8>) {
    out.push(b'\n');
    out.resize(out.len() + indent, b' ');
}

/// With a line feed, unless it is empty.
fn as_line(mut text: Vec<u8>) -> Vec<u8> {
    text.extend((!text.is_empty()).then_some(b'\n'));
    text
}
