//! Pixel formats: how the program wants its pictures.

use std::ffi::{c_int, c_uint};

use djvukit::PixelFormat;

use super::dither::cube_level;
use crate::boundary::array;

pub(super) const DEFAULT_GAMMA: f64 = 2.2;
pub(super) const PURE_WHITE: [u8; 3] = [255; 3];

pub(super) struct Format {
    style: Style,
    pub(super) rows_run_down: bool,
    pub(super) y_runs_down: bool,
    pub(super) dither_bits: c_int,
    pub(super) gamma: f64,
    /// Red, green and blue.
    pub(super) white: [u8; 3],
}

enum Style {
    Plain(PixelFormat),
    Masks(Masks),
    Palette(Box<[u8; 216]>),
    Bits { is_low_first: bool },
}

struct Masks {
    bytes: usize,
    /// What each level of red, green and blue adds to a pixel.
    levels: Box<[[u32; 256]; 3]>,
    flipped: u32,
}

/// How the renderer can fill the program's buffer itself: in this layout, and then with a change to each row.
pub(super) struct Direct {
    pub(super) layout: PixelFormat,
    pub(super) change: Change,
}

#[derive(Clone, Copy)]
pub(super) enum Change {
    None,
    ReverseBits,
    Flip([u8; 4]),
}

impl Change {
    pub(super) fn apply(self, row: &mut [u8]) {
        match self {
            Self::None => {}
            Self::ReverseBits => row.iter_mut().for_each(|byte| *byte = byte.reverse_bits()),
            Self::Flip(bits) => {
                for pixel in row.as_chunks_mut().0 {
                    *pixel = (u32::from_ne_bytes(*pixel) ^ u32::from_ne_bytes(bits)).to_ne_bytes();
                }
            }
        }
    }
}

impl Masks {
    fn new(bytes: usize, arguments: &[c_uint]) -> Option<Self> {
        let (masks, flipped @ ([] | [_])) = arguments.split_first_chunk::<3>()? else { return None };
        let levels = masks.map(|mask| {
            let shift = (mask != 0).then(|| mask.trailing_zeros())?;
            let top = u64::from(mask >> shift);
            let level = |level: usize| (((level as u64 * top + 127) / 255) as u32) << shift;
            (top + 1).is_power_of_two().then(|| std::array::from_fn(level))
        });
        let levels = Box::new([levels[0]?, levels[1]?, levels[2]?]);
        Some(Self { bytes, levels, flipped: flipped.first().copied().unwrap_or(0) })
    }

    fn direct(&self) -> Option<Direct> {
        let layout = match self.levels.each_ref().map(|levels| levels[255].to_ne_bytes()) {
            _ if self.bytes != 4 => return None,
            [[255, 0, 0, 0], [0, 255, 0, 0], [0, 0, 255, 0]] => PixelFormat::Rgba,
            [[0, 0, 255, 0], [0, 255, 0, 0], [255, 0, 0, 0]] => PixelFormat::Bgra,
            _ => return None,
        };
        // The renderer sets all bits of the fourth byte.
        let change = match self.flipped ^ u32::from_ne_bytes([0, 0, 0, 255]) {
            0 => Change::None,
            bits => Change::Flip(bits.to_ne_bytes()),
        };
        Some(Direct { layout, change })
    }
}

/// Sixteen times the grey of a colour.
fn brightness([red, green, blue]: [u8; 3]) -> u32 {
    5 * u32::from(red) + 9 * u32::from(green) + 2 * u32::from(blue)
}

impl Format {
    pub(super) fn row_bytes(&self, width: u32) -> usize {
        match &self.style {
            Style::Plain(layout) => layout.row_bytes(width),
            Style::Masks(masks) => (width as usize).saturating_mul(masks.bytes),
            Style::Palette(_) => width as usize,
            Style::Bits { .. } => PixelFormat::Bitonal.row_bytes(width),
        }
    }

    pub(super) fn direct(&self) -> Option<Direct> {
        match self.style {
            Style::Plain(layout) => Some(Direct { layout, change: Change::None }),
            Style::Masks(ref masks) => masks.direct(),
            Style::Bits { is_low_first } if self.white == PURE_WHITE => {
                let change = if is_low_first { Change::ReverseBits } else { Change::None };
                Some(Direct { layout: PixelFormat::Bitonal, change })
            }
            _ => None,
        }
    }

    /// The way for any format: one row from red, green and blue.
    pub(super) fn store(&self, pixels: &[[u8; 3]], row: &mut [u8]) {
        match &self.style {
            Style::Plain(PixelFormat::Rgb) => fill(row, pixels, |pixel| pixel),
            Style::Plain(PixelFormat::Bgr) => fill(row, pixels, |[red, green, blue]| [blue, green, red]),
            Style::Plain(_) => fill(row, pixels, |pixel| [(brightness(pixel) / 16) as u8]),
            Style::Masks(Masks { bytes, levels, flipped }) => {
                let mix = |pixel: [u8; 3]| (0..3).fold(0, |mix, at| mix | levels[at][usize::from(pixel[at])]) ^ flipped;
                match bytes {
                    2 => fill(row, pixels, |pixel| (mix(pixel) as u16).to_ne_bytes()),
                    _ => fill(row, pixels, |pixel| mix(pixel).to_ne_bytes()),
                }
            }
            Style::Palette(palette) => {
                let index = |pixel: [u8; 3]| pixel.into_iter().fold(0, |index, value| 6 * index + cube_level(value));
                fill(row, pixels, |pixel| [palette[usize::from(index(pixel))]]);
            }
            Style::Bits { is_low_first } => {
                let lightest_ink = (brightness(self.white) + 16) * 3 / 4 - 1;
                for (byte, group) in row.iter_mut().zip(pixels.chunks(8)) {
                    let bits =
                        group.iter().rfold(0, |bits, &pixel| bits << 1 | u8::from(brightness(pixel) <= lightest_ink));
                    *byte = if *is_low_first { bits } else { bits.reverse_bits() };
                }
            }
        }
    }
}

fn fill<const BYTES: usize>(row: &mut [u8], pixels: &[[u8; 3]], convert: impl Fn([u8; 3]) -> [u8; BYTES]) {
    row.as_chunks_mut().0.iter_mut().zip(pixels).for_each(|(stored, &pixel)| *stored = convert(pixel));
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ddjvu_format_create(style: c_int, count: c_int, arguments: *const c_uint) -> Option<Box<Format>> {
    // SAFETY: the header asks for that many arguments.
    let arguments = unsafe { array(arguments, count) };
    let (style, dither_bits) = match (style, arguments) {
        (0, []) => (Style::Plain(PixelFormat::Bgr), 32),
        (1, []) => (Style::Plain(PixelFormat::Rgb), 32),
        (2, _) => (Style::Masks(Masks::new(2, arguments)?), 16),
        (3, _) => (Style::Masks(Masks::new(4, arguments)?), 32),
        (4, []) => (Style::Plain(PixelFormat::Gray), 32),
        (5, _) => (Style::Palette(Box::new(arguments.as_array()?.map(|entry| entry as u8))), 8),
        (6 | 7, []) => (Style::Bits { is_low_first: style == 7 }, 1),
        _ => return None,
    };
    let (gamma, white) = (DEFAULT_GAMMA, PURE_WHITE);
    Some(Box::new(Format { style, rows_run_down: false, y_runs_down: false, dither_bits, gamma, white }))
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_format_set_row_order(format: Option<&mut Format>, top_to_bottom: c_int) {
    if let Some(format) = format {
        format.rows_run_down = top_to_bottom != 0;
    }
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_format_set_y_direction(format: Option<&mut Format>, top_to_bottom: c_int) {
    if let Some(format) = format {
        format.y_runs_down = top_to_bottom != 0;
    }
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_format_set_ditherbits(format: Option<&mut Format>, bits: c_int) {
    if let (Some(format), 1..=64) = (format, bits) {
        format.dither_bits = bits;
    }
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_format_set_gamma(format: Option<&mut Format>, gamma: f64) {
    if let (Some(format), 0.5..=5.0) = (format, gamma) {
        format.gamma = gamma;
    }
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_format_set_white(format: Option<&mut Format>, blue: u8, green: u8, red: u8) {
    if let Some(format) = format {
        format.white = [red, green, blue];
    }
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_format_release(_format: Option<Box<Format>>) {}
