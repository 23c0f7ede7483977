//! Runs the commands of `docs/recipes.md` as they stand.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::common::{Scratch, run, tool};
use crate::ocr::{ENGLISH, typeset};
use crate::shelves::{copy, djvukit_in};

#[test]
#[ignore = "needs Bash, Tesseract, MuPDF and Poppler"]
fn the_recipes_work() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.join("scans")).unwrap();
    for (page, text) in ["A Tale of the Sea", "Preface", ENGLISH].iter().enumerate() {
        typeset(&scratch, text, &format!("scans/{page}.png"));
    }
    copy("book.djvu", &scratch, "shelf/tales/geese.djvu");
    djvukit_in(&scratch, "encode scans/2.png -o shelf/scanned.djvu").ok();
    let source = scratch.write("book.xhtml", "<html><body><p>Born digital</p></body></html>");
    tool("mutool", &[&"convert", &"-W200", &"-H100", &"-o", &scratch.join("book.pdf"), &source]).ok();
    copy("../share/djvukit.thumbnailer", &scratch, "share/djvukit.thumbnailer");

    let blocks = include_str!("../../docs/recipes.md").split("```sh\n").skip(1);
    let script = String::from_iter(blocks.map(|block| block.split("```").next().unwrap()));
    let program = crate::common::program();
    let programs = Path::new(&program).parent().unwrap();
    let mut bash = Command::new("bash");
    bash.args(["-euxo", "pipefail", "-c", &script]).current_dir(scratch.path()).env("HOME", scratch.path());
    bash.env("PATH", format!("{}:{}", programs.display(), env::var("PATH").unwrap()));
    let printed = run(bash, &[]).text();

    assert!(printed.contains("tale.djvu:3: The old harbour") && printed.contains("shelf/scanned.djvu:1: The old"));
    assert_eq!(djvukit_in(&scratch, "outline tale.djvu --json").json()[1]["page"], 3);
    for (pdf, word) in [("tale.pdf", "harbour"), ("pdfs/scanned.pdf", "harbour"), ("pdfs/tales/geese.pdf", "geese")] {
        assert!(tool("pdftotext", &[&scratch.join(pdf), &"-"]).text().contains(word), "{pdf}");
    }
    assert_eq!(djvukit_in(&scratch, "grep -l digital book.djvu first.djvu").text().lines().count(), 2);
    assert!(scratch.join(".local/share/thumbnailers/djvukit.thumbnailer").exists());
}
