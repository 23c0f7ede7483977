//! What a directory says about its samples.

use super::compression::Scheme;
use crate::encode::input::color_model::{ColorModel, LumaChroma, narrow};
use crate::encode::input::ifd::Ifd;
use crate::encode::input::reading::damaged;
use crate::encode::input::samples::{Alpha, Samples};
use crate::encode::input::tag::Tag;
use crate::error::{Error, Result};
use crate::geometry::Size;

const WHITE_IS_ZERO: u32 = 0;
const BLACK_IS_ZERO: u32 = 1;
const RGB: u32 = 2;
const PALETTE: u32 = 3;
const MASK: u32 = 4;
const SEPARATED: u32 = 5;
const YCBCR: u32 = 6;
const CIE_LAB: u32 = 8;
const ICC_LAB: u32 = 9;

pub(super) fn size(ifd: &mut Ifd<'_>) -> Result<Size> {
    Ok(Size::new(ifd.number_or(Tag::ImageWidth, 0)?, ifd.number_or(Tag::ImageLength, 0)?))
}

/// The samples as they are once `scheme` has been undone.
pub(super) fn samples(ifd: &mut Ifd<'_>, scheme: Scheme) -> Result<Samples> {
    let is_jpeg = matches!(scheme, Scheme::Jpeg | Scheme::OldJpeg);
    let bits = bits(ifd, if is_jpeg { 8 } else { 1 })?;
    let has_three = matches!(ifd.number_or(Tag::Photometric, BLACK_IS_ZERO)?, RGB | YCBCR);
    let channels = ifd.number_or(Tag::SamplesPerPixel, if has_three { 3 } else { 1 })? as usize;
    let planar = ifd.number_or(Tag::PlanarConfiguration, 1)? == 2 && channels > 1;
    let likely = match (channels, bits) {
        (3.., _) => RGB,
        (_, 1) => WHITE_IS_ZERO,
        _ => BLACK_IS_ZERO,
    };
    let model = match ifd.number_or(Tag::Photometric, likely)? {
        _ if scheme == Scheme::OldJpeg && channels == 3 => ColorModel::Rgb,
        YCBCR if is_jpeg && !planar && channels == 3 => ColorModel::Rgb,
        WHITE_IS_ZERO | MASK => ColorModel::Gray { zero_is_white: true },
        BLACK_IS_ZERO => ColorModel::GRAY,
        YCBCR | CIE_LAB | ICC_LAB if channels == 1 => ColorModel::GRAY,
        PALETTE if bits <= 16 => palette(ifd, 1 << bits)?,
        RGB => ColorModel::Rgb,
        SEPARATED if ifd.number_or(Tag::InkSet, 1)? == 1 => ColorModel::Cmyk,
        YCBCR => ColorModel::YCbCr(luma_chroma(ifd)),
        space @ (CIE_LAB | ICC_LAB) => ColorModel::Lab { signed: space == CIE_LAB, deep: bits > 8 },
        other => {
            let message = format!("TIFF colour space {other} cannot be read; save it as RGB, CMYK or grey");
            return Err(Error::unsupported(message));
        }
    };
    if !(model.channels()..=usize::from(u8::MAX)).contains(&channels) {
        return Err(damaged(format_args!("{channels} samples a pixel do not suit its colours")));
    }
    let alpha = alpha(ifd, &model, channels)?;
    Ok(Samples { size: size(ifd)?, model, alpha, channels, bits, big_endian: ifd.header.big_endian, planar })
}

fn bits(ifd: &mut Ifd<'_>, default: u64) -> Result<u8> {
    const UNSIGNED: u32 = 1;
    const UNDEFINED: u32 = 4;
    let channels = ifd.number_or(Tag::SamplesPerPixel, 1)?.clamp(1, 255);
    let mut depths = ifd.numbers(Tag::BitsPerSample, channels.into())?;
    depths.dedup();
    let bits = depths.first().copied().unwrap_or(default);
    let kind = match ifd.number_or(Tag::SampleFormat, UNSIGNED)? {
        UNSIGNED | UNDEFINED if depths.len() > 1 => "of unequal depths".to_owned(),
        UNSIGNED | UNDEFINED if matches!(bits, 1..=16 | 32) => return Ok(bits as u8),
        UNSIGNED | UNDEFINED => format!("of {bits} bits"),
        _ => "that are signed or floating-point".to_owned(),
    };
    Err(Error::unsupported(format!("TIFF samples {kind} cannot be read; save it with 8 or 16 bits")))
}

fn alpha(ifd: &mut Ifd<'_>, model: &ColorModel, channels: usize) -> Result<Alpha> {
    let first = model.channels();
    if !ifd.has(Tag::ExtraSamples) && channels == first + 1 && *model != ColorModel::Cmyk {
        return Ok(Alpha::Straight(first));
    }
    let kinds = ifd.numbers(Tag::ExtraSamples, (channels - first) as u64)?;
    let alpha = |(kind, channel)| match kind {
        1 => Some(Alpha::Premultiplied(channel)),
        // Corel Draw writes 999.
        2 | 999 => Some(Alpha::Straight(channel)),
        _ => None,
    };
    Ok(kinds.into_iter().zip(first..).find_map(alpha).unwrap_or(Alpha::None))
}

fn palette(ifd: &mut Ifd<'_>, count: usize) -> Result<ColorModel> {
    let map = ifd.numbers(Tag::ColorMap, 3 * count as u64)?;
    if map.len() < 3 * count {
        return Err(damaged("its palette is too short"));
    }
    // Some writers store 8-bit values where the format asks for 16, and some only fill the upper byte.
    let is_narrow = map.iter().all(|&value| value <= 255);
    let is_shifted = map.iter().all(|&value| value % 256 == 0);
    let value = |index: usize| match map[index] as u16 {
        value if is_narrow => value as u8,
        value if is_shifted => (value >> 8) as u8,
        value => narrow(value),
    };
    let color = |index| [value(index), value(count + index), value(2 * count + index), 255];
    Ok(ColorModel::Indexed((0..count).map(color).collect()))
}

fn luma_chroma(ifd: &mut Ifd<'_>) -> LumaChroma {
    let shares = ifd.reals(Tag::YCbCrCoefficients).filter(|&[_, green, _]| green > 0.0);
    let codes = ifd.reals(Tag::ReferenceBlackWhite).map(|[a, b, c, d, e, f]| [[a, b], [c, d], [e, f]]);
    let codes = codes.filter(|codes| codes.iter().all(|&[nought, most]| nought < most && most <= 256.0));
    let full_range = [[0.0, 255.0], [128.0, 255.0], [128.0, 255.0]];
    LumaChroma::new(shares.unwrap_or([0.299, 0.587, 0.114]), codes.unwrap_or(full_range))
}
