//! `djvukit edit`.

mod changes;
mod destination;
mod files;
mod session;

use std::path::PathBuf;

pub use destination::SaveTo;

use crate::PageList;
use crate::cli::frame::{About, Context, Failure, Result, check_in_place};
use crate::edit::{Editor, Repair};
use changes::{Change, Changes};
use session::Session;

/// Change a document's pages, labels, text, outline, annotations or metadata.
///
/// Changes are made in the order given, and each sees the pages as the one before left them. Pictures are never
/// coded again, and links follow their pages. With no change at all, the document is checked and repaired.
#[derive(clap::Args)]
#[command(after_long_help = EXAMPLES)]
pub struct Args {
    /// The document
    file: PathBuf,

    /// The file to write: DjVu, or PDF if the name ends in .pdf
    #[arg(short, long, value_name = "OUT", required_unless_present = "in_place")]
    output: Option<PathBuf>,

    /// Replace the document, in one step and after any other such edit of it
    #[arg(long, conflicts_with = "output")]
    in_place: bool,

    /// The pages that --rotate, --dpi, --text, --annotations and --remove apply to [default: all]
    #[arg(short, long, value_name = "LIST", allow_hyphen_values = true)]
    pages: Option<PageList>,

    /// Write one file with a directory
    #[arg(long, conflicts_with = "indirect")]
    bundled: bool,

    /// Write an index, with a file beside it for each page
    #[arg(long)]
    indirect: bool,

    /// Decode everything, and leave out what is damaged
    #[arg(long)]
    repair: bool,

    #[command(flatten)]
    changes: Changes,
}

const EXAMPLES: &str = "\
Examples:
  djvukit edit book.djvu --delete 2 --rotate 90:7-9 -o fixed.djvu
  djvukit edit book.djvu --labels Cover,i-xii,1- --outline contents.txt --in-place
  djvukit edit book.djvu --text page5.hocr --pages 5 --in-place
  djvukit edit book.djvu --indirect -o site/";

pub fn run(args: Args, context: &Context) -> Result {
    args.check_usage()?;
    let in_place = args.in_place.then(|| context.open_in_place(&args.file)).transpose()?;
    let mut editor = match &in_place {
        Some(book) => book.editor(),
        None => Editor::new(&context.open(&args.file)?),
    }
    .about(&args.file)?;
    editor.set_bundled(args.bundled);
    if args.repair || args.changes.0.is_empty() && !args.bundled && !args.indirect {
        editor.set_repair(Repair::Thorough);
    }

    let mut session = Session { editor, inputs: vec![args.file.clone()], pages: args.pages.as_ref(), context };
    args.changes.0.iter().try_for_each(|change| session.apply(change))?;

    let path = args.output.as_ref().unwrap_or(&args.file);
    SaveTo { path, is_indirect: args.indirect, in_place }.write(&mut session.editor, &session.inputs, context)
}

impl Args {
    fn check_usage(&self) -> Result {
        if self.in_place {
            check_in_place(&self.file)?;
        }
        if self.pages.is_some() && !self.changes.0.iter().any(Change::uses_selection) {
            return Err(Failure::usage("no change uses --pages; to take pages out, use --keep or --delete"));
        }
        Ok(())
    }
}
