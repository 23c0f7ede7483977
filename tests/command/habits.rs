//! What all commands do alike.

use std::fs;
use std::io::Read;
use std::process::{Command, Stdio};

use crate::common::{Scratch, djvukit, djvukit_with_input, testdata};

#[test]
fn wrong_usage_is_status_2() {
    let book = testdata("book.djvu");
    djvukit(&[&"paint"]).fails(2, "paint");
    djvukit(&[&"info", &book, &"--pages", &"0"]).fails(2, "pages count from 1");
    djvukit(&[&"info", &book, &"--threads", &"0"]).fails(2, "--threads");
    djvukit(&[&"info", &book, &"--limit", &"speed=30"]).fails(2, "page_pixels");
}

#[test]
fn a_message_names_the_file_and_the_cause() {
    let scratch = Scratch::new();
    djvukit(&[&"info", &scratch.join("gone.djvu")]).fails(1, "gone.djvu: ");
    djvukit(&[&"info", &scratch.write("paper.djvu", "%PDF-1.4\n")]).fails(1, "PDF").fails(1, "paper.djvu: ");
    djvukit_with_input(&[&"info", &"-"], b"").fails(1, "standard input: ").fails(1, "empty");
}

#[test]
fn a_page_past_the_end_fails_and_the_others_are_written() {
    let scratch = Scratch::new();
    let run = djvukit(&[&"render", &testdata("book.djvu"), &"--pages", &"2-9", &"-o", &scratch.join("%02d.png")]);
    run.fails(1, "page 9 is past the end: the document has 3 pages");
    assert_eq!(scratch.names(), ["02.png", "03.png"]);
}

#[test]
fn a_limit_is_named_and_can_be_raised() {
    let page = testdata("bitonal.djvu");
    let render = |limit: &str| djvukit(&[&"render", &page, &"--limit", &limit, &"-o", &"-"]);
    assert_eq!(render("page_pixels=10k").fails(1, "page_pixels").fails(1, "--limit").stdout, b"");
    render("page_pixels=1M").ok();
}

#[test]
fn a_document_may_come_down_a_pipe() {
    let book = testdata("book.djvu");
    let expected = djvukit(&[&"render", &book, &"-o", &"-"]).ok();
    for name in ["-", "/dev/stdin"].into_iter().take(if cfg!(unix) { 2 } else { 1 }) {
        assert!(djvukit_with_input(&[&"render", &name, &"-o", &"-"], &fs::read(&book).unwrap()).ok() == expected);
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for (format, threads) in [("ppm", "1"), ("ppm", "3"), ("tiff", "2")] {
        let mut command = Command::new(crate::common::program());
        command.arg("render").arg(testdata("sample.djvu")).args(["-o", "-", "--format", format, "--threads", threads]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 2]).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.code(), String::from_utf8_lossy(&ended.stderr).as_ref()), (Some(0), ""));
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let scratch = Scratch::new();
    let bytes = fs::read(testdata("bitonal.djvu")).unwrap();
    let page = scratch.write("page.djvu", &bytes);
    fs::hard_link(&page, scratch.join("link")).unwrap();
    for name in ["./page.djvu", "link"].into_iter().take(if cfg!(unix) { 2 } else { 1 }) {
        djvukit(&[&"render", &page, &"--format", &"png", &"-o", &scratch.join(name)]).fails(1, "will not overwrite");
    }
    assert_eq!(fs::read(page).unwrap(), bytes);
}

#[test]
fn the_files_of_an_indirect_document_are_inputs_too() {
    let scratch = Scratch::new();
    for file in fs::read_dir(testdata("indirect")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), scratch.path().join(file.file_name())).unwrap();
    }
    let run = djvukit(&[&"render", &scratch.join("index.djvu"), &"-p1", &"-fpng", &"-o", &scratch.join("p2.djvu")]);
    run.fails(1, "will not overwrite");
}

#[test]
fn a_failed_run_leaves_the_old_file_and_no_other() {
    let scratch = Scratch::new();
    for name in ["old.png", "old.ppm", "old.tif"] {
        let old = scratch.write(name, "old");
        djvukit(&[&"render", &testdata("bitonal.djvu"), &"--limit=decode_work=9", &"-o", &old]).fails(1, "page 1");
        assert_eq!(fs::read(old).unwrap(), b"old");
    }
    assert_eq!(scratch.names().len(), 3);
}

#[test]
fn an_output_that_cannot_be_made_is_named() {
    let (scratch, page) = (Scratch::new(), testdata("bitonal.djvu"));
    djvukit(&[&"render", &page, &"-o", &scratch.join("no/page.png")]).fails(1, "page.png: its folder does not exist");
    djvukit(&[&"render", &page, &"-fpng", &"-o", &scratch.path()]).fails(1, "it is a folder");
}

#[test]
#[cfg(target_os = "linux")]
fn devices_are_written_in_place() {
    let page = testdata("photo.djvu");
    for format in ["png", "jpeg", "tiff", "ppm"] {
        djvukit(&[&"render", &page, &"--format", &format, &"-o", &"/dev/null"]).ok();
        let full = djvukit(&[&"render", &page, &"--format", &format, &"-o", &"/dev/full"]);
        assert!(full.fails(1, "No space").stderr.starts_with("djvukit: cannot write /dev/full"));
    }
}

#[test]
#[cfg(unix)]
fn a_replaced_file_keeps_its_permissions_and_its_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = Scratch::new();
    let (file, link) = (scratch.write("page.pbm", "old"), scratch.join("link.pbm"));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    djvukit(&[&"render", &testdata("bitonal.djvu"), &"-o", &link]).ok();
    assert!(link.is_symlink() && fs::read(&file).unwrap().starts_with(b"P4"));
    assert_eq!(fs::metadata(file).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn control_codes_in_a_message_are_spelt_out() {
    djvukit(&[&"info", &"gone\x1b[2J.djvu"]).fails(1, r"gone\u001b[2J.djvu");
}

#[test]
fn completions_and_manual_pages_know_the_flags() {
    assert!(djvukit(&[&"completions", &"bash"]).text().contains("--subsample"));
    assert!(djvukit(&[&"man"]).text().contains(".TH djvukit 1"));
    let scratch = Scratch::new();
    djvukit(&[&"man", &"-o", &scratch.path()]).ok();
    assert!(fs::read_to_string(scratch.join("djvukit-render.1")).unwrap().contains("subsample"));
}
