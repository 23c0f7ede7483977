//! DjVuLibre's run-length formats: `R4` for black and white, and `R6` for colours with transparency.

use std::io::{self, BufRead, ErrorKind, Read};

use djvukit::{Bitmap, Image, PixelFormat, Size};

use crate::failure::{Failure, Result, fail};

/// A run of this length or more takes two bytes, the first of which is at least this.
const LONG: usize = 0xC0;
const LONGEST: usize = 0x3FFF;
const TRANSPARENT: usize = 0xFFF;
const MOST_PIXELS: u64 = 1 << 30;

/// The `R4` rows of a grey picture, in which the darker half of the levels is black.
pub fn runs_of(gray: &Image) -> Vec<u8> {
    let mut out = Vec::new();
    for mut row in gray.rows() {
        let mut is_black = false;
        while !row.is_empty() {
            let length = row.iter().take(LONGEST).take_while(|&&level| (level < 128) == is_black).count();
            if length >= LONG {
                out.push((LONG + (length >> 8)) as u8);
            }
            out.push(length as u8);
            (row, is_black) = (&row[length..], !is_black);
        }
    }
    out
}

/// Reads either format: where there is ink, and for `R6` its colours.
pub fn read_foreground(input: &mut impl BufRead) -> Result<(Bitmap, Option<Image>)> {
    let has_colors = match &bytes(input)? {
        b"R4" => false,
        b"R6" => true,
        other => return fail(format!("expected a picture in R4 or R6, found \"{}\"", other.escape_ascii())),
    };
    let size = read_size(input)?;
    let count = if has_colors { header_number(input)? } else { 0 };
    let palette = (0..count).map(|_| bytes::<3>(input)).collect::<Result<Vec<_>>>()?;
    let (width, stride) = (size.width as usize, PixelFormat::Bitonal.row_bytes(size.width));
    let (mut bits, mut colors) = (Vec::new(), Vec::new());
    for _ in 0..size.height {
        let (start, mut x, mut is_black) = (bits.len(), 0, false);
        bits.resize(start + stride, 0);
        while x < width {
            let (length, ink) =
                if has_colors { color_run(input, &palette)? } else { (run(input)?, is_black.then_some([0; 3])) };
            if x + length > width {
                return fail("a run goes past the end of its row");
            }
            if ink.is_some() {
                (x..x + length).for_each(|x| bits[start + x / 8] |= 0x80 >> (x % 8));
            }
            if has_colors {
                colors.resize(colors.len() + length, ink.unwrap_or([255; 3]));
            }
            (x, is_black) = (x + length, !is_black);
        }
    }
    let colors = has_colors.then(|| Image::from_bytes(size, PixelFormat::Rgb, colors.into_flattened())).transpose()?;
    Ok((Bitmap::from_bytes(size, bits)?, colors))
}

fn run(input: &mut impl BufRead) -> Result<usize> {
    let [first] = bytes(input)?.map(usize::from);
    Ok(if first < LONG { first } else { (first - LONG) << 8 | usize::from(bytes::<1>(input)?[0]) })
}

fn color_run(input: &mut impl BufRead, palette: &[[u8; 3]]) -> Result<(usize, Option<[u8; 3]>)> {
    let word = u32::from_be_bytes(bytes(input)?) as usize;
    let ink =
        (word >> 20 != TRANSPARENT).then(|| palette.get(word >> 20).ok_or("a run's colour is not in the palette"));
    Ok((word & 0xF_FFFF, ink.transpose()?.copied()))
}

/// Reads the binary PPM that may follow a foreground.
pub fn read_background(input: &mut impl BufRead) -> Result<Image> {
    if &bytes(input)? != b"P6" {
        return fail("a background must be a binary PPM");
    }
    let (size, most) = (read_size(input)?, header_number(input)?);
    if !(1..=255).contains(&most) {
        return fail("a background must have at most 8 bits a sample");
    }
    // Memory follows the bytes that come, whatever the header says.
    let mut samples = Vec::new();
    if io::copy(&mut input.take(3 * size.area()), &mut samples)? < 3 * size.area() {
        return Err(name_the_end(ErrorKind::UnexpectedEof.into()));
    }
    if most != 255 {
        samples.iter_mut().for_each(|sample| *sample = ((u32::from(*sample) * 255 + most / 2) / most).min(255) as u8);
    }
    Ok(Image::from_bytes(size, PixelFormat::Rgb, samples)?)
}

fn read_size(input: &mut impl BufRead) -> Result<Size> {
    let size = Size::new(header_number(input)?, header_number(input)?);
    if size.width.max(size.height) > u16::MAX.into() || !(1..=MOST_PIXELS).contains(&size.area()) {
        return fail(format!("no page can be made of a picture of {size}"));
    }
    Ok(size)
}

/// Takes white space and comments, a number, and the one byte after it.
fn header_number(input: &mut impl BufRead) -> Result<u32> {
    let mut number = None::<u32>;
    loop {
        match (bytes(input)?, number) {
            ([digit @ b'0'..=b'9'], _) => {
                number = Some(number.unwrap_or(0).saturating_mul(10).saturating_add((digit - b'0').into()));
            }
            (_, Some(number)) => return Ok(number),
            ([b'#'], None) => drop(input.skip_until(b'\n')?),
            ([byte], None) if byte.is_ascii_whitespace() => {}
            _ => return fail("a picture's header lacks a number"),
        }
    }
}

fn bytes<const N: usize>(input: &mut impl BufRead) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes).map_err(name_the_end)?;
    Ok(bytes)
}

fn name_the_end(error: std::io::Error) -> Failure {
    if error.kind() == ErrorKind::UnexpectedEof { "the picture is cut short".into() } else { error.into() }
}
