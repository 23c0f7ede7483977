//! `djvukit edit`.

mod changes;
mod destination;
mod files;
mod session;

use std::path::PathBuf;

use crate::edit::{Editor, Repair};
use crate::{Document, DocumentKind};
pub use destination::Destination;

use crate::PageList;
use crate::cli::frame::{About, Context, Failure, Result, is_dash};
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

    /// The file to write
    #[arg(short, long, value_name = "OUT", required_unless_present = "in_place")]
    output: Option<PathBuf>,

    /// Replace the document, in one step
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
    let document = context.open(&args.file)?;
    if args.in_place && !args.bundled && !args.indirect {
        check_stands_alone(&document).about(&args.file)?;
    }
    let mut editor = Editor::new(&document).about(&args.file)?;
    editor.set_bundled(args.bundled);
    editor.set_repair(args.repair());

    let mut session = Session { editor, inputs: vec![args.file.clone()], pages: args.pages.as_ref(), context };
    args.changes.0.iter().try_for_each(|change| session.apply(change))?;

    let stays_indirect = args.in_place && !args.bundled && document.kind() == DocumentKind::Indirect;
    let path = args.output.as_ref().unwrap_or(&args.file);
    let destination = Destination { path, is_indirect: args.indirect || stays_indirect, is_input: args.in_place };
    destination.write(&session.editor, &session.inputs, context)
}

impl Args {
    fn check_usage(&self) -> Result {
        if self.in_place && (is_dash(&self.file) || self.file.exists() && !self.file.is_file()) {
            return Err(Failure::usage("--in-place needs a file: name the output with -o"));
        }
        if self.pages.is_some() && !self.changes.0.iter().any(Change::uses_selection) {
            return Err(Failure::usage("no change uses --pages; to take pages out, use --keep or --delete"));
        }
        Ok(())
    }

    /// In place, what is left out is gone for good, so that has to be asked for.
    fn repair(&self) -> Repair {
        if self.repair || self.changes.0.is_empty() && !self.bundled && !self.indirect {
            Repair::Thorough
        } else if self.in_place {
            Repair::Refuse
        } else {
            Repair::IfNoticed
        }
    }
}

/// A page that includes other files would become a bundle, which the index of its book could not use.
fn check_stands_alone(document: &Document) -> Result {
    let includes_files = || document.structure().map(|form| form.children.iter().any(|chunk| chunk.id == "INCL"));
    if document.kind() == DocumentKind::SinglePage && includes_files()? {
        return Err(Failure::new(
            "this page is a part of an indirect document: edit its index, or write a copy with -o",
        ));
    }
    Ok(())
}
