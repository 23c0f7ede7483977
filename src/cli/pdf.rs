//! `djvukit pdf`.

use std::path::PathBuf;

use crate::cli::frame::{About, Context, Pages, Result};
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

    /// How to store the black-and-white masks
    #[arg(long, value_enum, value_name = "CODEC", ignore_case = true, default_value_t = Masks::Jbig2)]
    mask_codec: Masks,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Masks {
    /// About as small as in the DjVu
    Jbig2,
    /// Several times larger, for readers that lack JBIG2
    #[value(alias = "g4")]
    Group4,
}

pub fn run(args: Args, context: &Context) -> Result {
    let (file, document) = (&args.file, context.open(&args.file)?);
    let pages = args.pages.select(file, &document, context)?;
    let mask_codec = match args.mask_codec {
        Masks::Jbig2 => MaskCodec::Jbig2,
        Masks::Group4 => MaskCodec::Group4,
    };
    let (mut output, progress) = (context.create(&args.output)?, context.progress(pages.len(), "pages"));
    let converter = Converter::new(&document).pages(pages).mask_codec(mask_codec);
    let converter = args.quality.into_iter().fold(converter, Converter::quality);
    let report = converter.on_page(|_| progress.advance()).write(&mut output).about(file)?;
    context.warn_all(file, report.warnings());
    for failure in report.failures() {
        context.carry_on::<()>(file, Err(failure.clone()))?;
    }
    if !report.failures().is_empty() {
        context.note("the pages that failed are blank in the PDF");
    }
    output.finish()
}
