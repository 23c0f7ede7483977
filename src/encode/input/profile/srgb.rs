//! From the colour spaces in which profiles meet to sRGB.

pub(super) type Matrix = [[f32; 3]; 3];

/// The white of every profile, in XYZ.
pub(super) const D50: [f32; 3] = [0.9642, 1.0, 0.8249];
/// The inverse of sRGB's primaries, adapted to that white.
pub(super) const XYZ_TO_LINEAR: Matrix =
    [[3.134_186, -1.617_209, -0.490_694], [-0.978_749, 1.916_13, 0.033_433], [0.071_964, -0.228_994, 1.405_754]];

/// In the darkest tones, five of these make one code.
const LIGHT_STEPS: usize = 1 << 14;

#[inline]
pub(super) fn apply(matrix: &Matrix, [x, y, z]: [f32; 3]) -> [f32; 3] {
    let row = |[a, b, c]: [f32; 3]| a * x + b * y + c * z;
    [row(matrix[0]), row(matrix[1]), row(matrix[2])]
}

pub(super) fn lab_to_xyz([lightness, a, b]: [f32; 3]) -> [f32; 3] {
    const KNEE: f32 = 6.0 / 29.0;
    let cube = |root: f32| if root > KNEE { root * root * root } else { 3.0 * KNEE * KNEE * (root - 4.0 / 29.0) };
    let y = (lightness + 16.0) / 116.0;
    [D50[0] * cube(y + a / 500.0), cube(y), D50[2] * cube(y - b / 200.0)]
}

/// The 8-bit code of each step of light.
pub(super) struct SrgbEncoding(Vec<u8>);

impl SrgbEncoding {
    pub(super) fn new() -> Self {
        let mut codes = Vec::with_capacity(LIGHT_STEPS + 1);
        for code in 0..255 {
            let upper = (f64::from(code) + 0.5) / 255.0;
            let light = if upper <= 0.04045 { upper / 12.92 } else { libm::pow((upper + 0.055) / 1.055, 2.4) };
            codes.resize((light * LIGHT_STEPS as f64) as usize + 1, code);
        }
        codes.resize(LIGHT_STEPS + 1, 255);
        Self(codes)
    }

    /// Colours outside the gamut are clipped.
    #[inline]
    pub(super) fn encode(&self, [red, green, blue]: [f32; 3]) -> [u8; 3] {
        let code = |light: f32| self.0[usize::from((light * LIGHT_STEPS as f32 + 0.5) as u16).min(LIGHT_STEPS)];
        [code(red), code(green), code(blue)]
    }
}
