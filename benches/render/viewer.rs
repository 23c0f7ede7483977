//! What a viewer asks for, on the middle page of each book.

use std::path::Path;

use djvukit::{Canvas, Detail, Document, Page, PixelFormat, Rect, Size, View};

use crate::common::{best_seconds, geometric_mean, print_header, print_row, runs, tool};
use crate::{Book, Scale, is_bitonal};

const TILE: u32 = 512;

fn middle_page(book: &Book) -> Page {
    Document::open(&book.path).unwrap().page(book.middle_page).unwrap()
}

/// The mean time of a 512 by 512 tile, once the page is decoded.
pub fn tiles(books: &[Book], djvulibre: &Path) {
    print_header(&["Tile of", "djvukit", "DjVuLibre", "Speed-up"]);
    let mut gains = Vec::new();
    for (book, scale) in books.iter().flat_map(|book| Scale::ALL.map(|scale| (book, scale))) {
        let page = middle_page(book);
        let tiles = whole_tiles(&page, &scale.view());
        if tiles.is_empty() {
            continue;
        }
        let (ours, theirs) = (our_tiles(&page, &tiles), their_tiles(djvulibre, book, scale));
        let [our_cell, their_cell] = [ours, theirs].map(|total| format!("{:.3} ms", total * 1e3 / tiles.len() as f64));
        print_row(&[book.title(scale), our_cell, their_cell, format!("{:.1}x", theirs / ours)]);
        gains.push(theirs / ours);
    }
    print_row(&["Geometric mean".into(), String::new(), String::new(), format!("{:.1}x", geometric_mean(&gains))]);
}

fn whole_tiles(page: &Page, view: &View) -> Vec<View> {
    let size = page.mapping(view).unwrap().size();
    let starts = |length: u32| (0..length / TILE).map(|step| (step * TILE) as i32);
    let row = |y| starts(size.width).map(move |x| view.clone().region(Rect::from_xywh(x, y, TILE, TILE)));
    starts(size.height).flat_map(row).collect()
}

fn our_tiles(page: &Page, tiles: &[View]) -> f64 {
    let format = if is_bitonal(page) { PixelFormat::Gray } else { PixelFormat::Rgb };
    let mut buffer = vec![0; format.row_bytes(TILE) * TILE as usize];
    let mut canvas = Canvas::new(&mut buffer, Size::new(TILE, TILE), format).unwrap();
    let mut draw = || tiles.iter().for_each(|tile| drop(page.render_into(tile, &mut canvas).unwrap()));
    draw();
    best_seconds(draw)
}

fn their_tiles(driver: &Path, book: &Book, scale: Scale) -> f64 {
    let run = || tool(driver.to_str().unwrap(), &[&scale.name(), &book.path, &book.middle_page.to_string()]).text();
    (0..runs()).map(|_| run().trim().parse().unwrap()).fold(f64::INFINITY, f64::min)
}

/// Opening, decoding and drawing one layered page into a buffer, on two threads against one.
pub fn threads(books: &[Book]) {
    print_header(&["Page of", "One thread", "Two threads", "Speed-up"]);
    let pools = [1, 2].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for book in books.iter().filter(|book| middle_page(book).layers().unwrap().len() == 3) {
        let size = middle_page(book).size();
        let mut buffer = vec![1; 3 * size.area() as usize];
        let mut canvas = Canvas::new(&mut buffer, size, PixelFormat::Rgb).unwrap();
        let mut draw = || middle_page(book).render_into(&View::native(), &mut canvas).unwrap();
        let [one, two] = pools.each_ref().map(|pool| pool.install(|| best_seconds(&mut draw)));
        print_row(&[book.title(Scale::Full), milliseconds(one), milliseconds(two), format!("{:.2}x", one / two)]);
    }
}

/// Opening a book and drawing each page into a new RGBA picture: in Node.js, against here.
pub fn browser(books: &[Book]) {
    print_header(&["Book", "Native", "WebAssembly", "Ratio"]);
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("bindings/wasm/scripts/time.js");
    for book in books {
        let view = Scale::Fit.view().format(PixelFormat::Rgba);
        let draw = |page: djvukit::Result<Page>| drop(page.unwrap().render(&view).unwrap());
        let native = best_seconds(|| Document::open(&book.path).unwrap().pages().for_each(draw));
        let run = || tool("node", &[&script, &book.path]).text().trim().parse().unwrap();
        let wasm = (0..runs()).map(|_| run()).fold(f64::INFINITY, f64::min);
        print_row(&[
            book.title(Scale::Fit),
            format!("{native:.2} s"),
            format!("{wasm:.2} s"),
            format!("{:.1}", wasm / native),
        ]);
    }
}

fn milliseconds(seconds: f64) -> String {
    format!("{:.1} ms", seconds * 1e3)
}

/// Opening, decoding and drawing a page in draft, against doing so exactly.
pub fn draft(books: &[Book], peer: Option<&Path>) {
    print_header(&["Page of", "Exact", "Draft", "Draft's PSNR", "Peer", "Peer's PSNR"]);
    for book in books.iter().filter(|book| !is_bitonal(&middle_page(book))) {
        let view = |detail| Scale::Third.view().format(PixelFormat::Rgba).detail(detail);
        let draw = |detail| middle_page(book).render(&view(detail)).unwrap().into_image().into_bytes();
        let exact = draw(Detail::Exact);
        let mut cells = vec![book.title(Scale::Third), milliseconds(best_seconds(|| draw(Detail::Exact)))];
        cells.extend([milliseconds(best_seconds(|| draw(Detail::Draft))), psnr(&exact, &draw(Detail::Draft))]);
        if let Some(peer) = peer {
            let draw = || tool(peer.to_str().unwrap(), &[&"third", &book.path, &book.middle_page.to_string()]).ok();
            cells.extend([milliseconds(best_seconds(draw)), psnr(&exact, &draw())]);
        }
        print_row(&cells);
    }
}

/// Of two opaque RGBA pictures, over their colour samples.
fn psnr(a: &[u8], b: &[u8]) -> String {
    assert_eq!(a.len(), b.len());
    match a.iter().zip(b).map(|(a, b)| u64::from(a.abs_diff(*b)).pow(2)).sum() {
        0_u64 => "identical".into(),
        squares => format!("{:.1} dB", 10.0 * (255.0 * 255.0 * 0.75 * a.len() as f64 / squares as f64).log10()),
    }
}
