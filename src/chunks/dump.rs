//! The tree of chunks in the words of DjVuLibre's `djvudump`, which many programs parse.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use super::{Chunk, ComponentKind, Entry, Form, Header};
use crate::error::{Error, Result, tolerate};
use crate::format::directory::Directory;
use crate::iff::{self, ChunkId, Walker};
use crate::limits::Limits;
use crate::source::{Input, Source, open_file};

/// Real forms nest three deep.
const DEEPEST: usize = 64;

/// Lists the chunks of any IFF file as `djvudump` does, byte for byte. It mends nothing, and fails if chunks do not
/// follow one another: [`Document::structure`](crate::Document::structure) is the way into a damaged file.
///
/// ```
/// let text = djvukit::drop_in::dump(std::fs::read("testdata/layered.djvu")?)?;
/// assert!(text.contains("    INFO [10]         DjVu 323x241, v24, 300 dpi, gamma=2.2\n"));
/// # Ok::<(), djvukit::Error>(())
/// ```
pub fn dump(source: impl Source) -> Result<String> {
    let input = Input::new(Arc::new(source));
    let mut listing = Listing::default();
    listing.children(&input, Walker::new(&input, 0..input.size()), &mut Parent::default())?;
    Ok(listing.text)
}

/// As [`dump`], for a file. Only headers are read.
pub fn dump_file(path: impl AsRef<Path>) -> Result<String> {
    dump(open_file(path.as_ref())?)
}

impl Form {
    /// What [`dump`] gives for a file that holds this form alone.
    #[doc(hidden)]
    pub fn dump(&self) -> Result<String> {
        self.require()?;
        let mut listing =
            Listing { text: format!("  FORM:{} [{}] \n", self.kind, self.size() - 8), ..Listing::default() };
        let mut parent = Parent { kind: Some(self.kind), depth: 1, next_thumbnail: None };
        self.chunks().iter().try_for_each(|chunk| listing.chunk(chunk, &mut parent))?;
        Ok(listing.text)
    }
}

#[derive(Default)]
struct Listing {
    text: String,
    /// The entries of a bundle by their offsets, each with the number of pages before it.
    entries: HashMap<u64, (Entry, usize)>,
    page_count: usize,
}

/// The form whose chunks are being listed.
#[derive(Default)]
struct Parent {
    kind: Option<ChunkId>,
    depth: usize,
    /// The number of the page that the next TH44 shows.
    next_thumbnail: Option<usize>,
}

impl Listing {
    /// Gives the offset at which the last chunk is said to end.
    fn children(&mut self, input: &Input, mut walker: Walker<'_>, parent: &mut Parent) -> Result<u64> {
        while let Some(place) = walker.next_chunk()? {
            self.chunk(&Chunk { input: input.clone(), place, limits: Limits::new() }, parent)?;
        }
        Ok(walker.rest().start)
    }

    fn chunk(&mut self, chunk: &Chunk, parent: &mut Parent) -> Result<()> {
        let indent = " ".repeat(2 * parent.depth + 2);
        if chunk.size() == 0 {
            return Ok(());
        }
        if matches!(chunk.id(), b"FORM" | b"LIST" | b"PROP" | b"CAT ") {
            return self.form(chunk, &indent, parent.depth + 1);
        }
        let start = format!("{} [{}] ", chunk.place.id, chunk.size());
        let description = self.describe(chunk, parent)?;
        self.text += &match description {
            Some(words) => format!("{indent}{start:14}    {}\n", words.replace('\n', &format!("\n{indent}  "))),
            None => format!("{indent}{start}\n"),
        };
        Ok(())
    }

    fn form(&mut self, chunk: &Chunk, indent: &str, depth: usize) -> Result<()> {
        let Chunk { input, place, .. } = chunk;
        if depth > DEEPEST {
            return Err(Error::damaged(format!("forms nest more than {DEEPEST} deep")));
        }
        let kind = place.form_kind.map_or_else(|| read_kind(input, place), Ok)?;
        self.text += &format!("{indent}{}:{kind} [{}] ", place.id, chunk.size());
        let mut inner = Parent { kind: Some(kind), depth, next_thumbnail: None };
        if let Some((entry, pages_before)) = self.entries.get(&place.start()) {
            self.text += &name_component(entry, *pages_before);
            inner.next_thumbnail = (*pages_before < self.page_count).then_some(pages_before + 1);
        }
        self.text.push('\n');
        let end = self.children(input, Walker::inside(input, place, place.stated_end()), &mut inner)?;
        match place.stated_end() {
            stated if end < stated => Err(Error::damaged("the file is truncated")),
            stated if end > stated + 1 => Err(Error::damaged(format!("a chunk overruns its FORM:{kind}"))),
            _ => Ok(()),
        }
    }

    /// A chunk is explained only within the forms that it belongs in.
    fn describe(&mut self, chunk: &Chunk, parent: &mut Parent) -> Result<Option<String>> {
        let kind = parent.kind.map_or([0; 4], |kind| kind.0);
        let words = match (&kind, chunk.id()) {
            (_, b"ANTa" | b"ANTz") => "Page annotation (hyperlinks, etc.)",
            (_, b"TXTa" | b"TXTz") => "Hidden text (text, etc.)",
            (b"DJVU" | b"DJVI", b"Djbz") => "JB2 shared dictionary",
            (b"DJVU" | b"DJVI", b"Sjbz") => "JB2 bilevel data",
            (b"DJVU", b"Smmr") => "G4/MMR stencil data",
            (b"THUM", b"TH44") => {
                let Some(page) = parent.next_thumbnail else { return Ok(Some("Thumbnail icon".into())) };
                parent.next_thumbnail = Some(page + 1);
                return Ok(Some(format!("Thumbnail icon for page {page}")));
            }
            (b"DJVM", b"DIRM") => return self.directory(chunk).map(Some),
            (_, b"INCL")
            | (b"DJVU", b"INFO")
            | (b"DJVU" | b"DJVI", b"FGbz" | b"BG44" | b"FG44")
            | (b"BM44", b"BM44")
            | (b"PM44", b"PM44") => {
                return Ok(tolerate(chunk.header())?.ok().and_then(|header| describe_header(header, chunk.size())));
            }
            _ => return Ok(None),
        };
        Ok(Some(words.into()))
    }

    fn directory(&mut self, chunk: &Chunk) -> Result<String> {
        let parsed = Directory::parse(&chunk.payload()?, &mut chunk.budget());
        let Directory { is_bundled, entries } = parsed.map_err(|error| error.in_chunk(ChunkId::DIRM))?;
        let (count, mut files) = (entries.len(), String::new());
        self.page_count = 0;
        for entry in entries {
            let pages_before = self.page_count;
            self.page_count += usize::from(entry.kind == ComponentKind::Page);
            if is_bundled {
                self.entries.insert(entry.offset, (entry, pages_before));
            } else {
                files += &format!("\n{} -> {}", shown(&entry.id), shown(entry.name.as_ref().unwrap_or(&entry.id)));
            }
        }
        let storage = if is_bundled { "bundled" } else { "indirect" };
        Ok(format!("Document directory ({storage}, {count} files {} pages){files}", self.page_count))
    }
}

fn read_kind(input: &Input, form: &iff::Chunk) -> Result<ChunkId> {
    let kind = form.head(input, 4)?.try_into().map(ChunkId);
    kind.map_err(|_| Error::damaged(format!("the form at byte {} is truncated", form.start())))
}

fn name_component(entry: &Entry, pages_before: usize) -> String {
    let kind = match entry.kind {
        ComponentKind::Page => format!(" [P{}]", pages_before + 1),
        ComponentKind::Include => " [I]".into(),
        ComponentKind::Thumbnails => " [T]".into(),
        ComponentKind::SharedAnnotations => " [S]".into(),
        ComponentKind::Unknown(_) => String::new(),
    };
    let title = entry.title.as_ref().filter(|_| entry.label().is_some()).map(|title| format!(" ({})", shown(title)));
    format!("{{{}}}{kind}{}", shown(&entry.id), title.unwrap_or_default())
}

fn describe_header(header: Header, length: u64) -> Option<String> {
    Some(match header {
        Header::Info(info) => {
            let fields = [
                (5, format!("DjVu {}x{}, v{}", info.size.width, info.size.height, info.version)),
                (8, format!(", {} dpi", info.dpi)),
                (9, format!(", gamma={}.{}", info.gamma / 10, info.gamma % 10)),
            ];
            fields.into_iter().filter(|(end, _)| *end <= length).map(|(_, words)| words).collect()
        }
        Header::Include(id) => {
            format!("Indirection chunk --> {{{}}}", shown(id.split(|&byte| byte == b'\n').next()?))
        }
        Header::Palette { version, colors } => format!("JB2 colors data, v{version}, {colors} colors"),
        Header::Wavelet { serial, slices, picture } => {
            let picture = picture.map(|it| {
                let ((major, minor), channels) = (it.version, if it.is_color { "color" } else { "b&w" });
                format!(", v{major}.{minor} ({channels}), {}x{}", it.size.width, it.size.height)
            });
            format!("IW4 data #{}, {slices} slices{}", u32::from(serial) + 1, picture.unwrap_or_default())
        }
        Header::None => return None,
    })
}

/// A byte that is not UTF-8 shows as a question mark.
fn shown(name: &[u8]) -> String {
    name.utf8_chunks().map(|part| format!("{}{}", part.valid(), "?".repeat(part.invalid().len()))).collect()
}
