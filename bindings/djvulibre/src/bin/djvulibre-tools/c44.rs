//! `c44`.

use std::path::PathBuf;

use djvukit::PixelFormat;
use djvukit::chunks::Info;
use djvukit::drop_in::{Stage, StagedEncoder};

use crate::arguments::{Arguments, running_totals};
use crate::failure::{About, Result, misuse};
use crate::pictures::{self, RESOLUTIONS};

pub const USAGE: &str = "\
Codes a photograph as a page. Without OUTPUT, the picture's name is given the extension djvu.

Usage: c44 [OPTION]... PICTURE [OUTPUT]
A chunk ends at the first of its limits. A LIST gives totals (74,87) or steps (74+13).
  -slice LIST       slices (default: 74,89,99)
  -size LIST        bytes
  -bpp LIST         bits for each pixel
  -percent LIST     per cent of the picture's file
  -decibel LIST     quality, from 16 to 50
  -dbfrac SHARE     measure decibels only on this share of the blocks, the worst
  -mask BITMAP      spend nothing on the pixels that are black here
  -dpi DPI          default: 100
  -gamma GAMMA      default: 2.2
  -crcbdelay N      slices before colour sets in (default: 10)
  -crcbnormal, -crcbhalf, -crcbfull, -crcbnone
                    colour at full resolution, at half, with no delay, or not at all";

const USUAL_SLICES: [f64; 3] = [74.0, 89.0, 99.0];

#[derive(Default)]
struct Options {
    slices: Vec<f64>,
    decibels: Vec<f64>,
    /// The option's name, and its list.
    sizes: Option<(String, Vec<f64>)>,
    worst_share: Option<f32>,
    mask: Option<PathBuf>,
    dpi: Option<u16>,
    gamma: Option<f32>,
    chroma: String,
    chroma_delay: Option<u8>,
}

pub fn run(mut arguments: Arguments) -> Result {
    let options = Options::parse(&mut arguments)?;
    let paths = arguments.files(1..=2)?;
    let to = paths.get(1).cloned().unwrap_or_else(|| paths[0].with_extension("djvu"));
    let scan = pictures::read(&paths[0])?;
    let image = if options.chroma == "crcbnone" { scan.image.to_format(PixelFormat::Gray) } else { scan.image };
    let mask = options.mask.as_ref().map(|path| pictures::bitmap_of(pictures::read(path)?.image).about_file(path));
    let chunks = StagedEncoder::new(options.stages(image.size().area(), scan.file_bytes))
        .chroma_delay(options.chroma_delay.unwrap_or(if options.chroma == "crcbfull" { 0 } else { 10 }))
        .half_chroma(options.chroma == "crcbhalf")
        .worst_share(options.worst_share.unwrap_or(1.0))
        .encode(&image, mask.transpose()?.as_ref())?;
    let mut info = Info::new(image.size(), options.dpi.unwrap_or(100));
    info.gamma = options.gamma.map_or(info.gamma, |gamma| (gamma * 10.0).round() as u8);
    pictures::save_page(&to, info, b"BG44", chunks)
}

impl Options {
    fn parse(arguments: &mut Arguments) -> Result<Self> {
        let mut options = Self::default();
        while let Some(flag) = arguments.next_flag() {
            match flag.parts() {
                ("slice", _) => options.slices = running_totals(&arguments.text(&flag)?, &flag)?,
                ("decibel", _) => options.decibels = running_totals(&arguments.text(&flag)?, &flag)?,
                ("size" | "bpp" | "percent", _) if options.sizes.is_some() => {
                    return misuse("only one of -size, -bpp and -percent can be given");
                }
                (name @ ("size" | "bpp" | "percent"), _) => {
                    options.sizes = Some((name.into(), running_totals(&arguments.text(&flag)?, &flag)?));
                }
                ("dbfrac", _) => options.worst_share = Some(arguments.number(&flag, 0.0..=1.0)?),
                ("mask", _) => options.mask = Some(arguments.value(&flag)?.into()),
                ("dpi", _) => options.dpi = Some(arguments.number(&flag, RESOLUTIONS)?),
                ("gamma", _) => options.gamma = Some(arguments.number(&flag, 0.3..=5.0)?),
                ("crcbdelay", _) => options.chroma_delay = Some(arguments.number(&flag, 0..=127)?),
                (name @ ("crcbnormal" | "crcbhalf" | "crcbfull" | "crcbnone"), None) => options.chroma = name.into(),
                _ => return flag.unknown(),
            }
        }
        if options.decibels.iter().any(|decibels| !(16.0..=50.0).contains(decibels)) {
            return misuse("-decibel takes numbers from 16 to 50");
        }
        Ok(options)
    }

    fn stages(&self, pixels: u64, file_bytes: usize) -> Vec<Stage> {
        let (unit, sizes) = self.sizes.as_ref().map_or(("", &[][..]), |(unit, sizes)| (unit, sizes));
        let bytes_per_unit = match unit {
            "bpp" => pixels as f64 / 8.0,
            "percent" => file_bytes as f64 / 100.0,
            _ => 1.0,
        };
        let has_limits = self.slices.len() + sizes.len() + self.decibels.len() > 0;
        let slices = if has_limits { &self.slices[..] } else { &USUAL_SLICES };
        let stage = |chunk: usize| Stage {
            slices: slices.get(chunk).map(|&slices| slices as usize),
            bytes: sizes.get(chunk).map(|size| (size * bytes_per_unit) as usize),
            decibels: self.decibels.get(chunk).map(|&decibels| decibels as f32),
        };
        (0..slices.len().max(sizes.len()).max(self.decibels.len())).map(stage).collect()
    }
}
