//! Text, annotations and outlines, uncompressed, so that mutations reach their parsers.

use djvukit::export::{self, TextFormat};
use djvukit::{Document, Point, Query, Rect, Size, import};

use super::wrap;

/// The first byte is the page's rotation, and the rest one chunk.
fn page_with(id: &[u8; 4], data: &[u8]) -> Document {
    let (&flags, payload) = data.split_first().unwrap_or((&1, &[]));
    wrap::open(&wrap::page(flags, &[wrap::chunk(id, payload)]))
}

pub fn text(data: &[u8]) {
    let page = page_with(b"TXTa", data).page(0).unwrap();
    let Ok(text) = page.text() else { return };
    text.zones().for_each(|zone| assert!(text.as_str()[zone.range()].contains(zone.text())));
    _ = (text.plain(), text.text_in(Rect::from_xywh(20, 20, 200, 100)), text.word_at(Point::new(50, 50)));
    for hit in page.search(&Query::new("e").ignore_accents(true)).unwrap() {
        assert!(hit.context().get(hit.range()).is_some());
    }
    // A root that is no page gets one around it, which may take the zones past the limit on their depth.
    let fits = text.root().kind() == djvukit::ZoneKind::Page || text.zones().count() < 32;
    for format in [TextFormat::Words, TextFormat::Hocr, TextFormat::Alto, TextFormat::Sexpr] {
        let written = [format.header(), &format.page(&page, &text), format.footer()].concat();
        if text.words().next().is_some() && (fits || !matches!(format, TextFormat::Sexpr)) {
            import::text(written.as_bytes()).unwrap_or_else(|error| panic!("{error}, reading our own {written}"));
        }
    }
    _ = text.scaled(Size::new(60_000, 3));
}

pub fn annotations(data: &[u8]) {
    let document = page_with(b"ANTa", data);
    _ = (document.metadata(), document.xmp());
    let Ok(annotations) = document.page(0).unwrap().annotations() else { return };
    annotations.links().for_each(|area| _ = (area.shape.bounds(), document.resolve_link(&area.target, Some(0))));
    let json = export::annotations_json(&document, &[(0, annotations)]);
    import::annotations(json.as_bytes()).unwrap_or_else(|error| panic!("{error}, reading our own {json}"));
}

pub fn outline(data: &[u8]) {
    let document = wrap::open(&wrap::bundle(&wrap::chunk(b"NAVM", &wrap::compress(data))));
    assert_eq!((document.page_count(), document.warnings()), (1, &[][..]));
    let Ok(outline) = document.outline() else { return };
    let json = export::outline_json(&document, &outline);
    let read = import::outline(json.as_bytes()).unwrap_or_else(|error| panic!("{error}, reading our own {json}"));
    assert!(
        read.iter()
            .map(|(depth, mark)| (depth, &mark.title))
            .eq(outline.iter().map(|(depth, mark)| (depth, &mark.title)))
    );
}
