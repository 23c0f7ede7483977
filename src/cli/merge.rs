//! `djvukit merge`.

use std::path::PathBuf;

use crate::cli::edit::SaveTo;
use crate::cli::frame::{About, Context, Result};
use crate::edit::{Editor, Repair};

/// Join documents into one.
///
/// Pages keep their pictures, text, labels and annotations, links go on leading to the same pages, and the outlines
/// follow one another. The metadata is that of the first document, or else of the first book that has any.
#[derive(clap::Args)]
pub struct Args {
    /// The documents, in order
    #[arg(required = true)]
    files: Vec<PathBuf>,

    /// The file to write: DjVu, or PDF if the name ends in .pdf
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// Write an index, with a file beside it for each page
    #[arg(long)]
    indirect: bool,

    /// Decode everything, and leave out what is damaged
    #[arg(long)]
    repair: bool,
}

pub fn run(args: Args, context: &Context) -> Result {
    let first = &args.files[0];
    let mut editor = Editor::new(&context.open(first)?).about(first)?;
    for file in &args.files[1..] {
        editor.append(&context.open(file)?).about(file)?;
    }
    if args.repair {
        editor.set_repair(Repair::Thorough);
    }
    SaveTo { path: &args.output, is_indirect: args.indirect, in_place: None }.write(&mut editor, &args.files, context)
}
