//! Writing a book, as a new file or in place of the one that it came from.

use std::io::Write;
use std::path::{Path, PathBuf};

use djvukit::chunks::{Form, Writer};
use djvukit::edit::InPlace;
use djvukit::{Document, DocumentKind, OpenOptions};

use super::{Book, Part};
use crate::failure::{About, Result, fail};
use crate::files;

/// All that is to be written, with every fault of the parts ruled out.
enum Whole {
    Page(Form),
    Bundle(Writer),
}

impl Whole {
    fn write(self, out: &mut dyn Write) -> djvukit::Result<()> {
        match self {
            Self::Page(form) => form.write(out),
            Self::Bundle(writer) => writer.write(out),
        }
    }
}

impl Book {
    /// As one file, which has no directory if it needs none.
    pub fn save(&self, path: &Path) -> Result {
        let whole = self.whole(|_| false)?;
        files::save(path, |out| whole.write(out))
    }

    pub fn save_indirect(&self, index: &Path) -> Result {
        self.writer()?.save_indirect(index).about_file(index)
    }

    /// A bundle in memory.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.writer()?.write(&mut bytes)?;
        Ok(bytes)
    }

    fn whole(&self, stays_outside: impl Fn(&Part) -> bool) -> Result<Whole> {
        let has_outer_chunks = || Ok::<_, crate::failure::Failure>(!self.outer_chunks()?.is_empty());
        Ok(match &self.parts[..] {
            [page, rest @ ..] if rest.iter().all(stays_outside) && page.title().is_none() && !has_outer_chunks()? => {
                Whole::Page(page.form()?)
            }
            _ => Whole::Bundle(self.writer()?),
        })
    }

    fn outer_chunks(&self) -> Result<Vec<djvukit::chunks::Chunk>> {
        let mut chunks = self.origin.as_ref().map_or(Ok(Vec::new()), Document::outer_chunks)?;
        if let Some(outline) = &self.new_outline {
            chunks.retain(|chunk| chunk.id() != b"NAVM");
            chunks.extend((outline.size() > 0).then(|| outline.clone()));
        }
        Ok(chunks)
    }

    fn writer(&self) -> Result<Writer> {
        let mut writer = Writer::new();
        for part in &self.parts {
            writer.add(&part.entry, &part.form()?)?;
        }
        self.outer_chunks()?.iter().try_for_each(|chunk| writer.add_outer(chunk))?;
        Ok(writer)
    }
}

/// A document that is open in order to be replaced. Other edits of it wait meanwhile.
pub struct Original {
    path: PathBuf,
    held: InPlace,
}

impl Original {
    pub fn lock(path: &Path) -> Result<Self> {
        Ok(Self { path: path.into(), held: InPlace::open(path, &OpenOptions::new()).about_file(path)? })
    }

    pub fn document(&self) -> &Document {
        self.held.document()
    }

    /// It stays indirect if it was, and a page of an indirect document stays a page.
    pub fn replace(self, book: &Book) -> Result {
        if self.document().kind() == DocumentKind::Indirect {
            return book.save_indirect(&self.path);
        }
        let whole = book.whole(Part::is_beside)?;
        let is_part = self.document().kind() == DocumentKind::SinglePage && Book::of(self.document())?.parts.len() > 1;
        if is_part && book.pages().count() == 1 && matches!(whole, Whole::Bundle(_)) {
            return fail(format!(
                "{}: this page is a part of an indirect document: edit its index",
                self.path.display()
            ));
        }
        self.held.save_with(|out| whole.write(out)).about_file(self.path)
    }
}
