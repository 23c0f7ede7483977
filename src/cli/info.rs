//! `djvukit info`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;

use crate::cli::frame::{Context, Output, Pages, Result, counted, print_json, printable};
use crate::{Document, Layer, LayerInfo};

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

#[derive(Serialize)]
struct Facts {
    kind: &'static str,
    page_count: usize,
    metadata: BTreeMap<String, String>,
    pages: Vec<PageFacts>,
}

#[derive(Serialize)]
struct PageFacts {
    page: usize,
    id: String,
    label: Option<String>,
    width: u32,
    height: u32,
    dpi: u32,
    rotation: i32,
    layers: Vec<LayerFacts>,
}

#[derive(Serialize)]
struct LayerFacts {
    layer: &'static str,
    chunk: String,
    width: Option<u32>,
    height: Option<u32>,
    bytes: u64,
}

pub fn run(args: Args, context: &Context) -> Result {
    let document = context.open(&args.file)?;
    let metadata = document.metadata().inspect_err(|error| context.warn(&args.file, error)).unwrap_or_default();
    let mut facts = Facts { kind: document.kind().name(), page_count: document.page_count(), metadata, pages: vec![] };
    for index in args.pages.select(&args.file, &document, context)? {
        facts.pages.extend(context.carry_on(&args.file, page_facts(&document, index))?);
    }
    if args.json {
        return print_json(&facts);
    }
    let mut out = Output::stdout()?;
    print(&facts, &mut out)?;
    out.finish()
}

fn page_facts(document: &Document, index: usize) -> crate::Result<PageFacts> {
    let page = document.page(index)?;
    Ok(PageFacts {
        page: index + 1,
        id: page.id(),
        label: page.label(),
        width: page.size().width,
        height: page.size().height,
        dpi: page.dpi(),
        rotation: page.rotation().degrees(),
        layers: page.layers()?.into_iter().map(layer_facts).collect(),
    })
}

fn layer_facts(info: LayerInfo) -> LayerFacts {
    let layer = match info.layer {
        Layer::Foreground => "foreground",
        Layer::Background => "background",
        _ => "mask",
    };
    let (width, height) = info.size.map(|size| (size.width, size.height)).unzip();
    LayerFacts { layer, chunk: info.chunk, width, height, bytes: info.bytes }
}

fn print(facts: &Facts, out: &mut Output) -> io::Result<()> {
    writeln!(out, "DjVu, {}, {}", facts.kind, counted(facts.page_count, "page"))?;
    for (key, value) in &facts.metadata {
        writeln!(out, "{}: {}", printable(key), printable(value))?;
    }
    writeln!(out)?;
    let row = |out: &mut Output, [page, size, dpi, rotation, layers, label]: [&str; 6]| {
        let line = format!("{page:>5}  {size:>11}  {dpi:>4}  {rotation:>8}  {layers:<14}  {label}");
        writeln!(out, "{}", line.trim_end())
    };
    row(out, ["Page", "Size", "Dpi", "Rotation", "Layers", "Label"])?;
    for page in &facts.pages {
        let (number, size) = (page.page.to_string(), format!("{}x{}", page.width, page.height));
        let layers: Vec<_> = page.layers.iter().map(|layer| layer.chunk.as_str()).collect();
        let label = printable(page.label.as_deref().unwrap_or_default());
        row(out, [&number, &size, &page.dpi.to_string(), &page.rotation.to_string(), &layers.join(" "), &label])?;
    }
    Ok(())
}
