//! `djvukit pdf`.

use std::path::{Path, PathBuf};

use crate::cli::frame::{About, Context, ExistingArgs, Failure, Ocr, OcrArgs, Pages, Result, choice, single};
use crate::export::pdf::{Converter, ImageCodec, MaskCodec};
use crate::shelf::with_extension;
use crate::write::passes;
use crate::{Job, Layer};

/// Convert to a compact, searchable PDF with the outline, links, annotations and page labels
///
/// A page that cannot be decoded keeps its place as a blank one, and the exit status is 1. If no page can be, nothing is
/// written.
#[derive(clap::Args)]
pub struct Args {
    /// The document, or several, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Where to write the PDF; for many, a folder [default: the document's name with .pdf, unless that file exists]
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

    #[command(flatten)]
    ocr: OcrArgs,

    #[command(flatten)]
    existing: ExistingArgs,
}

pub fn run(args: Args, context: &Context) -> Result {
    let (ocr, output) = (args.ocr.start()?, args.output.as_deref());
    let Some(file) = single(&args.files, output) else {
        let batch = context.batch(&args.files)?.with_outputs(output, "pdf", &args.existing)?;
        return batch.run("converted", false, |book, job| {
            args.convert(book.path(), book.output(), ocr.as_ref(), job, context).map(|()| Vec::new())
        });
    };
    if args.existing.skips(output.unwrap_or(&with_extension(file.into(), "pdf")), context) {
        return Ok(());
    }
    args.convert(file, output, ocr.as_ref(), &context.progress(0, "pages"), context)
}

impl Args {
    fn convert(&self, file: &Path, output: Option<&Path>, ocr: Option<&Ocr>, job: &Job, context: &Context) -> Result {
        let document = context.open(file)?;
        let pages = self.pages.select(file, &document, context)?;
        let mut output = context.create(&output.map_or_else(|| self.name_after(file), |path| Ok(path.into()))?)?;
        let [reading, converting] = passes(job, pages.len(), [if ocr.is_some() { 20 } else { 0 }, 1]);
        let found =
            ocr.map(|ocr| ocr.read(file, &document, &pages, &reading, context)).transpose()?.unwrap_or_default();
        let mut converter = Converter::new(&document)
            .pages(pages)
            .texts(found.texts())
            .image_codec(self.image_codec)
            .mask_codec(self.mask_codec)
            .layer(self.layer)
            .gray(self.gray)
            .crop(self.crop)
            .pdfa(self.pdfa)
            .job(&converting);
        if let Some(quality) = self.quality {
            converter = converter.quality(quality);
        }
        let report = converter.write(&mut output).about(file)?;
        context.warn_all(file, report.warnings());
        context.report_failures(file, report.failures())?;
        if !report.failures().is_empty() {
            context.note("the pages that failed are blank in the PDF");
        }
        output.finish()
    }

    /// A PDF of that name may be the one that the DjVu was made from, so it is never replaced unasked.
    fn name_after(&self, input: &Path) -> Result<PathBuf> {
        let output = with_extension(input.into(), "pdf");
        if !input.is_file() || input.starts_with("/dev") && !input.starts_with("/dev/shm") {
            Err(Failure::usage("the input has no name to give the PDF: name one with -o"))
        } else if output.symlink_metadata().is_ok() && !self.existing.overwrites() {
            Err(Failure::Fatal(format!("{} exists: to replace it, name it with -o", output.display())))
        } else {
            Ok(output)
        }
    }
}
