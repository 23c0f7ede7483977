//! `djvukit pdf`.

use std::path::PathBuf;

use crate::cli::frame::{About, Context, Pages, Result, choice};
use crate::export::pdf::{Converter, MaskCodec};

/// Convert to a compact, searchable PDF with the outline, links and page labels
///
/// A page that cannot be decoded keeps its place as a blank one, and the exit status is 1.
#[derive(clap::Args)]
pub struct Args {
    /// The DjVu document
    file: PathBuf,

    /// Where to write the PDF
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    #[command(flatten)]
    pages: Pages,

    /// The JPEG quality of colour layers, from 1 to 100; black-and-white masks are always exact [default: 70]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    quality: Option<u8>,

    /// How to store the black-and-white masks. Group 4 is several times larger, and is for readers that lack JBIG2
    #[arg(long, value_name = "CODEC", ignore_case = true, value_parser = choice::<MaskCodec>(), default_value = "jbig2")]
    mask_codec: MaskCodec,
}

pub fn run(args: Args, context: &Context) -> Result {
    let (file, document) = (&args.file, context.open(&args.file)?);
    let pages = args.pages.select(file, &document, context)?;
    let (mut output, job) = (context.create(&args.output)?, context.progress(pages.len(), "pages"));
    let mut converter = Converter::new(&document).pages(pages).mask_codec(args.mask_codec).job(&job);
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
