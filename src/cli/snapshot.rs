//! `djvukit snapshot`.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::Document;
use crate::cli::frame::{About, Context, Pages, Result};
use crate::snapshot::Snapshot;

/// Print a stable fingerprint of what a document shows and holds
///
/// It has one fact a line, with hashes for pixels, layers, text and annotations. Keep it under version control, and
/// compare a document with it by `djvukit diff`.
#[derive(clap::Args)]
pub struct Args {
    /// The document
    file: PathBuf,

    #[command(flatten)]
    pages: Pages,

    /// Write to this file
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
}

pub fn run(args: Args, context: &Context) -> Result {
    let document = context.open(&args.file)?;
    let indices = args.pages.select(&args.file, &document, context)?;
    let mut out = context.create_text(&args.output)?;
    write!(out, "{}", take(&args.file, &document, indices, context)?)?;
    out.finish()
}

/// Takes a snapshot, and reports the damage met on the way.
pub fn take(file: &Path, document: &Document, indices: Vec<usize>, context: &Context) -> Result<Snapshot> {
    let job = context.progress(indices.len(), "pages");
    let snapshot = Snapshot::take(document, indices, &job).about(file)?;
    context.warn_all(file, snapshot.warnings());
    context.report_failures(file, snapshot.failures())?;
    Ok(snapshot)
}
