//! `csepdjvu`.

mod comments;
mod words;

use std::io::{BufRead, BufReader};

use comments::Comments;
use djvukit::encode::{BackgroundLayer, DocumentBuilder, EncodeOptions, InkLayer, MaskLayer, NewPage};
use djvukit::{Bitmap, Bookmark, Image, ZoneKind};

use crate::arguments::{Arguments, running_totals};
use crate::failure::{About, Result, fail};
use crate::files;
use crate::pictures::{RESOLUTIONS, layers, rle};

pub const USAGE: &str = "\
Codes pages that have been separated already: each a foreground in R4 or R6, perhaps a background in PPM, and comments.

Usage: csepdjvu [OPTION]... FILE... OUTPUT
  -d DPI    default: 300
  -q LIST   the slices of backgrounds, as for c44 (default: 72,83,93,103)
  -t        keep the boxes of lines, and not of words
  -v, -vv   tell of each page";

struct Options {
    dpi: u16,
    slices: Vec<f64>,
    detail: ZoneKind,
    is_verbose: bool,
}

pub fn run(mut arguments: Arguments) -> Result {
    let mut options =
        Options { dpi: 300, slices: vec![72.0, 83.0, 93.0, 103.0], detail: ZoneKind::Word, is_verbose: false };
    while let Some(flag) = arguments.next_flag() {
        match flag.parts() {
            ("d", _) => options.dpi = arguments.number(&flag, RESOLUTIONS)?,
            ("q", _) => options.slices = running_totals(&arguments.text(&flag)?, &flag)?,
            ("t", None) => options.detail = ZoneKind::Line,
            ("v" | "vv", None) => options.is_verbose = true,
            _ => return flag.unknown(),
        }
    }
    let paths = arguments.files(2..=usize::MAX)?;
    let (sources, to) = (&paths[..paths.len() - 1], &paths[paths.len() - 1]);
    let (mut builder, mut bookmarks, mut count) = (DocumentBuilder::new(EncodeOptions::new()), Vec::new(), 0);
    for path in sources {
        let mut input = BufReader::new(files::input(path)?);
        while peek(&mut input).about_file(path)?.is_some() {
            count += 1;
            let page = read_page(&mut input, &options, &mut bookmarks).about(format_args!("page {count}"));
            builder.push(page.about_file(path)?)?;
            if options.is_verbose {
                eprintln!("csepdjvu: page {count} (from file '{}')", path.display());
            }
        }
    }
    builder.set_outline(&bookmarks.into())?;
    files::save(to, |out| builder.write(out).map(drop))
}

fn read_page(input: &mut impl BufRead, options: &Options, bookmarks: &mut Vec<Bookmark>) -> Result<NewPage> {
    let (mask, colors) = rle::read_foreground(input)?;
    let (mut background, mut comments) = (BackgroundLayer::Color([255; 3]), Comments::default());
    loop {
        match peek(input)? {
            Some(b'P') => background = code_background(&rle::read_background(input)?, &mask, options)?,
            Some(b'#') => {
                let mut line = Vec::new();
                input.read_until(b'\n', &mut line)?;
                comments.add(&line)?;
            }
            _ => break,
        }
    }
    bookmarks.extend(comments.bookmarks());
    let text = words::text_of(&comments.pieces, mask.size(), options.detail);
    let page = NewPage::from_layers(
        MaskLayer::Bitmap(mask),
        colors.map_or(InkLayer::Color([0; 3]), InkLayer::Exact),
        background,
    );
    Ok(page.dpi(options.dpi.into()).text(text).annotations(comments.annotations).label(comments.title))
}

fn code_background(picture: &Image, mask: &Bitmap, options: &Options) -> Result<BackgroundLayer> {
    let Some(factor) = (1..=layers::COARSEST).find(|&it| layers::reduced(mask.size(), it) == picture.size()) else {
        return fail(format!("a background of {} is not a page of {} divided by 1 to 12", picture.size(), mask.size()));
    };
    let encoder = layers::encoder(options.slices.iter().map(|&slices| slices as usize));
    Ok(BackgroundLayer::Iw44(encoder.encode(picture, Some(&layers::hidden_cells(mask, factor, false)))?))
}

/// The next byte that is not padding.
fn peek(input: &mut impl BufRead) -> Result<Option<u8>> {
    loop {
        match input.fill_buf()?.first().copied() {
            Some(byte) if byte == 0 || byte.is_ascii_whitespace() => input.consume(1),
            next => return Ok(next),
        }
    }
}
