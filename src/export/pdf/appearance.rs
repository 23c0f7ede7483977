//! How a markup looks. Each carries its own drawing, so that all readers show the same.
//!
//! The units are pixels of the displayed page, with rows counting downwards from 0 as negative numbers.

use std::io::{self, Write};

use pdf_writer::{Name, Ref};

use super::file::File;
use super::frame::PageFrame;
use super::note;
use crate::error::Result;
use crate::format::annotation::{Area, AreaShape, Border, Color};
use crate::geometry::{Point, Rect, Rotation};

const SHADOW: Color = Color::new(128, 128, 128);

#[derive(Clone, Copy)]
pub(super) struct Fill {
    pub(super) color: Color,
    pub(super) opacity: f32,
}

#[derive(Clone, Copy)]
pub(super) struct AppearancePen {
    pub(super) color: Color,
    /// Viewers take it for pixels of a screen, of about 100 to the inch.
    width: u32,
}

impl AppearancePen {
    pub(super) fn pixels(self, frame: PageFrame) -> f32 {
        self.width.clamp(1, 100) as f32 * f32::from(frame.info.dpi) / 100.0
    }
}

/// What shows of an area while the pointer is elsewhere.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub(super) fill: Option<Fill>,
    pub(super) pen: Option<AppearancePen>,
}

impl Look {
    pub(super) fn of(area: &Area) -> Self {
        let is_note = matches!(area.shape, AreaShape::Text(_));
        let pen = match area.border.filter(|_| area.border_always_visible || is_note) {
            None | Some(Border::None) => None,
            Some(Border::Xor) => Some(AppearancePen { color: Color::default(), width: 1 }),
            Some(border) => {
                let (color, width) = border.arguments();
                Some(AppearancePen { color: color.unwrap_or(SHADOW), width: width.map_or(1, u32::from) })
            }
        };
        let opacity = f32::from(area.opacity.unwrap_or(50).min(100)) / 100.0;
        match area.shape {
            AreaShape::Line(..) => {
                let pen =
                    AppearancePen { color: area.line_color.unwrap_or_default(), width: area.line_width.unwrap_or(1) };
                Self { fill: None, pen: Some(pen) }
            }
            AreaShape::Text(_) => Self { fill: area.background_color.map(|color| Fill { color, opacity: 1.0 }), pen },
            _ => Self { fill: area.highlight.map(|color| Fill { color, opacity }), pen },
        }
    }
}

pub(super) struct Appearance {
    pub(super) bounds: Rect,
    operators: Vec<u8>,
    opacity: f32,
    /// In pixels, if it shows a note's text.
    pub(super) font_size: Option<f32>,
}

impl Appearance {
    pub(super) fn new(area: &Area, look: Look, frame: PageFrame, pdfa: bool) -> io::Result<Self> {
        let (mut bounds, mut operators, dpi) = (area.shape.bounds(), Vec::new(), f32::from(frame.info.dpi));
        let is_note = matches!(area.shape, AreaShape::Text(_));
        // PDF/A allows only embedded fonts, and we have none with ink.
        let text =
            (is_note && !area.pushpin && !pdfa).then(|| note::NoteLayout::new(&area.comment, bounds, dpi)).flatten();
        if is_note && text.is_none() {
            let bounds = note::draw_icon(&mut operators, bounds, dpi)?;
            return Ok(Self { bounds, operators, opacity: 1.0, font_size: None });
        }
        if let Some(Fill { color, .. }) = look.fill {
            let [red, green, blue] = components(color);
            write!(operators, "q/Fill gs {red} {green} {blue} rg ")?;
            trace(&mut operators, &area.shape)?;
            writeln!(operators, "f Q")?;
        }
        if let Some(pen) = look.pen {
            let ([red, green, blue], width) = (components(pen.color), pen.pixels(frame));
            write!(operators, "{red} {green} {blue} RG {width} w 1 j ")?;
            trace(&mut operators, &area.shape)?;
            let mut reach = width / 2.0;
            if let (&AreaShape::Line(from, to), true) = (&area.shape, area.arrow) {
                let length = 3.0 * width + dpi / 16.0;
                trace_arrowhead(&mut operators, from, to, length)?;
                reach += length;
            }
            writeln!(operators, "S")?;
            let reach = reach.ceil() as i32;
            bounds = bounds.translated(-reach, -reach).union(bounds.translated(reach, reach));
        }
        if let Some(text) = &text {
            text.draw(&mut operators, components(area.text_color.unwrap_or_default()))?;
        }
        let opacity = look.fill.map_or(1.0, |fill| fill.opacity);
        Ok(Self { bounds, operators, opacity, font_size: text.map(|text| text.size) })
    }

    /// Readers fit the drawing into the annotation's rectangle, so it need only be turned with the page.
    pub(super) fn write(&self, file: &mut File<impl Write>, frame: PageFrame) -> Result<Ref> {
        let turn = match frame.info.rotation {
            Rotation::Upright => [1, 0, 0, 1, 0, 0],
            Rotation::Clockwise90 => [0, 1, -1, 0, 0, 0],
            Rotation::Clockwise180 => [-1, 0, 0, -1, 0, 0],
            Rotation::Clockwise270 => [0, -1, 1, 0, 0, 0],
        };
        file.add_stream(&self.operators, |form| {
            form.pair(Name(b"Type"), Name(b"XObject")).pair(Name(b"Subtype"), Name(b"Form"));
            let [left, top, right, bottom] = edges(self.bounds);
            form.insert(Name(b"BBox")).array().items([left, bottom, right, top]);
            form.insert(Name(b"Matrix")).array().items(turn);
            let mut resources = form.insert(Name(b"Resources")).dict();
            resources.insert(Name(b"ExtGState")).dict().insert(Name(b"Fill")).dict().pair(Name(b"ca"), self.opacity);
            if self.font_size.is_some() {
                note::describe_font(&mut resources);
            }
        })
    }
}

pub(super) fn components(Color { red, green, blue }: Color) -> [f32; 3] {
    [red, green, blue].map(|value| (f32::from(value) / 0.255).round() / 1000.0)
}

/// Left, top, right and bottom.
pub(super) fn edges(rect: Rect) -> [f32; 4] {
    [rect.left as f32, -(rect.top as f32), rect.right as f32, -(rect.bottom as f32)]
}

fn place(point: Point) -> (f32, f32) {
    (point.x as f32, -(point.y as f32))
}

fn trace(path: &mut Vec<u8>, shape: &AreaShape) -> io::Result<()> {
    let [left, top, right, bottom] = edges(shape.bounds());
    if let Some(points) = shape.points() {
        trace_lines(path, points.into_iter().map(place))?;
        return write!(path, "{}", if matches!(shape, AreaShape::Polygon(_)) { "h " } else { "" });
    }
    if !matches!(shape, AreaShape::Oval(_)) {
        return write!(path, "{left} {bottom} {} {} re ", right - left, top - bottom);
    }
    // Four Bézier curves, each from one point of the compass to the next.
    const HANDLE: f32 = 0.552_3;
    let at = |x: f32, y: f32| {
        format!("{:.1} {:.1}", (left + right + x * (right - left)) / 2.0, (top + bottom + y * (top - bottom)) / 2.0)
    };
    write!(path, "{} m ", at(1.0, 0.0))?;
    for (x, y) in [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)] {
        write!(path, "{} {} {} c ", at(x - HANDLE * y, y + HANDLE * x), at(HANDLE * x - y, HANDLE * y + x), at(-y, x))?;
    }
    write!(path, "h ")
}

fn trace_arrowhead(path: &mut Vec<u8>, from: Point, to: Point, length: f32) -> io::Result<()> {
    let ((from_x, from_y), (x, y)) = (place(from), place(to));
    let (back_x, back_y) = (from_x - x, from_y - y);
    let scale = length / (back_x * back_x + back_y * back_y).sqrt().max(1.0);
    let barb = |side: f32| (x + scale * (back_x + side * back_y), y + scale * (back_y - side * back_x));
    trace_lines(path, [barb(-0.4), (x, y), barb(0.4)].into_iter())
}

fn trace_lines(path: &mut Vec<u8>, points: impl Iterator<Item = (f32, f32)>) -> io::Result<()> {
    points
        .enumerate()
        .try_for_each(|(index, (x, y))| write!(path, "{x:.1} {y:.1} {} ", if index == 0 { 'm' } else { 'l' }))
}
