//! The compressors against DjVuLibre's `bzz` and against `gzip`.

#![cfg(feature = "cli")]

mod common;

use std::fs;

use common::{corpus, djvukit_with_input, tool, tool_with_input};

/// The text of a few documents that have some, from small to large.
fn texts() -> Vec<Vec<u8>> {
    let mut texts: Vec<_> = corpus().iter().step_by(3).map(|file| tool("djvutxt", &[file]).stdout).collect();
    texts.retain(|text| text.len() > 1000);
    assert!(!texts.is_empty(), "the corpus has no text");
    texts
}

#[test]
#[ignore = "needs DjVuLibre and DJVUKIT_CORPUS"]
fn bzz_streams_are_djvulibres() {
    let documents: Vec<_> = corpus().iter().flat_map(|file| fs::read(file).unwrap()).take(1_200_000).collect();
    let edges = [0, 1, 10_239, 10_240, 99_998, 99_999, 999_998, 999_999]
        .map(|length| documents.iter().copied().take(length).collect());
    for data in edges.into_iter().chain([texts().concat(), vec![0; 5_000_000]]) {
        for kib in [10, 1000, 4096] {
            let theirs = tool_with_input("bzz", &[&format!("-e{kib}"), &"-", &"-"], &data).ok();
            let ours = djvukit_with_input(&[&"compress", &"-", &format!("--block-kib={kib}"), &"-o", &"-"], &data).ok();
            assert!(ours == theirs, "{} bytes in blocks of {kib} KiB", data.len());
            assert!(djvukit_with_input(&[&"decompress", &"-", &"-o", &"-"], &theirs).ok() == data);
        }
    }
}

#[test]
#[ignore = "needs DjVuLibre, gzip and DJVUKIT_CORPUS"]
fn lz_is_no_larger_than_gzip_on_text_and_runs() {
    let runs = (0..200).flat_map(|run| vec![run as u8; 1000 + 97 * run]).collect();
    for data in texts().into_iter().chain([runs, vec![0; 5_000_000]]) {
        let ours = djvukit_with_input(&[&"compress", &"-", &"--codec=lz", &"-o", &"-"], &data).ok().len();
        let theirs = tool_with_input("gzip", &[&"-9"], &data).ok().len();
        assert!(ours <= theirs, "{} bytes became {ours}, and {theirs} with gzip", data.len());
    }
}
