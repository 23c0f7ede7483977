//! `djvukit encode`.

use std::fs;

use crate::common::{Scratch, djvukit, djvukit_with_input};
use crate::sheet::{SIZE, Sheet};

const DOT: &str = "P1 2 1 1 0";

#[test]
fn a_folder_is_taken_in_natural_order_without_its_strays() {
    let (scans, out) = (Scratch::new(), Scratch::new());
    let names = ["cover.jpg", "p2.pbm", "P2a.pbm", "p003", "p10.pbm"];
    names.iter().for_each(|name| _ = scans.write(name, DOT));
    ["Thumbs.db", "._p2.pbm"].iter().for_each(|name| _ = scans.write(name, "other bytes"));
    let run = djvukit(&[&"encode", &scans.path(), &"-o", &out.join("book.djvu"), &"--json"]);
    assert!(
        ["Thumbs.db: passed over", "pages 1-5: no resolution"].iter().all(|words| run.stderr.contains(words)),
        "{}",
        run.stderr
    );
    let report = run.json();
    let files: Vec<_> = report["pages"].as_array().unwrap().iter().map(|page| page["file"].as_str().unwrap()).collect();
    assert_eq!(files, names.map(|name| scans.join(name).display().to_string()));
    assert_eq!(report["bytes"], fs::metadata(out.join("book.djvu")).unwrap().len());
}

#[test]
fn an_unreadable_image_is_named_and_leaves_no_book() {
    for broken in ["", "no image", "P1 2 2 1"] {
        let (scans, out) = (Scratch::new(), Scratch::new());
        scans.write("1.pbm", DOT);
        scans.write("2.png", broken);
        djvukit(&[&"encode", &scans.path(), &"-o", &out.join("book.djvu")]).fails(1, "2.png");
        assert!(out.names().is_empty());
    }
}

#[test]
fn wrong_requests_are_explained() {
    let scratch = Scratch::new();
    djvukit(&[&"encode", &scratch.path(), &"-o", &"-"]).fails(1, "holds no images");
    let image = scratch.write("dot.pbm", DOT);
    let misnamed = scratch.write("dot.djvu", DOT);
    djvukit(&[&"encode", &misnamed, &"-o", &misnamed]).fails(1, "will not overwrite");
    djvukit(&[&"encode", &image, &"-o", &"-", &"--mode", &"bitonal", &"--bytes", &"9k"]).fails(2, "--mode photo");
    djvukit(&[&"encode", &image, &"-o", &"-", &"--bytes", &"20"]).fails(1, "too few");
}

#[test]
fn a_budget_holds_for_the_whole_file() {
    let header = format!("P6 {} {} 255\n", SIZE.width, SIZE.height);
    let photo = [header.as_bytes(), Sheet::new().picture(SIZE.into()).scan().as_bytes()].concat();
    for pages in [1, 3] {
        let run = djvukit_with_input(
            &[&"encode", &"-", &"-o", &"-", &"--bytes", &"6k", &"--effort", &"fast"],
            &photo.repeat(pages),
        );
        let length = run.ok().len();
        assert!((5400..=6000).contains(&length), "{length}");
    }
}

#[test]
fn pages_have_modes_of_their_own() {
    let scratch = Scratch::new();
    let (pages, out) = (scratch.write("pages.pgm", b"P5 2 1 255\n\x20\xE0".repeat(4)), scratch.join("out.djvu"));
    let run = djvukit(&[
        &"encode",
        &pages,
        &"-o",
        &out,
        &"--json",
        &"--mode=photo:2,4",
        &"--mode=bitonal",
        &"--mode=Palette:4-",
        &"--quality=90:2",
    ]);
    let modes: Vec<_> = run.json()["pages"].as_array().unwrap().iter().map(|page| page["mode"].clone()).collect();
    assert_eq!(modes, ["bitonal", "photo", "bitonal", "palette"]);
    djvukit(&[&"encode", &pages, &"-o", &"-", &"--mode=photo:5"]).fails(1, "page 5 is past the end");
    djvukit(&[&"encode", &pages, &"-o", &"-", &"--background", &scratch.write("dot.pbm", DOT)]).fails(1, "1 for 4");
}

#[test]
fn one_pass_makes_the_book() {
    let scratch = Scratch::new();
    let (pages, out) = (scratch.write("pages.pbm", b"P4 8 8\n\0\0<<<<\0\0".repeat(2)), scratch.join("out.djvu"));
    let text = scratch.write("text.sexp", "(page 0 0 8 8 \"alpha\")\n(page 0 0 8 8 \"beta\")");
    let outline = scratch.write("outline.sexp", "(bookmarks (\"Start\" \"#2\"))");
    let (labels, title) = ("--labels=Cover,i-", "--meta=Title=Walden");
    djvukit(&[&"encode", &pages, &"-o", &out, &"--text", &text, &labels, &title, &"--outline", &outline]).ok();
    let shown = |command: &str| String::from_utf8(djvukit(&[&command, &out]).ok().to_vec()).unwrap();
    assert!(shown("text").split_whitespace().eq(["alpha", "beta"]));
    assert!(shown("outline").contains("Start"));
    let facts = djvukit(&[&"info", &out, &"--json"]).json().to_string();
    assert!(facts.contains("Walden") && facts.contains("Cover"), "{facts}");
}
