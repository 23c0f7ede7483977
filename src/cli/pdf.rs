//! `djvukit pdf`.

use std::path::{Path, PathBuf};

use crate::Layer;
use crate::cli::frame::{About, Context, Failure, Pages, Result, choice};
use crate::export::pdf::{Converter, ImageCodec, MaskCodec};

/// Convert to a compact, searchable PDF with the outline, links, annotations and page labels
///
/// A page that cannot be decoded keeps its place as a blank one, and the exit status is 1. If no page can be, nothing is
/// written.
#[derive(clap::Args)]
pub struct Args {
    /// The DjVu document
    file: PathBuf,

    /// Where to write the PDF [default: the document's name with .pdf, unless that file exists]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    pages: Pages,

    /// The quality of colour layers, from 1 to 100; black-and-white masks are always exact [default: 70]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    quality: Option<u8>,

    /// How to store the colour layers. JPEG is larger, and quicker to draw on slow readers
    #[arg(long, value_name = "CODEC", ignore_case = true, value_parser = choice::<ImageCodec>(), default_value = "jpeg2000")]
    image_codec: ImageCodec,

    /// How to store the black-and-white masks. Group 4 is several times larger, and is for readers that lack JBIG2
    #[arg(long, value_name = "CODEC", ignore_case = true, value_parser = choice::<MaskCodec>(), default_value = "jbig2")]
    mask_codec: MaskCodec,

    /// Which layers to keep. Black is the mask alone, where a page has one: for e-readers and printers
    #[arg(long, ignore_case = true, value_parser = choice::<Layer>(), default_value = "color")]
    layer: Layer,

    /// Turn colours into greys
    #[arg(long, alias = "grey")]
    gray: bool,

    /// Cut off each page's margins
    #[arg(long)]
    crop: bool,

    /// Write PDF/A-2b, for archives
    #[arg(long)]
    pdfa: bool,
}

pub fn run(args: Args, context: &Context) -> Result {
    let (file, document) = (&args.file, context.open(&args.file)?);
    let pages = args.pages.select(file, &document, context)?;
    let path = args.output.map_or_else(|| name_after(file), Ok)?;
    let (mut output, job) = (context.create(&path)?, context.progress(pages.len(), "pages"));
    let mut converter = Converter::new(&document)
        .pages(pages)
        .image_codec(args.image_codec)
        .mask_codec(args.mask_codec)
        .layer(args.layer)
        .gray(args.gray)
        .crop(args.crop)
        .pdfa(args.pdfa)
        .job(&job);
    if let Some(quality) = args.quality {
        converter = converter.quality(quality);
    }
    let report = converter.write(&mut output).about(file)?;
    context.warn_all(file, report.warnings());
    for failure in report.failures() {
        context.carry_on::<()>(file, Err(failure.clone()))?;
    }
    if !report.failures().is_empty() {
        context.note("the pages that failed are blank in the PDF");
    }
    output.finish()
}

/// A PDF of that name may be the one that the DjVu was made from, so it is never replaced unasked.
fn name_after(input: &Path) -> Result<PathBuf> {
    let output = input.with_extension("pdf");
    if !input.is_file() || input.starts_with("/dev") {
        Err(Failure::usage("the input has no name to give the PDF: name one with -o"))
    } else if output.symlink_metadata().is_ok() {
        Err(Failure::Fatal(format!("{} exists: to replace it, name it with -o", output.display())))
    } else {
        Ok(output)
    }
}
