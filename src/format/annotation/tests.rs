use super::*;
use crate::geometry::{Point, Rect};
use crate::limits::Budget;

const EVERYTHING: &str = r##"(background #0A0B0C)
(zoom d150)
(mode bw)
(align default top)
(metadata (|3d| "x") (Title "A \"b\" \\ é\n\001"))
(xmp "<rdf/>")
(maparea (url "#+1" "_top") "c" (rect 1 2 30 40) (shadow_ein 3) (border_avis) (hilite #FFFF00) (opacity 70) (glow 010))
(maparea "" "" (line 1 2 3 4) (none) (arrow) (width 2) (lineclr #FF0000))
(maparea "" "" (text 1 2 3 4) (border #000001) (backclr #000002) (textclr #000003) (pushpin))
(maparea "u" "" (poly 0 0 9 0 9 9))
(maparea "u" "" (star 1 2))
(phead "left::\377" (|a b| 1.5))
(metadata (odd))
"##;

fn parse(chunks: &[&[u8]]) -> Annotations {
    let mut annotations = Annotations::default();
    chunks
        .iter()
        .for_each(|chunk| annotations.read_chunk(chunk, 100, &mut Budget::default(), |own| Ok(own.guess())).unwrap());
    annotations
}

fn value(chunk: &[u8]) -> String {
    parse(&[chunk]).metadata["k"].clone()
}

#[test]
fn known_and_unknown_forms_survive_a_round_trip() {
    let annotations = parse(&[EVERYTHING.as_bytes()]);
    assert_eq!((annotations.zoom, annotations.mode), (Some(Zoom::Percent(150)), Some(DisplayMode::Black)));
    assert_eq!(annotations.metadata["Title"], "A \"b\" \\ é\n\x01");
    assert_eq!(annotations.areas[0].shape, AreaShape::Rect(Rect::from_edges(1, 58, 31, 98)));
    assert_eq!(annotations.areas[0].border, Some(Border::EtchedIn(Some(3))));
    assert_eq!(annotations.areas[1].shape, AreaShape::Line(Point::new(1, 98), Point::new(3, 96)));
    assert_eq!((annotations.areas.len(), annotations.unknown.len()), (4, 3));
    assert_eq!(String::from_utf8(annotations.to_bytes(100).unwrap().unwrap()).unwrap(), EVERYTHING);
}

#[test]
fn one_string_decides_the_dialect_of_its_chunk() {
    assert_eq!(value(br#"(metadata (k "a\\b\101\t"))"#), "a\\bA\t");
    assert_eq!(value(br#"(metadata (k "a\\b\101\"")) (x "C:\dos")"#), r#"a\\b\101""#);
    assert_eq!(value(b"(metadata (k \"two\nlines\\n\"))"), "two\nlines\\n");
    assert_eq!(parse(&[br#"(x "\q")"#, br#"(metadata (k "\101"))"#]).metadata["k"], "A");
}

#[test]
fn later_settings_win_but_the_first_xmp() {
    let merged = parse(&[br#"(zoom page) (mode fore) (xmp "1")"#, br#"(zoom default) (mode back) (xmp "2")"#]);
    assert_eq!((merged.zoom, merged.mode, merged.xmp.as_deref()), (None, Some(DisplayMode::Background), Some("1")));
}

#[test]
fn numbers_are_c_literals() {
    let annotations = parse(&[br#"(maparea "" "" (poly 010 +4 0x10 1.5 -3 09))"#]);
    assert_eq!(
        annotations.areas[0].shape.points().unwrap(),
        [(8, 96), (16, 98), (-3, 91)].map(|(x, y)| Point::new(x, y))
    );
}

#[test]
fn damage_costs_only_its_expression() {
    let deep = format!("{}{} (mode bw)", "(".repeat(100_000), ")".repeat(100_000));
    let chunks: [&[u8]; 5] =
        [deep.as_bytes(), b"(a \xff b)\n(mode bw)", b"(mode bw) (a", b"(mode bw) \"a", b"(mode bw) |"];
    for chunk in chunks {
        let annotations = parse(&[chunk]);
        assert_eq!((annotations.mode, annotations.warnings().len()), (Some(DisplayMode::Black), 1));
    }
    let harmless = parse(&[b"\xef\xbb\xbf) ( mode bw )\0(mode color)"]);
    assert_eq!((harmless.mode, harmless.warnings().len()), (Some(DisplayMode::Black), 0));
}

#[test]
fn whatever_is_read_is_written_so_that_it_reads_the_same() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..3000 {
        let mut data = EVERYTHING.as_bytes().to_vec();
        for _ in 0..3 {
            let at = rng.usize(..data.len());
            data[at] = *rng.choice(b"()\"|\\ \n-019a\xff").unwrap();
        }
        let first = parse(&[&data]);
        if let Ok(Some(written)) = first.to_bytes(100) {
            assert_eq!(parse(&[&written]), first, "{}", String::from_utf8_lossy(&data));
        }
    }
}

#[test]
fn areas_follow_a_rotation() {
    let turned = parse(&[EVERYTHING.as_bytes()]).rotated(Rotation::Clockwise90, Size::new(50, 100));
    assert_eq!(turned.areas[0].shape.bounds(), Rect::from_edges(2, 1, 42, 31));
    assert_eq!(turned.areas[1].shape, AreaShape::Line(Point::new(2, 1), Point::new(4, 3)));
}
