//! Which islands are cheaper to code together: the dots of a halftone, and a letter with its dot
//! or its broken-off parts.

use super::account::Account;
use super::components::{Components, Island};
use crate::error::Result;
use crate::geometry::{Rect, Size};
use crate::sets::Sets;

/// The most ink of an island that counts towards a crowd.
const SPECK: u32 = 12;
const CELL: i32 = 32;
/// Keeps the work of decoding within the default limit.
const MOST_COVERED: u64 = 1 << 28;

/// Square cells over a page.
struct Cells {
    columns: usize,
    rows: usize,
}

impl Cells {
    fn new(page: Size) -> Self {
        let cells = page.reduced(CELL as u32);
        Self { columns: cells.width as usize, rows: cells.height as usize }
    }

    fn len(&self) -> usize {
        self.columns * self.rows
    }

    fn cell_of(&self, area: Rect) -> usize {
        ((area.top + area.bottom) / 2 / CELL).min(self.rows as i32 - 1) as usize * self.columns
            + ((area.left + area.right - 1) / 2 / CELL) as usize
    }

    fn cells_under(&self, area: Rect) -> impl Iterator<Item = usize> + use<> {
        let span =
            |from: i32, to: i32, count: usize| (from.max(0) / CELL) as usize..count.min(((to - 1) / CELL) as usize + 1);
        let (columns, across) = (span(area.left, area.right, self.columns), self.columns);
        span(area.top, area.bottom, self.rows)
            .flat_map(move |row| columns.clone().map(move |column| row * across + column))
    }

    /// The cell and its neighbours.
    fn around(&self, cell: usize) -> impl Iterator<Item = usize> + use<> {
        let (x, y) = ((cell % self.columns) as i32 * CELL, (cell / self.columns) as i32 * CELL);
        self.cells_under(Rect::from_edges(x - CELL, y - CELL, x + 2 * CELL, y + 2 * CELL))
    }
}

/// Joins the islands of each area that is crowded with specks, as halftones and noise are.
/// `crowd` is how many in a square of three cells make it so.
pub(super) fn join_pictures(components: &mut Components, page: Size, crowd: u32) {
    let (grid, islands) = (Cells::new(page), &components.islands);
    let mut specks = vec![0u32; grid.len()];
    for island in islands.iter().filter(|island| island.ink <= SPECK) {
        specks[grid.cell_of(island.bounds)] += 1;
    }
    let crowded: Vec<bool> =
        (0..grid.len()).map(|cell| grid.around(cell).map(|near| specks[near]).sum::<u32>() >= crowd).collect();
    // The cells are members too, after the islands.
    let mut sets = Sets::new(islands.len() + grid.len());
    for cell in (0..grid.len()).filter(|&cell| crowded[cell]) {
        grid.around(cell)
            .filter(|&near| crowded[near])
            .for_each(|near| sets.join(islands.len() + cell, islands.len() + near));
    }
    for (index, island) in islands.iter().enumerate() {
        let cell = grid.cell_of(island.bounds);
        if crowded[cell] {
            sets.join(index, islands.len() + cell);
        }
    }
    components.merge(sets);
}

/// Joins the largest islands until the boxes of the others cover at most `allowed` pixels. Hatching
/// and nested frames would otherwise cost time and memory for the same paper again and again.
pub(super) fn join_sprawl(components: &mut Components, allowed: u64) {
    let areas: Vec<u64> = components.islands.iter().map(|island| island.bounds.size().area()).collect();
    let mut excess = areas.iter().sum::<u64>().saturating_sub(allowed.min(MOST_COVERED));
    if excess == 0 {
        return;
    }
    let mut by_area: Vec<usize> = (0..areas.len()).collect();
    by_area.sort_by_key(|&index| std::cmp::Reverse(areas[index]));
    let mut sets = Sets::new(areas.len());
    for &index in &by_area {
        sets.join(index, by_area[0]);
        excess = excess.saturating_sub(areas[index]);
        if excess == 0 {
            break;
        }
    }
    components.merge(sets);
}

/// Joins each small island to the letter that it lies in or just above.
pub(super) fn join_letters(components: &mut Components, page: Size, account: &Account) -> Result<()> {
    let (grid, islands) = (Cells::new(page), &components.islands);
    let is_letter = |island: &Island| island.bounds.width().max(island.bounds.height()) <= 4 * CELL as u32;
    let mut cells = vec![Vec::new(); grid.len()];
    for (index, island) in islands.iter().enumerate().filter(|(_, island)| is_letter(island)) {
        account.poll()?;
        let reach = Rect { top: island.bounds.top - island.bounds.height() as i32, ..island.bounds };
        grid.cells_under(reach).for_each(|cell| cells[cell].push(index));
    }
    let mut sets = Sets::new(islands.len());
    for (index, part) in islands.iter().enumerate() {
        account.poll()?;
        let hosts = cells[grid.cell_of(part.bounds)].iter().filter(|&&host| belongs(part, &islands[host]));
        if let Some(&host) = hosts.min_by_key(|&&host| islands[host].bounds.size().area()) {
            sets.join(index, host);
        }
    }
    components.merge(sets);
    Ok(())
}

fn belongs(part: &Island, host: &Island) -> bool {
    let (small, large) = (part.bounds, host.bounds);
    let shared = small.intersection(large).map_or(0, |both| both.size().area());
    let is_inside = part.ink < host.ink && 10 * shared >= 7 * small.size().area();
    let is_above = (0..large.height() as i32 * 9 / 20).contains(&(large.top - small.bottom))
        && (large.left..large.right).contains(&small.left.midpoint(small.right));
    let is_dot = part.ink < host.ink / 2 && small.height() < large.height() / 2 && large.width() <= 5 * small.width();
    is_inside || (is_above && is_dot && large.width() < large.height())
}
