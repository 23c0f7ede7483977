//! The state of a script: the document, the selection, and what is to be saved.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use djvukit::DocumentKind;
use djvukit::chunks::{ComponentKind, Form};
use djvukit::drop_in::Escapes;
use djvukit::drop_in::script::Command;

use crate::book::{Book, Original, Part};
use crate::failure::{Result, fail};
use crate::files::{self, path_of, shown};

#[derive(Clone, Copy)]
pub struct Settings {
    pub escapes: Escapes,
    pub is_verbose: bool,
    pub is_dry: bool,
}

pub struct Session {
    pub settings: Settings,
    pub out: BufWriter<File>,
    pub flushes: bool,
    pub(super) path: PathBuf,
    pub(super) book: Book,
    /// Whether the file has a directory.
    pub(super) is_listed: bool,
    /// A place among the parts, or `None` for all of them.
    pub(super) selection: Option<usize>,
    pub(super) is_changed: bool,
    original: Option<Original>,
    opened_as: Option<(SystemTime, u64)>,
    copies_due: Vec<(PathBuf, Copy)>,
    replacement_due: Option<Book>,
}

enum Copy {
    Bundled(Book),
    Indirect(Book),
    Component(Form),
}

impl Session {
    /// With `locks`, other edits of the document wait from now on.
    pub fn open(path: &Path, settings: Settings, locks: bool) -> Result<Self> {
        // A file that cannot be replaced is no fault until it has to be.
        let original = (locks && !settings.is_dry).then(|| Original::lock(path).ok()).flatten();
        let opened_as = stamp(path);
        let document = original.as_ref().map_or_else(|| files::document(path), |it| Ok(it.document().clone()))?;
        Ok(Self {
            settings,
            out: files::stdout()?,
            flushes: false,
            path: path.into(),
            book: Book::of(&document)?,
            is_listed: matches!(document.kind(), DocumentKind::Bundled | DocumentKind::Indirect),
            selection: None,
            is_changed: false,
            original,
            opened_as,
            copies_due: Vec::new(),
            replacement_due: None,
        })
    }

    pub fn execute(&mut self, command: Command) -> Result {
        match command {
            Command::PageCount => Ok(writeln!(self.out, "{}", self.book.pages().count())?),
            Command::List => self.list(None),
            Command::ListSelection => self.list(self.selection),
            Command::Dump => self.dump(),
            Command::Size => self.print_sizes(),
            Command::Help => {
                eprintln!("{}", super::print::HELP);
                Ok(())
            }
            Command::Select(name) => self.select(name.as_deref()),
            Command::SelectShared => {
                self.selection = Some(self.book.shared_annotations().ok_or("there are no shared annotations")?);
                Ok(())
            }
            Command::CreateShared => self.create_shared(),
            Command::Print(subject) => self.print(subject),
            Command::PrintPureText => self.print_pure_text(),
            Command::PrintMergedAnnotations => self.print_annotations(&self.book.with_includes(self.one()?)?),
            Command::Output(subjects) => self.output(subjects),
            Command::Set(subject, data) => self.set(subject, data),
            Command::Remove(subject) => self.remove(subject),
            Command::SetThumbnails(width) => self.rearrange(|book| book.draw_thumbnails(width.into())),
            Command::RemoveThumbnails => self.remove_thumbnails(),
            Command::SetRotation(turns) => self.rotate(turns, false),
            Command::Rotate(turns) => self.rotate(turns, true),
            Command::SetDpi(dpi) => self.change_pages(|info| info.dpi = dpi),
            Command::SetPageTitle(title) => self.set_title(title),
            Command::Save => {
                if self.is_changed && !self.settings.is_dry {
                    self.replacement_due = Some(self.book.clone());
                    self.is_changed = false;
                }
                Ok(())
            }
            Command::SaveBundled(path) => self.plan(&path, Copy::Bundled(self.book.clone())),
            Command::SaveIndirect(path) => self.plan(&path, Copy::Indirect(self.book.clone())),
            Command::SavePage(path) => self.plan(&path, Copy::Component(self.book.parts[self.one()?].form()?)),
            Command::SavePageWithIncludes(path) => {
                self.plan(&path, Copy::Component(self.book.self_contained(self.one()?)?))
            }
        }?;
        if self.flushes { Ok(self.out.flush()?) } else { Ok(()) }
    }

    pub fn tell(&self, what: impl Display) {
        if self.settings.is_verbose {
            eprintln!("djvused: {what}");
        }
    }

    fn select(&mut self, name: Option<&[u8]>) -> Result {
        let find = |name: &[u8]| {
            let number = str::from_utf8(name).ok().filter(|it| it.bytes().all(|byte| byte.is_ascii_digit()));
            let numbered = number.and_then(|it| self.book.pages().nth(it.parse::<usize>().ok()?.checked_sub(1)?));
            let place = numbered.or_else(|| self.book.find(name)).filter(|&it| is_selectable(&self.book.parts[it]));
            place.ok_or_else(|| format!("there is no page or component \"{}\"", shown(name)))
        };
        self.selection = name.map(find).transpose()?;
        match self.selection {
            Some(place) => self.tell(format_args!("select: selecting \"{}\"", shown(&self.book.parts[place].entry.id))),
            None => self.tell("select: selecting entire document"),
        }
        Ok(())
    }

    /// The places of the selected parts.
    pub(super) fn selected(&self) -> Vec<usize> {
        self.places(self.selection)
    }

    pub(super) fn places(&self, selection: Option<usize>) -> Vec<usize> {
        let all = || (0..self.book.parts.len()).filter(|&place| is_selectable(&self.book.parts[place])).collect();
        selection.map_or_else(all, |place| vec![place])
    }

    pub(super) fn one(&self) -> Result<usize> {
        Ok(self.selection.ok_or("a single page must be selected first")?)
    }

    /// Makes a change that moves parts about, and keeps the selection.
    pub(super) fn rearrange(&mut self, change: impl FnOnce(&mut Book) -> Result) -> Result {
        let id = self.selection.map(|place| self.book.parts[place].entry.id.clone());
        change(&mut self.book)?;
        self.selection = id.and_then(|id| self.book.find(&id));
        self.is_changed = true;
        Ok(())
    }

    fn plan(&mut self, path: &[u8], copy: Copy) -> Result {
        if !self.settings.is_dry {
            self.copies_due.push((path_of(path), copy));
        }
        Ok(())
    }

    pub fn has_saves_due(&self) -> bool {
        !self.copies_due.is_empty() || self.replacement_due.is_some()
    }

    pub fn has_unsaved_changes(&self) -> bool {
        self.is_changed && self.copies_due.is_empty()
    }

    /// Copies go first, since they may read the files that are replaced.
    pub fn carry_out_saves(&mut self) -> Result {
        for (path, copy) in std::mem::take(&mut self.copies_due) {
            match copy {
                Copy::Bundled(book) => book.save(&path),
                Copy::Indirect(book) => book.save_indirect(&path),
                Copy::Component(form) => files::save(&path, |out| form.write(out)),
            }?;
        }
        let Some(book) = self.replacement_due.take() else { return Ok(()) };
        // If this fails, the changes are still unsaved.
        self.is_changed = true;
        let original = self.original.take().map_or_else(|| Original::lock(&self.path), Ok)?;
        if stamp(&self.path) != self.opened_as {
            return fail(format!("{}: the file has changed since it was opened", self.path.display()));
        }
        original.replace(&book)?;
        let (selection, flushes) = (self.selection, self.flushes);
        *self = Self { selection, flushes, ..Self::open(&self.path, self.settings, false)? };
        Ok(())
    }
}

fn is_selectable(part: &Part) -> bool {
    part.entry.kind != ComponentKind::Thumbnails
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len())))
}
