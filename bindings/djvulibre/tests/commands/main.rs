//! DjVuLibre's commands: beside the stock ones, and where they do better on purpose.

#[allow(unexpected_cfgs, reason = "the core's features are not this crate's")]
#[path = "../../../../tests/common/mod.rs"]
mod common;
mod own;
mod stock;

use std::path::{Path, PathBuf};

const PROGRAM: &str = env!("CARGO_BIN_EXE_djvulibre-tools");

fn testdata() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata")
}
