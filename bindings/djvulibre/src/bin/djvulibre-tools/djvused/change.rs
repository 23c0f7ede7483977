//! The commands that change the document.

use djvukit::Rotation;
use djvukit::chunks::{Chunk, ComponentKind, Info};
use djvukit::drop_in::script::{Data, Subject};
use djvukit::drop_in::{Escapes, StoredAnnotations};

use super::metadata::Metadata;
use super::print::annotations_of;
use super::session::Session;
use crate::failure::{About, Result, fail};
use crate::files::{self, path_of, shown};

impl Session {
    pub(super) fn set(&mut self, subject: Subject, data: Data) -> Result {
        match data.file().map(path_of) {
            Some(path) => self.set_from(subject, &Data::from_bytes(&files::read(&path)?)).about_file(path),
            None => self.set_from(subject, &data),
        }
    }

    fn set_from(&mut self, subject: Subject, data: &Data) -> Result {
        let (name, mut form) = match subject {
            Subject::Text => return self.replace_text(self.one()?, Chunk::from_text(&data.text()?)?),
            Subject::Annotations => return self.replace_annotations(self.one()?, data.annotations().as_bytes()),
            Subject::Outline => return self.replace_outline(&data.outline()?),
            Subject::Metadata => ("metadata", Metadata::from_iter(data.metadata()?).to_form()),
            Subject::Xmp => ("xmp", xmp_form(data.as_bytes())),
        };
        if self.selection.is_none() {
            self.create_shared()?;
        }
        let mut others = annotations_of(&self.book.parts[self.one()?])?;
        others.remove(name);
        form.extend(others.as_bytes());
        self.replace_annotations(self.one()?, &form)
    }

    pub(super) fn remove(&mut self, subject: Subject) -> Result {
        let name = match subject {
            Subject::Outline => return self.replace_outline(b""),
            Subject::Text => {
                return self.selected().into_iter().try_for_each(|it| self.replace_text(it, Chunk::new(b"TXTz", [])));
            }
            Subject::Annotations => {
                return self.selected().into_iter().try_for_each(|place| self.replace_annotations(place, b""));
            }
            Subject::Metadata => "metadata",
            Subject::Xmp => "xmp",
        };
        for place in self.selected() {
            let old: StoredAnnotations = annotations_of(&self.book.parts[place])?;
            let mut new = old.clone();
            new.remove(name);
            if new != old {
                self.replace_annotations(place, new.as_bytes())?;
            }
        }
        Ok(())
    }

    fn replace_text(&mut self, place: usize, chunk: Chunk) -> Result {
        self.replace(place, |old| matches!(old.id(), b"TXTa" | b"TXTz"), chunk)
    }

    fn replace_annotations(&mut self, place: usize, text: &[u8]) -> Result {
        let is_old = |old: &Chunk| match old.id() {
            b"FORM" => old.payload().is_ok_and(|payload| payload.starts_with(b"ANNO")),
            id => matches!(id, b"ANTa" | b"ANTz"),
        };
        self.replace(place, is_old, Chunk::from_data(b"ANTz", text))
    }

    fn replace(&mut self, place: usize, is_old: impl Fn(&Chunk) -> bool, chunk: Chunk) -> Result {
        if self.book.parts[place].replace(is_old, chunk)? {
            self.is_changed = true;
            self.tell(format_args!("modified \"{}\"", shown(&self.book.parts[place].entry.id)));
        }
        Ok(())
    }

    fn replace_outline(&mut self, data: &[u8]) -> Result {
        self.is_changed |= !self.book.outline_data().is_ok_and(|old| old == data);
        self.book.new_outline = Some(Chunk::from_data(b"NAVM", data));
        Ok(())
    }

    /// An empty component is not by itself a change that is saved.
    pub(super) fn create_shared(&mut self) -> Result {
        self.selection = Some(self.book.shared_annotations().map_or_else(|| self.book.add_shared_annotations(), Ok)?);
        Ok(())
    }

    pub(super) fn remove_thumbnails(&mut self) -> Result {
        if !self.book.parts.iter().any(|part| part.entry.kind == ComponentKind::Thumbnails) {
            return Ok(());
        }
        self.rearrange(|book| {
            book.set_thumbnails(&[]);
            Ok(())
        })
    }

    pub(super) fn rotate(&mut self, turns: u8, is_relative: bool) -> Result {
        let turn = Rotation::from_degrees(-90 * i32::from(turns)).unwrap_or_default();
        self.change_pages(|info| info.rotation = if is_relative { info.rotation.then(turn) } else { turn })
    }

    pub(super) fn change_pages(&mut self, change: impl Fn(&mut Info)) -> Result {
        let mut count = 0;
        for place in self.selected() {
            let part = &mut self.book.parts[place];
            count += usize::from(part.is_page() && part.change_info(&change)?);
        }
        self.is_changed |= count > 0;
        self.tell(format_args!("modified {count} pages"));
        Ok(())
    }

    pub(super) fn set_title(&mut self, title: Vec<u8>) -> Result {
        let place = self.one()?;
        let part = &mut self.book.parts[place];
        if !part.is_page() || title.contains(&0) {
            return fail("only a page has a title, and it cannot hold a NUL");
        }
        part.entry.title = Some(title).filter(|title| *title != part.entry.id);
        self.is_changed = true;
        Ok(())
    }
}

fn xmp_form(xml: &[u8]) -> Vec<u8> {
    if xml.is_empty() {
        return Vec::new();
    }
    let mut form = b"(xmp ".to_vec();
    Escapes::Controls.quote(xml, &mut form);
    form.extend(b" )\n");
    form
}
