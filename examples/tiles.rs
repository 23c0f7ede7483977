//! What a viewer does at high zoom: it draws only the tiles in its window, straight into its frame buffer.
//!
//!     cargo run --release --example tiles [FILE]

use std::time::Instant;

use djvukit::{Canvas, Document, Image, Page, PixelFormat, Rect, Size, View};

const TILE: u32 = 512;
const WINDOW: Size = Size::new(1280, 720);

fn main() -> djvukit::Result<()> {
    let path = std::env::args_os().nth(1).unwrap_or_else(|| "testdata/sample.djvu".into());
    let page = Document::open(path)?.page(0)?;
    let zoomed = View::dpi(2 * page.dpi());
    let mut frame = Image::new(WINDOW, PixelFormat::Bgra);

    // The first tile decodes the page. The layers stay in the cache, so later ones cost only their own area.
    for scroll in [0, 400, 800] {
        let window = Rect::from_xywh(0, scroll, WINDOW.width, WINDOW.height);
        let start = Instant::now();
        let count = draw_window(&page, &zoomed, window, &mut frame.as_canvas())?;
        let seen = page.mapping(&zoomed)?.rect_to_page(window);
        println!("rows {} to {} of the page: {count} tiles in {:.1?}", seen.top, seen.bottom, start.elapsed());
    }
    Ok(())
}

fn draw_window(page: &Page, view: &View, window: Rect, frame: &mut Canvas) -> djvukit::Result<usize> {
    let Some(visible) = window.intersection(page.mapping(view)?.size().into()) else { return Ok(0) };

    let tiles = tiles_of(visible);
    for &tile in &tiles {
        let mut canvas = frame.region(tile.translated(-window.left, -window.top))?;
        page.render_into(&view.clone().region(tile), &mut canvas)?;
    }
    Ok(tiles.len())
}

/// The parts of the page's grid of tiles that lie in `area`.
fn tiles_of(area: Rect) -> Vec<Rect> {
    let starts = |first: i32, end: i32| (first - first % TILE as i32..end).step_by(TILE as usize);
    let row = |y| starts(area.left, area.right).map(move |x| Rect::from_xywh(x, y, TILE, TILE));
    starts(area.top, area.bottom).flat_map(row).filter_map(|tile| tile.intersection(area)).collect()
}
