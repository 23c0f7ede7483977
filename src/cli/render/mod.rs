//! `djvukit render`.

mod view;

use std::path::PathBuf;

use crate::cli::frame::{About, Context, Failure, Names, Pages, Result, choice, is_dash};
use crate::export::{ImageFormat, ImageOptions};
use crate::{Page, Report};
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
    let job = context.progress(pages.len(), "pages");
    let tell = |outcome: Result<Report>| {
        let report = context.carry_on(&args.file, outcome)?;
        context.warn_all(&args.file, report.iter().flat_map(Report::warnings));
        Ok(())
    };

    if let Some(names) = Names::parse(&args.output) {
        let write = |page: crate::Result<Page>| {
            let page = page?;
            let mut out = context.create_in_series(&names.of_page(page.index() + 1))?;
            let report = options.write(&page, &view, &mut out)?;
            out.finish().map(|()| report)
        };
        return document.page_pipeline(pages.iter().copied(), &view).job(&job).run(write, tell);
    }
    if matches!(format, ImageFormat::Png | ImageFormat::Jpeg) && pages.len() > 1 {
        return Err(Failure::usage(format!(
            "such a file holds one page, not {}: put %d in its name for the page's number, or choose one with --pages",
            pages.len()
        )));
    }
    let mut out = context.create(&args.output)?;
    let on_page =
        |outcome: crate::Result<Report>| tell(outcome.clone().map_err(Failure::from)).or_else(|_| outcome.map(drop));
    let written =
        options.write_pages(&document, pages.iter().copied(), &view, &job, &mut out, on_page).about(&args.file)?;
    if written > 0 { out.finish() } else { Ok(()) }
}
