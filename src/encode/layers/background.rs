//! What is left of a page without its ink.

use super::cells::{Grid, Layer, Mean, Sum, spread};
use crate::encode::pixels::{CELL, Plane};
use crate::raster::Image;

/// The mean of the pixels that are not `covered`, in each cell. The picture is RGB.
pub(in crate::encode) fn reduce(image: &Image, covered: &Plane, grid: Grid) -> Layer {
    let (reduction, enough) = (grid.reduction, (grid.reduction.pow(2) / 2).max(1));
    let mut cells = Plane::filled(grid.size.width as usize, grid.size.height as usize, Mean::default());
    let mut columns = vec![Sum::default(); covered.width];
    for row in 0..cells.height {
        columns.fill(Sum::default());
        for y in grid.top_of(row)..grid.top_of(row + 1) {
            let pixels = image.row(y as u32).as_chunks().0.iter().zip(covered.row(y));
            columns.iter_mut().zip(pixels).for_each(|(sum, (&pixel, &covered))| sum.add(pixel, covered == 0));
        }
        let means = columns.chunks(reduction).map(|columns| Sum::of(columns).mean(enough));
        cells.row_mut(row).iter_mut().zip(means).for_each(|(cell, mean)| *cell = mean);
    }
    // At full resolution the coder would take twice the memory to pass over the gaps, which are filled smoothly anyway.
    let hidden = (reduction > 1).then(|| {
        // Paper shows between the lines of dense hatching, so there the coder may not do as it likes.
        let shown = cells.map(|cell| u8::from(cell.trust > 0));
        shown.zip(&shown.dilated(2), |shown, near| near - shown).to_bitmap()
    });
    Layer::new(spread(cells), hidden, grid)
}

/// Makes up for the blur of reducing a layer and enlarging it again, in the page's cells that are not 0 in `wanted`.
pub(in crate::encode) fn sharpen(layer: &mut Layer, wanted: &Plane) {
    let (grid, soft) = (layer.grid, layer.image.clone());
    let (width, height) = (grid.size.width as usize, grid.size.height as usize);
    for y in 0..height {
        let rows = [y.saturating_sub(1), y, (y + 1).min(height - 1)].map(|y| soft.row(y as u32).as_chunks::<3>().0);
        let (wanted, out) = (wanted.row(grid.top_of(y) / CELL), layer.image.row_mut(y as u32).as_chunks_mut::<3>().0);
        for x in (0..width).filter(|x| wanted[x * grid.reduction / CELL] != 0) {
            let around = [rows[0][x], rows[2][x], rows[1][x.saturating_sub(1)], rows[1][(x + 1).min(width - 1)]];
            for (channel, own) in out[x].iter_mut().enumerate() {
                let excess: i16 = around.iter().map(|other| i16::from(*own) - i16::from(other[channel])).sum();
                *own = (i16::from(*own) + excess / 5).clamp(0, 255) as u8;
            }
        }
    }
}
