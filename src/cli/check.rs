//! `djvukit check`.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::cli::frame::{Context, Output, Pages, Result, counted, json_of_book, print_json, printable, single};
use crate::export::FactsJson;
use crate::{Job, Warning};

/// Decode everything, and list each problem by page and chunk.
///
/// The exit status is 1 if there is any problem.
#[derive(clap::Args)]
pub struct Args {
    /// The document, or several, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    pages: Pages,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, context: &Context) -> Result {
    let Some(file) = single(&args.files, None) else {
        return context.batch(&args.files)?.run("sound", args.json, |book, job| {
            let (pages, problems) = args.check(book.path(), job, context)?;
            if args.json {
                return json_of_book(FactsJson::problems(pages, &problems), book.path());
            }
            let line = |problem| format!("{}\n", printable(&format!("{}: {problem}", book.path().display())));
            Ok(String::from_iter(problems.iter().map(line)).into())
        });
    };
    let (pages, problems) = args.check(file, &context.progress(0, "pages"), context)?;
    if args.json {
        return print_json(FactsJson::problems(pages, &problems));
    }
    let mut out = Output::stdout()?;
    for problem in &problems {
        writeln!(out, "{}", printable(&problem.to_string()))?;
    }
    writeln!(out, "{} checked, {}", counted(pages, "page"), counted(problems.len(), "problem"))?;
    out.finish()
}

impl Args {
    /// The number of pages checked, and their problems.
    fn check(&self, file: &Path, job: &Job, context: &Context) -> Result<(usize, Vec<Warning>)> {
        let document = context.open_silently(file)?;
        let pages = self.pages.select(file, &document, context)?;
        let mut problems = document.check().unwrap_or_else(|error| vec![error.into()]);
        problems.extend(document.check_pages(pages.iter().copied(), job)?);
        if !problems.is_empty() {
            context.mark_failed(file);
        }
        Ok((pages.len(), problems))
    }
}
