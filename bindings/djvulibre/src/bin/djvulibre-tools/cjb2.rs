//! `cjb2`.

use djvukit::Bitmap;
use djvukit::chunks::Info;
use djvukit::codec::jb2::Encoder;

use crate::arguments::Arguments;
use crate::failure::{About, Result};
use crate::pictures::{self, RESOLUTIONS};

pub const USAGE: &str = "\
Codes a black-and-white picture as a page.

Usage: cjb2 [OPTION]... PICTURE OUTPUT
  -dpi DPI       default: that of a TIFF, or else 300
  -lossless      change no pixel (default; level 0)
  -clean         remove specks (level 1)
  -lossy         also let like shapes stand for one another (level 100)
  -losslevel N   from 0 to 200; shapes change from level 50 on
  -verbose       tell the size";

/// Our one lossy setting is near DjVuLibre's level 100, so the mildest levels get none of it.
const LEAST_LOSSY_LEVEL: u8 = 50;

pub fn run(mut arguments: Arguments) -> Result {
    let (mut dpi, mut level, mut is_verbose) = (None, 0, false);
    while let Some(flag) = arguments.next_flag() {
        match flag.parts() {
            ("dpi", _) => dpi = Some(arguments.number(&flag, RESOLUTIONS)?),
            ("lossless", None) => level = 0,
            ("clean", None) => level = 1,
            ("lossy" | "loose", None) => level = 100,
            ("losslevel", _) => level = arguments.number(&flag, 0..=200)?,
            ("verbose", None) => is_verbose = true,
            _ => return flag.unknown(),
        }
    }
    let [from, to] = arguments.files_or_dashes(2)?;
    let scan = pictures::read(&from)?;
    let (dpi, mut bitmap) = (dpi.or(scan.dpi).unwrap_or(300), pictures::bitmap_of(scan.image).about_file(&from)?);
    if level > 0 {
        remove_specks(&mut bitmap, largest_speck(dpi));
    }
    let mask = Encoder::new().lossy(level >= LEAST_LOSSY_LEVEL).encode(&bitmap)?;
    if is_verbose {
        eprintln!("cjb2: {} at {dpi} dpi in {} bytes", bitmap.size(), mask.len());
    }
    pictures::save_page(&to, Info::new(bitmap.size(), dpi), b"Sjbz", vec![mask])
}

/// In pixels, as measured on DjVuLibre's command: 1 up to 200 dpi, 3 at 300, 17 at 600, and 39 from 900 on.
fn largest_speck(dpi: u16) -> usize {
    usize::from(dpi.clamp(200, 900)).pow(2) / 20_000 - 1
}

/// Removes the islands of ink that have at most so many pixels.
fn remove_specks(bitmap: &mut Bitmap, most: usize) {
    let (mut specks, mut island) = (Vec::new(), Vec::new());
    let mut rows = (0..).zip(bitmap.as_image().rows()).peekable();
    let mut above: &[u8] = &vec![0; rows.peek().map_or(0, |(_, row)| row.len())];
    for (y, row) in rows {
        for (left, (&byte, &over)) in (0..).step_by(8).zip(row.iter().zip(above)) {
            // Every island has a pixel with no ink to its left or above it.
            let mut corners = byte & !(byte >> 1) & !over;
            while let Some(bit) = corners.checked_ilog2() {
                corners ^= 1 << bit;
                if gather(bitmap, (left + 7 - bit, y), most, &mut island) {
                    specks.append(&mut island);
                }
            }
        }
        above = row;
    }
    specks.into_iter().for_each(|(x, y)| bitmap.set(x, y, false));
}

/// Collects the island around a pixel, unless it has more than `most`.
fn gather(bitmap: &Bitmap, start: (u32, u32), most: usize, island: &mut Vec<(u32, u32)>) -> bool {
    island.clear();
    island.push(start);
    let mut next = 0;
    while let Some(&(x, y)) = island.get(next) {
        for y in y.saturating_sub(1)..bitmap.height().min(y + 2) {
            for x in x.saturating_sub(1)..bitmap.width().min(x + 2) {
                if bitmap.get(x, y) && !island.contains(&(x, y)) {
                    island.push((x, y));
                }
            }
        }
        if island.len() > most {
            return false;
        }
        next += 1;
    }
    true
}
