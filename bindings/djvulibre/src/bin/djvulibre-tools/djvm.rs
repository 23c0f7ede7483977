//! `djvm`.

use std::io::Write;
use std::path::{Path, PathBuf};

use djvukit::chunks::ComponentKind;
use djvukit::{DocumentKind, OpenOptions};

use crate::arguments::{Arguments, number};
use crate::book::{Book, Original};
use crate::failure::{About, Result, fail, misuse};
use crate::files::{self, shown};

pub const USAGE: &str = "\
Makes and changes documents of many pages.

Usage: djvm -c[reate] DOCUMENT FILE...          join the pages of files
       djvm -i[nsert] DOCUMENT FILE [NUMBER]    add a file's pages before that page, or at the end
       djvm -d[elete] DOCUMENT NUMBER           remove a page
       djvm -l[ist] DOCUMENT                    list the components";

pub fn run(mut arguments: Arguments) -> Result {
    let Some(flag) = arguments.next_flag() else { return misuse("-c, -i, -d or -l is needed") };
    let page_number = |word: &PathBuf, least| number(&word.to_string_lossy(), "the page", least..=usize::MAX);
    match flag.name.chars().next() {
        Some('c') => {
            let paths = arguments.files(2..=usize::MAX)?;
            let mut book = Book::default();
            book.insert(None, paths[1..].iter().map(|path| source(path)))?;
            book.save(&paths[0])
        }
        Some('i') => {
            let words = arguments.files(2..=3)?;
            let before = words.get(2).map(|word| page_number(word, 0)).transpose()?;
            change(&words[0], |book| book.insert(before.and_then(|it| it.checked_sub(1)), [source(&words[1])]))
        }
        Some('d') => {
            let [path, word] = arguments.files_or_dashes(2)?;
            let index = page_number(&word, 1)? - 1;
            change(&path, |book| book.delete(index))
        }
        Some('l') => list(&arguments.files(1..=1)?[0]),
        _ => flag.unknown(),
    }
}

/// There may be more sources than a process can hold open.
fn source(path: &Path) -> Result<djvukit::Document> {
    files::open_with(path, &OpenOptions::new().keep_open(false))
}

fn change(path: &Path, change: impl FnOnce(&mut Book) -> Result) -> Result {
    let original = Original::lock(path)?;
    let mut book = Book::of(original.document()).about_file(path)?;
    change(&mut book)?;
    original.replace(&book)
}

fn list(path: &Path) -> Result {
    let document = files::document(path)?;
    if !matches!(document.kind(), DocumentKind::Bundled | DocumentKind::Indirect) {
        return fail(format!("{}: it is a single page, with no directory", path.display()));
    }
    let (mut out, mut pages) = (files::stdout()?, 0);
    writeln!(out, "Size     Type        Name\n--------------------------")?;
    for entry in document.entries() {
        pages += usize::from(entry.kind == ComponentKind::Page);
        let kind = match entry.kind {
            ComponentKind::Page => &format!("PAGE #{pages}"),
            ComponentKind::Include => "INCLUDE",
            ComponentKind::Thumbnails => "THUMBNAIL",
            ComponentKind::SharedAnnotations => "SHARED_ANNO    ",
            _ => "UNKNOWN",
        };
        writeln!(out, "{:6}   {kind:11} {}", entry.size, shown(entry.name.as_ref().unwrap_or(&entry.id)))?;
    }
    Ok(out.flush()?)
}
