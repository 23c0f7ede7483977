//! `ddjvu`.

mod names;
mod options;
mod pdf;
mod sheet;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use djvukit::drop_in::TiffCompression;
use djvukit::export::TiffWriter;
use djvukit::export::pdf::Converter;
use djvukit::{Document, Page, Pipeline, Warning};
use djvulibre::pages;
use options::{Format, Options};
use pdf::PictureBook;
use sheet::Sheet;

use crate::arguments::Arguments;
use crate::failure::{Failure, Result, fail, misuse};
use crate::files;

pub const USAGE: &str = "\
Draws pages. A file that is left out, or a dash, is a standard stream.

Usage: ddjvu -format=FORMAT [OPTION]... [DOCUMENT [OUTPUT]]
  -format=FORMAT       pbm, pgm, ppm, pnm, rle, tiff or pdf; without it, page 1 at 100 dpi as pnm
  -page=LIST           these pages, such as 1,3-5 (default: all)
  -eachpage            a file for each page, with its number in place of the %d in OUTPUT
  -mode=MODE           color, black, mask, foreground or background
  -subsample=N, -N     N times smaller
  -scale=DPI           at this resolution
  -size=WxH            as large as fits; with -aspect=no, at just this size
  -segment=WxH+X+Y     only this part, from the bottom left corner
  -quality=QUALITY     for tiff and pdf: 25 to 100 for JPEG; up to 150 or deflate for no loss; uncompressed
  -skip                leave out pages that cannot be drawn
  -verbose             describe each page";

/// What the pages that wait for their turn may take, at about two bytes a pixel.
const MEMORY: u64 = 192 << 20;

pub fn run(mut arguments: Arguments) -> Result {
    let options = Options::parse(&mut arguments)?;
    let [from, to] = arguments.files_or_dashes(0).map_err(|_| Failure::Help(1))?;
    if options.each_page && names::numbered(&to, 1).is_none() {
        return misuse("-eachpage needs one %d in the name of the output");
    }
    if files::is_dash(&to) && matches!(options.format(), Format::Tiff | Format::Pdf) {
        return misuse("tiff and pdf need the name of an output file");
    }
    let document = files::document(&from)?;
    let indices = pages::parse(options.pages(), document.page_count())?;
    let mut run = Run { options: &options, from: &from, to: &to, is_damaged: false };
    if options.format() == Format::Pdf && options.wants_pages_unchanged() {
        indices
            .chunks(if options.each_page { 1 } else { indices.len() })
            .try_for_each(|it| run.convert(&document, it))?;
    } else {
        run.draw(&document, &indices)?;
    }
    if run.is_damaged && !options.skips { fail("some pages are damaged, and show only what is left") } else { Ok(()) }
}

struct Run<'a> {
    options: &'a Options,
    from: &'a Path,
    to: &'a Path,
    is_damaged: bool,
}

/// A file that pages are being added to.
enum Output {
    Stream(BufWriter<File>),
    Tiff(TiffWriter<BufWriter<File>>),
    Pdf(PictureBook, BufWriter<File>),
}

impl Run<'_> {
    fn create(&self, index: usize) -> Result<BufWriter<File>> {
        let numbered = names::numbered(self.to, index + 1).filter(|_| self.options.each_page);
        files::output(numbered.as_deref().unwrap_or(self.to), self.from)
    }

    fn convert(&mut self, document: &Document, indices: &[usize]) -> Result {
        let mut converter = Converter::new(document).pages(indices.iter().copied());
        if let Some(TiffCompression::Jpeg(quality)) = self.options.compression {
            converter = converter.quality(quality);
        }
        indices.iter().flat_map(|&index| document.page(index)).for_each(|page| self.describe(&page));
        let mut out = self.create(indices[0])?;
        let report = converter.write(&mut out)?;
        report.failures().iter().for_each(|error| eprintln!("ddjvu: {error}"));
        self.note(report.warnings(), report.failures().is_empty());
        Ok(out.flush()?)
    }

    fn draw(&mut self, document: &Document, indices: &[usize]) -> Result {
        let (options, is_alone, mut output) = (self.options, indices.len() == 1, None);
        let weigh = |page: &djvukit::Result<Page>| page.as_ref().map_or(0, |page| 2 * page.size().area());
        let outcome = Pipeline::new(indices.iter().map(|&index| document.page(index))).memory(MEMORY, weigh).run(
            |page| page.and_then(|page| Ok((page.clone(), Sheet::prepare(page, options, is_alone)?))),
            |prepared| match prepared {
                Ok((page, sheet)) => self.add(&page, sheet, &mut output),
                Err(error) if options.skips && error.io_error().is_none() => {
                    eprintln!("ddjvu: {error}");
                    Ok(())
                }
                Err(error) => Err(Failure::from(error)),
            },
        );
        // The pages before a failure make a whole file.
        outcome.and(output.map_or(Ok(()), Output::finish))
    }

    fn add(&mut self, page: &Page, sheet: Sheet, slot: &mut Option<Output>) -> Result {
        self.describe(page);
        let output = match slot {
            Some(output) => output,
            None => slot.insert(Output::new(self.options.format(), self.create(page.index())?)),
        };
        let report = sheet.add_to(output, self.options)?;
        self.note(report.warnings(), report.is_complete());
        slot.take_if(|_| self.options.each_page).map_or(Ok(()), Output::finish)
    }

    fn note(&mut self, warnings: &[Warning], is_complete: bool) {
        warnings.iter().for_each(|warning| eprintln!("ddjvu: {warning}"));
        self.is_damaged |= !is_complete;
    }

    /// Callers read their progress from the first line.
    fn describe(&self, page: &Page) {
        if self.options.is_verbose {
            eprintln!("\n-------- page {} -------\n{} at {} dpi", page.index() + 1, page.size(), page.dpi());
            page.layers().iter().flatten().for_each(|layer| eprintln!("  {}: {} bytes", layer.chunk, layer.bytes));
        }
    }
}

impl Output {
    fn new(format: Format, out: BufWriter<File>) -> Self {
        match format {
            Format::Tiff => Self::Tiff(TiffWriter::new(out)),
            Format::Pdf => Self::Pdf(PictureBook::new(), out),
            _ => Self::Stream(out),
        }
    }

    fn finish(self) -> Result {
        match self {
            Self::Stream(mut out) => out.flush()?,
            Self::Tiff(tiff) => tiff.finish()?.flush()?,
            Self::Pdf(book, mut out) => out.write_all(&book.finish()).and_then(|()| out.flush())?,
        }
        Ok(())
    }
}
