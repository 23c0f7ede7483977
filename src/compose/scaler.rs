//! DjVu's one scaler: box averaging by powers of two, then bilinear interpolation in sixteenths.

use super::Stream;
use super::box_filter::{Rounding, average_boxes};
use super::interpolate::{alike, vertical};
use super::taps::{SLACK, Taps};
use crate::geometry::{Rect, Size};

/// Input pixels for each output pixel, as a fraction.
#[derive(Clone, Copy)]
pub(super) struct Step {
    input: u64,
    output: u64,
}

impl Step {
    pub(super) fn new(input: u32, output: u32) -> Self {
        Self { input: input.into(), output: output.into() }
    }
}

struct Axis {
    box_side: u32,
    /// The length and the step that remain after box averaging.
    length: u32,
    step: Step,
}

impl Axis {
    fn new(length: u32, step: Step) -> Self {
        let box_side = step.input.div_ceil(2 * step.output).next_power_of_two();
        let step = Step { output: step.output * box_side, ..step };
        Self { box_side: box_side as u32, length: length.div_ceil(box_side as u32), step }
    }

    /// Where an output pixel's centre lies in the input, in sixteenths. The two terms are rounded
    /// separately, as in DjVuLibre.
    fn position(&self, output: u32) -> u32 {
        let steps = |sixteenths: u64| (2 * sixteenths * self.step.input + self.step.output) / (2 * self.step.output);
        let position = (steps(8) + steps(16 * u64::from(output))).saturating_sub(8);
        position.min(16 * u64::from(self.length - 1)) as u32
    }

    /// The first and the last input that the outputs from `first` to `last` draw on.
    fn support(&self, first: u32, last: u32) -> (i32, i32) {
        ((self.position(first) / 16) as i32, self.position(last).div_ceil(16) as i32)
    }
}

/// A change of size.
pub(super) struct Scaling {
    pub(super) input: Size,
    pub(super) output_height: u32,
    /// Horizontal, then vertical.
    pub(super) steps: [Step; 2],
}

impl Scaling {
    /// A `region` of the output. `source` is asked for the part of the input that this needs.
    pub(super) fn rows<'a>(&self, region: Rect, source: impl FnOnce(Rect) -> Stream<'a>) -> Stream<'a> {
        let (across, up) = (Axis::new(self.input.width, self.steps[0]), Axis::new(self.input.height, self.steps[1]));
        let from_bottom = |y: i32| self.output_height - 1 - y as u32;
        let (left, right) = across.support(region.left as u32, region.right as u32 - 1);
        let (lowest, highest) = up.support(from_bottom(region.bottom - 1), from_bottom(region.top));
        let needed = Rect::from_edges(left, up.length as i32 - 1 - highest, right + 1, up.length as i32 - lowest);
        let sides = Size::new(across.box_side, up.box_side);
        let mut source = average_boxes(self.input, sides, Rounding::Nearest, needed, source);

        let positions = (region.left..region.right).map(|x| across.position(x as u32) - 16 * left as u32);
        let taps = positions.map(|position| (position / 16, [[16 - position as u8 % 16, position as u8 % 16]]));
        let (horizontal, length) = (Taps::new(taps, source.channels()), source.format.row_bytes(source.width));
        let [mut upper, mut lower, mut blended] = [(); 3].map(|()| vec![0; (length + SLACK).next_multiple_of(64)]);
        let mut lower_index = highest as u32 + 1;
        let mut outputs = (0..=from_bottom(region.top)).rev();
        // Between two like rows, as on blank paper, every output row is the same.
        let (mut are_alike, mut repeated) = (false, Vec::new());
        Stream::new(source.format, region.width(), move |row| {
            let position = up.position(outputs.next().unwrap_or(0));
            while lower_index > position / 16 {
                std::mem::swap(&mut upper, &mut lower);
                source.next_into(&mut lower[..length]);
                lower_index -= 1;
                are_alike = alike(&upper, &lower);
                repeated.truncate(if are_alike { row.len() } else { 0 });
            }
            if !repeated.is_empty() {
                row.copy_from_slice(&repeated);
            } else if are_alike || position % 16 == 0 {
                horizontal.apply([(&lower, 0)], row);
                repeated.extend_from_slice(if are_alike { row } else { &[] });
            } else {
                // Vertical first, rounded to 8 bits: the other order gives other pixels.
                vertical(&lower, &upper, position % 16, &mut blended);
                horizontal.apply([(&blended, 0)], row);
            }
        })
    }
}
