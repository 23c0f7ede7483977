//! `djvukit optimize`.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::Job;
use crate::cli::frame::{About, Context, ExistingArgs, Failure, Result, is_dash, json_of_book, print_json, single};
use crate::export::FactsJson;
use crate::optimize::{Optimizer, Report, Saving};

/// Write the same pixels and text in fewer bytes
///
/// Codes masks, shape dictionaries, text and annotations anew, and keeps each result only if it is
/// smaller and renders the same at every size. An indirect document becomes a bundle. A document with
/// missing or cut pages is refused: `djvukit edit FILE -o OUT` mends it.
#[derive(clap::Args)]
pub struct Args {
    /// The document, or several, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The document to write; for many, a folder
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// Print the savings as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    existing: ExistingArgs,
}

pub fn run(args: Args, context: &Context) -> Result {
    if args.json && is_dash(&args.output) {
        return Err(Failure::usage("--json and -o - cannot share standard output"));
    }
    let Some(file) = single(&args.files, Some(&args.output)) else { return run_on_many(&args, context) };
    if args.existing.skips(&args.output, context) {
        return Ok(());
    }
    let report = optimize(file, &args.output, &context.progress(0, "pages"), context)?;
    if args.json {
        return print_json(FactsJson::optimized(&report));
    }
    let [all, masks, packed] = [report.components, report.masks, report.packed].map(percent);
    let saved = report.components.saved();
    context.note(format_args!("saved {saved} bytes, {all:.1}% (masks {masks:.1}%, text and annotations {packed:.1}%)"));
    Ok(())
}

fn run_on_many(args: &Args, context: &Context) -> Result {
    let batch = context.batch(&args.files)?.with_outputs(Some(&args.output), "djvu", &args.existing)?;
    let (before, after) = (AtomicU64::new(0), AtomicU64::new(0));
    batch.run("optimized", args.json, |book, job| {
        let report = optimize(book.path(), book.output().unwrap_or(&args.output), job, context)?;
        before.fetch_add(report.components.before, Ordering::Relaxed);
        after.fetch_add(report.components.after, Ordering::Relaxed);
        if args.json { json_of_book(FactsJson::optimized(&report), book.path()) } else { Ok(Vec::new()) }
    })?;
    let all = Saving { before: before.into_inner(), after: after.into_inner() };
    context.note(format_args!("saved {} bytes, {:.1}%", all.saved(), percent(all)));
    Ok(())
}

fn optimize(file: &Path, output: &Path, job: &Job, context: &Context) -> Result<Report> {
    let document = context.open(file)?;
    let mut out = context.create_document(output)?;
    let report = Optimizer::new(&document).job(job).write(&mut out).about(file)?;
    out.finish()?;
    context.warn_all(file, report.warnings.iter().map(|warning| format!("{warning}; copied as it is")));
    Ok(report)
}

fn percent(saving: Saving) -> f64 {
    100.0 * saving.saved() as f64 / saving.before.max(1) as f64
}
