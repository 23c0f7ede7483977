//! `djvukit info`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::cli::frame::{
    About, Context, Output, Pages, Result, counted, json_of_book, page_list, print_json, printable, single,
};
use crate::export::FactsJson;
use crate::{Document, LayerInfo, Page, Pipeline};

/// Describe a document and its pages, without decoding any image.
///
/// It also says which pages have text. Each of many documents gets one line.
#[derive(clap::Args)]
pub struct Args {
    /// The document, or several, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    pages: Pages,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args, context: &Context) -> Result {
    let Some(file) = single(&args.files, None) else {
        return context.batch(&args.files)?.run("read", args.json, |book, _| {
            let (file, found) = (book.path(), Overview::of(book.path(), &args.pages, context)?);
            if args.json {
                return json_of_book(found.json().about(file)?, file);
            }
            let title = found.metadata.iter().find(|(key, _)| key.eq_ignore_ascii_case("title"));
            let title = title.map_or(String::new(), |(_, title)| format!(", \"{title}\""));
            let (kind, pages) = (found.document.kind().name(), counted(found.document.page_count(), "page"));
            let line = format!("{}: {kind}, {pages}, {}{title}", file.display(), found.where_text_is()?);
            Ok(format!("{}\n", printable(&line)).into())
        });
    };
    let found = Overview::of(file, &args.pages, context)?;
    if args.json {
        return print_json(found.json().about(file)?);
    }
    let mut out = Output::stdout()?;
    print(&found, &mut out)?;
    out.finish()?;
    // As a message, since scripts read the table to its end.
    if !context.is_quiet() {
        context.note(found.where_text_is()?);
    }
    Ok(())
}

struct Overview {
    document: Document,
    metadata: BTreeMap<String, String>,
    pages: Vec<(Vec<LayerInfo>, Page)>,
}

impl Overview {
    fn of(file: &Path, chosen: &Pages, context: &Context) -> Result<Self> {
        let document = context.open(file)?;
        let metadata = document.metadata().inspect_err(|error| context.warn(file, error)).unwrap_or_default();
        let mut pages = Vec::new();
        for index in chosen.select(file, &document, context)? {
            let page = document.page(index).and_then(|page| Ok((page.layers()?, page)));
            pages.extend(context.carry_on(file, page)?);
        }
        Ok(Self { document, metadata, pages })
    }

    fn json(&self) -> crate::Result<FactsJson<'static>> {
        FactsJson::info(&self.document, &Vec::from_iter(self.pages.iter().map(|(_, page)| page.clone())))
    }

    fn where_text_is(&self) -> Result<String> {
        let mut with_text = Vec::new();
        Pipeline::new(&self.pages).run(
            |(_, page)| page.text().is_ok_and(|text| !text.is_empty()).then_some(page.index()),
            |index| -> Result {
                with_text.extend(index);
                Ok(())
            },
        )?;
        Ok(if with_text.is_empty() { "no text".into() } else { format!("text on {}", page_list(&with_text)) })
    }
}

fn print(Overview { document, metadata, pages }: &Overview, out: &mut Output) -> io::Result<()> {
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
