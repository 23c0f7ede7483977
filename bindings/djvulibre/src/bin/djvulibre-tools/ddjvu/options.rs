//! The options of `ddjvu`, and the picture that they ask for.

use djvukit::drop_in::TiffCompression;
use djvukit::{Layer, Page, PixelFormat, Rect, Size, View};

use crate::arguments::{Arguments, Flag, number};
use crate::failure::{Failure, Result, misuse};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Pbm,
    Pgm,
    Ppm,
    Pnm,
    Rle,
    Tiff,
    Pdf,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scale {
    Subsample(u32),
    Dpi(u32),
    Within(Size),
}

#[derive(Default)]
pub struct Options {
    format: Option<Format>,
    scale: Option<Scale>,
    keeps_aspect: Option<bool>,
    /// Its size, and its offsets from the left and the bottom; those with a minus from the right and the top.
    segment: Option<(Size, [(bool, u32); 2])>,
    layer: Option<Layer>,
    pages: Option<String>,
    pub compression: Option<TiffCompression>,
    pub each_page: bool,
    pub skips: bool,
    pub is_verbose: bool,
}

/// What to draw of one page.
pub struct Picture {
    /// `None` if the picture is white, because it is empty or lies off the page.
    pub view: Option<View>,
    pub size: Size,
    pub pixels: PixelFormat,
    /// Across and down.
    pub dpi: [f64; 2],
}

impl Options {
    pub fn parse(arguments: &mut Arguments) -> Result<Self> {
        let mut options = Self::default();
        while let Some(flag) = arguments.next_flag() {
            options.take(&flag, arguments)?;
        }
        Ok(options)
    }

    fn take(&mut self, flag: &Flag, arguments: &mut Arguments) -> Result {
        let factors = 1..=u32::from(u16::MAX);
        match flag.parts() {
            ("help", None) => return Err(Failure::Help(1)),
            ("v" | "verbose", None) => self.is_verbose = true,
            ("skip", None) => self.skips = true,
            ("eachpage", None) => self.each_page = true,
            ("format", Some(name)) => once(&mut self.format, format(name)?, flag)?,
            ("page" | "pages", _) => once(&mut self.pages, arguments.text(flag)?, flag)?,
            ("mode", Some(name)) | (name @ ("black" | "foreground" | "background"), None) => {
                once(&mut self.layer, layer(name)?, flag)?;
            }
            ("subsample", Some(digits)) => {
                once(&mut self.scale, Scale::Subsample(number(digits, "-subsample", factors)?), flag)?
            }
            (digits, None) if digits.starts_with(|first: char| first.is_ascii_digit()) => {
                once(&mut self.scale, Scale::Subsample(number(digits, "a factor", factors)?), flag)?;
            }
            ("scale", _) => {
                let dpi = number(arguments.text(flag)?.trim_end_matches('%'), "-scale", 1..=6000)?;
                once(&mut self.scale, Scale::Dpi(dpi), flag)?;
            }
            ("size", _) => once(&mut self.scale, Scale::Within(size(&arguments.text(flag)?)?), flag)?,
            ("aspect", None | Some("yes")) => once(&mut self.keeps_aspect, true, flag)?,
            ("aspect", Some("no")) => once(&mut self.keeps_aspect, false, flag)?,
            ("segment", _) => once(&mut self.segment, segment(&arguments.text(flag)?)?, flag)?,
            ("quality", quality) => {
                let compression = match quality.unwrap_or("100") {
                    "uncompressed" => TiffCompression::None,
                    "deflate" => TiffCompression::Deflate,
                    digits => match number(digits, "-quality", 25..=150)? {
                        quality @ ..=100 => TiffCompression::Jpeg(quality),
                        _ => TiffCompression::PackBits,
                    },
                };
                once(&mut self.compression, compression, flag)?;
            }
            _ => return flag.unknown(),
        }
        Ok(())
    }

    pub fn format(&self) -> Format {
        self.format.unwrap_or(Format::Pnm)
    }

    /// Without `-format`, the defaults are those of the program's first version.
    pub fn pages(&self) -> &str {
        self.pages.as_deref().unwrap_or(if self.format.is_some() { "1-$" } else { "1" })
    }

    pub fn layer(&self) -> Layer {
        self.layer.unwrap_or(if matches!(self.format(), Format::Pbm | Format::Rle) {
            Layer::Black
        } else {
            Layer::Color
        })
    }

    /// Whether each page is wanted just as it is, so that a PDF can keep its layers and its text.
    pub fn wants_pages_unchanged(&self) -> bool {
        matches!(self.scale, None | Some(Scale::Subsample(1)))
            && matches!(self.compression, None | Some(TiffCompression::Jpeg(_)))
            && self.segment.is_none()
            && self.layer() == Layer::Color
    }

    pub fn picture(&self, page: &Page) -> djvukit::Result<Picture> {
        let (native, scaled) = (page.size(), self.scaled_size(page));
        let (size, [across, up]) = self.segment.unwrap_or((scaled, [(false, 0); 2]));
        let start = |whole: u32, part: u32, (is_from_end, offset): (bool, u32)| {
            let room = whole.checked_sub(part)?.checked_sub(offset)?;
            Some(if is_from_end { room } else { offset } as i32)
        };
        let corner = start(scaled.width, size.width, across).zip(start(scaled.height, size.height, (!up.0, up.1)));
        let pixels = self.pixels(page, scaled == native)?;
        let view = corner.filter(|_| size.area() > 0).map(|(left, top)| {
            let region = Rect::from_xywh(left, top, size.width, size.height);
            View::stretch(scaled).region(region).layer(self.layer()).format(pixels)
        });
        let dpi = [(scaled.width, native.width), (scaled.height, native.height)]
            .map(|(scaled, native)| f64::from(page.dpi()) * f64::from(scaled) / f64::from(native));
        Ok(Picture { view, size, pixels, dpi })
    }

    /// The roundings are DjVuLibre's, down to the order of its divisions.
    fn scaled_size(&self, page: &Page) -> Size {
        let Size { width, height } = page.size();
        let wanted =
            match self.scale.unwrap_or(if self.format.is_some() { Scale::Subsample(1) } else { Scale::Dpi(100) }) {
                Scale::Subsample(factor) => Size::new(width.div_ceil(factor), height.div_ceil(factor)),
                Scale::Dpi(dpi) => Size::new(width * dpi / page.dpi(), height * dpi / page.dpi()),
                Scale::Within(size) => size,
            };
        let (width, height) = (f64::from(width), f64::from(height));
        match (width / f64::from(wanted.width), height / f64::from(wanted.height)) {
            _ if self.keeps_aspect == Some(false) => wanted,
            (across, down) if across > down => Size::new(wanted.width, (height / across) as u32),
            (_, down) => Size::new((width / down) as u32, wanted.height),
        }
    }

    fn pixels(&self, page: &Page, is_native: bool) -> djvukit::Result<PixelFormat> {
        let is_bitonal = || page.layers().map(|all| matches!(&all[..], [only] if only.layer == Layer::Mask));
        let shows_mask_only = || match self.layer() {
            Layer::Color => is_bitonal(),
            layer => Ok(matches!(layer, Layer::Black | Layer::Mask)),
        };
        Ok(match self.format() {
            Format::Pbm => PixelFormat::Bitonal,
            Format::Pgm | Format::Rle => PixelFormat::Gray,
            Format::Ppm => PixelFormat::Rgb,
            _ if !shows_mask_only()? => PixelFormat::Rgb,
            _ if is_native => PixelFormat::Bitonal,
            _ => PixelFormat::Gray,
        })
    }
}

fn once<T>(setting: &mut Option<T>, value: T, flag: &Flag) -> Result {
    setting.replace(value).map_or(Ok(()), |_| misuse(format!("-{} conflicts with an earlier option", flag.name)))
}

fn format(name: &str) -> Result<Format> {
    Ok(match name {
        "pbm" => Format::Pbm,
        "pgm" => Format::Pgm,
        "ppm" => Format::Ppm,
        "pnm" => Format::Pnm,
        "rle" => Format::Rle,
        "tiff" | "tif" => Format::Tiff,
        "pdf" => Format::Pdf,
        _ => return misuse(format!("\"{name}\" is not a format")),
    })
}

fn layer(name: &str) -> Result<Layer> {
    Ok(match name {
        "color" => Layer::Color,
        "black" => Layer::Black,
        "mask" | "stencil" => Layer::Mask,
        "foreground" | "fg" => Layer::Foreground,
        "background" | "bg" => Layer::Background,
        _ => return misuse(format!("\"{name}\" is not a mode")),
    })
}

fn size(text: &str) -> Result<Size> {
    let Some((width, height)) = text.split_once('x') else { return misuse(format!("\"{text}\" is not WIDTHxHEIGHT")) };
    let sides = 1..=1 << 20;
    Ok(Size::new(number(width, "a width", sides.clone())?, number(height, "a height", sides)?))
}

fn segment(text: &str) -> Result<(Size, [(bool, u32); 2])> {
    let (mut fields, signs) = (text.splitn(3, ['+', '-']), text.matches(['+', '-']));
    let (size, mut offsets) = (size(fields.next().unwrap_or_default())?, [(false, 0); 2]);
    for (offset, (sign, digits)) in offsets.iter_mut().zip(signs.zip(fields)) {
        let distance = number(digits, "an offset", 0..=1 << 24)?;
        *offset = (sign == "-" && distance > 0, distance);
    }
    Ok((size, offsets))
}
