//! What the samples of a pixel mean, and the sRGB colours that they come to.

use super::profile::ToSrgb;

/// What the leading samples of a pixel mean.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum ColorModel {
    Gray {
        zero_is_white: bool,
    },
    /// Red, green, blue and alpha for each value of a sample.
    Indexed(Vec<[u8; 4]>),
    Rgb,
    YCbCr(LumaChroma),
    Cmyk,
    /// CIE L*a*b*, in which a* and b* are signed or else offset by half their range.
    Lab {
        signed: bool,
        /// Whether they have bits for a fraction.
        deep: bool,
    },
}

impl ColorModel {
    pub(super) const GRAY: Self = Self::Gray { zero_is_white: false };

    pub(super) fn channels(&self) -> usize {
        if matches!(self, Self::Indexed(_)) { 1 } else { self.device_channels() }
    }

    /// The channels of a profile that describes such colours.
    pub(super) fn device_channels(&self) -> usize {
        match self {
            Self::Gray { .. } => 1,
            Self::Cmyk => 4,
            _ => 3,
        }
    }

    /// The colour of each value of a sample, if a pixel has only one. `levels` scales values to 16 bits.
    pub(super) fn shades(&self, levels: &[u16], to_srgb: Option<&ToSrgb>) -> Option<Vec<[u8; 3]>> {
        match self {
            Self::Gray { zero_is_white } => {
                let gray = |level: u16| to_srgb.map_or(narrow(level), |to_srgb| to_srgb.convert(&[level])[1]);
                Some(levels.iter().map(|&level| [gray(if *zero_is_white { !level } else { level }); 3]).collect())
            }
            Self::Indexed(colors) => {
                let shade = |&[red, green, blue, alpha]: &[u8; 4]| {
                    over_white(Self::Rgb.color(&[red, green, blue].map(widen), to_srgb), alpha)
                };
                Some(colors.iter().map(shade).collect())
            }
            _ => None,
        }
    }

    /// The colour of a pixel of several samples, which are scaled to 16 bits.
    #[inline]
    pub(super) fn color(&self, pixel: &[u16], to_srgb: Option<&ToSrgb>) -> [u8; 3] {
        let first = [pixel[0], pixel[1], pixel[2]];
        let device = match (self, to_srgb) {
            (Self::Cmyk, Some(to_srgb)) => return to_srgb.convert(pixel),
            (Self::Cmyk, None) => return first.map(|ink| scale(narrow(!ink), narrow(!pixel[3]))),
            (Self::YCbCr(coding), _) => coding.rgb(first.map(narrow)).map(widen),
            (&Self::Lab { signed, deep }, _) => {
                let [a, b] = [first[1], first[2]].map(|code| if signed { code ^ 0x8000 } else { code });
                let [a, b] = [a, b].map(|code| if deep { code.saturating_add(code >> 8) } else { (code >> 8) * 257 });
                [first[0], a, b]
            }
            _ => first,
        };
        to_srgb.map_or_else(|| device.map(narrow), |to_srgb| to_srgb.convert(&device))
    }
}

/// How luma and chroma become RGB.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct LumaChroma {
    /// The codes of black, and of no chroma.
    origin: [i32; 3],
    /// In units of 2^-16.
    matrix: [[i32; 3]; 3],
}

impl LumaChroma {
    /// From the shares of red, green and blue in luma, and each channel's codes for nought and for its most.
    pub(super) fn new([red, green, blue]: [f64; 3], codes: [[f64; 2]; 3]) -> Self {
        let [luma, cb, cr] =
            [(0, 255.0), (1, 127.0), (2, 127.0)].map(|(at, span)| span / (codes[at][1] - codes[at][0]));
        let (cb, cr) = (cb * (2.0 - 2.0 * blue), cr * (2.0 - 2.0 * red));
        let matrix = [[luma, 0.0, cr], [luma, -cb * blue / green, -cr * red / green], [luma, cb, 0.0]];
        Self {
            origin: codes.map(|[nought, _]| nought.clamp(0.0, 255.0) as i32),
            matrix: matrix.map(|row| row.map(|factor| (factor.clamp(-32.0, 32.0) * 65536.0).round() as i32)),
        }
    }

    #[inline]
    fn rgb(&self, pixel: [u8; 3]) -> [u8; 3] {
        let [luma, cb, cr] = [0, 1, 2].map(|channel| i32::from(pixel[channel]) - self.origin[channel]);
        self.matrix.map(|[a, b, c]| ((a * luma + b * cb + c * cr + 32_768) >> 16).clamp(0, 255) as u8)
    }
}

#[inline]
pub(super) fn over_white(color: [u8; 3], alpha: u8) -> [u8; 3] {
    color.map(|value| 255 - scale(255 - value, alpha))
}

#[inline]
pub(super) fn narrow(sample: u16) -> u8 {
    ((u32::from(sample) + 128) / 257) as u8
}

#[inline]
fn widen(sample: u8) -> u16 {
    u16::from(sample) * 257
}

#[inline]
fn scale(value: u8, factor: u8) -> u8 {
    ((u16::from(value) * u16::from(factor) + 127) / 255) as u8
}
