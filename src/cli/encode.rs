//! `djvukit encode`.

mod book;
mod ranged;

use std::path::PathBuf;

use self::book::BookArgs;
use self::ranged::{Ranged, RangedParser, for_all_pages, for_some_pages};
use crate::PageList;
use crate::cli::frame::{
    About, Context, DocumentFormat, Failure, OcrArgs, Result, choice, is_dash, page_list, parse_amount, print_json,
};
use crate::encode::{DocumentBuilder, Effort, EncodeOptions, Mode, NewPage, NewPages, PageReport};
use crate::export::FactsJson;

/// Make one document of images, folders of them, or PDFs
///
/// Reads PDF, PNG, JPEG, JPEG 2000, TIFF, BMP, netpbm and WebP.
/// A folder's images are taken in natural order, 2 before 10.
#[derive(clap::Args)]
pub struct Args {
    /// Image files, folders of them and PDFs, in the order of their pages
    #[arg(required = true, value_name = "IMAGE")]
    images: Vec<PathBuf>,

    /// The document to write: DjVu, or PDF if the name ends in .pdf
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// The pages of the input to take, as in 1,4-7,12- or iv-xii; other flags count in the result [default: all]
    #[arg(short, long, value_name = "LIST", allow_hyphen_values = true)]
    pages: Option<PageList>,

    /// How to code the pages, or some of them, as in photo:1,40-48 [default: auto, or photo with --bytes]
    #[arg(long, ignore_case = true, value_parser = RangedParser(choice::<Mode>()))]
    mode: Vec<Ranged<Mode>>,

    /// Let edges of the ink move by a pixel for a smaller file; no gap or hole opens or closes
    #[arg(long)]
    lossy: bool,

    /// The quality from 0 to 100, of all pages or of some, as in 90:1,40-48 [default: 75]
    #[arg(long, value_name = "N", value_parser = RangedParser(clap::value_parser!(u8).range(..=100)))]
    quality: Vec<Ranged<u8>>,

    /// Code the pages as photos, in a file of at most this size, such as 200k
    #[arg(long, value_name = "N", value_parser = parse_amount, conflicts_with_all = ["quality", "ocr"])]
    bytes: Option<u64>,

    /// The resolution of every page; a PDF is drawn at it [default: the file's own, or else 300]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(25..=6000))]
    dpi: Option<u32>,

    /// The resolution of backgrounds [default: chosen for each page]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=6000))]
    background_dpi: Option<u32>,

    /// Use these masks, in which black is ink: a file, or a folder of one for each page
    #[arg(long, value_name = "IMAGE", conflicts_with_all = ["bytes", "background"])]
    mask: Vec<PathBuf>,

    /// Take the images as ink, with white transparent, over these backgrounds: a file, or a folder of one for each page
    #[arg(long, value_name = "IMAGE", conflicts_with_all = ["bytes", "mode"])]
    background: Vec<PathBuf>,

    /// Turn pages whose lines slope, by up to 7 degrees
    #[arg(long, conflicts_with_all = ["background", "text"])]
    deskew: bool,

    /// Cut off the dark margins around the sheets
    #[arg(long, conflicts_with_all = ["background", "text"])]
    cut_borders: bool,

    /// How hard to search for a small file
    #[arg(long, value_parser = choice::<Effort>(), ignore_case = true, default_value = "normal")]
    effort: Effort,

    /// Print what was chosen for each page as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    book: BookArgs,

    #[command(flatten)]
    ocr: OcrArgs,
}

pub fn run(args: Args, context: &Context) -> Result {
    if args.bytes.is_some() && args.mode.iter().any(|mode| mode.value != Mode::Photo) {
        return Err(Failure::usage("--bytes works only with --mode photo; otherwise use --quality"));
    }
    if args.bytes.is_some() && DocumentFormat::of(&args.output)? == DocumentFormat::Pdf {
        return Err(Failure::usage("--bytes bounds only a DjVu file; for a PDF, use --quality"));
    }
    if args.json && is_dash(&args.output) {
        return Err(Failure::usage("--json and the document cannot both go to standard output"));
    }
    let (ocr, pages) = (args.ocr.start()?, args.pages(context)?);
    let files: Vec<PathBuf> = pages.as_slice().iter().map(|page| page.path().unwrap_or("-".as_ref()).into()).collect();
    let progress = context.progress(files.len(), "pages");
    let mut builder = DocumentBuilder::new(args.options(files.len()).limits(context.limits).job(&progress));
    args.book.describe(&mut builder, context)?;
    // Only now are all the inputs known, which it must not replace.
    let mut out = context.create_document_with(&args.output, ocr)?;
    builder.push_all(pages.into_iter().map(|page| if let Some(dpi) = args.dpi { page.dpi(dpi) } else { page }))?;
    let reports = builder.write(&mut out)?;
    drop(progress);
    let bytes = out.finish()?;
    tell_warnings(&files, &reports, context);
    if args.json {
        return print_json(FactsJson::encoded(bytes, &reports, &files));
    }
    context.note(format_args!("wrote {bytes} bytes: {}", summary(&reports)));
    Ok(())
}

impl Args {
    fn options(&self, page_count: usize) -> EncodeOptions {
        let mut options = EncodeOptions::new()
            .effort(self.effort)
            .lossy(self.lossy)
            .deskew(self.deskew)
            .cut_borders(self.cut_borders);
        if let Some(mode) = for_all_pages(&self.mode) {
            options = options.mode(mode);
        }
        if let Some(quality) = for_all_pages(&self.quality) {
            options = options.quality(quality);
        }
        if let Some(bytes) = self.bytes {
            options = options.mode(Mode::Photo).file_bytes(bytes, page_count);
        }
        if let Some(dpi) = self.background_dpi {
            options = options.background_dpi(dpi);
        }
        options
    }

    fn pages(&self, context: &Context) -> Result<NewPages> {
        let mut pages = find_pages(&self.images, context)?;
        if let Some(list) = &self.pages {
            pages.select(list)?;
        }
        self.book.annotate(&mut pages, context)?;
        if !self.mask.is_empty() {
            pages.set_masks(find_pages(&self.mask, context)?)?;
        }
        if !self.background.is_empty() {
            pages.set_backgrounds(find_pages(&self.background, context)?)?;
        }
        for (mode, list) in for_some_pages(&self.mode) {
            pages.set_mode(list, mode)?;
        }
        for (quality, list) in for_some_pages(&self.quality) {
            pages.set_quality(list, quality)?;
        }
        Ok(pages)
    }
}

fn find_pages(inputs: &[PathBuf], context: &Context) -> Result<NewPages> {
    let mut pages = NewPages::new();
    for input in inputs {
        if is_dash(input) {
            pages.extend(NewPage::all_in_bytes(context.read(input)?).about(input)?);
            continue;
        }
        for stray in pages.add_path(input)? {
            let advice = if stray.is_dir() { "; name a folder to take its images" } else { "" };
            context.warn(&stray, format_args!("passed over{advice}"));
        }
    }
    pages.as_slice().iter().filter_map(NewPage::path).for_each(|file| context.protect(file));
    Ok(pages)
}

/// A warning that many pages share is given once.
fn tell_warnings(files: &[PathBuf], reports: &[PageReport], context: &Context) {
    let mut warnings = std::collections::BTreeMap::<&str, Vec<usize>>::new();
    for (index, report) in reports.iter().enumerate() {
        report.warnings.iter().for_each(|warning| warnings.entry(warning.message()).or_default().push(index));
    }
    for (message, pages) in warnings {
        context.warn(&files[pages[0]], format_args!("{}: {message}", page_list(&pages)));
    }
}

/// As in `bitonal pages 1-9,12; photo page 10; layered page 11`.
fn summary(reports: &[PageReport]) -> String {
    let describe = |mode: Mode| {
        let pages: Vec<usize> = (0..reports.len()).filter(|&index| reports[index].mode == mode).collect();
        (!pages.is_empty()).then(|| format!("{} {}", mode.name(), page_list(&pages)))
    };
    let modes = [Mode::Bitonal, Mode::Layered, Mode::Photo, Mode::Palette];
    modes.into_iter().filter_map(describe).collect::<Vec<_>>().join("; ")
}
