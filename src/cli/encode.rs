//! `djvukit encode`.

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::cli::frame::{About, Context, Failure, Result, is_dash, parse_amount, print_json};
use crate::encode::{self, DocumentBuilder, EncodeOptions, ImageFolder, NewPage, PageReport};

/// Make one document of images, or of folders of them
///
/// Reads PNG, JPEG, TIFF, BMP, netpbm and WebP. A folder's images are taken in natural order, 2 before 10.
#[derive(clap::Args)]
pub struct Args {
    /// Image files and folders, in the order of their pages
    #[arg(required = true, value_name = "IMAGE")]
    images: Vec<PathBuf>,

    /// The document to write: DjVu, or PDF if the name ends in .pdf
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// How to code the pages [default: auto, or photo with --bytes]
    #[arg(long, value_enum, ignore_case = true)]
    mode: Option<Mode>,

    /// Let edges of the ink move by a pixel for a smaller file; no gap or hole opens or closes
    #[arg(long)]
    lossy: bool,

    /// The quality of photos and backgrounds, from 0 to 100 [default: 75]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=100))]
    quality: Option<u8>,

    /// Code the pages as photos, in a file of at most this size, such as 200k
    #[arg(long, value_name = "N", value_parser = parse_amount, conflicts_with = "quality")]
    bytes: Option<u64>,

    /// The resolution of every page [default: the file's own, or else 300]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(25..=6000))]
    dpi: Option<u32>,

    /// How hard to search for a small file
    #[arg(long, value_enum, ignore_case = true, default_value = "normal")]
    effort: Effort,

    /// Print what was chosen for each page as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Mode {
    /// Choose for each page, and never drop colour
    Auto,
    /// Black and white
    Bitonal,
    /// Continuous tone at full resolution
    Photo,
    /// Sharp ink over a reduced background
    Layered,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Effort {
    /// Less time, a few more bytes
    Fast,
    /// The smallest file
    Normal,
}

pub fn run(args: Args, context: &Context) -> Result {
    if args.bytes.is_some() && args.mode.is_some_and(|mode| mode != Mode::Photo) {
        return Err(Failure::usage("--bytes works only with --mode photo; otherwise use --quality"));
    }
    if args.json && is_dash(&args.output) {
        return Err(Failure::usage("--json and the document cannot both go to standard output"));
    }
    let (files, pages): (Vec<PathBuf>, Vec<NewPage>) = find_pages(&args.images, context)?.into_iter().unzip();
    let mut out = context.create_document(&args.output)?;
    let mut builder = DocumentBuilder::new(args.options(pages.len()).limits(context.limits));
    let progress = context.progress(pages.len(), "pages");
    for page in pages {
        let before = builder.pages_coded();
        builder.push(args.dpi.into_iter().fold(page, NewPage::dpi))?;
        (before..builder.pages_coded()).for_each(|_| progress.advance());
    }
    let reports = builder.write(&mut out)?;
    drop(progress);
    let bytes = out.finish()?;
    tell_warnings(&files, &reports, context);
    if args.json {
        let pages: Vec<_> =
            (1..).zip(files.iter().zip(&reports)).map(|(number, page)| page_json(number, page)).collect();
        return print_json(&json!({ "bytes": bytes, "pages": pages }));
    }
    context.note(format_args!("wrote {bytes} bytes: {}", summary(&reports)));
    Ok(())
}

impl Args {
    fn options(&self, page_count: usize) -> EncodeOptions {
        let mode = match self.mode.unwrap_or(if self.bytes.is_some() { Mode::Photo } else { Mode::Auto }) {
            Mode::Auto => encode::Mode::Auto,
            Mode::Bitonal => encode::Mode::Bitonal,
            Mode::Photo => encode::Mode::Photo,
            Mode::Layered => encode::Mode::Layered,
        };
        let effort = match self.effort {
            Effort::Fast => encode::Effort::Fast,
            Effort::Normal => encode::Effort::Normal,
        };
        let options = EncodeOptions::new().mode(mode).effort(effort).lossy(self.lossy);
        let options = self.quality.into_iter().fold(options, EncodeOptions::quality);
        let share = self.bytes.map(|bytes| page_share(bytes, page_count as u64));
        share.into_iter().fold(options, EncodeOptions::photo_bytes)
    }
}

/// What each page may take of a file of `bytes`, with ample room for the directory of a bundle.
fn page_share(bytes: u64, page_count: u64) -> u64 {
    let directory = if page_count > 1 { 64 + 24 * page_count } else { 0 };
    bytes.saturating_sub(directory) / page_count
}

/// Every page with its file. Headers are read now, so that most bad files stop the run before any work.
fn find_pages(inputs: &[PathBuf], context: &Context) -> Result<Vec<(PathBuf, NewPage)>> {
    let mut pages = Vec::new();
    for input in inputs {
        let files = if !is_dash(input) && input.is_dir() { images_in(input, context)? } else { vec![input.clone()] };
        for file in files {
            context.protect(&file);
            let found = if is_dash(&file) {
                NewPage::all_in_bytes(context.read(&file)?).about(&file)?
            } else {
                NewPage::all_in_file(&file)?
            };
            pages.extend(found.into_iter().map(|page| (file.clone(), page)));
        }
    }
    Ok(pages)
}

fn images_in(path: &Path, context: &Context) -> Result<Vec<PathBuf>> {
    let folder = ImageFolder::read(path)?;
    for stray in folder.strays() {
        context
            .warn(stray, if stray.is_dir() { "passed over; name a folder to take its images" } else { "passed over" });
    }
    match folder.images() {
        [] => Err(Failure::new("the folder holds no images").about(path)),
        images => Ok(images.to_vec()),
    }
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
    let describe = |mode| {
        let pages: Vec<usize> = (0..reports.len()).filter(|&index| reports[index].mode == mode).collect();
        (!pages.is_empty()).then(|| format!("{} {}", mode_name(mode), page_list(&pages)))
    };
    let modes = [encode::Mode::Bitonal, encode::Mode::Layered, encode::Mode::Photo];
    modes.into_iter().filter_map(describe).collect::<Vec<_>>().join("; ")
}

fn page_list(indices: &[usize]) -> String {
    let describe = |run: &[usize]| match run {
        [first, .., last] => format!("{}-{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    let runs: Vec<String> = indices.chunk_by(|a, b| a + 1 == *b).map(describe).collect();
    format!("{} {}", if indices.len() == 1 { "page" } else { "pages" }, runs.join(","))
}

fn mode_name(mode: encode::Mode) -> String {
    format!("{mode:?}").to_lowercase()
}

fn page_json(number: usize, (file, report): (&PathBuf, &PageReport)) -> serde_json::Value {
    let bytes = report.bytes;
    json!({
        "page": number,
        "file": file.to_string_lossy(),
        "mode": mode_name(report.mode),
        "width": report.size.width,
        "height": report.size.height,
        "dpi": report.dpi,
        "bytes": { "mask": bytes.mask, "foreground": bytes.foreground, "background": bytes.background },
        "warnings": report.warnings.iter().map(|warning| warning.message()).collect::<Vec<_>>(),
    })
}
