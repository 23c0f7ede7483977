//! ICC profiles, to sRGB, which is what viewers take a page's colours for.
//!
//! moxcms parses them. Its transforms round differently on each instruction set and do not
//! compensate the black point, so the arithmetic is ours. The intent is perceptual.

mod curve;
mod grid;
mod srgb;
mod tables;

use moxcms::{ColorProfile, DataColorSpace, ProfileVersion};

use self::curve::ToneCurve;
use self::grid::ColorGrid;
use self::srgb::{Matrix, SrgbEncoding, XYZ_TO_LINEAR, apply, lab_to_xyz};
use self::tables::DeviceTables;
use crate::codec::panics::catch_panic;

/// The steps in which a device's curves are tabulated. Each 8-bit value lies on one.
const STEPS: usize = 255 * 16;
/// The luminance of black in the perceptual tables of a profile of version 4.
const PERCEPTUAL_BLACK: f32 = 0.003_473;
/// That of L* = 50. A device that gets no darker has no black to speak of.
const LIGHTEST_BLACK: f32 = 0.184;
const DAMAGED: &str = "it is damaged";

/// Converts the colours of one device, whose samples are scaled to 16 bits.
pub(super) struct ToSrgb {
    method: Method,
    encoding: SrgbEncoding,
}

enum Method {
    /// Each channel's light at each step, and the matrix to linear sRGB.
    Matrix([Vec<f32>; 3], Matrix),
    Gray(ColorGrid<u8, 1>),
    Rgb(ColorGrid<u8, 3>),
    Cmyk(ColorGrid<u8, 4>),
    Lab,
}

impl ToSrgb {
    /// For L*, a* + 128 and b* + 128 under D50.
    pub(super) fn from_lab() -> Self {
        Self { method: Method::Lab, encoding: SrgbEncoding::new() }
    }

    /// The error says why the profile is of no use.
    pub(super) fn from_profile(bytes: &[u8]) -> Result<Self, &'static str> {
        let parsed = catch_panic(|| Ok(ColorProfile::new_from_slice(bytes).ok()));
        let (profile, encoding) = (parsed.ok().flatten().ok_or(DAMAGED)?, SrgbEncoding::new());
        let tables = profile.lut_a_to_b_perceptual.as_ref().or(profile.lut_a_to_b_colorimetric.as_ref());
        let is_lab = profile.pcs == DataColorSpace::Lab;
        let black = (tables.is_some() && profile.version() >= ProfileVersion::V4_0).then_some(PERCEPTUAL_BLACK);
        let method = match (profile.color_space, tables) {
            (DataColorSpace::Gray, None) => {
                let curve = profile.gray_trc.as_ref().and_then(ToneCurve::new).ok_or(DAMAGED)?;
                let xyz = |[gray]: [f32; 1]| match curve.at(gray) {
                    lightness if is_lab => lab_to_xyz([100.0 * lightness, 0.0, 0.0]),
                    luminance => srgb::D50.map(|white| white * luminance),
                };
                Method::Gray(tabulate(STEPS + 1, xyz, black, &encoding))
            }
            (DataColorSpace::Rgb, None) => matrix_method(&profile).ok_or(DAMAGED)?,
            (DataColorSpace::Gray, Some(tables)) => {
                let tables = DeviceTables::new(tables, is_lab).ok_or(DAMAGED)?;
                Method::Gray(tabulate(STEPS + 1, |gray| tables.xyz(gray), black, &encoding))
            }
            (DataColorSpace::Rgb, Some(tables)) => {
                let tables = DeviceTables::new(tables, is_lab).ok_or(DAMAGED)?;
                Method::Rgb(tabulate(33, |rgb| tables.xyz(rgb), black, &encoding))
            }
            (DataColorSpace::Cmyk, tables) => {
                let tables = tables.and_then(|tables| DeviceTables::new(tables, is_lab)).ok_or(DAMAGED)?;
                Method::Cmyk(tabulate(17, |inks| tables.xyz(inks), black, &encoding))
            }
            _ => return Err("it is not for grey, RGB or CMYK"),
        };
        Ok(Self { method, encoding })
    }

    pub(super) fn channels(&self) -> usize {
        match self.method {
            Method::Gray(_) => 1,
            Method::Cmyk(_) => 4,
            _ => 3,
        }
    }

    /// Whether the device is sRGB but for rounding, as it is in most files that have a profile.
    pub(super) fn changes_nothing(&self) -> bool {
        const PROBES: [u8; 8] = [0, 6, 20, 50, 100, 160, 220, 255];
        let is_kept = |color: [u8; 3]| {
            let converted = self.convert(&color.map(|value| u16::from(value) * 257));
            converted.iter().zip(color).all(|(new, old)| new.abs_diff(old) <= 1)
        };
        match self.channels() {
            1 => PROBES.iter().all(|&gray| is_kept([gray; 3])),
            3 => (0..512).all(|probe: usize| is_kept([0, 3, 6].map(|shift| PROBES[probe >> shift & 7]))),
            _ => false,
        }
    }

    /// Converts the leading samples of a pixel.
    #[inline]
    pub(super) fn convert(&self, pixel: &[u16]) -> [u8; 3] {
        let share = |channel: usize| f32::from(pixel[channel]) * (1.0 / 65535.0);
        let rounded = |color: [f32; 3]| color.map(|value| (value + 0.5) as u8);
        match &self.method {
            Method::Matrix(lights, matrix) => {
                let light = |channel: usize| lights[channel][(usize::from(pixel[channel]) * 16 + 128) / 257];
                self.encoding.encode(apply(matrix, [light(0), light(1), light(2)]))
            }
            Method::Gray(grid) => rounded(grid.at([share(0)])),
            Method::Rgb(grid) => rounded(grid.at([share(0), share(1), share(2)])),
            Method::Cmyk(grid) => rounded(grid.at([share(0), share(1), share(2), share(3)])),
            Method::Lab => {
                let lab = [100.0 * share(0), 255.0 * share(1) - 128.0, 255.0 * share(2) - 128.0];
                self.encoding.encode(apply(&XYZ_TO_LINEAR, lab_to_xyz(lab)))
            }
        }
    }
}

fn matrix_method(profile: &ColorProfile) -> Option<Method> {
    let lights = |curve: &Option<_>| {
        let curve = ToneCurve::new(curve.as_ref()?)?;
        let black = curve.at(0.0).min(LIGHTEST_BLACK);
        Some((0..=STEPS).map(|step| (curve.at(step as f32 / STEPS as f32) - black) / (1.0 - black)).collect())
    };
    let primaries = [profile.red_colorant, profile.green_colorant, profile.blue_colorant]
        .map(|primary| apply(&XYZ_TO_LINEAR, [primary.x, primary.y, primary.z].map(|value| value as f32)));
    let matrix = [0, 1, 2].map(|row| primaries.map(|primary| primary[row]));
    let lights = [lights(&profile.red_trc)?, lights(&profile.green_trc)?, lights(&profile.blue_trc)?];
    profile.is_matrix_shaper().then_some(Method::Matrix(lights, matrix))
}

/// The sRGB colours of a device on a grid of `side` nodes each way. Its black, which has the luminance
/// `black` or else that of its darkest colour, becomes pure black, and its white pure white.
fn tabulate<const N: usize>(
    side: usize,
    xyz: impl Fn([f32; N]) -> [f32; 3],
    black: Option<f32>,
    encoding: &SrgbEncoding,
) -> ColorGrid<u8, N> {
    let (darkest, lightest) = if N == 4 { ([1.0; N], [0.0; N]) } else { ([0.0; N], [1.0; N]) };
    let black = black.unwrap_or_else(|| xyz(darkest)[1].clamp(0.0, LIGHTEST_BLACK));
    ColorGrid::from_fn(side, |device| {
        let linear = apply(&XYZ_TO_LINEAR, xyz(device)).map(|light| (light - black) / (1.0 - black));
        if device == lightest { [255; 3] } else { encoding.encode(linear) }
    })
}
