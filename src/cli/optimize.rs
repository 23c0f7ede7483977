//! `djvukit optimize`.

use std::path::PathBuf;

use crate::cli::frame::{About, Context, Failure, Result, is_dash, print_json};
use crate::export::FactsJson;
use crate::optimize::{Optimizer, Saving};

/// Write the same pixels and text in fewer bytes
///
/// Codes masks, shape dictionaries, text and annotations anew, and keeps each result only if it is
/// smaller and renders the same at every size. An indirect document becomes a bundle. A document with
/// missing or cut pages is refused: `djvukit edit FILE -o OUT` mends it.
#[derive(clap::Args)]
pub struct Args {
    /// The document, or - for standard input
    file: PathBuf,

    /// The document to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// Print the savings as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, context: &Context) -> Result {
    if args.json && is_dash(&args.output) {
        return Err(Failure::usage("--json and -o - cannot share standard output"));
    }
    let document = context.open(&args.file)?;
    let mut out = context.create_document(&args.output)?;
    let progress = context.progress(document.page_count(), "pages");
    let report = Optimizer::new(&document).job(&progress).write(&mut out).about(&args.file)?;
    drop(progress);
    out.finish()?;
    context.warn_all(&args.file, report.warnings.iter().map(|warning| format!("{warning}; copied as it is")));
    if args.json {
        return print_json(FactsJson::optimized(&report));
    }
    let [all, masks, packed] = [report.components, report.masks, report.packed].map(percent);
    let saved = report.components.saved();
    context.note(format_args!("saved {saved} bytes, {all:.1}% (masks {masks:.1}%, text and annotations {packed:.1}%)"));
    Ok(())
}

fn percent(saving: Saving) -> f64 {
    100.0 * saving.saved() as f64 / saving.before.max(1) as f64
}
