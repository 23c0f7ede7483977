//! Files of other formats that djvukit reads.

use djvukit::drop_in::script::{Command, Script};
use djvukit::encode::{DocumentBuilder, Effort, EncodeOptions, Mode, NewPage};
use djvukit::snapshot::Snapshot;
use djvukit::{Document, Rotation, Size, import};

use super::wrap::{Dice, LIMITS};

/// Text, annotations, outlines and metadata, in any format.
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

/// The files of OCR programs. The first byte is the page's rotation.
pub fn ocr(data: &[u8]) {
    let Some((&turns, file)) = data.split_first() else { return };
    let rotation = Rotation::from_degrees(90 * i32::from(turns % 4)).unwrap();
    for page in import::text(file).unwrap_or_default() {
        let Ok(text) = page.fit(Size::new(323, 241), rotation) else { continue };
        text.zones().for_each(|zone| assert!(text.as_str()[zone.range()].contains(zone.text())));
    }
    _ = djvukit::drop_in::xml_objects(file);
}

/// A script for `djvused`, with the data of each command read in every way.
pub fn script(data: &[u8]) {
    let mut last_line = 0;
    for statement in Script::new(data).flatten() {
        assert!(std::mem::replace(&mut last_line, statement.line) <= statement.line);
        if let Command::Set(_, data) = statement.command {
            _ = (data.annotations(), data.metadata(), data.text(), data.outline());
        }
    }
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
