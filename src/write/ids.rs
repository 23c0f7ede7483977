//! Giving each component an id that is its own, and that every reader can load.

use std::collections::{HashMap, HashSet};

use crate::source::{fold_name, name_text};

const MOST_FILE_NAME_BYTES: usize = 255;
/// Leaves room for a number within the longest file name.
const MOST_PART_BYTES: usize = 100;

/// The ids that are taken.
#[derive(Default)]
pub(crate) struct Ids {
    are_file_names: bool,
    exact: HashSet<Vec<u8>>,
    folded: HashSet<String>,
    /// For each wish, so that a thousand clashes do not each count from 2.
    last_numbers: HashMap<String, usize>,
}

impl Ids {
    /// For a bundle, where an id need only be loadable and differ in some byte.
    pub(crate) fn for_bundle() -> Self {
        Self::default()
    }

    /// For the files beside an index of this name, on any file system.
    pub(crate) fn for_files_beside(index: &[u8]) -> Self {
        Self { are_file_names: true, folded: [fold_name(index)].into(), ..Self::default() }
    }

    /// Takes this very id, if it is fit and free.
    pub(crate) fn take(&mut self, id: &[u8]) -> bool {
        let is_free = if self.are_file_names { self.is_free_file_name(id) } else { !self.exact.contains(id) };
        let is_taken = is_free && is_loadable(id);
        if is_taken {
            self.exact.insert(id.into());
            self.folded.insert(fold_name(id));
        }
        is_taken
    }

    /// Takes a free id that resembles `wish` and is a file name on any file system.
    pub(crate) fn take_like(&mut self, wish: &[u8]) -> Vec<u8> {
        let plain: String = name_text(wish).chars().map(|letter| if is_plain(letter) { letter } else { '_' }).collect();
        let plain = plain.trim_matches(['.', ' ']);
        let (stem, extension) = plain.rfind('.').map_or((plain, ""), |dot| plain.split_at(dot));
        let [stem, extension] = [stem, extension].map(|part| &part[..part.floor_char_boundary(MOST_PART_BYTES)]);
        let stem = if stem.is_empty() || is_device(stem) { &format!("_{stem}") } else { stem };
        let extension = extension.trim_end();
        let mut id = format!("{stem}{extension}");
        let key = fold_name(id.as_bytes());
        while !(self.is_free_file_name(id.as_bytes()) && self.take(id.as_bytes())) {
            let number = self.last_numbers.entry(key.clone()).or_insert(1);
            *number += 1;
            id = format!("{stem}-{number}{extension}");
        }
        id.into()
    }

    fn is_free_file_name(&self, id: &[u8]) -> bool {
        str::from_utf8(id).is_ok_and(is_file_name) && !self.folded.contains(&fold_name(id))
    }
}

/// Whether an INCL chunk can name it, and DjVuLibre load it.
fn is_loadable(id: &[u8]) -> bool {
    !matches!(id, b"" | b"." | b"..") && !id.iter().any(|byte| b"/\\:\n\0".contains(byte))
}

fn is_file_name(name: &str) -> bool {
    let is_trimmed = name.trim_matches(['.', ' ']) == name;
    is_trimmed && name.len() <= MOST_FILE_NAME_BYTES && name.chars().all(is_plain) && !is_device(name)
}

fn is_plain(letter: char) -> bool {
    !letter.is_control() && !r#"/\:*?"<>|"#.contains(letter)
}

/// Windows keeps these names for itself, with any extension.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).to_ascii_lowercase();
    matches!(
        stem.as_bytes(),
        b"con" | b"prn" | b"aux" | b"nul" | [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9']
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_keeps_any_id_that_loads() {
        let mut ids = Ids::for_bundle();
        assert!([&b"p.djvu"[..], b"P.djvu", b"what?", b"\xE8"].iter().all(|id| ids.take(id)));
        assert!(![&b"p.djvu"[..], b"", b"a/b", b"c:", b".."].iter().any(|id| ids.take(id)));
    }

    #[test]
    fn file_names_are_plain_and_differ_on_any_file_system() {
        let mut ids = Ids::for_files_beside(b"index.djvu");
        for (wish, id) in [
            ("é.djvu", "é.djvu"),
            ("E\u{301}.djvu", "E\u{301}-2.djvu"),
            ("é.djvu", "é-3.djvu"),
            ("INDEX.djvu", "INDEX-2.djvu"),
            ("../a:b", "_a_b"),
            (".profile", "profile"),
            ("nul.x.djvu", "_nul.x.djvu"),
            ("", "_"),
        ] {
            assert_eq!(ids.take_like(wish.as_bytes()), id.as_bytes());
        }
        assert_eq!(ids.take_like(&[b'a'; 999]).len(), MOST_PART_BYTES);
    }
}
