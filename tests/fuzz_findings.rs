//! Replays the inputs in `fuzz/findings/TARGET/`, each of which once failed that fuzz target, and runs
//! the targets on sound input, so that they keep working.

#![cfg(feature = "cli")]

mod common;
#[path = "../fuzz/src/lib.rs"]
mod targets;

use std::path::{Path, PathBuf};
use std::{fs, panic};

type Target = fn(&[u8]);

macro_rules! by_name {
    ($($name:ident)*) => { [$((stringify!($name), targets::$name as Target)),*] };
}

const TARGETS: [(&str, Target); 17] = by_name!(annotations bzz container document image import iw44 jb2 lz mq_range ocr outline rewrite script snapshot text zp);

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

#[test]
fn no_finding_fails_again() {
    let mut failing = Vec::new();
    for folder in entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/findings")) {
        let (_, target) = TARGETS.iter().find(|(name, _)| folder.ends_with(name)).expect("a folder for each target");
        failing
            .extend(entries(&folder).filter(|file| panic::catch_unwind(|| target(&fs::read(file).unwrap())).is_err()));
    }
    assert!(failing.is_empty(), "{failing:#?}");
}

#[test]
fn every_target_takes_nothing_and_a_document() {
    let document = fs::read(common::testdata("layered.djvu")).unwrap();
    for (_, target) in TARGETS {
        target(&[]);
        target(&document);
    }
}
