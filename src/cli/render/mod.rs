//! `djvukit render`.

mod stream;
mod view;

use std::path::{Path, PathBuf};

use crate::cli::frame::{Context, Failure, Names, Pages, Result, WatchedJob, choice, in_order, is_dash};
use crate::export::{ImageFormat, ImageOptions, TiffPage, TiffWriter};
use crate::{Document, Report, View};
use stream::Stream;
use view::ViewArgs;

/// Write pages as PNG, JPEG, TIFF or netpbm images.
#[derive(clap::Args)]
pub struct Args {
    /// The document
    file: PathBuf,

    /// The image file; with %d or %04d in its name, one file a page
    ///
    /// A TIFF or netpbm file holds many pages.
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// The kind of image [default: from the extension of OUT; pnm for -]
    #[arg(short, long, ignore_case = true, value_parser = choice::<ImageFormat>())]
    format: Option<ImageFormat>,

    /// The quality of a JPEG, from 1 to 100 [default: 90]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    quality: Option<u8>,

    #[command(flatten)]
    pages: Pages,

    #[command(flatten)]
    view: ViewArgs,
}

impl Args {
    fn format(&self) -> Result<ImageFormat> {
        Ok(match self.format {
            Some(format) => format,
            None if is_dash(&self.output) => ImageFormat::Pnm,
            None => ImageFormat::from_path(&self.output).ok_or_else(|| {
                let (name, choices) = (self.output.display(), ".png, .jpg, .tif, .ppm, .pgm or .pbm");
                Failure::usage(format!("cannot tell the format of {name}: end it in {choices}, or give --format"))
            })?,
        })
    }

    fn options(&self, format: ImageFormat) -> Result<ImageOptions> {
        match self.quality {
            None => Ok(ImageOptions::new(format)),
            Some(quality) if format == ImageFormat::Jpeg => Ok(ImageOptions::new(format).quality(quality)),
            Some(_) => Err(Failure::usage("--quality is for JPEG; the other formats are lossless")),
        }
    }
}

pub fn run(args: Args, context: &Context) -> Result {
    let format = args.format()?;
    let (options, view) = (args.options(format)?, args.view.for_format(format)?);
    let document = context.open(&args.file)?;
    let pages = args.pages.select(&args.file, &document, context)?;
    let progress = context.progress(pages.len(), "pages");
    let job = Job { context, file: &args.file, document, pages, view, options, progress };
    match (Names::parse(&args.output), format) {
        (Some(names), _) => job.to_files(&names),
        (None, ImageFormat::Tiff) => job.to_tiff(&args.output),
        (None, ImageFormat::Png | ImageFormat::Jpeg) if job.pages.len() > 1 => Err(Failure::usage(format!(
            "such a file holds one page, not {}: put %d in its name for the page's number, or choose one with --pages",
            job.pages.len()
        ))),
        (None, _) => job.to_stream(&args.output),
    }
}

struct Job<'a> {
    context: &'a Context,
    file: &'a Path,
    document: Document,
    pages: Vec<usize>,
    view: View,
    options: ImageOptions,
    progress: WatchedJob,
}

impl Job<'_> {
    fn to_files(&self, names: &Names) -> Result {
        let write = |index: usize| {
            let page = self.document.page(index)?;
            let mut out = self.context.create(&names.of_page(index + 1))?;
            let report = self.options.write(&page, &self.view, &mut out)?;
            out.finish().map(|()| report)
        };
        in_order(&self.pages, |&index, _| write(index), |outcome| self.tell(outcome, |report| report).map(drop))
    }

    fn to_tiff(&self, path: &Path) -> Result {
        let mut tiff = TiffWriter::new(self.context.create(path)?);
        let mut has_pages = false;
        let render = |index| Ok(TiffPage::render(&self.document.page(index)?, &self.view)?);
        let append = |outcome| {
            let Some(page) = self.tell(outcome, TiffPage::report)? else { return Ok(()) };
            has_pages = true;
            Ok(tiff.push(&page)?)
        };
        in_order(&self.pages, |&index, _| render(index), append)?;
        if has_pages { tiff.finish()?.finish() } else { Ok(()) }
    }

    fn to_stream(&self, path: &Path) -> Result {
        let stream = Stream::new(self.context.create(path)?);
        let mut has_pages = false;
        in_order(
            &self.pages,
            |&index, turn| stream.part(turn, |out| self.options.write(&self.document.page(index)?, &self.view, out)),
            |part| {
                has_pages |= self.tell(stream.complete(part, self.file), |report| report)?.is_some();
                Ok(())
            },
        )?;
        if has_pages { stream.finish() } else { Ok(()) }
    }

    /// Tells the user how a page went.
    fn tell<T>(&self, outcome: Result<T>, report: fn(&T) -> &Report) -> Result<Option<T>> {
        self.progress.advance();
        let page = self.context.carry_on(self.file, outcome)?;
        Ok(page.inspect(|page| self.context.warn_all(self.file, report(page).warnings())))
    }
}
