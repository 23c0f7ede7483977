//! `djvukit diff`.

use std::borrow::Cow;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use crate::Document;
use crate::cli::frame::{About, Context, Failure, Names, Output, Pages, Result, is_dash, print_json, printable};
use crate::export::{FactsJson, ImageFormat, ImageOptions};
use crate::snapshot::{Difference, Snapshot, changed_pixels};

/// Name the pages and layers that differ between two documents or snapshots
///
/// The exit status is 0 if they are the same, 1 if they differ, and 2 if they cannot be compared in full.
#[derive(clap::Args)]
pub struct Args {
    /// A document, or what `djvukit snapshot` printed
    before: PathBuf,

    /// Another of either
    after: PathBuf,

    #[command(flatten)]
    pages: Pages,

    /// Write a PNG of each changed page, with the changed pixels in red, as in 'changed-%04d.png'
    #[arg(long, value_name = "OUT")]
    picture: Option<PathBuf>,

    /// Print a list of {"page", "subject", "before", "after"}
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, context: &Context) -> Result<bool> {
    if is_dash(&args.before) && is_dash(&args.after) {
        return Err(Failure::usage("only one of the two can be standard input"));
    }
    let (before, after) = (Side::open(&args.before, context)?, Side::open(&args.after, context)?);
    let pictures = args.picture.as_deref().map(|path| Pictures::new(path, &before, &after)).transpose()?;

    let page_count = before.page_count().min(after.page_count());
    let label = |index| before.label(index).or_else(|| after.label(index));
    let mut indices = args.pages.select_among(&args.before, page_count, &label, context)?;
    let wanted = indices.len();
    for side in [&before, &after] {
        side.keep_covered(&mut indices);
    }
    if indices.is_empty() && wanted > 0 {
        return Err(Failure::new("the snapshots cover none of these pages together"));
    } else if indices.len() < wanted {
        context.note(format_args!("a snapshot covers only some pages: comparing {} of {wanted}", indices.len()));
    }

    let first = before.snapshot(&args.before, &indices, context)?;
    let mut differences = first.differences(&after.snapshot(&args.after, &indices, context)?);
    indices.sort_unstable();
    differences.retain(|difference| difference.page().is_none_or(|index| indices.binary_search(&index).is_ok()));
    pictures.map_or(Ok(()), |pictures| pictures.write(&differences, context))?;
    match print(&differences, args.json) {
        Ok(()) | Err(Failure::ClosedPipe) => Ok(differences.is_empty()),
        Err(failure) => Err(failure),
    }
}

fn print(differences: &[Difference], json: bool) -> Result {
    if json {
        return print_json(FactsJson::differences(differences));
    }
    let mut out = Output::stdout()?;
    differences.iter().try_for_each(|difference| writeln!(out, "{}", printable(&difference.to_string())))?;
    out.finish()
}

enum Side {
    Document(Document),
    Stored(Snapshot),
}

impl Side {
    fn open(path: &Path, context: &Context) -> Result<Self> {
        const HEAD: u64 = 4096;
        let mut reader = context.reader(path)?;
        let mut bytes = Vec::new();
        reader.by_ref().take(HEAD).read_to_end(&mut bytes).about(path)?;
        let is_snapshot = !bytes.starts_with(b"AT&T") && as_text(&bytes).contains("djvukit snapshot ");
        if !is_snapshot && !is_dash(path) && path.is_file() {
            return context.open(path).map(Self::Document);
        }
        reader.read_to_end(&mut bytes).about(path)?;
        if is_snapshot {
            return as_text(&bytes).parse::<Snapshot>().map(Self::Stored).about(path);
        }
        let document = context.open_options().from_bytes(bytes).about(path)?;
        context.warn_all(path, document.warnings());
        Ok(Self::Document(document))
    }

    fn label(&self, index: usize) -> Option<String> {
        match self {
            Self::Document(document) => document.page_label(index),
            Self::Stored(_) => None,
        }
    }

    fn page_count(&self) -> usize {
        match self {
            Self::Document(document) => document.page_count(),
            Self::Stored(snapshot) => snapshot.page_count(),
        }
    }

    fn keep_covered(&self, indices: &mut Vec<usize>) {
        if let Self::Stored(snapshot) = self {
            let covered: Vec<usize> = snapshot.pages().collect();
            indices.retain(|index| covered.binary_search(index).is_ok());
        }
    }

    fn snapshot(&self, path: &Path, indices: &[usize], context: &Context) -> Result<Snapshot> {
        match self {
            Self::Document(document) => crate::cli::snapshot::take(path, document, indices.to_vec(), context),
            Self::Stored(snapshot) => Ok(snapshot.clone()),
        }
    }
}

/// Windows PowerShell turns redirected output into UTF-16.
fn as_text(bytes: &[u8]) -> Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}

struct Pictures<'a> {
    path: &'a Path,
    before: &'a Document,
    after: &'a Document,
}

impl<'a> Pictures<'a> {
    fn new(path: &'a Path, before: &'a Side, after: &'a Side) -> Result<Self> {
        match (before, after) {
            _ if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) => {
                Err(Failure::usage("the name after --picture must end in .png"))
            }
            (Side::Document(before), Side::Document(after)) => Ok(Self { path, before, after }),
            _ => Err(Failure::usage("--picture needs two documents: a snapshot holds no pixels")),
        }
    }

    fn write(&self, differences: &[Difference], context: &Context) -> Result {
        let were_drawn =
            |it: &&Difference| [it.before(), it.after()].iter().all(|hash| hash.is_some_and(|hash| hash != "failed"));
        let pixels = differences.iter().filter(|difference| difference.subject() == "pixels").filter(were_drawn);
        let mut changed: Vec<usize> = pixels.filter_map(Difference::page).collect();
        let names = Names::parse(self.path);
        if names.is_none() && changed.len() > 1 {
            context.note(format_args!(
                "the picture shows the first of {} changed pages; put %d in its name for all",
                changed.len()
            ));
            changed.truncate(1);
        }
        for index in changed {
            let after = self.after.page(index)?;
            let picture = changed_pixels(&self.before.page(index)?, &after)?;
            let mut out = match &names {
                Some(names) => context.create_in_series(&names.of_page(index + 1))?,
                None => context.create(self.path)?,
            };
            ImageOptions::new(ImageFormat::Png).write_image(&picture, after.dpi(), &mut out)?;
            out.finish()?;
        }
        Ok(())
    }
}
