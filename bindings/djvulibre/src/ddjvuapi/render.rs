//! Drawing a page into the program's buffer.

use std::ffi::{c_int, c_ulong};

use djvukit::{Canvas, Color, DecodedPage, Image, Layer, Rotation, Size, View};

use super::dither::Dither;
use super::format::Format;
use super::job::{Hitch, attempt};
use super::mapper::Rect;
use super::page::Page;
use super::workers::in_pool;
use crate::boundary::with;

/// The program's buffer, and how it wants it filled.
pub(super) struct Target<'a> {
    bytes: &'a mut [u8],
    size: Size,
    stride: usize,
    format: &'a Format,
}

impl<'a> Target<'a> {
    /// # Safety
    /// `buffer` has room for the rows of a picture of this size, `stride` bytes apart, and is ours for `'a`.
    pub(super) unsafe fn new(buffer: *mut u8, size: Size, stride: c_ulong, format: &'a Format) -> Result<Self, Hitch> {
        let row = format.row_bytes(size.width);
        let stride = if size.height == 1 { row } else { stride as usize };
        let length = || (size.height as usize).checked_sub(1)?.checked_mul(stride)?.checked_add(row);
        let Some(length) = length()
            .filter(|&length| !buffer.is_null() && (1..=stride).contains(&row) && length <= isize::MAX as usize)
        else {
            return Err(format!("a picture of {size} does not go into a buffer with rows of {stride} bytes").into());
        };
        // SAFETY: the caller's promise. No byte is read before it has been written.
        Ok(Self { bytes: unsafe { std::slice::from_raw_parts_mut(buffer, length) }, size, stride, format })
    }

    fn rows(&mut self) -> impl DoubleEndedIterator<Item = &mut [u8]> {
        let length = self.format.row_bytes(self.size.width);
        self.bytes.chunks_mut(self.stride).map(move |row| &mut row[..length])
    }

    /// Converts an RGB picture whose bottom left pixel lies at `corner` of its page, counting from the bottom.
    pub(super) fn store(mut self, image: Image, dither: Option<Dither>, corner: [u32; 2]) {
        let (format, stride, mut pixels) = (self.format, image.stride(), image.into_bytes());
        let mut rows = self.rows();
        for (y, pixels) in pixels.rchunks_mut(stride).map(|row| row.as_chunks_mut().0).enumerate() {
            dither.inspect(|dither| dither.apply(pixels, corner[0] as usize, corner[1] as usize + y));
            let row = if format.rows_run_down { rows.next_back() } else { rows.next() };
            format.store(pixels, row.expect("the picture has the buffer's size"));
        }
    }
}

/// What a mode draws of a page, and whether that has colour layers in it. `None` if it has nothing to show.
fn choose(page: &DecodedPage, mode: c_int) -> Option<(Layer, bool)> {
    let [mask, foreground, background] =
        [Layer::Mask, Layer::Foreground, Layer::Background].map(|layer| page.has(layer));
    let color = (background && (foreground || !mask)).then_some((Layer::Color, true));
    let black = mask.then_some((Layer::Mask, false));
    match mode {
        0 => color.or(black),
        1 => black.or(color),
        2 => color,
        3 => black,
        4 => background.then_some((Layer::Background, true)),
        5 => (mask && foreground).then_some((Layer::Foreground, true)).or(black),
        _ => None,
    }
}

/// The part to draw, from the top left corner of the scaled page.
fn region(whole: Rect, part: Rect, y_runs_down: bool) -> Option<djvukit::Rect> {
    let (left, y) = (part.x.checked_sub(whole.x)?, part.y.checked_sub(whole.y)?);
    let room = |whole: u32, start: i32, length: u32| whole.checked_sub(length)?.checked_sub(start.try_into().ok()?);
    let (_, beyond) = (room(whole.w, left, part.w)?, room(whole.h, y, part.h)?.try_into().ok()?);
    Some(djvukit::Rect::from_xywh(left, if y_runs_down { y } else { beyond }, part.w, part.h))
}

fn draw(
    page: &DecodedPage,
    view: View,
    dither: Option<Dither>,
    corner: [u32; 2],
    mut target: Target<'_>,
) -> Result<(), Hitch> {
    let Format { gamma, white: [red, green, blue], rows_run_down, .. } = *target.format;
    let view = view.gamma(gamma).white(Color::new(red, green, blue));
    let Some(direct) = target.format.direct().filter(|_| dither.is_none()) else {
        target.store(page.render(&view)?.into_image(), dither, corner);
        return Ok(());
    };
    let canvas = Canvas::with_stride(target.bytes, target.size, direct.layout, target.stride)?;
    page.render_into(&view, &mut if rows_run_down { canvas } else { canvas.bottom_up() })?;
    target.rows().for_each(|row| direct.change.apply(row));
    Ok(())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ddjvu_page_render(
    page: Option<&Page>,
    mode: c_int,
    whole: Option<&Rect>,
    part: Option<&Rect>,
    format: Option<&Format>,
    stride: c_ulong,
    buffer: *mut u8,
) -> c_int {
    let (Some(&whole), Some(&part), Some(format)) = (whole, part, format) else { return 0 };
    with(page, 0, |page| {
        let state = page.state();
        let Some(decoded) = &state.decoded else { return 0 };
        let Some((layer, has_color)) = choose(decoded, mode) else { return 0 };
        let drawn = attempt(|| {
            let outside = || String::from("the rectangle to draw does not lie within the page's");
            let region = region(whole, part, format.y_runs_down).ok_or_else(outside)?;
            // SAFETY: the header asks for a buffer that holds the rectangle.
            let target = unsafe { Target::new(buffer, Size::new(part.w, part.h), stride, format) }?;
            let turn = state
                .rotation
                .and_then(|wanted| Rotation::from_degrees(wanted.degrees() + 360 - decoded.rotation().degrees()));
            let view =
                View::stretch(Size::new(whole.w, whole.h)).region(region).layer(layer).rotate(turn.unwrap_or_default());
            // Where y runs down, DjVuLibre's dither starts a page's height further on.
            let start = if format.y_runs_down { whole.h } else { 0 };
            let corner = [region.left as u32, start.wrapping_add(whole.h).wrapping_sub(region.bottom as u32)];
            in_pool(|| draw(decoded, view, Dither::for_depth(format.dither_bits).filter(|_| has_color), corner, target))
        });
        // DjVuLibre tells colour from a mask in this way.
        drawn.map_err(|hitch| page.post(hitch.outcome().1)).map_or(0, |()| if has_color { 2 } else { 1 })
    })
}
