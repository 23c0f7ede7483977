//! `djvukit info`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use crate::cli::frame::{About, Context, Output, Pages, Result, counted, print_json, printable};
use crate::export::FactsJson;
use crate::{Document, LayerInfo, Page};

/// Describe a document and its pages, without decoding any image.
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
    let document = context.open(&args.file)?;
    let metadata = document.metadata().inspect_err(|error| context.warn(&args.file, error)).unwrap_or_default();
    let mut pages = Vec::new();
    for index in args.pages.select(&args.file, &document, context)? {
        let page = document.page(index).and_then(|page| Ok((page.layers()?, page)));
        pages.extend(context.carry_on(&args.file, page)?);
    }
    if args.json {
        let pages: Vec<_> = pages.into_iter().map(|(_, page)| page).collect();
        return print_json(FactsJson::info(&document, &pages).about(&args.file)?);
    }
    let mut out = Output::stdout()?;
    print(&document, &metadata, &pages, &mut out)?;
    out.finish()
}

fn print(
    document: &Document,
    metadata: &BTreeMap<String, String>,
    pages: &[(Vec<LayerInfo>, Page)],
    out: &mut Output,
) -> io::Result<()> {
    writeln!(out, "DjVu, {}, {}", document.kind().name(), counted(document.page_count(), "page"))?;
    for (key, value) in metadata {
        writeln!(out, "{}: {}", printable(key), printable(value))?;
    }
    writeln!(out)?;
    let row = |out: &mut Output, [page, size, dpi, rotation, layers, label]: [&str; 6]| {
        let line = format!("{page:>5}  {size:>11}  {dpi:>4}  {rotation:>8}  {layers:<14}  {label}");
        writeln!(out, "{}", line.trim_end())
    };
    row(out, ["Page", "Size", "Dpi", "Rotation", "Layers", "Label"])?;
    for (layers, page) in pages {
        let (number, size) = ((page.index() + 1).to_string(), page.size().to_string());
        let (dpi, rotation) = (page.dpi().to_string(), page.rotation().degrees().to_string());
        let layers: Vec<_> = layers.iter().map(|layer| layer.chunk.as_str()).collect();
        row(out, [&number, &size, &dpi, &rotation, &layers.join(" "), &printable(&page.label().unwrap_or_default())])?;
    }
    Ok(())
}
