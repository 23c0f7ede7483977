//! One page as a program: its background, and then its ink.

use std::io::{self, Write};

use flate2::write::ZlibEncoder;

use super::ink::{self, InkPiece, Rgb};
use super::{Converter, Level, data};
use crate::codec::group4::Group4;
use crate::compose::Layer;
use crate::document::{DecodedPage, Page, View};
use crate::error::{Error, Result, Warning};
use crate::export::{ImageFormat, ImageOptions};
use crate::geometry::{Rotation, Size};
use crate::job::Job;
use crate::raster::{Image, PixelFormat};

const JPEG_QUALITY: u8 = 92;
/// The longest side that libjpeg reads.
const LONGEST_JPEG_SIDE: u32 = 65_500;

pub(super) struct PrintedPicture {
    /// The page's true width and height.
    pub(super) points: [f64; 2],
    /// It draws in points, from the page's bottom left corner.
    pub(super) program: Vec<u8>,
    pub(super) warnings: Vec<Warning>,
}

impl PrintedPicture {
    pub(super) fn of(settings: &Converter, page: &Page) -> Result<Self> {
        if page.size().area() == 0 {
            return Err(Error::damaged("the page has no pixels").on_page(page.index()));
        }
        let page = page.decode(&Job::new().cancel_with(settings.job.token()))?;
        if !page.report().missing().is_empty() {
            return Err(Error::needs_data(page.report().missing().to_vec()).on_page(page.index()));
        }
        let mut painter = Painter { settings, page: &page, out: Vec::new() };
        painter.paint()?;
        let points = [page.size().width, page.size().height].map(|side| f64::from(side) * 72.0 / f64::from(page.dpi()));
        Ok(Self { points, program: painter.out, warnings: page.report().warnings().to_vec() })
    }
}

/// It works in the pixels of the page before its rotation, where all layers start at the bottom left corner.
struct Painter<'a> {
    settings: &'a Converter,
    page: &'a DecodedPage,
    out: Vec<u8>,
}

impl Painter<'_> {
    fn paint(&mut self) -> Result<()> {
        let Size { width, height } = self.page.info().size;
        let turn = match self.page.rotation() {
            Rotation::Upright => "1 0 0 1 0 0".into(),
            Rotation::Clockwise90 => format!("0 -1 1 0 0 {width}"),
            Rotation::Clockwise180 => format!("-1 0 0 -1 {width} {height}"),
            Rotation::Clockwise270 => format!("0 1 -1 0 {height} 0"),
        };
        writeln!(self.out, "72 {} div dup scale [{turn}] concat {width} {height} Box clip newpath", self.page.dpi())?;

        let [mask, foreground, background] =
            [Layer::Mask, Layer::Foreground, Layer::Background].map(|layer| self.page.has(layer));
        let (has_background, has_colors) = match self.settings.layer {
            Layer::Color => (background && (foreground || !mask), foreground && background),
            Layer::Black => (background && !mask, false),
            Layer::Mask => (false, false),
            Layer::Foreground => (false, foreground),
            Layer::Background => (background, false),
        };
        if has_background {
            self.background()?;
        }
        if mask && self.settings.layer != Layer::Background {
            self.ink(has_colors)?;
        }
        Ok(())
    }

    fn unrotated(&self, view: View, layer: Layer) -> View {
        let format = if self.settings.is_gray { PixelFormat::Gray } else { PixelFormat::Rgb };
        view.rotate(self.page.rotation().inverse()).layer(layer).format(format).cancel_with(self.settings.job.token())
    }

    fn background(&mut self) -> Result<()> {
        let listed = self.page.layers()?.into_iter().find(|info| info.layer == Layer::Background);
        let reduction = listed.and_then(|info| self.page.info().reduction_of(info.size?).ok()).unwrap_or(1);
        let image = self.page.render(&self.unrotated(View::subsample(reduction), Layer::Background))?.into_image();
        if image.as_bytes().iter().all(|&sample| sample == 255) {
            return Ok(());
        }
        let is_gray = |[red, green, blue]: &Rgb| red == green && green == blue;
        let has_color = !self.settings.is_gray && !image.as_bytes().as_chunks().0.iter().all(is_gray);
        let (image, kind) = if has_color { (image, "Color") } else { (image.to_format(PixelFormat::Gray), "Gray") };
        let Size { width, height } = image.size();
        write!(self.out, "gsave {reduction} dup scale {width} {height} ")?;
        if self.settings.level == Level::One || width.max(height) > LONGEST_JPEG_SIDE {
            writeln!(self.out, "Hex{kind}")?;
            data::hex(image.as_bytes(), &mut self.out);
        } else {
            write!(self.out, "Jpeg{kind}\n ")?;
            let mut jpeg = Vec::new();
            ImageOptions::new(ImageFormat::Jpeg).quality(JPEG_QUALITY).write_image(&image, 72, &mut jpeg)?;
            data::base85(&jpeg, &mut self.out);
        }
        Ok(writeln!(self.out, "\ngrestore")?)
    }

    fn ink(&mut self, has_colors: bool) -> Result<()> {
        let mask = self.page.render(&self.unrotated(View::native(), Layer::Mask).format(PixelFormat::Bitonal))?;
        if !has_colors {
            return Ok(self.mask([0; 3], &mask)?);
        }
        let view = self.unrotated(View::native(), Layer::Foreground);
        let (pieces, colors) = ink::cut(&mask, |band| Ok(self.page.render(&view.clone().region(band))?.into_image()))?;
        match colors.filter(|colors| colors.len() == 1 || self.settings.level > Level::One) {
            Some(colors) => {
                colors.into_iter().try_for_each(|color| self.mask(color, &ink::gather(&pieces, color, mask.size())))?
            }
            None if self.settings.level == Level::Three => {
                let mut deflater = ZlibEncoder::new(Vec::new(), flate2::Compression::default());
                deflater.write_all(&self.pieces(&pieces, false)?)?;
                write!(self.out, "Inflate\n ")?;
                data::base85(&deflater.finish()?, &mut self.out);
                writeln!(self.out)?;
            }
            None => {
                let program = self.pieces(&pieces, self.settings.level == Level::Two)?;
                self.out.extend(program);
            }
        }
        Ok(())
    }

    fn color(&self, [red, green, blue]: Rgb) -> String {
        if self.settings.is_gray { format!("{red} G") } else { format!("{red} {green} {blue} C") }
    }

    fn mask(&mut self, color: Rgb, bits: &Image) -> io::Result<()> {
        // Black in a colour space would be printed with all inks.
        let color = if color == [0; 3] { "0 G".into() } else { format!("Colors {}", self.color(color)) };
        write!(self.out, "{color} {} {} ", bits.width(), bits.height())?;
        if self.settings.level == Level::One {
            writeln!(self.out, "HexMask")?;
            data::hex(bits.as_bytes(), &mut self.out);
        } else {
            let mut coder = Group4::new(bits.width());
            bits.rows().for_each(|row| coder.push(row));
            write!(self.out, "FaxMask\n ")?;
            data::base85(&coder.finish(), &mut self.out);
        }
        writeln!(self.out)
    }

    fn pieces(&self, pieces: &[InkPiece], is_base85: bool) -> io::Result<Vec<u8>> {
        let (mut out, height) = (b"Colors\n".to_vec(), self.page.info().size.height);
        // Early printers get their memory back only in this way.
        for batch in pieces.chunks(200) {
            writeln!(out, "save")?;
            for piece in batch {
                let (area, bits) = piece.packed();
                let top = height - area.top as u32;
                write!(out, "{} {} {} {} {top} <", self.color(piece.color), area.width(), area.height(), area.left)?;
                if is_base85 {
                    out.push(b'~');
                    data::base85(&bits, &mut out);
                } else {
                    data::hex(&bits, &mut out);
                    out.push(b'>');
                }
                writeln!(out, "P")?;
            }
            writeln!(out, "restore")?;
        }
        Ok(out)
    }
}
