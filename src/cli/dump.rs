//! `djvukit dump`.

use std::io::{self, Write};
use std::path::PathBuf;

use crate::ChunkInfo;
use crate::cli::frame::{About, Context, Output, Result, print_json, printable};
use crate::export::FactsJson;

/// Show the tree of chunks, with their lengths and header fields.
#[derive(clap::Args)]
pub struct Args {
    /// The document
    file: PathBuf,

    /// Print JSON, which has offsets too
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, context: &Context) -> Result {
    let tree = context.open(&args.file)?.structure().about(&args.file)?;
    if args.json {
        return print_json(FactsJson::structure(&tree));
    }
    let mut out = Output::stdout()?;
    print(&tree, 0, &mut out)?;
    out.finish()
}

fn print(chunk: &ChunkInfo, indent: usize, out: &mut Output) -> io::Result<()> {
    write!(out, "{:indent$}{} [{}]", "", printable(&chunk.id), chunk.length)?;
    for (name, value) in &chunk.fields {
        let quote = if value.is_empty() || value.contains(char::is_whitespace) { "\"" } else { "" };
        write!(out, " {name}={quote}{}{quote}", printable(value))?;
    }
    writeln!(out)?;
    chunk.children.iter().try_for_each(|child| print(child, indent + 2, out))
}
