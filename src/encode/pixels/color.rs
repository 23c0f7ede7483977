//! Colours as vectors.

use std::ops::{Add, Mul, Sub};

/// Red, green and blue, or a difference or a sum of such.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::encode) struct Color([f32; 3]);

impl Color {
    pub(in crate::encode) fn sum(pixels: impl Iterator<Item = [u8; 3]>) -> Self {
        pixels.fold(Self::default(), |sum, pixel| sum + pixel.into())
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

    pub(in crate::encode) fn is_black(self) -> bool {
        self.rounded() == [0; 3]
    }

    /// The nearest pixel.
    pub(in crate::encode) fn rounded(self) -> [u8; 3] {
        [(self.0[0] + 0.5) as u8, (self.0[1] + 0.5) as u8, (self.0[2] + 0.5) as u8]
    }
}

impl From<[u8; 3]> for Color {
    fn from(pixel: [u8; 3]) -> Self {
        Self([pixel[0].into(), pixel[1].into(), pixel[2].into()])
    }
}

impl Add for Color {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1], self.0[2] + other.0[2]])
    }
}

impl Sub for Color {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self([self.0[0] - other.0[0], self.0[1] - other.0[1], self.0[2] - other.0[2]])
    }
}

impl Mul<f32> for Color {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self([self.0[0] * factor, self.0[1] * factor, self.0[2] * factor])
    }
}
