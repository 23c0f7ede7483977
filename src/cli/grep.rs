//! `djvukit grep`.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::ColorChoice;

use crate::cli::frame::{Context, Failure, Output, Result, counted, is_dash, printable};
use crate::export::HitsJson;
use crate::shelf::Finding;
use crate::{Hit, Job, Query};

// GNU grep's colours.
const FILE_COLOR: &str = "35";
const PAGE_COLOR: &str = "32";
const MATCH_COLOR: &str = "1;31";

/// Find a pattern in the text of documents and folders
///
/// Prints each hit as file:page: context. The pattern is a regular expression, as for grep -E. Ligatures, the style of
/// quotation marks, line breaks and hyphens at the ends of lines make no difference.
///
/// The exit status is 0 if there is a hit, 1 if there is none, and 2 if anything could not be read. With --quiet
/// and no --json, nothing is printed, and the first hit ends the search.
#[derive(clap::Args)]
#[command(
    disable_help_flag = true,
    override_usage = "djvukit grep [OPTIONS] <PATTERN> <PATH>...\n       djvukit grep [OPTIONS] -e <PATTERN>... <PATH>..."
)]
pub struct Args {
    /// What to find
    #[arg(required_unless_present = "regexp")]
    pattern: Option<OsString>,

    /// Documents, and folders to search with all that is in them
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Find this pattern; repeat the flag to find any of several
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true)]
    regexp: Vec<String>,

    /// Take the pattern as a plain phrase
    #[arg(short = 'F', long)]
    fixed_strings: bool,

    /// Let upper and lower case find each other
    #[arg(short, long)]
    ignore_case: bool,

    /// Let cafe and café find each other
    #[arg(long)]
    ignore_accents: bool,

    /// Find no part of a longer word
    #[arg(short, long, alias = "whole-words")]
    word_regexp: bool,

    /// Leave a document after this many hits
    #[arg(short, long, value_name = "N")]
    max_count: Option<usize>,

    /// Print only the names of the documents that have a hit
    #[arg(short = 'l', long)]
    files_with_matches: bool,

    /// Print only the names of the documents that have none
    #[arg(short = 'L', long, conflicts_with = "files_with_matches")]
    files_without_match: bool,

    /// Print only each document's number of hits
    #[arg(short, long)]
    count: bool,

    /// Print a hit without its context
    #[arg(short, long)]
    only_matching: bool,

    /// With --count, name the document even if it is the only one
    #[arg(short = 'H', long)]
    with_filename: bool,

    /// Leave the document's name off each line
    #[arg(short = 'h', long, overrides_with = "with_filename")]
    no_filename: bool,

    /// When to colour the hits
    #[arg(long, alias = "colour", value_name = "WHEN", default_value = "auto")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    color: ColorChoice,

    /// Print a list of {"file", "page", "context", "boxes", "match"}
    #[arg(long, conflicts_with_all = ["files_with_matches", "files_without_match", "count"])]
    json: bool,

    /// Print help
    #[arg(long, action = clap::ArgAction::Help)]
    help: Option<bool>,

    /// Flags that fingers type, and that ask for what is done anyway.
    #[arg(short = 'r', short_aliases = ['R', 'E', 'n'], hide = true, action = clap::ArgAction::Count)]
    habits: u8,
}

/// Whether there was a hit.
pub fn run(mut args: Args, context: &Context) -> Result<bool> {
    args.sort_operands()?;
    let (query, shelf) = (args.query()?, context.shelf(&args.paths)?);
    let needs_one_hit = context.is_quiet() && !args.json || args.files_with_matches || args.files_without_match;
    let most_hits = if needs_one_hit { Some(args.max_count.unwrap_or(1).min(1)) } else { args.max_count };
    let mut printer = Printer::new(&args, context)?;
    let (mut has_hit, mut without_text) = (false, 0);
    let searched = shelf.search(&query, most_hits, &Job::new(), |book, finding| -> Result {
        match finding {
            Finding::Hit(hit) => {
                has_hit = true;
                printer.hit(book.path(), &hit)
            }
            Finding::Failure(error) => {
                printer.flush()?;
                context.report_failures(book.path(), &[error])
            }
            Finding::End { hits, lacks_text } => {
                without_text += usize::from(lacks_text);
                printer.end_of_book(book.path(), hits)
            }
        }
    });
    match searched.and_then(|()| printer.finish()) {
        Err(Failure::ClosedPipe) => {
            if context.is_quiet() {
                context.forget_failures();
            }
            return Ok(has_hit);
        }
        other => other?,
    }
    match shelf.books().len() {
        0 => context.note("there is no .djvu or .djv file to search"),
        _ if without_text == 0 => {}
        all => {
            let (all, verb) = (counted(all, "document"), if without_text == 1 { "has" } else { "have" });
            context.note(format_args!("{without_text} of {all} {verb} no text to search; `djvukit ocr` can add it"));
        }
    }
    Ok(has_hit)
}

impl Args {
    /// After `-e`, the first operand is a path like the others.
    fn sort_operands(&mut self) -> Result {
        match self.pattern.take() {
            Some(path) if !self.regexp.is_empty() => self.paths.insert(0, path.into()),
            Some(pattern) => {
                self.regexp.push(pattern.into_string().map_err(|_| Failure::usage("the pattern is not UTF-8"))?)
            }
            None => {}
        }
        if self.paths.is_empty() {
            return Err(Failure::usage("name a document or a folder after the pattern; . is this folder"));
        }
        Ok(())
    }

    fn query(&self) -> Result<Query> {
        // As in grep, each line is a pattern.
        let patterns: Vec<_> =
            self.regexp.iter().flat_map(|it| it.lines()).filter(|it| !it.trim().is_empty()).collect();
        let spell = |text: &&str| if self.fixed_strings { regex::escape(text) } else { format!("(?:{text})") };
        let query = match patterns[..] {
            [] => return Err(Failure::usage("the pattern is empty")),
            [phrase] if self.fixed_strings => Ok(Query::new(phrase)),
            [pattern] => Query::pattern(pattern),
            _ => Query::pattern(&Vec::from_iter(patterns.iter().map(spell)).join("|")),
        };
        let query = query.map_err(|error| Failure::usage(format!("{error}; -F takes it as a plain phrase")))?;
        Ok(query.match_case(!self.ignore_case).ignore_accents(self.ignore_accents).whole_words(self.word_regexp))
    }

    fn is_colored(&self) -> bool {
        let is_refused = env::var_os("NO_COLOR").is_some_and(|it| !it.is_empty())
            || env::var_os("TERM").map_or(cfg!(windows) && env::var_os("WT_SESSION").is_none(), |it| it == "dumb");
        self.color == ColorChoice::Always
            || self.color == ColorChoice::Auto && io::stdout().is_terminal() && !is_refused
    }
}

enum Printer<'a> {
    Silent,
    Json(HitsJson<Output>),
    Lines { args: &'a Args, is_colored: bool, out: Output },
}

impl<'a> Printer<'a> {
    fn new(args: &'a Args, context: &Context) -> Result<Self> {
        Ok(match args.json {
            true => Self::Json(HitsJson::new(Output::stdout()?)),
            false if context.is_quiet() => Self::Silent,
            false => Self::Lines { args, is_colored: args.is_colored(), out: Output::stdout_with_colors()? },
        })
    }

    fn hit(&mut self, file: &Path, hit: &Hit) -> Result {
        match self {
            // As if nobody read on: the answer is known.
            Self::Silent => return Err(Failure::ClosedPipe),
            Self::Json(list) => list.add_from(file, hit)?,
            Self::Lines { args, .. } if args.files_with_matches || args.files_without_match || args.count => {}
            Self::Lines { args, is_colored, out } => {
                let (context, range) = (hit.context(), hit.range());
                let [before, after] = [&context[..range.start], &context[range.end..]]
                    .map(|side| printable(if args.only_matching { "" } else { side }));
                let (file, page) = (painted(&name(file), FILE_COLOR, *is_colored), (hit.page() + 1).to_string());
                let (page, found) =
                    (painted(&page, PAGE_COLOR, *is_colored), painted(&context[range], MATCH_COLOR, *is_colored));
                if !args.no_filename {
                    write!(out, "{file}:")?;
                }
                writeln!(out, "{page}: {before}{found}{after}")?;
            }
        }
        Ok(())
    }

    fn end_of_book(&mut self, file: &Path, hits: usize) -> Result {
        if let Self::Lines { args, is_colored, out } = self {
            let is_unnamed =
                args.no_filename || !args.with_filename && matches!(&args.paths[..], [only] if only == file);
            let file = painted(&name(file), FILE_COLOR, *is_colored);
            match (args.files_with_matches, args.files_without_match, hits) {
                (true, _, 1..) | (_, true, 0) => writeln!(out, "{file}")?,
                (false, false, _) if args.count && is_unnamed => writeln!(out, "{hits}")?,
                (false, false, _) if args.count => writeln!(out, "{file}:{hits}")?,
                _ => {}
            }
        }
        self.flush()
    }

    fn flush(&mut self) -> Result {
        match self {
            Self::Silent => Ok(()),
            Self::Json(list) => Ok(list.get_mut().flush()?),
            Self::Lines { out, .. } => Ok(out.flush()?),
        }
    }

    fn finish(mut self) -> Result {
        self.flush()?;
        if let Self::Json(list) = self {
            let mut out = list.finish()?;
            writeln!(out)?;
            out.finish()?;
        }
        Ok(())
    }
}

fn name(file: &Path) -> String {
    if is_dash(file) { "(standard input)".into() } else { file.display().to_string() }
}

/// With its own control codes spelt out.
fn painted(text: &str, color: &str, is_colored: bool) -> String {
    if is_colored { format!("\x1b[{color}m{}\x1b[m", printable(text)) } else { printable(text).into() }
}
