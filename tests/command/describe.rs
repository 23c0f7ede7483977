//! `djvukit info`, `dump` and `check`, and what the test documents hold.

use std::fs;
use std::path::Path;

use serde_json::json;
use twox_hash::XxHash3_128;

use crate::common::{Scratch, djvukit, testdata, testdata_documents};

/// The oracle tests hold the same pixels to `ddjvu`'s.
#[test]
fn test_documents_keep_their_chunks_and_pixels() {
    let describe = |path: &Path| {
        let hash = |flag: &str| XxHash3_128::oneshot(&djvukit(&[&"render", &path, &flag, &"-fppm", &"-o-"]).ok());
        let name = path.file_name().unwrap().display();
        let (native, third, scaled) = (hash("--subsample=1"), hash("--subsample=3"), hash("--height=200"));
        let chunks = djvukit(&[&"dump", &path]).text();
        format!("== {name}\nnative {native:032x}\nthird  {third:032x}\nscaled {scaled:032x}\n{chunks}")
    };
    insta::assert_snapshot!(testdata_documents().iter().map(|path| describe(path)).collect::<String>());
}

#[test]
fn info_gives_pages_as_displayed() {
    insta::assert_snapshot!(djvukit(&[&"info", &testdata("sample.djvu")]).text());
    let facts = djvukit(&[&"info", &testdata("rotations.djvu"), &"--pages=4", &"--json"]).json();
    let page = ["page", "width", "height", "rotation"].map(|field| facts["pages"][0][field].as_u64().unwrap());
    assert_eq!((&facts["page_count"], page), (&json!(4), [4, 241, 323, 90]));
}

#[test]
fn dump_keeps_a_label_that_looks_like_a_number_as_text() {
    let tree = djvukit(&[&"dump", &testdata("sample.djvu"), &"--json"]).json();
    let last_page = tree["children"].as_array().unwrap().last().unwrap();
    assert_eq!(last_page["fields"], json!({"id": "chapter4.djvu", "page": 6, "label": "4"}));
}

#[test]
fn check_passes_sound_documents() {
    for path in testdata_documents() {
        assert!(djvukit(&[&"check", &path]).text().ends_with(" checked, 0 problems\n"));
    }
}

#[test]
fn check_lists_each_problem_by_page_and_chunk() {
    let (scratch, mut bytes) = (Scratch::new(), fs::read(testdata("book.djvu")).unwrap());
    for id in [b"NAVM", b"TXTz"] {
        let last = bytes.windows(4).rposition(|found| found == id).unwrap();
        bytes[last + 12..][..12].fill(0x55);
    }
    let run = djvukit(&[&"check", &scratch.write("bad.djvu", bytes), &"--json"]).fails(1, "");
    let report: serde_json::Value = serde_json::from_slice(&run.stdout).unwrap();
    let places: Vec<_> =
        report["problems"].as_array().unwrap().iter().map(|p| json!([p["page"], p["chunk"]])).collect();
    assert_eq!(places, [json!([null, "NAVM"]), json!([3, "TXTz"])]);
    assert_eq!(report["problems"][0].as_object().unwrap().keys().collect::<Vec<_>>(), ["page", "chunk", "message"]);
}
