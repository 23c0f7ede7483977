//! One page on its way to the output: as much of the work as can be done before its turn.

use std::io::Write;

use djvukit::drop_in::TiffCompression;
use djvukit::export::TiffPage;
use djvukit::{Image, Job, Layer, Page, PixelFormat, Report, Size};

use super::Output;
use super::options::{Format, Options, Picture};
use super::pdf::PdfPicture;
use crate::pictures::rle;

/// A picture up to this size is drawn ahead of its turn. A larger one is only decoded, and streamed later.
const MOST_HELD_BYTES: u64 = 8 << 20;

pub enum Sheet {
    ToStream(Page, Picture),
    Bytes(Vec<u8>, Report),
    Tiff(TiffPage, Report),
    Pdf(PdfPicture, Report),
}

impl Sheet {
    /// A page that is the only one has nothing to gain from being held.
    pub fn prepare(page: Page, options: &Options, is_alone: bool) -> djvukit::Result<Self> {
        let picture = options.picture(&page)?;
        if let format @ (Format::Tiff | Format::Pdf) = options.format() {
            let (image, report) = draw(&page, &picture)?;
            return Ok(if format == Format::Pdf {
                Self::Pdf(PdfPicture::new(&image, picture.dpi, options.compression.unwrap_or_default())?, report)
            } else {
                let compression = options.compression.unwrap_or(TiffCompression::PackBits);
                Self::Tiff(TiffPage::from_image(&image, picture.dpi, compression)?, report)
            });
        }
        let bytes = picture.pixels.row_bytes(picture.size.width) as u64 * u64::from(picture.size.height);
        if options.layer() == Layer::Color && (is_alone || bytes > MOST_HELD_BYTES) {
            return Ok(Self::ToStream(Page::clone(&*page.decode(&Job::new())?), picture));
        }
        let mut file = Vec::new();
        let report = stream(&page, &picture, options.format(), &mut file)?;
        Ok(Self::Bytes(file, report))
    }

    pub fn add_to(self, output: &mut Output, options: &Options) -> djvukit::Result<Report> {
        match (self, output) {
            (Self::ToStream(page, picture), Output::Stream(out)) => stream(&page, &picture, options.format(), out),
            (Self::Bytes(bytes, report), Output::Stream(out)) => Ok(out.write_all(&bytes).map(|()| report)?),
            (Self::Tiff(page, report), Output::Tiff(tiff)) => tiff.push(&page).map(|()| report),
            (Self::Pdf(picture, report), Output::Pdf(book, _)) => {
                book.add(&picture);
                Ok(report)
            }
            _ => unreachable!("one format decides both the sheet and the output"),
        }
    }
}

fn draw(page: &Page, picture: &Picture) -> djvukit::Result<(Image, Report)> {
    // A segment off the page is not rendered, so no limit has seen it.
    if picture.view.is_none() && picture.size.area() > 1 << 29 {
        return Err(std::io::Error::other(format!("a picture of {} is too large", picture.size)).into());
    }
    let Some(view) = &picture.view else { return Ok((Image::new(picture.size, picture.pixels), Report::default())) };
    page.render(view).map(|rendered| (rendered.report().clone(), rendered)).map(|(report, it)| (it.into(), report))
}

/// As netpbm or RLE.
fn stream(page: &Page, picture: &Picture, format: Format, out: &mut impl Write) -> djvukit::Result<Report> {
    let Size { width, height } = picture.size;
    match picture.pixels {
        _ if format == Format::Rle => writeln!(out, "R4\n{width} {height}"),
        PixelFormat::Bitonal => writeln!(out, "P4\n{width} {height}"),
        PixelFormat::Gray => writeln!(out, "P5\n{width} {height}\n255"),
        _ => writeln!(out, "P6\n{width} {height}\n255"),
    }?;
    let mut write = |band: &Image| {
        Ok(if format == Format::Rle { out.write_all(&rle::runs_of(band)) } else { out.write_all(band.as_bytes()) }?)
    };
    let Some(view) = &picture.view else {
        let white = Image::new(Size::new(width, 1), picture.pixels);
        return (0..height).filter(|_| width > 0).try_for_each(|_| write(&white)).map(|()| Report::default());
    };
    page.render_bands(view, write)
}
