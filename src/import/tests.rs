use super::*;
use crate::document::Document;
use crate::export::{TextFormat, annotations_json, outline_json};
use crate::format::text::PageText;
use crate::geometry::{Rect, Rotation, Size};

const SIZE: Size = Size::new(100, 200);

fn words(text: &PageText) -> Vec<(usize, usize, String, Rect)> {
    let words = text.placed_words();
    words.iter().map(|word| (word.paragraph, word.line, word.zone.text().to_owned(), word.zone.bounds())).collect()
}

fn first_page(file: &str) -> PageText {
    text(file.as_bytes()).unwrap()[0].fit(SIZE, Rotation::Upright).unwrap()
}

/// Each bookmark as its depth, title and target.
fn listed(file: &[u8]) -> Vec<String> {
    outline(file).unwrap().iter().map(|(depth, it)| format!("{depth}|{}|{}", it.title, it.target)).collect()
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T>, start: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.starts_with(start), "{message}");
}

#[test]
fn every_text_format_is_read_back_in_every_rotation() {
    let document = Document::open("testdata/rotations.djvu").unwrap();
    let pages: Vec<_> = document.pages().map(Result::unwrap).collect();
    for format in [TextFormat::Words, TextFormat::Hocr, TextFormat::Alto, TextFormat::Sexpr] {
        let body: String = pages.iter().map(|page| format.page(page, &page.text().unwrap())).collect();
        let read = text([format.header(), &body, format.footer()].concat().as_bytes()).unwrap();
        assert_eq!(read.len(), pages.len());
        for (read, page) in read.iter().zip(&pages) {
            assert_eq!(read.page(), (format != TextFormat::Sexpr).then_some(page.index()));
            let fitted = read.fit(page.size(), page.rotation()).unwrap();
            assert_eq!(words(&fitted), words(&page.text().unwrap()), "{format:?}");
        }
    }
}

#[test]
fn printed_json_is_read_back() {
    let document = Document::open("testdata/book.djvu").unwrap();
    let (page, bookmarks) = (document.page(1).unwrap(), document.outline().unwrap());
    assert_eq!(outline(outline_json(&document, &bookmarks).as_bytes()).unwrap(), bookmarks);

    let mut original = page.annotations().unwrap();
    original.areas[0].border = None;
    original.areas[0].unknown.push("(glow \"\\377\")".parse().unwrap());
    let read = annotations(annotations_json(&document, &[(1, original.clone())]).as_bytes()).unwrap();
    assert_eq!((read[0].page(), read[0].fit(page.size())), (Some(1), original));
}

#[test]
fn json_outlines_are_read_as_deep_as_documents_hold_them() {
    let nested = |depth| r#"[{"title": "\"[{", "children": "#.repeat(depth) + "[]" + &"}]".repeat(depth);
    let deepest = outline(nested(256).as_bytes()).unwrap();
    assert_eq!(deepest.iter().map(|(depth, _)| depth).max(), Some(255));
    let printed = outline_json(&Document::open("testdata/book.djvu").unwrap(), &deepest);
    assert!(outline(printed.as_bytes()).unwrap() == deepest);
    assert_fails(outline(nested(257).as_bytes()), "line 1: the JSON nests too deep");
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let clean = "Введение 1\n\tCafé 2\n";
    let saved = format!("\r\n{}\r\n", clean.replace('\n', " \r\n\r\n"));
    for bom in ["", "\u{feff}"] {
        let file = [bom, &saved].concat();
        let variants = [
            file.clone().into_bytes(),
            file.replace('\n', "").into_bytes(),
            file.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            file.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            file.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
        ];
        variants.iter().for_each(|variant| assert_eq!(listed(variant), ["0|Введение|#1", "1|Café|#2"]));
    }
    assert_fails(outline(b"One 1\nCaf\xe9 2"), "line 2: the text is not UTF-8");
    assert_fails(outline(&std::fs::read("testdata/book.djvu").unwrap()), "line 1: this is not a text file");
}

#[test]
fn typed_outlines_take_many_shapes() {
    let file = "[Cover]\tA-1\nPreface . . . . iv\nPart I\n    - What, etc.  3\n    The year 1984....12\n        \
        Web https://example.org/a..b\nPart 2\t#\nPrinted\t#a b.djvu\t(page 4)\nIndex (page 9)";
    let expected = [
        "0|[Cover]|#A-1",
        "0|Preface|#iv",
        "0|Part I|",
        "1|What, etc.|#3",
        "1|The year 1984|#12",
        "2|Web|https://example.org/a..b",
        "0|Part 2|",
        "0|Printed|#a b.djvu",
        "0|Index|#9",
    ];
    assert_eq!(listed(file.as_bytes()), expected);
    assert_eq!(listed(b"A 1\n    B 2\n\t\tC 3\n\tD 4\n    E 5"), ["0|A|#1", "1|B|#2", "2|C|#3", "1|D|#4", "1|E|#5"]);
    assert_fails(outline(b"A 1\n    B 2\n  C 3"), "line 3: the indentation");
    assert_fails(outline(b"A 1\n  B 2\n\tC 3"), "line 3: the level is unclear");
    assert_eq!(listed(b"Part 1\n\tStart\t5"), ["0|Part 1|", "1|Start|#5"]);
}

#[test]
fn pasted_json_is_json() {
    assert_eq!(listed(b"// mine\n```json\n[{\"title\": \"A\", \"page\": 2.0}]\n```\n"), ["0|A|#2"]);
    assert_eq!(listed(b"# mine\n(bookmarks (\"A\" \"#2\"))"), ["0|A|#2"]);
    assert_fails(outline(b"Here it is:\n[{\"title\": \"A\"}]"), "line 1: expected an outline");
    assert_fails(outline(b"[{\"title\": \"A\"},\n]"), "line 2: this is not valid JSON");
}

#[test]
fn faults_are_given_with_their_line() {
    assert_fails(outline(b"[\n{\"title\": \"a\",\n\"pgae\": 1}]"), "line 3: unknown field `pgae`");
    assert_fails(outline(b"(bookmarks\n(\"a\" \"#1\")\n(\"b\" 2))"), "line 3: expected a bookmark");
    assert_fails(outline(b"(bookmarks\n(\"a\" \"#1\")"), "line 1: a parenthesis is never closed");
    assert_fails(text(b"{\"text\": \"a\", \"box\": [1,2,3,4]}\n{\"page\": 0}"), "line 2: pages count from 1");
    assert_fails(text(b"(page 0 0 9 9\n(word 1 2 3 \"a\"))"), "line 2: expected a zone");
    assert_fails(
        text(b"<div class='ocr_page'>\n<span class='ocr_line' title='bbox 1 2'></div>"),
        "line 2: a bbox needs",
    );
    assert_fails(text(b"<div class='ocr_page'>\n<span>"), "line 2: the file ends inside <span>");
    assert_fails(text(b"\nJust words"), "line 2: expected hOCR");
    assert_fails(text(b" \n"), "the file is empty");
    assert_fails(annotations(b"(mode bw)\n(zoom huge)"), "line 2: expected (zoom");
    assert_fails(annotations(b"[{\"areas\": [\n{\"shape\": \"star\"}]}]"), "line 2: an area is");
    assert_fails(metadata(b"Title: a\nnothing"), "line 2: expected a key");
}

#[test]
fn hocr_may_be_loose_html() {
    let file = "<html><meta charset=utf-8><body><DIV class=ocr_page title='image \"a;b\"; bbox 0 0 200 400'>
        <p class='ocr_par'><span class='ocr_line' title='bbox 0 0 200 20'>
          <span class='ocrx_word' title='bbox 0 0 40 20'><em>R&D</em>&eacute;&#x21;<del>no</del></span><br>
          <span class='ocrx_word' title='bbox 50 0 90 20'>
            <span class='ocrx_cinfo'>o</span>
            <span class='ocrx_cinfo'>k</span></span></span>
        <p class='ocr_par'><span class='ocr_line' title='bbox 0 30 200 50'>a  whole\nline</span></DIV>";
    let text = first_page(file);
    assert_eq!(text.plain(), "R&Dé! ok\n\na whole line\n");
    assert_eq!(text.words().last().unwrap().bounds(), Rect::from_edges(0, 15, 100, 25));
}

#[test]
fn alto_may_have_any_unit_and_encoding() {
    let file = b"<?xml version='1.0' encoding='ISO-8859-1'?><a:alto><a:MeasurementUnit>mm10</a:MeasurementUnit>
        <a:Page WIDTH='1000' HEIGHT='2000' PHYSICAL_IMG_NR='3'><a:TextLine>
        <a:String HPOS='100.4' VPOS='200' WIDTH='300' HEIGHT='100' CONTENT='d\xe9&amp;'/><a:HYP CONTENT='-'/>
        </a:TextLine></a:Page></a:alto>";
    let page = &text(file).unwrap()[0];
    assert_eq!(page.page(), Some(2));
    let fitted = page.fit(SIZE, Rotation::Upright).unwrap();
    assert_eq!(words(&fitted), [(0, 0, "dé&-".to_owned(), Rect::from_edges(10, 20, 40, 30))]);

    // The OCR saw this page as it is stored.
    let turned = page.fit(Size::new(200, 100), Rotation::Clockwise90).unwrap();
    assert_eq!(words(&turned)[0].3, Rect::from_edges(170, 10, 180, 40));
    assert_fails(page.fit(Size::new(200, 100), Rotation::Upright), "the text is for a picture of 1000x2000");
}

#[test]
fn scripts_name_their_pages() {
    let script = b"select; remove-ant; remove-txt\n# ---\nselect \"a.djvu\" # page 2\nset-ant\n(maparea \"\" \"\" (rect 0 0 5 5))\n.
        set-txt\n(page 0 0 50 100 (word 1 2 3 4 \"\\303\\251\"))\n.\nselect \"shared_anno.iff\"\nset-ant\n(metadata (a \"b\"))\n.
        select 7; set-txt\n(page 0 0 0 0 \"\")\n.\nsave\n";
    let pages = text(script).unwrap();
    assert_eq!(pages.iter().map(ImportedText::page).collect::<Vec<_>>(), [Some(1), Some(6)]);
    let doubled = pages[0].fit(SIZE, Rotation::Upright).unwrap();
    assert_eq!(words(&doubled), [(0, 0, "é".to_owned(), Rect::from_edges(2, 192, 6, 196))]);

    let nearly = first_page("(page 0 0 101 202 (word 90 0 99 9 \"a\"))");
    assert_eq!(words(&nearly)[0].3, Rect::from_edges(90, 191, 99, 200));

    let page = annotations(script).unwrap()[0].fit(SIZE);
    assert_eq!((page.areas[0].shape.bounds(), page.metadata.len()), (Rect::from_edges(0, 195, 5, 200), 1));
    assert_eq!(metadata(script).unwrap(), page.metadata);
}

#[test]
fn wrongly_nested_zones_survive_every_format() {
    let file = r#"(page 0 0 1748 2480 (line 1 1 90 90 (word 1 60 9 70 "a") (line 1 30 90 50 (word 1 30 9 40 "b"))
        (para 1 1 90 20 (page 1 1 90 20 (word 1 1 9 9 (word 1 1 4 9 "c") (char 5 1 9 9 "d")))) (word 20 1 29 9 "e")))"#;
    let page = Document::open("testdata/sample.djvu").unwrap().page(2).unwrap();
    let read = |file: &str| text(file.as_bytes()).unwrap()[0].fit(page.size(), Rotation::Upright).unwrap();
    let nested = read(file);
    assert_eq!(
        nested.zones().map(|zone| zone.children().count()).collect::<Vec<_>>(),
        [1, 4, 0, 1, 0, 1, 1, 2, 0, 0, 0]
    );
    assert_eq!(read(&TextFormat::Sexpr.page(&page, &nested)), nested);
    for format in [TextFormat::Words, TextFormat::Hocr, TextFormat::Alto] {
        let file = [format.header(), &format.page(&page, &nested), format.footer()].concat();
        assert_eq!(words(&read(&file)), words(&nested), "{format:?}");
    }
    assert_fails(text(["(line 1 1 2 2 ".repeat(32), ")".repeat(32)].concat().as_bytes()), "line 1: the zones nest");
}

#[test]
fn escapes_may_spell_a_code_page() {
    assert_eq!(
        first_page(r#"(line 1 1 9 9 (word 1 1 4 9 "Gr\374ne") (word 5 1 9 9 "B\344ume"))"#).plain(),
        "Grüne Bäume\n"
    );
}

#[test]
fn metadata_comes_in_many_forms() {
    let expected =
        BTreeMap::from([("Title".to_owned(), "A: \"é\"".to_owned()), ("year".to_owned(), "1999".to_owned())]);
    for file in [
        r#"{"Title": "A: \"é\"", "year": 1999}"#,
        r#"{"pages": [], "metadata": {"Title": "A: \"é\"", "year": "1999"}}"#,
        r#"(metadata (Title "A: \"\303\251\"") (year "1999"))"#,
        "Title\t\"A: \\\"é\\\"\"\nyear \"1999\"",
        "Title: A: \"é\"\n\n year = 1999",
    ] {
        assert_eq!(metadata(file.as_bytes()).unwrap(), expected, "{file}");
    }
    assert_eq!(metadata(b"dc:title\t\"a\"\n|3d|\t\"b\"").unwrap().into_keys().collect::<Vec<_>>(), ["3d", "dc:title"]);
}
