use super::*;
use crate::format::text::{TextBuilder, ZoneKind};
use crate::geometry::Size;

/// Each word is 10 by 10, on a grid of 20.
fn page(text: &str) -> PageText {
    let mut builder = TextBuilder::new(Size::new(999, 999));
    for (row, line) in (0..).zip(text.lines()) {
        builder.begin(ZoneKind::Line, None);
        for (column, word) in (0..).zip(line.split(' ')) {
            builder.push(ZoneKind::Word, Rect::from_xywh(column * 20, row * 20, 10, 10), word);
        }
    }
    builder.finish()
}

fn search(page: usize, text: &PageText, query: &Query) -> Vec<Hit> {
    super::search(page, text, query, &mut Budget::default()).unwrap()
}

fn found(text: &str, query: &Query) -> Vec<String> {
    search(0, &page(text), query).iter().map(|hit| hit.context()[hit.range()].to_owned()).collect()
}

#[test]
fn spelling_that_looks_the_same_is_found() {
    for (text, phrase) in [
        ("Straße", "STRASSE"),
        ("ΟΔΟΣ", "οδος"),
        ("İzmir", "izmir"),
        ("cafe\u{301}", "CAFÉ"),
        ("café", "cafe\u{301}"),
        ("q\u{307}\u{323}", "q\u{323}\u{307}"),
        ("oﬃce cœur", "office  coeur"),
        ("it’s “so”", "it's \"so\""),
        ("hy\u{ad}phen", "hyphen"),
        ("文 字", "文字"),
        ("文 字", "文 字"),
    ] {
        assert_eq!(found(text, &Query::new(phrase)), [text], "{phrase}");
    }
}

#[test]
fn accents_count_unless_they_are_ignored() {
    let text = "cafe café Łódź が 한";
    assert_eq!(found(text, &Query::new("cafe")), ["cafe"]);
    assert_eq!(found(text, &Query::new("café").ignore_accents(true)), ["cafe", "café"]);
    assert_eq!(found(text, &Query::new("lodz").ignore_accents(true)), ["Łódź"]);
    for phrase in ["か", "하", "", " \n"] {
        assert!(found(text, &Query::new(phrase).ignore_accents(true)).is_empty(), "{phrase}");
    }
}

#[test]
fn a_hyphen_at_the_end_of_a_line_is_optional() {
    for hyphen in ['-', '¬', '\u{ad}', '\u{2010}'] {
        for phrase in ["wellknown", "well-known", "well- known"] {
            let text = format!("a well{hyphen}\nknown fact");
            assert_eq!(found(&text, &Query::new(phrase)), [format!("well{hyphen} known")]);
        }
    }
    for text in ["well-known", "well- known", "well -\nknown", "well\nknown"] {
        assert!(found(text, &Query::new("wellknown")).is_empty(), "{text}");
    }
}

#[test]
fn a_word_that_is_stored_whole_after_its_first_half_is_found_once() {
    let text = "the ancient har-\nharbour wall, tar-\ntar and a bar¬\nbarian";
    for (phrase, expected) in [
        ("ancient harbour wall", &["ancient har- harbour wall"][..]),
        ("harbour", &["har- harbour"]),
        ("har", &["har"]),
        ("bour wall", &["bour wall"]),
        ("har- harbour", &["har- harbour"]),
        ("wall, tartar and", &["wall, tar- tar and"]),
        ("wall, tar and", &[]),
        ("a barbarian", &["a bar¬ barian"]),
    ] {
        assert_eq!(found(text, &Query::new(phrase)), expected, "{phrase}");
    }
    assert_eq!(search(0, &page(text), &Query::new("harbour"))[0].boxes().len(), 2);
}

#[test]
fn case_and_the_ends_of_words_count_if_they_are_asked_for() {
    assert_eq!(found("Polish polish École", &Query::new("polish").match_case(true)), ["polish"]);
    assert_eq!(found("École école", &Query::new("Ecole").match_case(true).ignore_accents(true)), ["École"]);
    let whole =
        |phrase| found("cat, (cat) cats bobcat cat-\nalog har-\nharbour 文字列", &Query::new(phrase).whole_words(true));
    assert_eq!(
        ["cat", "(cat)", "catalog", "alog", "harbour", "har", "文字"].map(|it| whole(it).len()),
        [2, 1, 1, 0, 1, 0, 1]
    );
}

#[test]
#[cfg(feature = "patterns")]
fn patterns_match_the_text_as_phrases_do() {
    let text = "The oﬃce of Straße 12,\nа мой ёж it’s well-\nknown har-\nharbour cafe\u{301} cats\n文 字";
    for (pattern, expected) in [
        (r"off?ice|STRASSE \d+", &["oﬃce", "Straße 12"][..]),
        (r"straß?e", &["Straße"]),
        (r"\d+, [А-Я]", &["12, а"]),
        (r"м[а-я]{2} [её].", &["мой ёж"]),
        (r"мо[и]", &[]),
        (r"it[’]s|^the", &["The", "it’s"]),
        (r"(wellknown)", &["well- known"]),
        (r"well-k\w+", &["well- known"]),
        (r"known (harbour)", &["known har- harbour"]),
        (r"caf[é]", &["cafe\u{301}"]),
        (r"of .*$", &["of Straße 12,"]),
        (r"(文字)", &["文 字"]),
        (r"z*", &[]),
    ] {
        assert_eq!(found(text, &Query::pattern(pattern).unwrap()), expected, "{pattern}");
    }
    let query = |pattern| Query::pattern(pattern).unwrap();
    assert_eq!(found(text, &query("cat|cats|мо|known").whole_words(true)), ["cats"]);
    assert_eq!(found(text, &query(r"\p{Lu}\w+").match_case(true)), ["The", "Straße"]);
    assert_eq!(found(text, &query("caf[è]").ignore_accents(true)), ["cafe"]);
    assert_eq!(Query::pattern("é(").unwrap_err().to_string(), "the pattern é( is wrong: unclosed group");
}

#[test]
fn hits_are_charged() {
    let (text, limits) = (page(&"ab".repeat(5000)), crate::Limits::new().content_bytes(1 << 20));
    let search = |phrase| super::search(0, &text, &Query::new(phrase), &mut Budget::for_content(&limits));
    assert_eq!(search("abababab").unwrap().len(), 1250);
    assert!(search("a").unwrap_err().to_string().contains("content_bytes"));
}

#[test]
fn a_hit_has_a_box_for_each_line() {
    let hits = search(7, &page("no one two\nthree no\nno"), &Query::new("ne two thr"));
    assert_eq!((hits.len(), hits[0].page(), hits[0].context()), (1, 7, "no one two three no no"));
    assert_eq!(hits[0].boxes(), [Rect::from_edges(20, 0, 50, 10), Rect::from_edges(0, 20, 10, 30)]);
}

#[test]
fn character_zones_narrow_the_box() {
    let mut builder = TextBuilder::new(Size::new(99, 99));
    builder.begin(ZoneKind::Word, None);
    for (x, letter) in [(0, "a"), (10, "b"), (20, "c")] {
        builder.push(ZoneKind::Character, Rect::from_xywh(x, 0, 10, 10), letter);
    }
    assert_eq!(search(0, &builder.finish(), &Query::new("bc"))[0].boxes(), [Rect::from_edges(10, 0, 30, 10)]);
}

#[test]
fn context_ends_between_words() {
    let side = "ééééééééé ".repeat(9);
    let hits = search(0, &page(&format!("{side}it {side}")), &Query::new("it"));
    assert_eq!(hits[0].context().split(' ').count(), 8);
    assert!(hits[0].context().split(' ').all(|word| word == "it" || word == "ééééééééé"));
}
