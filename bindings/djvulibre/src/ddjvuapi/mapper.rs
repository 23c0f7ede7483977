//! Maps from one rectangle to another, with turns and mirrors. Nothing here can panic.

use std::ffi::{c_int, c_uint};

/// A `ddjvu_rect_t`.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Rect {
    pub(super) x: c_int,
    pub(super) y: c_int,
    pub(super) w: c_uint,
    pub(super) h: c_uint,
}

/// One axis of a rectangle.
#[derive(Clone, Copy)]
struct Span {
    start: i128,
    length: i128,
}

impl Rect {
    fn spans(self) -> [Span; 2] {
        [(self.x, self.w), (self.y, self.h)].map(|(start, length)| Span { start: start.into(), length: length.into() })
    }
}

struct Mapper {
    input: [Span; 2],
    output: [Span; 2],
    /// Whether the output's x comes from the input's y.
    is_swapped: bool,
    /// For each axis of the output.
    is_mirrored: [bool; 2],
}

impl Mapper {
    fn map(&self, point: [c_int; 2]) -> [c_int; 2] {
        [0, 1].map(|axis| {
            let source = axis ^ usize::from(self.is_swapped);
            let (from, to) = (self.input[source], self.output[axis]);
            let offset = self.mirrored(axis, i128::from(point[source]) - from.start, from);
            (to.start + scale(offset, to.length, from.length)) as c_int
        })
    }

    fn unmap(&self, point: [c_int; 2]) -> [c_int; 2] {
        [0, 1].map(|source| {
            let axis = source ^ usize::from(self.is_swapped);
            let (from, to) = (self.input[source], self.output[axis]);
            let offset = scale(i128::from(point[axis]) - to.start, from.length, to.length);
            (from.start + self.mirrored(axis, offset, from)) as c_int
        })
    }

    fn mirrored(&self, axis: usize, offset: i128, input: Span) -> i128 {
        if self.is_mirrored[axis] { input.length - offset } else { offset }
    }
}

/// Halves are rounded away from zero.
fn scale(value: i128, up: i128, down: i128) -> i128 {
    value.signum() * ((value.abs() * up + down / 2) / down)
}

/// Gives null for a rectangle without area.
#[unsafe(no_mangle)]
extern "C" fn ddjvu_rectmapper_create(input: Option<&Rect>, output: Option<&Rect>) -> Option<Box<Mapper>> {
    let [input, output] = [input, output].map(|rect| rect.filter(|rect| rect.w > 0 && rect.h > 0));
    Some(Box::new(Mapper {
        input: input?.spans(),
        output: output?.spans(),
        is_swapped: false,
        is_mirrored: [false; 2],
    }))
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_rectmapper_modify(mapper: Option<&mut Mapper>, turns: c_int, mirror_x: c_int, mirror_y: c_int) {
    let Some(Mapper { is_swapped, is_mirrored, .. }) = mapper else { return };
    for _ in 0..turns & 3 {
        is_mirrored[usize::from(*is_swapped)] ^= true;
        *is_swapped ^= true;
    }
    is_mirrored[0] ^= mirror_x != 0;
    is_mirrored[1] ^= mirror_y != 0;
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_rectmapper_release(_mapper: Option<Box<Mapper>>) {}

type Direction = fn(&Mapper, [c_int; 2]) -> [c_int; 2];

fn move_point(mapper: Option<&Mapper>, x: Option<&mut c_int>, y: Option<&mut c_int>, direction: Direction) {
    if let (Some(mapper), Some(x), Some(y)) = (mapper, x, y) {
        [*x, *y] = direction(mapper, [*x, *y]);
    }
}

fn move_rect(mapper: Option<&Mapper>, rect: Option<&mut Rect>, direction: Direction) {
    let (Some(mapper), Some(rect)) = (mapper, rect) else { return };
    let far = [rect.x.wrapping_add_unsigned(rect.w), rect.y.wrapping_add_unsigned(rect.h)];
    let [[x0, y0], [x1, y1]] = [[rect.x, rect.y], far].map(|corner| direction(mapper, corner));
    *rect = Rect { x: x0.min(x1), y: y0.min(y1), w: x0.abs_diff(x1), h: y0.abs_diff(y1) };
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_map_point(mapper: Option<&Mapper>, x: Option<&mut c_int>, y: Option<&mut c_int>) {
    move_point(mapper, x, y, Mapper::map);
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_unmap_point(mapper: Option<&Mapper>, x: Option<&mut c_int>, y: Option<&mut c_int>) {
    move_point(mapper, x, y, Mapper::unmap);
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_map_rect(mapper: Option<&Mapper>, rect: Option<&mut Rect>) {
    move_rect(mapper, rect, Mapper::map);
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_unmap_rect(mapper: Option<&Mapper>, rect: Option<&mut Rect>) {
    move_rect(mapper, rect, Mapper::unmap);
}
