//! The names of the files of `-eachpage`.

use std::path::{Path, PathBuf};

use crate::files::path_of;

/// The pattern with a number in place of its one `%d`, which may have C's zero and width. `%%` is a per cent sign.
pub fn numbered(pattern: &Path, number: usize) -> Option<PathBuf> {
    let (mut rest, mut name, mut places) = (pattern.as_os_str().as_encoded_bytes(), Vec::new(), 0);
    while let Some(&byte) = rest.split_off_first() {
        let (digits, after) = rest.split_at(rest.iter().take_while(|digit| digit.is_ascii_digit()).count());
        match (byte, digits, after) {
            (b'%', [], [b'%', after @ ..]) => {
                name.push(b'%');
                rest = after;
            }
            (b'%', _, [b'd', after @ ..]) => {
                let width = usize::from(str::from_utf8(digits).ok()?.parse::<u8>().unwrap_or(0));
                let text =
                    if digits.starts_with(b"0") { format!("{number:0width$}") } else { format!("{number:width$}") };
                name.extend(text.bytes());
                (rest, places) = (after, places + 1);
            }
            _ => name.push(byte),
        }
    }
    (places == 1).then(|| path_of(&name))
}
