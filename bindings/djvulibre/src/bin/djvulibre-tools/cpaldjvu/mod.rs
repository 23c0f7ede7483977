//! `cpaldjvu`.

mod quantize;

use djvukit::encode::{BackgroundLayer, DocumentBuilder, EncodeOptions, InkLayer, MaskLayer, NewPage};
use djvukit::{Image, PixelFormat};
use quantize::Palette;

use crate::arguments::Arguments;
use crate::failure::Result;
use crate::files;
use crate::pictures::{self, RESOLUTIONS};

pub const USAGE: &str = "\
Codes a picture with few colours as a page.

Usage: cpaldjvu [OPTION]... PICTURE OUTPUT
  -colors N   keep at most so many, from 2 to 4096 (default: 256)
  -dpi DPI    default: 100
  -bgwhite    make the lightest colour the background, and not the commonest
  -verbose    tell the colours";

pub fn run(mut arguments: Arguments) -> Result {
    let (mut most, mut dpi, mut takes_lightest, mut is_verbose) = (256, 100, false, false);
    while let Some(flag) = arguments.next_flag() {
        match flag.parts() {
            ("colors", _) => most = arguments.number(&flag, 2..=4096)?,
            ("dpi", _) => dpi = arguments.number(&flag, RESOLUTIONS)?,
            ("bgwhite", None) => takes_lightest = true,
            ("verbose", None) => is_verbose = true,
            _ => return flag.unknown(),
        }
    }
    let [from, to] = arguments.files_or_dashes(2)?;
    let image = pictures::read(&from)?.image.to_format(PixelFormat::Rgb);
    let (size, mut samples) = (image.size(), image.into_bytes());
    let palette = Palette::apply(samples.as_chunks_mut().0, most);
    let paper = if takes_lightest { palette.lightest() } else { palette.commonest() };
    if is_verbose {
        eprintln!(
            "cpaldjvu: {size} in {} colours, on #{:02x}{:02x}{:02x}",
            palette.len(),
            paper[0],
            paper[1],
            paper[2]
        );
    }
    let levels = samples.as_chunks().0.iter().map(|&color| if color == paper { 255 } else { 0 }).collect();
    let mask = MaskLayer::Bitmap(Image::from_bytes(size, PixelFormat::Gray, levels)?.into());
    let ink = InkLayer::Exact(Image::from_bytes(size, PixelFormat::Rgb, samples)?);
    let mut builder = DocumentBuilder::new(EncodeOptions::new());
    builder.push(NewPage::from_layers(mask, ink, BackgroundLayer::Color(paper)).dpi(dpi.into()))?;
    files::save(&to, |out| builder.write(out).map(drop))
}
