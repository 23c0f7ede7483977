//! `djvukit dump`.

use std::io::{self, Write};
use std::path::PathBuf;

use serde_json::{Map, Value, json};

use crate::ChunkInfo;
use crate::cli::frame::{About, Context, Output, Result, print_json, printable};

/// Show the tree of chunks, with their lengths and header fields.
#[derive(clap::Args)]
pub struct Args {
    /// The document
    file: PathBuf,

    /// Print JSON, which has offsets too
    #[arg(long)]
    json: bool,
}

/// The fields that stay strings in JSON even if they look like numbers.
const TEXT_FIELDS: [&str; 4] = ["id", "label", "problem", "version"];

pub fn run(args: Args, context: &Context) -> Result {
    let tree = context.open(&args.file)?.structure().about(&args.file)?;
    if args.json {
        return print_json(&to_json(&tree));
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

fn to_json(chunk: &ChunkInfo) -> Value {
    let field = |(name, text): &(&str, String)| {
        let number = text.parse().ok().filter(|_| !TEXT_FIELDS.contains(name));
        (name.to_string(), number.map_or_else(|| text.as_str().into(), Value::Number))
    };
    json!({
        "chunk": chunk.id,
        "offset": chunk.offset,
        "length": chunk.length,
        "fields": chunk.fields.iter().map(field).collect::<Map<_, _>>(),
        "children": chunk.children.iter().map(to_json).collect::<Vec<_>>(),
    })
}
