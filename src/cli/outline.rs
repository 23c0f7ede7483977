//! `djvukit outline`.

use std::io::Write;
use std::path::PathBuf;

use crate::Document;
use crate::cli::frame::{About, Context, Output, Result, printable};
use crate::export::write_outline_json;

/// Print the bookmarks
///
/// Both forms can be edited and given to `djvukit edit`.
#[derive(clap::Args)]
pub struct Args {
    /// The document
    file: PathBuf,

    /// Print a list of {"title", "target", "page", "children"}
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, context: &Context) -> Result {
    let document = context.open(&args.file)?;
    let outline = document.outline().about(&args.file)?;
    context.warn_all(&args.file, outline.warnings());
    let mut out = Output::stdout()?;
    if args.json {
        write_outline_json(&document, &outline, &mut out)?;
        writeln!(out)?;
        return out.finish();
    }
    for (depth, bookmark) in outline.iter() {
        let title = bookmark.title.split_whitespace().collect::<Vec<_>>().join(" ");
        let target = if bookmark.target.is_empty() { "#" } else { &bookmark.target };
        let destination = destination(&document, target, None, '\t');
        writeln!(out, "{}{}\t{destination}", "  ".repeat(depth), printable(&title))?;
    }
    out.finish()
}

/// A target, and after `separator` the page that it leads to.
pub fn destination(document: &Document, target: &str, from_page: Option<usize>, separator: char) -> String {
    let page = document.resolve_link(target, from_page).map(|index| format!("{separator}(page {})", index + 1));
    format!("{}{}", printable(target), page.unwrap_or_default())
}
