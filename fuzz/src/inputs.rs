//! Files of other formats that djvukit reads.

use djvukit::encode::{DocumentBuilder, Effort, EncodeOptions, Mode, NewPage};
use djvukit::snapshot::Snapshot;
use djvukit::{Document, Rotation, Size, import};

use super::wrap::{Dice, LIMITS};

/// hOCR, ALTO, s-expressions and JSON.
pub fn import(data: &[u8]) {
    let size = Size::new(323, 241);
    for page in import::text(data).unwrap_or_default() {
        _ = page.fit(size, Rotation::Clockwise90).map(|text| text.plain());
    }
    for page in import::annotations(data).unwrap_or_default() {
        _ = page.fit(size);
    }
    _ = (import::outline(data), import::metadata(data));
}

/// An image file. What is made of it must be a sound document.
pub fn image(data: &[u8]) {
    let Some(page) = NewPage::all_in_bytes(data).unwrap_or_default().pop() else { return };
    let mode = Dice::new(data).pick(&[Mode::Auto, Mode::Bitonal, Mode::Photo, Mode::Layered]);
    let options = EncodeOptions::new().mode(mode).effort(Effort::Fast).limits(LIMITS.page_pixels(1 << 14));
    let (mut builder, mut file) = (DocumentBuilder::new(options), Vec::new());
    if builder.push(page).is_ok() && builder.write(&mut file).is_ok() {
        assert_eq!(Document::from_bytes(file).unwrap().page(0).unwrap().check().unwrap(), []);
    }
}

/// A snapshot's text. What parses must be displayed as text that parses to the same.
pub fn snapshot(data: &[u8]) {
    let Ok(snapshot) = String::from_utf8_lossy(data).parse::<Snapshot>() else { return };
    let again: Snapshot = snapshot.to_string().parse().unwrap();
    assert_eq!(again.differences(&snapshot), []);
}
