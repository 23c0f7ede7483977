use super::*;
use crate::limits::Budget;

const SIZE: Size = Size::new(600, 800);

fn parse(data: &[u8]) -> PageText {
    PageText::parse(data, SIZE, Rotation::Upright, &mut Budget::default()).unwrap()
}

/// Each zone is its type, dx, dy, width, height, ds, text length and child count.
fn chunk(text: &[u8], zones: &[[i32; 8]]) -> Vec<u8> {
    let mut data = [&(text.len() as u32).to_be_bytes()[1..], text, &[VERSION]].concat();
    for [kind, signed @ .., length, children] in zones {
        data.push(*kind as u8);
        data.extend(signed.iter().flat_map(|field| ((field + BIAS) as u16).to_be_bytes()));
        data.extend([&length.to_be_bytes()[1..], &children.to_be_bytes()[1..]].concat());
    }
    data
}

fn words(text: &PageText) -> Vec<&str> {
    text.words().map(Zone::text).collect()
}

fn random_text(rng: &mut fastrand::Rng, size: Size) -> PageText {
    let mut builder = TextBuilder::new(size);
    for _ in 0..rng.usize(1..40) {
        let bounds = Rect::from_xywh(rng.i32(-50..900), rng.i32(-50..900), rng.u32(1..99), rng.u32(1..99));
        builder.begin(ZoneKind::ALL[rng.usize(1..6)], rng.bool().then_some(bounds));
        builder.push(ZoneKind::ALL[rng.usize(4..7)], bounds, ["a", "слово", "字", "x y"][rng.usize(..4)]);
    }
    builder.finish()
}

#[test]
fn what_is_written_is_read_in_every_rotation() {
    let mut rng = fastrand::Rng::with_seed(1);
    for turn in 0..200 {
        let rotation = Rotation::from_degrees(turn * 90).unwrap();
        let text = random_text(&mut rng, SIZE.rotated(rotation));
        let data = text.to_bytes(rotation).unwrap().unwrap();
        let read = PageText::parse(&data, SIZE, rotation, &mut Budget::default()).unwrap();
        assert_eq!((&read, read.warnings()), (&text, &[][..]));
    }
}

#[test]
fn garbled_chunks_never_panic() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..2000 {
        let mut data = random_text(&mut rng, SIZE).to_bytes(Rotation::Upright).unwrap().unwrap();
        for _ in 0..4 {
            let at = rng.usize(..data.len());
            data[at] = rng.u8(..);
        }
        let text = parse(&data);
        assert!(!text.plain().contains(|character: char| character.is_control() && character != '\n'));
        assert!(text.text_in(SIZE.into()).len() <= 64 * data.len());
        let _ = text.to_bytes(Rotation::Clockwise90);
    }
}

#[test]
fn bad_bytes_and_flat_zones_cost_only_themselves() {
    let zones = [
        [1, 0, 0, 600, 800, 0, 11, 3],
        [6, 10, 20, 30, 0, 0, 4, 0],
        [6, 5, 0, 30, 9, 0, 4, 0],
        [6, 5, 0, 9, 9, 0, 3, 0],
    ];
    let text = parse(&chunk(b"a\xff\xfe b\x01c \xc3\xa9\0", &zones));
    assert_eq!(words(&text), ["a\u{fffd}\u{fffd}", "b\x01c", "é"]);
    assert_eq!(text.words().next().unwrap().bounds(), Rect::from_edges(10, 20, 40, 20));
    assert_eq!(text.plain(), "a\u{fffd}\u{fffd} b c é\n");
    assert!(text.warnings().is_empty());
    let rewritten = parse(&text.to_bytes(Rotation::Upright).unwrap().unwrap());
    assert!(rewritten.zones().all(|zone| !zone.bounds().is_empty()));
}

#[test]
fn zones_keep_their_words_in_any_code_page() {
    let two_words = |first: &[u8], second: &[u8]| {
        let word = |bytes: &[u8]| [6, 1, 0, 9, 9, 0, bytes.len() as i32, 0];
        let text = [first, second].concat();
        parse(&chunk(&text, &[[1, 0, 0, 600, 800, 0, text.len() as i32, 2], word(first), word(second)]))
    };
    assert_eq!(words(&two_words(b"Gr\xfcne ", b"B\xe4ume")), ["Grüne", "Bäume"]);
    for (encoding, pair) in
        [(encoding_rs::KOI8_R, ["Глава первая.", "Начало"]), (encoding_rs::GBK, ["我们从这里", "开始学习"])]
    {
        assert_eq!(words(&two_words(&encoding.encode(pair[0]).0, &encoding.encode(pair[1]).0)), pair);
    }
}

#[test]
fn zones_and_repeated_text_are_charged_before_they_are_used() {
    let limits = crate::Limits::new().content_bytes(1 << 20);
    let fits = |data: &[u8]| PageText::parse(data, SIZE, Rotation::Upright, &mut Budget::new(&limits, None)).is_ok();
    let page = |length: i32, count: i32| {
        let mut zones = vec![[1, 0, 0, 9, 9, 0, length, count], [6, 0, 0, 9, 9, 0, length, 0]];
        zones.resize(count as usize + 1, [6, 0, 0, 9, 9, -length, length, 0]);
        chunk(&vec![b'x'; length as usize], &zones)
    };
    assert_eq!(
        [page(9999, 1), page(9999, 30), page(0, 1000), page(0, 3000)].map(|data| fits(&data)),
        [true, false, true, false]
    );
}

#[test]
fn text_outlives_its_zones() {
    let data = chunk(b"one two", &[[1, 0, 0, 600, 800, 0, 7, 2], [6, 1, 1, 9, 9, 0, 4, 0], [6, 1, 0, 9, 9, 0, 3, 0]]);
    for (length, expected, warnings) in [(10, "one two", 0), (11, "one two", 0), (20, "one two", 1), (50, "one", 1)] {
        let text = parse(&data[..length]);
        assert_eq!((words(&text), &*text.plain(), text.warnings().len()), (vec![expected], "one two\n", warnings));
    }
    assert_eq!(parse(&data[..6]).plain(), "one\n");
    assert!(parse(&[]).is_empty() && parse(&[0, 0, 0]).warnings().is_empty());
}

#[test]
fn depth_and_repetition_are_bounded() {
    let deep = parse(&chunk(b"", &vec![[3, 0, 0, 9, 9, 0, 0, 1]; 100_000]));
    assert_eq!(deep.zones().count(), 32);
    assert!(deep.warnings()[0].message().contains("text_depth"));

    let mut zones = vec![[1, 0, 0, 9, 9, 0, 9999, 5000], [6, 0, 0, 9, 9, 0, 9999, 0]];
    zones.resize(5001, [6, 0, 0, 9, 9, -9999, 9999, 0]);
    let repeating = parse(&chunk(&[b'x'; 9999], &zones));
    assert!(repeating.words().count() < 33 && !repeating.warnings().is_empty());
}

#[test]
fn zones_supply_missing_separators() {
    let word = |length| [6, 1, 0, 9, 9, 0, length, 0];
    let line = |length, words| [5, 0, 0, 99, 9, 0, length, words];
    let zones = [[1, 0, 0, 600, 800, 0, 12, 2], line(6, 2), word(3), word(3), line(6, 2), word(3), word(3)];
    assert_eq!(parse(&chunk("onetwo文字".as_bytes(), &zones)).plain(), "one two\n文字\n");
}

#[test]
fn a_rectangle_selects_the_words_centred_in_it() {
    let mut builder = TextBuilder::new(SIZE);
    for (row, line) in [["a", "b"], ["c", "d"]].into_iter().enumerate() {
        builder.begin(ZoneKind::Line, None);
        for (column, word) in line.into_iter().enumerate() {
            builder.push(ZoneKind::Word, Rect::from_xywh(column as i32 * 20, row as i32 * 20, 10, 10), word);
        }
    }
    let text = builder.finish();
    assert_eq!(text.text_in(Rect::from_edges(8, 0, 99, 99)), "b\nd\n");
    assert_eq!(text.text_in(Rect::from_edges(0, 0, 99, 22)), "a b\n");
    assert!(text.word_at(Point::new(10, 5)).is_none());
    assert_eq!(text.scaled(Size::new(300, 400)).word_at(Point::new(12, 12)).unwrap().text(), "d");
}
