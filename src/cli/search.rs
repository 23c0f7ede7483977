//! `djvukit search`.

use std::io::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::cli::frame::{Context, Failure, Output, Pages, Result, printable};
use crate::{Hit, Pipeline, Query};

/// Find a word or a phrase in the text layer
///
/// Letter case, ligatures and the style of quotation marks make no difference. A phrase is found across lines, and so
/// is a word that is hyphenated across them.
#[derive(clap::Args)]
pub struct Args {
    /// The document
    file: PathBuf,

    /// What to find
    #[arg(required = true)]
    query: Vec<String>,

    #[command(flatten)]
    pages: Pages,

    /// Let cafe and café find each other
    #[arg(short = 'a', long)]
    ignore_accents: bool,

    /// Print a list of {"page", "context", "boxes"}, with a box for each line of a hit
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, context: &Context) -> Result {
    let phrase = args.query.join(" ");
    if phrase.trim().is_empty() {
        return Err(Failure::usage("the query is empty"));
    }
    let query = Query::new(phrase).ignore_accents(args.ignore_accents);
    let document = context.open(&args.file)?;
    let indices = args.pages.select(&args.file, &document, context)?;
    let mut out = Output::stdout()?;
    let mut count = 0;

    let write = |hits: crate::Result<Vec<Hit>>| -> Result {
        for hit in context.carry_on(&args.file, hits)?.unwrap_or_default() {
            if args.json {
                write!(out, "{}\n  {}", if count == 0 { '[' } else { ',' }, to_json(&hit))?;
            } else {
                writeln!(out, "{}: {}", hit.page() + 1, printable(hit.context()))?;
            }
            count += 1;
        }
        Ok(out.flush()?)
    };
    Pipeline::new(&indices).run(|&index| document.page(index)?.search(&query), write)?;
    if args.json {
        writeln!(out, "{}]", if count == 0 { '[' } else { '\n' })?;
    }

    let lacks_text =
        |&index: &usize| document.page(index).and_then(|page| page.text()).is_ok_and(|text| text.is_empty());
    if count == 0 && indices.iter().all(lacks_text) {
        context.warn(&args.file, crate::cli::text::NO_TEXT);
    }
    out.finish()
}

fn to_json(hit: &Hit) -> Value {
    let boxes: Vec<_> = hit.boxes().iter().map(|rect| [rect.left, rect.top, rect.right, rect.bottom]).collect();
    json!({"page": hit.page() + 1, "context": hit.context(), "boxes": boxes})
}
