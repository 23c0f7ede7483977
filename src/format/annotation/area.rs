//! Map areas: the links, highlights, notes and arrows drawn over a page.

use super::values::{Color, Expression};
use crate::geometry::{Point, Rect};

/// A link, a highlight, a note or an arrow.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Area {
    /// Where it lies on the displayed page.
    pub shape: AreaShape,
    /// Where it leads: `#` and a page's id, label, number or offset; a URL; or nothing.
    pub target: String,
    /// The browser window to open the target in, such as `_blank`.
    pub window: Option<String>,
    /// The tooltip, or the text of a note.
    pub comment: String,
    /// Its outline. Viewers disagree on what to draw if there is none.
    pub border: Option<Border>,
    /// Whether the border shows while the pointer is elsewhere.
    pub border_always_visible: bool,
    /// The colour laid over a rectangle.
    pub highlight: Option<Color>,
    /// How strong the highlight is, from 0 to 100 (in some viewers 200). The default is 50.
    pub opacity: Option<u8>,
    /// Whether a line ends in an arrowhead.
    pub arrow: bool,
    /// The width of a line. The default is 1.
    pub line_width: Option<u32>,
    /// The colour of a line. The default is black.
    pub line_color: Option<Color>,
    /// The colour behind a note. The default is transparent.
    pub background_color: Option<Color>,
    /// The colour of a note's text. The default is black.
    pub text_color: Option<Color>,
    /// Whether a note is folded into a pin until it is clicked.
    pub pushpin: bool,
    /// The options that have no field here. They are written back as they are.
    pub unknown: Vec<Expression>,
}

impl Area {
    /// An area without a border. An empty `target` makes one that is no link.
    pub fn new(shape: AreaShape, target: impl Into<String>) -> Self {
        Self {
            shape,
            target: target.into(),
            window: None,
            comment: String::new(),
            border: Some(Border::None),
            border_always_visible: false,
            highlight: None,
            opacity: None,
            arrow: false,
            line_width: None,
            line_color: None,
            background_color: None,
            text_color: None,
            pushpin: false,
            unknown: Vec::new(),
        }
    }
}

/// The shape of an [`Area`], in pixels of the displayed page. A point names the top left corner of
/// its pixel.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AreaShape {
    /// A rectangle.
    Rect(Rect),
    /// The ellipse inside a rectangle.
    Oval(Rect),
    /// A note: a box that shows the area's comment.
    Text(Rect),
    /// A polygon with these corners.
    Polygon(Vec<Point>),
    /// A line from the first point to the second.
    Line(Point, Point),
}

impl AreaShape {
    /// The smallest rectangle around it.
    pub fn bounds(&self) -> Rect {
        match self {
            Self::Rect(rect) | Self::Oval(rect) | Self::Text(rect) => *rect,
            Self::Polygon(points) => points.iter().copied().map(at).reduce(Rect::union).unwrap_or_default(),
            Self::Line(from, to) => at(*from).union(at(*to)),
        }
    }

    /// Its name in DjVu: `rect`, `oval`, `text`, `poly` or `line`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Rect(_) => "rect",
            Self::Oval(_) => "oval",
            Self::Text(_) => "text",
            Self::Polygon(_) => "poly",
            Self::Line(..) => "line",
        }
    }

    /// The shape of that name that is given by a box.
    pub(crate) fn boxed(name: &str, rect: Rect) -> Option<Self> {
        [Self::Rect(rect), Self::Oval(rect), Self::Text(rect)].into_iter().find(|shape| shape.name() == name)
    }

    /// The shape of that name that is given by points.
    pub(crate) fn through(name: &str, points: Vec<Point>) -> Option<Self> {
        match (name, &points[..]) {
            ("line", &[from, to]) => Some(Self::Line(from, to)),
            ("poly", [_, ..]) => Some(Self::Polygon(points)),
            _ => None,
        }
    }

    /// The corners of a polygon, or the ends of a line.
    pub(crate) fn points(&self) -> Option<Vec<Point>> {
        match self {
            Self::Polygon(points) => Some(points.clone()),
            Self::Line(from, to) => Some(vec![*from, *to]),
            _ => None,
        }
    }

    /// Moves it as `map` moves rectangles.
    pub(crate) fn map(&mut self, map: impl Fn(Rect) -> Rect) {
        let move_point = |point: &mut Point| {
            let moved = map(at(*point));
            *point = Point::new(moved.left, moved.top);
        };
        match self {
            Self::Rect(rect) | Self::Oval(rect) | Self::Text(rect) => *rect = map(*rect),
            Self::Polygon(points) => points.iter_mut().for_each(move_point),
            Self::Line(from, to) => [from, to].into_iter().for_each(move_point),
        }
    }
}

fn at(point: Point) -> Rect {
    Rect::from_xywh(point.x, point.y, 0, 0)
}

/// The outline of an [`Area`]. The shadows are for rectangles, and may have a thickness from 1 to 32.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Border {
    /// No outline.
    None,
    /// A line that inverts the page.
    Xor,
    /// A line of one colour.
    Solid(Color),
    /// The area looks sunk.
    ShadowIn(Option<u8>),
    /// The area looks raised.
    ShadowOut(Option<u8>),
    /// A groove.
    EtchedIn(Option<u8>),
    /// A ridge.
    EtchedOut(Option<u8>),
}

impl Border {
    /// Its name in DjVu: `none`, `xor`, `border`, `shadow_in`, `shadow_out`, `shadow_ein` or `shadow_eout`.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Xor => "xor",
            Self::Solid(_) => "border",
            Self::ShadowIn(_) => "shadow_in",
            Self::ShadowOut(_) => "shadow_out",
            Self::EtchedIn(_) => "shadow_ein",
            Self::EtchedOut(_) => "shadow_eout",
        }
    }

    /// The border of that name, if it takes these arguments.
    pub(crate) fn from_parts(name: &str, color: Option<Color>, thickness: Option<u8>) -> Option<Self> {
        let shadows =
            [Self::ShadowIn, Self::ShadowOut, Self::EtchedIn, Self::EtchedOut].map(|shadow| shadow(thickness));
        let mut all = [Self::None, Self::Xor].into_iter().chain(color.map(Self::Solid)).chain(shadows);
        all.find(|border| border.name() == name && border.arguments() == (color, thickness))
    }

    /// Its colour and its thickness.
    pub(crate) fn arguments(self) -> (Option<Color>, Option<u8>) {
        match self {
            Self::None | Self::Xor => (None, None),
            Self::Solid(color) => (Some(color), None),
            Self::ShadowIn(width) | Self::ShadowOut(width) | Self::EtchedIn(width) | Self::EtchedOut(width) => {
                (None, width)
            }
        }
    }
}
