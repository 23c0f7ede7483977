//! Each limit refuses what is past it, by name.

use djvukit::{Document, ErrorKind, Limits, OpenOptions, Result, View};

use crate::build::*;

fn render(file: &[u8], limits: Limits) -> Result<()> {
    OpenOptions::new().limits(limits).from_bytes(file)?.page(0)?.render(&View::width(50)).map(drop)
}

#[track_caller]
fn assert_refused(result: Result<()>, limit: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == ErrorKind::LimitExceeded && error.to_string().contains(limit), "{error:?}");
}

#[test]
fn lowered_limits_refuse_every_kind_of_layer() {
    for name in ["bitonal.djvu", "mmr.djvu", "photo.djvu", "jpeg.djvu", "dictionary.djvu"] {
        let file = read(name);
        render(&file, Limits::new().page_pixels(323 * 241)).unwrap();
        assert_refused(render(&file, Limits::new().page_pixels(323 * 241 - 1)), "page_pixels");
        assert_refused(render(&file, Limits::new().decode_work(1000)), "decode_work");
        assert_refused(render(&file, Limits::new().decode_bytes(6000)), "decode_bytes");
    }
    assert_refused(render(&read("book.djvu"), Limits::new().bzz_bytes(10)), "bzz_bytes");
}

#[test]
fn a_huge_page_is_refused_before_it_is_decoded() {
    let mut chunks = chunks_of("photo.djvu");
    chunks[0].1[..4].fill(0xFF);
    chunks[1].1[4..8].fill(0xFF);
    assert_refused(render(&file("DJVU", &chunks), Limits::new()), "page_pixels");
}

#[test]
fn includes_nest_up_to_the_limit() {
    // Each level includes the next twice, so a walk without a memory would take 2^depth steps.
    let nested = |depth: usize| {
        let next = |level: usize| vec![chunk("INCL", (level + 1).to_string()); if level < depth { 2 } else { 0 }];
        let page = component("page", PAGE, &[chunks_of("bitonal.djvu"), next(0)].concat());
        bundle(
            &(1..=depth)
                .map(|level| component(level.to_string(), INCLUDE, &next(level)))
                .chain([page])
                .collect::<Vec<_>>(),
        )
    };
    render(&nested(16), Limits::new()).unwrap();
    assert_refused(render(&nested(17), Limits::new()), "include_depth");
    render(&nested(70), Limits::new().include_depth(70)).unwrap();
}

#[test]
fn deeply_nested_forms_do_not_overflow_the_stack() {
    let header = |level: u32| [b"FORM", &(12 * level + 4).to_be_bytes()[..], b"ANNO"].concat();
    let nest: Vec<u8> = (0..100_000).rev().flat_map(header).collect();
    let document =
        Document::from_bytes(file("DJVU", &[chunks_of("bitonal.djvu"), vec![chunk("FORM", &nest[8..])]].concat()))
            .unwrap();
    assert_eq!(document.structure().unwrap().children.len(), 3);
    assert!(document.page(0).unwrap().check().is_ok() && pictures(&document)[0].is_some());
}

#[test]
fn a_picture_that_no_allocation_can_hold_is_refused() {
    let limits = Limits::new().page_pixels(u64::MAX).decode_bytes(u64::MAX);
    let page = OpenOptions::new().limits(limits).from_bytes(read("photo.djvu")).unwrap().page(0).unwrap();
    let side = if usize::BITS == 32 { 1 << 15 } else { i32::MAX as u32 };
    assert!(page.render(&View::stretch(djvukit::Size::new(side, side))).is_err());
}

#[test]
fn entries_that_share_their_bytes_do_not_multiply_memory() {
    let mut chunks = vec![chunks_of("bitonal.djvu").remove(0)];
    chunks.resize(20_000, chunk("NOTE", []));
    let mut pages = vec![component("first", 1, &chunks)];
    pages.extend((1..200).map(|index| component(format!("p{index}"), 1, &chunks[..1])));
    let mut file = bundle(&pages);
    // The offsets follow the directory's header, its flags and its count; the sizes stay, and are mended.
    let offsets = position(&file, b"DIRM") + 11;
    (1..200).for_each(|index| file.copy_within(offsets..offsets + 4, offsets + 4 * index));
    let document = open(file);
    let failures: Vec<_> = document.pages().filter_map(Result::err).collect();
    assert!(document.page(0).is_ok() && failures.last().unwrap().to_string().contains("overlap"), "{failures:?}");
}
