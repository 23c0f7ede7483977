//! `djvukit search`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::cli::frame::{Context, Failure, Output, Pages, Result, printable};
use crate::export::HitsJson;
use crate::shelf::has_djvu_name;
use crate::{Hit, Job, Query};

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

    /// Let upper and lower case differ
    #[arg(long)]
    match_case: bool,

    /// Find no part of a longer word
    #[arg(short, long)]
    whole_words: bool,

    /// Print a list of {"page", "context", "boxes"}, with a box for each line of a hit
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, context: &Context) -> Result {
    let phrase = args.query.join(" ");
    if phrase.trim().is_empty() {
        return Err(Failure::usage("the query is empty"));
    }
    let query = Query::new(phrase)
        .ignore_accents(args.ignore_accents)
        .match_case(args.match_case)
        .whole_words(args.whole_words);
    if let Some(book) = args.query.iter().map(Path::new).find(|word| is_document(word)) {
        context
            .warn(book, "this is taken as a word to find, since search reads one document at a time; grep reads many");
    }
    let document = context.open(&args.file)?;
    let indices = args.pages.select(&args.file, &document, context)?;
    let mut out = Output::stdout()?;
    let mut count = 0;

    let mut for_each_page = |print: &mut dyn FnMut(&[Hit]) -> io::Result<()>| {
        let write = |hits: crate::Result<Vec<Hit>>| -> Result {
            let hits = context.carry_on(&args.file, hits)?.unwrap_or_default();
            count += hits.len();
            Ok(print(&hits)?)
        };
        document.search_pages(&query, indices.iter().copied(), &Job::new(), write)
    };
    if args.json {
        let mut list = HitsJson::new(&mut out);
        for_each_page(&mut |hits| {
            hits.iter().try_for_each(|hit| list.add(hit))?;
            list.get_mut().flush()
        })?;
        list.finish()?;
        writeln!(out)?;
    } else {
        for_each_page(&mut |hits| {
            hits.iter().try_for_each(|hit| writeln!(out, "{}: {}", hit.page() + 1, printable(hit.context())))?;
            out.flush()
        })?;
    }

    let lacks_text =
        |&index: &usize| document.page(index).and_then(|page| page.text()).is_ok_and(|text| text.is_empty());
    if count == 0 && indices.iter().all(lacks_text) {
        context.warn(&args.file, crate::cli::text::NO_TEXT);
    }
    out.finish()
}

/// `search *.djvu word` gives all documents but the first as words.
fn is_document(path: &Path) -> bool {
    path.is_file() && has_djvu_name(path)
}
