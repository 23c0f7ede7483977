//! The order in which a person would put the files of a folder.

use std::path::{Path, PathBuf};

/// By name in any letter case, with `2` before `10`.
pub(crate) fn sort_naturally(paths: &mut [PathBuf]) {
    paths.sort_by_cached_key(|path| (natural_key(path), path.clone()));
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum NameRun {
    /// Without leading zeros, so that the longer number is the greater.
    Number {
        length: usize,
        digits: String,
    },
    Text(String),
}

/// The extension is left out, so that `page.png` comes before `page-2.png`.
fn natural_key(path: &Path) -> Vec<NameRun> {
    let numbered = path.extension().is_some_and(|end| end.as_encoded_bytes().iter().all(u8::is_ascii_digit));
    let name = if numbered { path.file_name() } else { path.file_stem() };
    let characters: Vec<char> = name.unwrap_or_default().to_string_lossy().to_lowercase().chars().collect();
    let piece = |run: &[char]| {
        if run[0].is_ascii_digit() {
            let digits: String = run.iter().skip_while(|&&digit| digit == '0').collect();
            NameRun::Number { length: digits.len(), digits }
        } else {
            NameRun::Text(run.iter().collect())
        }
    };
    characters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(piece).collect()
}
