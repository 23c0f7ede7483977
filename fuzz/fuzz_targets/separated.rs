//! The input of `csepdjvu`: a foreground, perhaps a background, and comments. What is made of them must be sound.

#![no_main]
#![allow(dead_code, reason = "the command's modules are used in part")]

#[path = "../../bindings/djvulibre/src/bin/djvulibre-tools/csepdjvu/comments.rs"]
mod comments;
#[path = "../../bindings/djvulibre/src/bin/djvulibre-tools/failure.rs"]
mod failure;
#[path = "../../bindings/djvulibre/src/bin/djvulibre-tools/pictures/rle.rs"]
mod rle;
#[path = "../../bindings/djvulibre/src/bin/djvulibre-tools/csepdjvu/words.rs"]
mod words;

use djvukit::encode::{BackgroundLayer, DocumentBuilder, Effort, EncodeOptions, InkLayer, MaskLayer, NewPage};
use djvukit::{Document, ZoneKind};

libfuzzer_sys::fuzz_target!(|data: &[u8]| drop(encode(data)));

fn encode(mut input: &[u8]) -> failure::Result {
    let detail = if input.len().is_multiple_of(2) { ZoneKind::Word } else { ZoneKind::Line };
    let (mask, colors) = rle::read_foreground(&mut input)?;
    if input.starts_with(b"P") {
        rle::read_background(&mut input)?;
    }
    let mut comments = comments::Comments::default();
    for line in input.split_inclusive(|&byte| byte == b'\n').filter(|line| line.starts_with(b"#")) {
        comments.add(line)?;
    }
    let (text, bookmarks) = (words::text_of(&comments.pieces, mask.size(), detail), comments.bookmarks());
    if mask.size().area() > 1 << 12 {
        return Ok(());
    }
    let ink = colors.map_or(InkLayer::Color([0; 3]), InkLayer::Exact);
    let page = NewPage::from_layers(MaskLayer::Bitmap(mask.clone()), ink, BackgroundLayer::Color([255; 3]));
    let (mut builder, mut file) = (DocumentBuilder::new(EncodeOptions::new().effort(Effort::Fast)), Vec::new());
    builder.push(page.dpi(300).text(text).annotations(comments.annotations).label(comments.title))?;
    builder.set_outline(&bookmarks.into())?;
    builder.write(&mut file)?;
    let page = Document::from_bytes(file).unwrap().page(0).unwrap();
    assert_eq!(page.check().unwrap(), []);
    assert_eq!(page.mask().unwrap().unwrap().to_bitmap(), mask);
    Ok(())
}
