//! The library's small values as tuples and names, and back.

use djvukit::encode::{Effort, Mode};
use djvukit::export::pdf::MaskCodec;
use djvukit::{Detail, Layer, Limits, PixelFormat, Rect, Size, Warning};
use pyo3::prelude::*;

use crate::call::invalid_input;

pub type Edges = (i32, i32, i32, i32);
pub type Sides = (u32, u32);
pub type WarningFields = (Option<usize>, Option<String>, String);

pub fn edges(rect: Rect) -> Edges {
    (rect.left, rect.top, rect.right, rect.bottom)
}

pub fn rect((left, top, right, bottom): Edges) -> Rect {
    Rect::from_edges(left, top, right, bottom)
}

pub fn sides(size: Size) -> Sides {
    (size.width, size.height)
}

pub fn size((width, height): Sides) -> Size {
    Size::new(width, height)
}

pub fn warning_fields(warnings: &[Warning]) -> Vec<WarningFields> {
    warnings.iter().map(|warning| (warning.page(), warning.chunk().map(Into::into), warning.message().into())).collect()
}

/// An enum whose values are strings in Python.
pub trait Named: Copy + PartialEq + 'static {
    const NAMES: &[(&str, Self)];

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, value)| *value == self).map_or("other", |(name, _)| name)
    }

    fn named(py: Python<'_>, name: &str) -> PyResult<Self> {
        Self::NAMES.iter().find(|(known, _)| *known == name).map(|(_, value)| *value).ok_or_else(|| {
            let known: Vec<_> = Self::NAMES.iter().map(|(known, _)| *known).collect();
            invalid_input(py, format!("{name:?} is not one of {}", known.join(", ")))
        })
    }
}

macro_rules! names {
    ($($enum:ty { $($name:literal: $value:ident),* })*) => {$(
        impl Named for $enum {
            const NAMES: &[(&str, Self)] = &[$(($name, Self::$value)),*];
        }
    )*};
}

names! {
    Detail { "exact": Exact, "draft": Draft }

    Effort { "fast": Fast, "normal": Normal }
    Layer { "color": Color, "black": Black, "mask": Mask, "foreground": Foreground, "background": Background }
    MaskCodec { "jbig2": Jbig2, "group4": Group4 }
    Mode { "auto": Auto, "bitonal": Bitonal, "photo": Photo, "layered": Layered, "palette": Palette }
    PixelFormat { "bitonal": Bitonal, "gray": Gray, "rgb": Rgb, "bgr": Bgr, "rgba": Rgba, "bgra": Bgra }
}

/// Applies a builder's method if the argument was given.
pub trait Given: Sized {
    fn given<T>(self, argument: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match argument {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<B> Given for B {}

#[derive(FromPyObject)]
pub struct LimitArguments {
    page_pixels: Option<u64>,
    decode_bytes: Option<u64>,
    decode_work: Option<u64>,
    bzz_bytes: Option<u64>,
    content_bytes: Option<u64>,
    include_depth: Option<usize>,
    annotation_depth: Option<usize>,
    outline_depth: Option<usize>,
    text_depth: Option<usize>,
}

impl From<LimitArguments> for Limits {
    fn from(arguments: LimitArguments) -> Self {
        Self::new()
            .given(arguments.page_pixels, Self::page_pixels)
            .given(arguments.decode_bytes, Self::decode_bytes)
            .given(arguments.decode_work, Self::decode_work)
            .given(arguments.bzz_bytes, Self::bzz_bytes)
            .given(arguments.content_bytes, Self::content_bytes)
            .given(arguments.include_depth, Self::include_depth)
            .given(arguments.annotation_depth, Self::annotation_depth)
            .given(arguments.outline_depth, Self::outline_depth)
            .given(arguments.text_depth, Self::text_depth)
    }
}
