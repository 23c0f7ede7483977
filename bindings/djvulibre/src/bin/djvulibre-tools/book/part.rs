//! One component, which is read only when it is needed.

use djvukit::Document;
use djvukit::chunks::{Chunk, ComponentKind, Entry, Form, Header, Info};

use crate::failure::{About, Result};
use crate::files::shown;

#[derive(Clone)]
pub struct Part {
    /// Its size is the one that it was opened with.
    pub entry: Entry,
    content: Content,
}

#[derive(Clone)]
enum Content {
    Stored(Document, usize),
    /// Unchanged, in a file beside the single page that includes it.
    Beside(Form),
    Held(Form),
}

impl Part {
    pub fn new(entry: Entry, form: Form) -> Self {
        Self { entry, content: Content::Held(form) }
    }

    pub(super) fn stored(document: &Document, index: usize) -> Self {
        Self { entry: document.entries()[index].clone(), content: Content::Stored(document.clone(), index) }
    }

    pub(super) fn beside(id: Vec<u8>, form: Form) -> Self {
        let mut entry = Entry::new(ComponentKind::Include, id);
        entry.size = form.size();
        Self { entry, content: Content::Beside(form) }
    }

    pub(super) fn is_beside(&self) -> bool {
        matches!(self.content, Content::Beside(_))
    }

    pub fn is_page(&self) -> bool {
        self.entry.kind == ComponentKind::Page
    }

    /// Its title, unless that only repeats its id.
    pub fn title(&self) -> Option<&[u8]> {
        self.entry.title.as_deref().filter(|&title| !title.is_empty() && title != self.entry.id)
    }

    pub fn form(&self) -> Result<Form> {
        match &self.content {
            Content::Stored(document, index) => document.form(*index).about(shown(&self.entry.id)),
            Content::Beside(form) | Content::Held(form) => Ok(form.clone()),
        }
    }

    /// Its form as DjVuLibre would write it: without empty chunks, and without padding at its end.
    pub fn rewritten(&self) -> Result<Form> {
        let mut form = self.form()?;
        form.chunks_mut().about(shown(&self.entry.id))?.retain(|chunk| chunk.size() > 0);
        Ok(form)
    }

    pub fn edit(&mut self, change: impl FnOnce(&mut Vec<Chunk>)) -> Result {
        let mut form = self.form()?;
        change(form.chunks_mut().about(shown(&self.entry.id))?);
        self.content = Content::Held(form);
        Ok(())
    }

    /// Puts a chunk where the first one that `is_old` stands, or else at the end, and removes the old ones. Says
    /// whether that changed anything.
    pub fn replace(&mut self, is_old: impl Fn(&Chunk) -> bool, new: Chunk) -> Result<bool> {
        let first = self.form()?.chunks().iter().position(&is_old);
        if first.is_none() && new.size() == 0 {
            return Ok(false);
        }
        self.edit(|chunks| {
            chunks.retain(|chunk| !is_old(chunk));
            if new.size() > 0 {
                chunks.insert(first.unwrap_or(chunks.len()), new);
            }
        })?;
        Ok(true)
    }

    /// Changes its INFO chunk, if it has one, and says whether it has.
    pub fn change_info(&mut self, change: impl FnOnce(&mut Info)) -> Result<bool> {
        let Some(Header::Info(mut info)) = self.form()?.find(b"INFO").map(Chunk::header).transpose()? else {
            return Ok(false);
        };
        change(&mut info);
        self.replace(|chunk| chunk.id() == b"INFO", Chunk::from_info(info)?)
    }

    /// What its INCL chunks name.
    pub(super) fn includes(&self) -> Result<Vec<Vec<u8>>> {
        self.form()?.chunks().iter().filter_map(|chunk| included_id(chunk).transpose()).collect()
    }

    /// A bare IW44 image cannot include anything.
    pub(super) fn include_first(&mut self, id: &[u8]) -> Result {
        if self.form()?.kind() != b"DJVU" {
            return Ok(());
        }
        self.edit(|chunks| chunks.insert(chunks.len().min(1), Chunk::new(b"INCL", id)))
    }
}

pub(super) fn included_id(chunk: &Chunk) -> Result<Option<Vec<u8>>> {
    let header = (chunk.id() == b"INCL").then(|| chunk.header()).transpose()?;
    Ok(if let Some(Header::Include(id)) = header { Some(id) } else { None })
}
