//! A plain judge of the lossy guarantee, which shares no code with the encoder.

use std::collections::HashMap;

use crate::raster::Bitmap;

const SPECK: usize = 4;

struct Islands {
    /// Each pixel's island, if it has the colour.
    labels: Vec<Option<usize>>,
    sizes: Vec<usize>,
}

fn neighbors(page: &Bitmap, at: usize, diagonal: bool) -> impl Iterator<Item = usize> {
    let (width, height) = (page.width() as isize, page.height() as isize);
    let steps =
        (0..9).map(|near| (near % 3 - 1, near / 3 - 1)).filter(move |(right, down)| diagonal || right * down == 0);
    let pixels = steps.map(move |(right, down)| (at as isize % width + right, at as isize / width + down));
    pixels
        .filter(move |(x, y)| (0..width).contains(x) && (0..height).contains(y))
        .map(move |(x, y)| (y * width + x) as usize)
}

fn is_ink(page: &Bitmap, at: usize) -> bool {
    page.get(at as u32 % page.width(), at as u32 / page.width())
}

fn islands(page: &Bitmap, ink: bool, diagonal: bool) -> Islands {
    let (mut labels, mut sizes) = (vec![None; page.size().area() as usize], Vec::new());
    for start in 0..labels.len() {
        let (mut waiting, mut size) = (vec![start], 0);
        while let Some(at) = waiting.pop() {
            if labels[at].is_none() && is_ink(page, at) == ink {
                (labels[at], size) = (Some(sizes.len()), size + 1);
                waiting.extend(neighbors(page, at, diagonal));
            }
        }
        sizes.extend((size > 0).then_some(size));
    }
    Islands { labels, sizes }
}

impl Islands {
    fn large_at(&self, at: usize) -> Option<usize> {
        self.labels[at].filter(|&island| self.sizes[island] > SPECK)
    }
}

/// Says how many pixels changed.
pub(super) fn assert_kept(old: &Bitmap, new: &Bitmap) -> usize {
    let pixels = 0..old.size().area() as usize;
    for (ink, [from, to]) in [true, false].into_iter().flat_map(|ink| [(ink, [old, new]), (ink, [new, old])]) {
        let touching = islands(from, ink, true);
        let is_near = |at| neighbors(to, at, true).any(|near| is_ink(to, near) == ink);
        assert!(pixels.clone().all(|at| touching.large_at(at).is_none() || is_near(at)), "an edge moved too far");

        // Ink connects at corners, and paper does not.
        let (before, after, mut origins) = (islands(from, ink, ink), islands(to, ink, ink), HashMap::new());
        for (was, is) in pixels.clone().filter_map(|at| before.large_at(at).zip(after.labels[at])) {
            assert_eq!(*origins.entry(is).or_insert(was), was, "a gap or a hole opened or closed");
        }
    }
    let changed = pixels.clone().filter(|&at| is_ink(old, at) != is_ink(new, at)).count();
    assert!(100 * changed <= 15 * pixels.filter(|&at| is_ink(old, at)).count(), "too much ink changed");
    changed
}
