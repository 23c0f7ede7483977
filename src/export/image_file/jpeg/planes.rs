//! One row of coding units, as samples of each component.

/// Rows of samples, padded to whole units by repeating the last column and the last row.
pub(super) struct Planes {
    side: usize,
    stride: usize,
    samples: Vec<Vec<u8>>,
}

impl Planes {
    /// With a `side` of 16 the hues are halved, and fill only a quarter of their planes.
    pub(super) fn new(width: usize, side: usize, count: usize) -> Self {
        let stride = width.next_multiple_of(side);
        Self { side, stride, samples: vec![vec![0; stride * side]; count] }
    }

    /// Takes up to `side` rows of grey or RGB.
    #[inline(always)]
    pub(super) fn load(&mut self, pixels: &[u8], width: usize) {
        let (stride, row_bytes) = (self.stride, width * self.samples.len());
        for y in 0..self.side {
            let (row, at) = (&pixels[(y * row_bytes).min(pixels.len() - row_bytes)..][..row_bytes], y * stride);
            match &mut self.samples[..] {
                [luma, blue, red] if y > 0 && pixels[..y.min(pixels.len() / row_bytes) * row_bytes].ends_with(row) => {
                    [luma, blue, red].into_iter().for_each(|plane| plane.copy_within(at - stride..at, at));
                }
                [luma, blue, red] => separate(row.as_chunks().0, &mut luma[at..], &mut blue[at..], &mut red[at..]),
                planes => planes[0][at..][..width].copy_from_slice(row),
            }
            for plane in &mut self.samples {
                let last = plane[at + width - 1];
                plane[at + width..at + stride].fill(last);
            }
        }
        if self.side == 16 {
            self.samples[1..].iter_mut().for_each(|plane| halve(plane, stride));
        }
    }

    /// The block of a component at this column and row of its blocks.
    #[inline(always)]
    pub(super) fn block(&self, component: usize, column: usize, row: usize) -> [[u8; 8]; 8] {
        let (mut block, samples) = ([[0; 8]; 8], &self.samples[component][8 * (row * self.stride + column)..]);
        for (y, row) in block.iter_mut().enumerate() {
            row.copy_from_slice(&samples[y * self.stride..][..8]);
        }
        block
    }
}

/// JFIF's conversion. It is written in differences from green, which need fewer multiplications.
#[inline(always)]
fn separate(pixels: &[[u8; 3]], luma: &mut [u8], blue: &mut [u8], red: &mut [u8]) {
    // Each product has 6 bits after the point.
    let part = |difference: i16, share: i16| ((i32::from(difference << 7) * i32::from(share)) >> 16) as i16;
    let length = pixels.len();
    let (luma, blue, red) = (&mut luma[..length], &mut blue[..length], &mut red[..length]);
    for (x, &[r, g, b]) in pixels.iter().enumerate() {
        let (r, g, b) = (i16::from(r) - i16::from(g), i16::from(g), i16::from(b) - i16::from(g));
        luma[x] = (g + ((part(r, 9798) + part(b, 3736) + 33) >> 6)) as u8;
        blue[x] = (128 + (((b << 5) - part(r, 5529) + 31) >> 6)) as u8;
        red[x] = (128 + (((r << 5) - part(b, 2664) + 31) >> 6)) as u8;
    }
}

/// Leaves the mean of each square of four in the top left quarter.
fn halve(plane: &mut [u8], stride: usize) {
    let mut means = vec![0; stride / 2];
    for y in 0..8 {
        let (upper, lower) = plane[2 * y * stride..][..2 * stride].as_chunks::<2>().0.split_at(stride / 2);
        for ((mean, upper), lower) in means.iter_mut().zip(upper).zip(lower) {
            let [upper, lower] = [upper, lower].map(|pair| u16::from_le_bytes(*pair));
            *mean = (((upper & 255) + (upper >> 8) + (lower & 255) + (lower >> 8) + 2) >> 2) as u8;
        }
        plane[y * stride..][..stride / 2].copy_from_slice(&means);
    }
}
