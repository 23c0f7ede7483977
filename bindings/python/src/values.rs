//! The library's small values as tuples and names, and back.

use std::str::FromStr;

use djvukit::{Bookmark, Error, Limits, Outline, Rect, Rotation, Size, Warning, import};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::{invalid_input, raise};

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

pub fn warning_fields<'a>(warnings: impl IntoIterator<Item = &'a Warning>) -> Vec<WarningFields> {
    warnings.into_iter().map(|it| (it.page(), it.chunk().map(Into::into), it.message().into())).collect()
}

/// One of the library's enums, by the name that the command has for it.
pub fn named<T: FromStr<Err = Error>>(py: Python<'_>, name: &str) -> PyResult<T> {
    raise(py, Ok(name.parse()))
}

pub fn rotation(py: Python<'_>, argument: &str, degrees: i32) -> PyResult<Rotation> {
    Rotation::from_degrees(degrees).ok_or_else(|| invalid_input(py, &format!("{argument} must be a multiple of 90")))
}

#[derive(FromPyObject)]
pub enum OutlineArgument {
    File(PyBackedBytes),
    Bookmarks(Vec<BookmarkArguments>),
}

#[derive(FromPyObject)]
pub struct BookmarkArguments {
    title: String,
    target: String,
    children: Vec<Self>,
}

impl OutlineArgument {
    pub fn read(self) -> djvukit::Result<Outline> {
        match self {
            Self::File(bytes) => import::outline(&bytes),
            Self::Bookmarks(all) => Ok(Vec::from_iter(all.into_iter().map(Bookmark::from)).into()),
        }
    }
}

impl From<BookmarkArguments> for Bookmark {
    fn from(arguments: BookmarkArguments) -> Self {
        let mut bookmark = Self::new(arguments.title, arguments.target);
        bookmark.children = arguments.children.into_iter().map(Self::from).collect();
        bookmark
    }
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
