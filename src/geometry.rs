//! Sizes, points, rectangles and quarter turns. The origin is the top left corner.

use std::fmt;

/// A width and a height in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Size {
    /// The number of columns.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
}

impl Size {
    /// A size of `width` by `height`.
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    /// The number of pixels.
    pub const fn area(self) -> u64 {
        self.width as u64 * self.height as u64
    }

    pub(crate) fn rotated(self, rotation: Rotation) -> Self {
        if rotation.swaps_axes() { Self::new(self.height, self.width) } else { self }
    }

    /// Each side divided by `factor`, rounding up.
    pub(crate) fn reduced(self, factor: u32) -> Self {
        Self::new(self.width.div_ceil(factor), self.height.div_ceil(factor))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

/// The position of a pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Point {
    /// The column, from the left.
    pub x: i32,
    /// The row, from the top.
    pub y: i32,
}

impl Point {
    /// The pixel in column `x` of row `y`.
    pub const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }
}

/// A rectangle of pixels. Its right and bottom edges are exclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rect {
    /// The first column.
    pub left: i32,
    /// The first row.
    pub top: i32,
    /// The column after the last.
    pub right: i32,
    /// The row after the last.
    pub bottom: i32,
}

impl Rect {
    /// The rectangle with these edges.
    pub const fn from_edges(left: i32, top: i32, right: i32, bottom: i32) -> Self {
        Self { left, top, right, bottom }
    }

    /// The rectangle of `width` by `height` whose top left pixel is (`x`, `y`).
    pub const fn from_xywh(x: i32, y: i32, width: u32, height: u32) -> Self {
        Self::from_edges(x, y, x.saturating_add_unsigned(width), y.saturating_add_unsigned(height))
    }

    /// The number of columns; 0 if the edges cross.
    pub fn width(self) -> u32 {
        self.right.max(self.left).abs_diff(self.left)
    }

    /// The number of rows; 0 if the edges cross.
    pub fn height(self) -> u32 {
        self.bottom.max(self.top).abs_diff(self.top)
    }

    /// The width and the height.
    pub fn size(self) -> Size {
        Size::new(self.width(), self.height())
    }

    /// Whether it holds no pixel.
    pub fn is_empty(self) -> bool {
        self.right <= self.left || self.bottom <= self.top
    }

    /// Whether it holds this pixel.
    pub fn contains(self, point: Point) -> bool {
        (self.left..self.right).contains(&point.x) && (self.top..self.bottom).contains(&point.y)
    }

    /// The pixels that lie in both, if there are any.
    pub fn intersection(self, other: Self) -> Option<Self> {
        let (left, top) = (self.left.max(other.left), self.top.max(other.top));
        let shared = Self::from_edges(left, top, self.right.min(other.right), self.bottom.min(other.bottom));
        (!shared.is_empty()).then_some(shared)
    }

    /// The smallest rectangle around both.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        Self::from_edges(left, top, self.right.max(other.right), self.bottom.max(other.bottom))
    }

    /// The same rectangle, moved by so many pixels. Either may be negative.
    #[must_use]
    pub fn translated(self, right: i32, down: i32) -> Self {
        let (left, top) = (self.left.saturating_add(right), self.top.saturating_add(down));
        Self::from_edges(left, top, self.right.saturating_add(right), self.bottom.saturating_add(down))
    }

    /// Turns rows counted from the bottom of a picture of this height into rows from its top, and back.
    pub(crate) fn flipped(self, height: u32) -> Self {
        let mirror = |edge: i32| saturate(i64::from(height) - i64::from(edge));
        Self::from_edges(self.left, mirror(self.bottom), self.right, mirror(self.top))
    }

    /// Where it lands when the picture of size `within` that holds it is turned.
    pub(crate) fn rotated(self, rotation: Rotation, within: Size) -> Self {
        let mirror = |edge: i32, length: u32| (length as i32).saturating_sub(edge);
        let (left, right) = (mirror(self.right, within.width), mirror(self.left, within.width));
        let (top, bottom) = (mirror(self.bottom, within.height), mirror(self.top, within.height));
        match rotation {
            Rotation::Upright => self,
            Rotation::Clockwise90 => Self::from_edges(top, self.left, bottom, self.right),
            Rotation::Clockwise180 => Self::from_edges(left, top, right, bottom),
            Rotation::Clockwise270 => Self::from_edges(self.top, left, self.bottom, right),
        }
    }
}

impl From<Size> for Rect {
    /// The whole of a picture of that size.
    fn from(size: Size) -> Self {
        Self::from_xywh(0, 0, size.width, size.height)
    }
}

/// The nearest coordinate that a [`Point`] or a [`Rect`] can hold.
pub(crate) fn saturate(coordinate: i64) -> i32 {
    coordinate.clamp(i32::MIN.into(), i32::MAX.into()) as i32
}

/// A number of quarter turns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Rotation {
    /// No turn.
    #[default]
    Upright,
    /// A quarter turn clockwise.
    Clockwise90,
    /// A half turn.
    Clockwise180,
    /// A quarter turn counter-clockwise.
    Clockwise270,
}

impl Rotation {
    const ALL: [Self; 4] = [Self::Upright, Self::Clockwise90, Self::Clockwise180, Self::Clockwise270];

    /// The turn by `degrees` clockwise, if that is a multiple of 90. It may be negative.
    pub fn from_degrees(degrees: i32) -> Option<Self> {
        (degrees % 90 == 0).then(|| Self::ALL[(degrees / 90).rem_euclid(4) as usize])
    }

    /// The clockwise angle: 0, 90, 180 or 270.
    pub fn degrees(self) -> i32 {
        self as i32 * 90
    }

    /// This turn followed by `next`.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        Self::ALL[(self as usize + next as usize) % 4]
    }

    pub(crate) fn inverse(self) -> Self {
        Self::ALL[(4 - self as usize) % 4]
    }

    pub(crate) fn swaps_axes(self) -> bool {
        matches!(self, Self::Clockwise90 | Self::Clockwise270)
    }
}
