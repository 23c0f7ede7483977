//! File names that hold a page's number.

use std::path::{Path, PathBuf};

/// A name with `%d` or `%04d` in it. Any other `%` stands for itself, as in `my%20document.png`.
pub struct Names {
    before: String,
    digits: usize,
    after: String,
}

impl Names {
    pub fn parse(path: &Path) -> Option<Self> {
        let text = path.to_str()?;
        // The last one counts, since the folder's name may hold one by chance.
        text.rmatch_indices('%').find_map(|(at, _)| {
            let (digits, after) = match &text.as_bytes()[at + 1..] {
                [b'd', ..] => (0, at + 2),
                [b'0', digit @ b'1'..=b'9', b'd', ..] => (usize::from(digit - b'0'), at + 4),
                _ => return None,
            };
            Some(Self { before: text[..at].into(), digits, after: text[after..].into() })
        })
    }

    pub fn of_page(&self, number: usize) -> PathBuf {
        let Self { before, digits, after } = self;
        format!("{before}{number:0digits$}{after}").into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_number_field_is_replaced() {
        let name = |pattern: &str| Names::parse(Path::new(pattern)).map(|names| names.of_page(12));
        assert_eq!(name("100%/é-%04d.png"), Some("100%/é-0012.png".into()));
        assert_eq!(name("%d"), Some("12".into()));
        assert_eq!(name("my%20document.png"), None);
        assert_eq!(name("50%"), None);
    }
}
