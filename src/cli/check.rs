//! `djvukit check`.

use std::io::Write;
use std::path::PathBuf;

use crate::cli::frame::{Context, Output, Pages, Result, counted, print_json, printable};
use crate::export::FactsJson;

/// Decode everything, and list each problem by page and chunk.
///
/// The exit status is 1 if there is any problem.
#[derive(clap::Args)]
pub struct Args {
    /// The document
    file: PathBuf,

    #[command(flatten)]
    pages: Pages,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, context: &Context) -> Result {
    let document = context.open_silently(&args.file)?;
    let pages = args.pages.select(&args.file, &document, context)?;
    let mut problems = document.check().unwrap_or_else(|error| vec![error.into()]);
    problems.extend(document.check_pages(pages.iter().copied(), &context.progress(pages.len(), "pages"))?);
    if !problems.is_empty() {
        context.mark_failed();
    }
    if args.json {
        return print_json(FactsJson::problems(pages.len(), &problems));
    }
    let mut out = Output::stdout()?;
    for problem in &problems {
        writeln!(out, "{}", printable(&problem.to_string()))?;
    }
    writeln!(out, "{} checked, {}", counted(pages.len(), "page"), counted(problems.len(), "problem"))?;
    out.finish()
}
