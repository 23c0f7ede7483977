//! `djvukit text`.

use std::io::Write;
use std::path::PathBuf;

use crate::cli::frame::{Context, Pages, Result, choice};
use crate::export::TextFormat;
use crate::{Document, Pipeline, Warning};

pub const NO_TEXT: &str = "there is no text layer on these pages; an OCR program can make one";

/// Print the text layer
#[derive(clap::Args)]
pub struct Args {
    /// The document
    file: PathBuf,

    #[command(flatten)]
    pages: Pages,

    /// What to print
    ///
    /// plain is text for reading, with a form feed after each page; words is a line of JSON for each word, with its
    /// box; sexpr is the s-expressions of djvused.
    #[arg(short, long, ignore_case = true, default_value = "plain", value_parser = choice::<TextFormat>())]
    format: TextFormat,

    /// The same as --format words
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// Write to this file
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
}

struct Formatted {
    text: String,
    is_empty: bool,
    warnings: Vec<Warning>,
}

pub fn run(args: Args, context: &Context) -> Result {
    let format = if args.json { TextFormat::Words } else { args.format };
    let document = context.open(&args.file)?;
    let indices = args.pages.select(&args.file, &document, context)?;
    let mut out = context.create_text(&args.output)?;
    let mut all_empty = true;

    out.write_all(format.header().as_bytes())?;
    let write = |page: crate::Result<Formatted>| -> Result {
        let page = context.carry_on(&args.file, page)?;
        all_empty &= page.as_ref().is_some_and(|page| page.is_empty);
        page.iter().for_each(|page| context.warn_all(&args.file, &page.warnings));
        Ok(out.write_all(page.as_ref().map_or(format.lost_page(), |page| &page.text).as_bytes())?)
    };
    Pipeline::new(indices).run(|index| format_page(&document, index, format), write)?;
    out.write_all(format.footer().as_bytes())?;

    if all_empty {
        context.warn(&args.file, NO_TEXT);
    }
    out.finish()
}

fn format_page(document: &Document, index: usize, format: TextFormat) -> crate::Result<Formatted> {
    let page = document.page(index)?;
    let text = page.text()?;
    Ok(Formatted { text: format.page(&page, &text), is_empty: text.is_empty(), warnings: text.warnings().to_vec() })
}
