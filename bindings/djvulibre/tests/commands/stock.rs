//! Shell jobs that must give the same output and status with the stock commands and with ours.
//!
//! In a job, `$T` is the folder of the commands under test; a bare name is the stock command, as a judge. The working
//! folder is empty, and `$D` holds the test documents.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use crate::common::{Scratch, corpus, tool};
use crate::{PROGRAM, testdata};

const STOCK: &str = "/usr/bin";

struct Ours(Scratch);

impl Ours {
    fn new() -> Self {
        let (folder, usage) = (Scratch::new(), tool(PROGRAM, &[]).stderr);
        for name in usage.split_once("Commands: ").unwrap().1.split_whitespace() {
            assert!(Path::new(STOCK).join(name).exists(), "DjVuLibre's {name} is not installed");
            symlink(PROGRAM, folder.join(name)).unwrap();
        }
        Self(folder)
    }

    /// How our run of a job differs from the stock one, if it does.
    fn difference(&self, job: &str, file: &Path) -> Option<String> {
        let ((wanted_status, wanted, _), (status, got, errors)) =
            (run(job, STOCK.as_ref(), file), run(job, self.0.path(), file));
        // A job whose judge is missing, or that prints nothing, would agree with anything.
        if wanted_status == Some(127) || (wanted.is_empty() && file == Path::new("")) {
            return Some(format!("{job}\n  tests nothing: {errors}"));
        }
        let lines = |bytes: &[u8]| {
            Vec::from_iter(bytes.split(|&byte| byte == b'\n').map(|line| line.escape_ascii().to_string()))
        };
        let (wanted, got) = if wanted == got { Default::default() } else { (lines(&wanted), lines(&got)) };
        let place = (0..wanted.len().max(got.len())).find(|&line| wanted.get(line) != got.get(line));
        let show = |lines: &[String]| format!("{:.150}", place.and_then(|it| lines.get(it)).map_or("", String::as_str));
        (place.is_some() || status != wanted_status).then(|| {
            let (file, wanted, got) = (file.display(), show(&wanted), show(&got));
            format!("{job} {file}\n  line {place:?}\n  stock {wanted_status:?}: {wanted}\n  ours  {status:?}: {got}\n  {errors:.300}")
        })
    }
}

fn run(job: &str, tools: &Path, file: &Path) -> (Option<i32>, Vec<u8>, String) {
    let folder = Scratch::new();
    let output = Command::new("bash")
        .args(["-o", "pipefail", "-c", &format!("{}\n{job}", include_str!("jobs/prelude.sh"))])
        .current_dir(folder.path())
        .envs([
            ("T", tools),
            ("D", &fs::canonicalize(testdata()).unwrap()),
            ("F", file),
            ("LC_ALL", "C.UTF-8".as_ref()),
        ])
        .output()
        .unwrap();
    (output.status.code(), output.stdout, String::from_utf8_lossy(&output.stderr).into())
}

/// A job is a line, and the indented lines after it.
fn jobs(text: &str) -> Vec<String> {
    let lines = Vec::from_iter(text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')));
    lines.chunk_by(|_, next| next.starts_with(' ')).map(|job| job.join("\n")).collect()
}

fn agree(text: &str, files: &[impl AsRef<Path>]) {
    let (ours, jobs) = (Ours::new(), jobs(text));
    let cases = files.iter().flat_map(|file| jobs.iter().map(move |job| (job, file.as_ref())));
    let differences = Vec::from_iter(cases.filter_map(|(job, file)| ours.difference(job, file)));
    assert!(differences.is_empty(), "{} jobs differ:\n{}", differences.len(), differences.join("\n"));
}

#[test]
#[ignore = "needs DjVuLibre, netpbm, libtiff's tools and Poppler"]
fn drawing() {
    agree(include_str!("jobs/drawing.txt"), &[""]);
}

#[test]
#[ignore = "needs DjVuLibre"]
fn scripts() {
    agree(include_str!("jobs/scripts.txt"), &[""]);
}

#[test]
#[ignore = "needs DjVuLibre"]
fn containers() {
    agree(include_str!("jobs/containers.txt"), &[""]);
}

#[test]
#[ignore = "needs DjVuLibre and netpbm"]
fn encoders() {
    agree(include_str!("jobs/encoders.txt"), &[""]);
}

/// DjVuLibre gives up on a document with a lost component, and reads no further than an empty chunk.
fn is_whole_to_stock(file: &Path) -> bool {
    let document = djvukit::Document::open(file).unwrap();
    (0..document.entries().len()).all(|entry| {
        document.form(entry).is_ok_and(|form| form.chunks().iter().rev().skip(1).all(|chunk| chunk.size() > 0))
    })
}

#[test]
#[ignore = "needs DjVuLibre and DJVUKIT_CORPUS"]
fn printing_real_documents() {
    let files = Vec::from_iter(
        corpus().into_iter().map(|file| fs::canonicalize(file).unwrap()).filter(|it| is_whole_to_stock(it)),
    );
    assert!(!files.is_empty());
    agree(include_str!("jobs/documents.txt"), &files);
}
