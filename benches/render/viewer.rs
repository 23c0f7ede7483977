//! What a viewer asks for, on the middle page of each book.

use std::path::Path;

use djvukit::{Canvas, Detail, Document, Image, Page, PixelFormat, Rect, Size, View};

use crate::common::{best_seconds, geometric_mean, print_header, print_row, runs, stem, tool};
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

/// Opening, decoding and drawing a page in draft, against doing so exactly.
pub fn draft(books: &[Book]) {
    print_header(&["Page of", "Exact", "Draft", "Speed-up", "PSNR"]);
    for book in books.iter().filter(|book| !is_bitonal(&middle_page(book))) {
        for (name, view) in [("third", Scale::Third.view()), ("200 wide", View::width(200))] {
            let views = [Detail::Exact, Detail::Draft].map(|detail| view.clone().detail(detail));
            let draw = |view: &View| middle_page(book).render(view).unwrap();
            let [exact, draft] = views.each_ref().map(|view| best_seconds(|| draw(view)));
            print_row(&[
                format!("{}, {name}", stem(&book.path)),
                format!("{:.1} ms", exact * 1e3),
                format!("{:.1} ms", draft * 1e3),
                format!("{:.2}x", exact / draft),
                psnr(&draw(&views[0]), &draw(&views[1])).map_or("identical".into(), |psnr| format!("{psnr:.1} dB")),
            ]);
        }
    }
}

fn psnr(a: &Image, b: &Image) -> Option<f64> {
    let squares: u64 = a.as_bytes().iter().zip(b.as_bytes()).map(|(a, b)| u64::from(a.abs_diff(*b)).pow(2)).sum();
    (squares > 0).then(|| 10.0 * (255.0 * 255.0 * a.as_bytes().len() as f64 / squares as f64).log10())
}
