//! Colours as vectors.

use std::ops::{Add, Mul, Sub};

/// Red, green and blue, or a difference or a sum of such.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::encode) struct Color([f32; 3]);

impl Color {
    pub(in crate::encode) fn sum(pixels: impl Iterator<Item = [u8; 3]>) -> Self {
        Self(
            pixels
                .fold([0u32; 3], |sum, pixel| [0, 1, 2].map(|at| sum[at] + u32::from(pixel[at])))
                .map(|sum| sum as f32),
        )
    }

    pub(in crate::encode) fn luma(self) -> f32 {
        self.dot(Self([0.299, 0.587, 0.114]))
    }

    /// What is left without its brightness.
    pub(in crate::encode) fn chroma(self) -> Self {
        self - Self([self.luma(); 3])
    }

    pub(in crate::encode) fn dot(self, other: Self) -> f32 {
        self.0[0] * other.0[0] + self.0[1] * other.0[1] + self.0[2] * other.0[2]
    }

    pub(in crate::encode) fn clamped(self) -> Self {
        Self(self.0.map(|channel| channel.clamp(0.0, 255.0)))
    }

    pub(in crate::encode) fn channels(self) -> [f32; 3] {
        self.0
    }
}

impl From<[u8; 3]> for Color {
    fn from(pixel: [u8; 3]) -> Self {
        Self(pixel.map(f32::from))
    }
}

impl Add for Color {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self([0, 1, 2].map(|at| self.0[at] + other.0[at]))
    }
}

impl Sub for Color {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self([0, 1, 2].map(|at| self.0[at] - other.0[at]))
    }
}

impl Mul<f32> for Color {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self(self.0.map(|channel| channel * factor))
    }
}
