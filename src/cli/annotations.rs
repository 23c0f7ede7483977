//! `djvukit annotations`.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;

use crate::cli::frame::{Context, Output, Pages, Result, printable};
use crate::cli::outline::destination;
use crate::export::AnnotationsJson;
use crate::{Annotations, Area, Document, Rect};

/// Print links, highlights, notes, view settings and metadata, page by page
#[derive(clap::Args)]
pub struct Args {
    /// The document
    file: PathBuf,

    #[command(flatten)]
    pages: Pages,

    /// Print every detail as a list of pages, which `djvukit edit` can set again
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, context: &Context) -> Result {
    let document = context.open(&args.file)?;
    let mut out = Output::stdout()?;
    let indices = args.pages.select(&args.file, &document, context)?;
    let for_each_page = |print: &mut dyn FnMut(usize, &Annotations) -> io::Result<()>| -> Result {
        for &index in &indices {
            let annotations = document.page(index).and_then(|page| page.annotations());
            let Some(annotations) = context.carry_on(&args.file, annotations)? else { continue };
            context.warn_all(&args.file, annotations.warnings());
            if !annotations.is_empty() {
                print(index, &annotations)?;
            }
        }
        Ok(())
    };
    if args.json {
        let mut list = AnnotationsJson::new(&mut out);
        for_each_page(&mut |index, annotations| list.add(&document, index, annotations))?;
        list.finish()?;
        writeln!(out)?;
    } else {
        for_each_page(&mut |index, annotations| {
            writeln!(out, "page {}", index + 1)?;
            summary(&document, index, annotations).try_for_each(|line| writeln!(out, "  {}", printable(&line)))
        })?;
    }
    out.finish()
}

fn summary(document: &Document, index: usize, annotations: &Annotations) -> impl Iterator<Item = String> {
    let settings = [
        named("background", annotations.background),
        named("zoom", annotations.zoom),
        named("mode", annotations.mode),
        named("horizontal align", annotations.horizontal_align),
        named("vertical align", annotations.vertical_align),
        named("xmp", annotations.xmp.as_ref().map(|xmp| format!("of {} bytes", xmp.len()))),
    ];
    let metadata = annotations.metadata.iter().map(|(key, value)| format!("metadata {key}: {value}"));
    let areas = annotations.areas.iter().map(move |area| describe(document, index, area));
    let unknown = annotations.unknown.iter().map(ToString::to_string);
    settings.into_iter().flatten().chain(metadata).chain(areas).chain(unknown)
}

fn describe(document: &Document, index: usize, area: &Area) -> String {
    let Rect { left, top, right, bottom } = area.shape.bounds();
    let parts = [
        Some(format!("{} [{left}, {top}, {right}, {bottom}]", area.shape.name())),
        (!area.target.is_empty()).then(|| format!("-> {}", destination(document, &area.target, Some(index), ' '))),
        named("highlight", area.highlight),
        (!area.comment.is_empty()).then(|| format!("\"{}\"", area.comment)),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

fn named(name: &str, value: Option<impl Display>) -> Option<String> {
    value.map(|value| format!("{name} {value}"))
}
