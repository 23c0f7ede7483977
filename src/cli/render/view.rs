//! The flags that say what to draw.

use clap::value_parser;

use crate::cli::frame::{Failure, Result, choice, choice_of};
use crate::export::ImageFormat;
use crate::{Detail, Layer, PixelFormat, Rect, Rotation, Size, View};

#[derive(clap::Args)]
#[command(next_help_heading = "What to draw")]
pub struct ViewArgs {
    /// Divide each side by N, rounding up [default: the page's own size]
    #[arg(long, value_name = "N", group = "scale", value_parser = value_parser!(u32).range(1..))]
    subsample: Option<u32>,

    /// The largest size of the page's shape that fits in this box; 256 is 256x256
    #[arg(long, value_name = "WxH", group = "scale", value_parser = parse_size)]
    size: Option<Size>,

    /// Fill the box of --size exactly
    #[arg(long, requires = "size", conflicts_with_all = ["subsample", "width", "height", "dpi"])]
    stretch: bool,

    /// This many pixels wide; the height follows
    #[arg(long, value_name = "W", group = "scale", value_parser = value_parser!(u32).range(1..))]
    width: Option<u32>,

    /// This many pixels high; the width follows
    #[arg(long, value_name = "H", group = "scale", value_parser = value_parser!(u32).range(1..))]
    height: Option<u32>,

    /// This many pixels an inch
    #[arg(long, value_name = "N", group = "scale", value_parser = value_parser!(u32).range(1..))]
    dpi: Option<u32>,

    /// Only this part of the scaled and turned page, from its top left corner
    #[arg(long, value_name = "X,Y,W,H", value_parser = parse_region)]
    region: Option<Rect>,

    /// Turn clockwise, on top of the page's own rotation
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true, value_parser = parse_rotation)]
    rotate: Option<Rotation>,

    /// The layers to draw [default: color; black for PBM]
    ///
    /// color is the whole page. mask is the ink in black on white, and black is the same, or the whole page if it has
    /// no mask. foreground is the ink in its colours, and background is the paper and the pictures.
    #[arg(long, ignore_case = true, value_parser = choice::<Layer>())]
    layer: Option<Layer>,

    /// The pixels of a PNG, JPEG, TIFF or PNM [default: the fewest bits that lose nothing]
    #[arg(long, ignore_case = true, value_parser = choice_of(is_in_files))]
    pixels: Option<PixelFormat>,

    /// Be faster at small sizes, by skipping detail that they can hardly show
    #[arg(long)]
    draft: bool,
}

fn is_in_files(pixels: PixelFormat) -> bool {
    matches!(pixels, PixelFormat::Bitonal | PixelFormat::Gray | PixelFormat::Rgb)
}

impl ViewArgs {
    pub fn for_format(&self, format: ImageFormat) -> Result<View> {
        let pixels = self.pixels(format)?;
        let mut view = self.scaled().rotate(self.rotate.unwrap_or_default()).layer(self.layer(format));
        if let Some(region) = self.region {
            view = view.region(region);
        }
        if let Some(pixels) = pixels {
            view = view.format(pixels);
        }
        Ok(if self.draft { view.detail(Detail::Draft) } else { view })
    }

    fn scaled(&self) -> View {
        (self.size.map(if self.stretch { View::stretch } else { View::fit }))
            .or(self.subsample.map(View::subsample))
            .or(self.width.map(View::width))
            .or(self.height.map(View::height))
            .or(self.dpi.map(View::dpi))
            .unwrap_or_else(View::native)
    }

    fn layer(&self, format: ImageFormat) -> Layer {
        self.layer.unwrap_or(if format == ImageFormat::Pbm { Layer::Black } else { Layer::Color })
    }

    fn pixels(&self, format: ImageFormat) -> Result<Option<PixelFormat>> {
        match (self.pixels, format) {
            (None, _) => Ok(None),
            (_, ImageFormat::Ppm | ImageFormat::Pgm | ImageFormat::Pbm) => {
                Err(Failure::usage("PPM, PGM and PBM have fixed pixels: leave out --pixels, or use --format pnm"))
            }
            (pixels, _) => Ok(pixels),
        }
    }
}

fn numbers<const N: usize>(text: &str, separators: &[char]) -> Option<[i32; N]> {
    let numbers = text.split(separators).map(|number| number.trim().parse().ok());
    numbers.collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn parse_size(text: &str) -> Result<Size, &'static str> {
    match numbers(text, &['x', 'X', '×']).or_else(|| numbers(text, &[]).map(|[side]| [side; 2])) {
        Some([width @ (1..), height @ (1..)]) => Ok(Size::new(width as u32, height as u32)),
        _ => Err("expected a width and a height of at least 1, as in 800x600, or 256 for a square"),
    }
}

fn parse_region(text: &str) -> Result<Rect, &'static str> {
    match numbers(text, &[',']) {
        Some([x @ (0..), y @ (0..), width @ (1..), height @ (1..)]) => {
            Ok(Rect::from_xywh(x, y, width as u32, height as u32))
        }
        _ => Err("expected left, top, width and height, as in 0,0,512,512"),
    }
}

fn parse_rotation(text: &str) -> Result<Rotation, &'static str> {
    text.trim().parse().ok().and_then(Rotation::from_degrees).ok_or("expected a multiple of 90")
}
