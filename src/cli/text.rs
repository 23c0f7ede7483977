//! `djvukit text`.

use std::path::PathBuf;

use crate::Job;
use crate::cli::frame::{Context, Failure, Pages, Result, choice};
use crate::export::{TextFormat, TextOptions};

pub const NO_TEXT: &str = "there is no text layer on these pages; `djvukit ocr` can make one";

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

    /// Make each word that is hyphenated at the end of a line whole, in plain text
    #[arg(long, alias = "dehyphenate")]
    join_hyphens: bool,

    /// Write to this file
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
}

pub fn run(args: Args, context: &Context) -> Result {
    let format = if args.json { TextFormat::Words } else { args.format };
    if args.join_hyphens && format != TextFormat::Plain {
        return Err(Failure::usage("--join-hyphens is for plain text; the other formats give each half its box"));
    }
    let document = context.open(&args.file)?;
    let indices = args.pages.select(&args.file, &document, context)?;
    let mut out = context.create_text(&args.output)?;
    let mut all_empty = true;
    let options = TextOptions::new(format).join_hyphens(args.join_hyphens);
    options.write_pages(&document, indices, &Job::new(), &mut out, |text| -> Result {
        let text = context.carry_on(&args.file, text)?;
        all_empty &= text.is_some_and(|text| text.is_empty());
        context.warn_all(&args.file, text.iter().flat_map(|text| text.warnings()));
        Ok(())
    })?;
    if all_empty {
        context.warn(&args.file, NO_TEXT);
    }
    out.finish()
}
