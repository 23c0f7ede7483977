//! The tone curves of a profile.

use moxcms::ToneReprCurve;

/// A formula is sampled at so many steps.
const STEPS: u16 = 4096;

/// At least two values, evenly spaced from 0 to 1.
pub(super) struct ToneCurve(Vec<f32>);

impl ToneCurve {
    pub(super) fn new(curve: &ToneReprCurve) -> Option<Self> {
        // Each formula of ICC.1 is a case of its last: (ax + b)^g + e from d on, and cx + f below.
        let [g, a, b, c, d, e, f] = match curve {
            ToneReprCurve::Lut(table) => match table[..] {
                [] => return Self::of_values(vec![0.0, 1.0]),
                [gamma] => [f32::from(gamma) / 256.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0],
                _ => return Self::of_values(table.iter().map(|&value| f32::from(value) / 65535.0).collect()),
            },
            ToneReprCurve::Parametric(parameters) => match parameters[..] {
                [g] => [g, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0],
                [g, a, b] => [g, a, b, 0.0, -b / a, 0.0, 0.0],
                [g, a, b, floor] => [g, a, b, 0.0, -b / a, floor, floor],
                [g, a, b, c, d] => [g, a, b, c, d, 0.0, 0.0],
                _ => parameters[..].try_into().ok()?,
            },
        };
        // The platform's own `powf` may round otherwise.
        let formula = |x: f32| if x >= d { libm::powf((a * x + b).max(0.0), g) + e } else { c * x + f };
        Self::of_values((0..=STEPS).map(|step| formula(f32::from(step) / f32::from(STEPS)).clamp(0.0, 1.0)).collect())
    }

    pub(super) fn of_values(values: Vec<f32>) -> Option<Self> {
        (values.len() >= 2).then_some(Self(values))
    }

    pub(super) fn at(&self, x: f32) -> f32 {
        let position = x.clamp(0.0, 1.0) * (self.0.len() - 1) as f32;
        let below = (position as usize).min(self.0.len() - 2);
        self.0[below] + (position - below as f32) * (self.0[below + 1] - self.0[below])
    }
}
