//! Whole files.

use djvukit::edit::Editor;
use djvukit::export::pdf::Converter;
use djvukit::optimize::Optimizer;
use djvukit::snapshot::Snapshot;
use djvukit::{Detail, Document, Download, ErrorKind, Layer, Page, PixelFormat, Rect, Result, Rotation, Size, View};

use super::wrap::{self, Dice};

/// IFF and the directory. A first byte of 0 makes the rest a file. Any other makes it three parts of a
/// bundle: the directory's head, its entries before compression, and what follows it.
pub fn container(data: &[u8]) {
    let file = match data.split_first() {
        Some((0, file)) => file.to_vec(),
        Some((_, rest)) => {
            let mut parts = wrap::parts(rest);
            let [head, entries, components] = std::array::from_fn(|_| parts.next().unwrap_or_default());
            let directory = wrap::chunk(b"DIRM", &[head, &wrap::compress(entries)].concat());
            wrap::file(&wrap::form(b"DJVM", &[directory, components.to_vec()]))
        }
        None => return,
    };
    let Ok(whole) = wrap::options().from_bytes(file.clone()) else { return };
    _ = (whole.structure(), whole.files(), whole.resolve_link("#+1", Some(0)));
    let download = Download::new(file.len() as u64);
    let ranged = fetching(&file, &download, || wrap::options().from_source(download.clone())).unwrap();
    assert_eq!(ranged.page_count(), whole.page_count());
    for index in 0..whole.page_count().min(20) {
        let describe = |document: &Document| document.page(index).map(|page| (page.size(), page.id(), page.label()));
        assert_eq!(fetching(&file, &download, || describe(&ranged)).ok(), describe(&whole).ok());
    }
}

/// Repeats `call`, each time with the ranges that it has asked for.
fn fetching<T>(file: &[u8], download: &Download, call: impl Fn() -> Result<T>) -> Result<T> {
    for _ in 0..=file.len() {
        match call() {
            Err(error) if error.kind() == ErrorKind::NeedsData => {
                for range in error.missing().iter().map(|missing| &missing.bytes) {
                    download.insert(range.start, &file[range.start as usize..range.end as usize]);
                }
            }
            result => return result,
        }
    }
    panic!("the call keeps asking for bytes");
}

/// Everything that a reader can ask of a file.
pub fn document(data: &[u8]) {
    let Ok(document) = wrap::options().from_bytes(data) else { return };
    let dice = &mut Dice::new(data);
    _ = (document.check(), document.outline(), document.metadata());
    let Ok(page) = document.page(dice.below(document.page_count() as u32) as usize) else { return };
    _ = (page.check(), page.layers(), page.text(), page.annotations(), page.thumbnail(Size::new(40, 40)));
    if let Ok(Some(mask)) = page.mask() {
        _ = (mask.to_bitmap(), mask.shape(0), mask.placements().last());
    }
    draw(&page, dice);
}

/// Everything that turns a file into another. Optimising a sound one must not change what it shows.
pub fn rewrite(data: &[u8]) {
    let Ok(document) = wrap::options().from_bytes(data) else { return };
    let dice = &mut Dice::new(data);
    let (page, mut file) = (dice.below(document.page_count() as u32) as usize, Vec::new());
    match dice.below(3) {
        0 => _ = Converter::new(&document).pages([page]).write(&mut file),
        1 if edit(&document, page, &mut file).is_ok() => _ = wrap::options().from_bytes(file).unwrap(),
        2 if document.page_count() <= 4 && Optimizer::new(&document).write(&mut file).is_ok() => {
            let before = Snapshot::of(&document).unwrap();
            if before.failures().is_empty() && before.warnings().is_empty() {
                assert_eq!(Snapshot::of(&wrap::options().from_bytes(file).unwrap()).unwrap().differences(&before), []);
            }
        }
        _ => {}
    }
}

fn edit(document: &Document, page: usize, file: &mut Vec<u8>) -> Result<()> {
    let mut editor = Editor::new(document)?;
    editor.rotate(page, Rotation::Clockwise90)?;
    editor.insert(0, document)?;
    editor.delete([page])?;
    editor.write(file).map(drop)
}

/// Draws some view of the page, and a tile of it, which must equal the crop.
pub(super) fn draw(page: &Page, dice: &mut Dice) {
    let view = match dice.below(3) {
        0 => View::native(),
        1 => View::subsample(1 + dice.below(13)),
        _ => View::stretch(Size::new(1 + dice.below(400), 1 + dice.below(400))),
    };
    let (format, pixel) = dice.pick(&[(PixelFormat::Rgb, 3), (PixelFormat::Gray, 1), (PixelFormat::Bgra, 4)]);
    let view = view
        .format(format)
        .rotate(dice.pick(&[Rotation::Upright, Rotation::Upright, Rotation::Clockwise90, Rotation::Clockwise180]))
        .layer(dice.pick(&[
            Layer::Color,
            Layer::Color,
            Layer::Black,
            Layer::Mask,
            Layer::Foreground,
            Layer::Background,
        ]));
    let view = if dice.below(4) == 0 { view.detail(Detail::Draft) } else { view };
    let Ok(whole) = page.render(&view) else { return };
    let (left, top) = (dice.below(whole.width()), dice.below(whole.height()));
    let (width, height) = (1 + dice.below(whole.width() - left), 1 + dice.below(whole.height() - top));
    let region = Rect::from_xywh(left as i32, top as i32, width, height);
    let tile = page.render(&view.clone().region(region)).unwrap();
    let crop = whole.rows().skip(top as usize).map(|row| &row[pixel * left as usize..][..pixel * width as usize]);
    assert!(tile.rows().eq(crop.take(height as usize)), "{region:?} of {view:?}");
}
