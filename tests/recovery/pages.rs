//! Damage to one chunk costs only that chunk.

use djvukit::{ErrorKind, Layer, Rendered, Result, View};

use crate::build::*;

fn render(chunks: &[Chunk]) -> Result<Rendered> {
    open(file("DJVU", chunks)).page(0)?.render(&View::native())
}

fn with(name: &str, id: &str, change: impl Fn(&mut Vec<u8>)) -> Vec<Chunk> {
    let mut chunks = chunks_of(name);
    change(&mut chunks.iter_mut().find(|chunk| chunk.0 == id).unwrap().1);
    chunks
}

#[test]
fn a_cut_background_is_coarser_and_says_so_from_the_cache_too() {
    let (whole, chunks) = (read("photo.djvu"), chunks_of("photo.djvu"));
    let coarser = render(&chunks[..chunks.len() - 1]).unwrap();
    let mut emptied = chunks.clone();
    emptied.last_mut().unwrap().1[0] = 9;
    for damaged in [whole[..whole.len() - 50].to_vec(), file("DJVU", &emptied)] {
        let page = open(damaged).page(0).unwrap();
        let rendered = page.render(&View::native()).unwrap();
        assert!(*rendered == *coarser && !rendered.report().is_complete());
        let warnings: Vec<_> =
            rendered.report().warnings().iter().map(|warning| (warning.page(), warning.chunk())).collect();
        assert_eq!(warnings, [(Some(0), Some("BG44"))]);
        assert_eq!(page.render(&View::native()).unwrap().report(), rendered.report());
    }
}

#[test]
fn a_ruined_colour_layer_leaves_the_mask() {
    for (name, id) in
        [("layered.djvu", "FG44"), ("layered.djvu", "BG44"), ("palette.djvu", "FGbz"), ("jpeg.djvu", "BGjp")]
    {
        let mask = open(read(name)).page(0).unwrap().render(&View::native().layer(Layer::Mask)).unwrap();
        let rendered = render(&with(name, id, |payload| payload.fill(0x77))).unwrap();
        assert!(*rendered == *mask && !rendered.report().is_complete(), "{name} {id}");
        assert_eq!(rendered.report().warnings()[0].chunk(), Some(id));
    }
}

#[test]
fn ruined_text_and_annotations_leave_the_picture() {
    for id in ["TXTz", "ANTz"] {
        let chunks = with("layered.djvu", id, |payload| payload[8..20].fill(0x77));
        assert!(render(&chunks).unwrap() == render(&chunks_of("layered.djvu")).unwrap());
        assert!(problems(&open(file("DJVU", &chunks))).starts_with(&format!("page 1: {id}: ")));
    }
}

#[test]
fn empty_unknown_and_repeated_chunks_hide_nothing() {
    let mut chunks = chunks_of("layered.djvu");
    let expected = render(&chunks).unwrap();
    chunks.splice(1..1, [chunk("ANTz", []), chunk("CIDa", [1; 35]), chunk("Sjbz", [])]);
    assert!(render(&chunks).unwrap() == expected);
    chunks.push(chunk("FGbz", [0; 3]));
    let rendered = render(&chunks).unwrap();
    assert!(*rendered == *expected && rendered.report().warnings()[0].message().contains("second layer"));
}

#[test]
fn a_page_that_cannot_be_shown_names_the_cause() {
    let needs_dictionary =
        [chunk_in("dictionary.djvu", "INFO"), chunk("INCL", "shapes"), chunk_in("dictionary.djvu", "Sjbz")];
    let encrypted = [chunks_of("bitonal.djvu"), vec![chunk("SINF", [1; 9])]].concat();
    for (chunks, kind, cause) in [
        (
            &needs_dictionary[..],
            ErrorKind::Damaged,
            "page 1: Sjbz: the page's shape dictionary is missing: the file \"shapes\"",
        ),
        (&encrypted, ErrorKind::Unsupported, "encrypted"),
        (&chunks_of("bitonal.djvu")[1..], ErrorKind::Damaged, "no INFO"),
        (&with("photo.djvu", "INFO", |info| info[1] += 9), ErrorKind::Damaged, "does not fit"),
        (&with("bitonal.djvu", "INFO", |info| info[..2].fill(0)), ErrorKind::Damaged, "no pixels"),
    ] {
        let error = render(chunks).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error:?}");
    }
}
