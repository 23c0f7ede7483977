//! Keeping a document's text from acting on a terminal.

use std::borrow::Cow;
use std::fmt::Write;

/// `text` on one line, with its control codes spelt out.
pub fn printable(text: &str) -> Cow<'_, str> {
    escape(text, |_| false)
}

/// `text` with its lines and tabs kept, and other control codes spelt out.
pub(super) fn printable_lines(text: &str) -> Cow<'_, str> {
    escape(text, |character| matches!(character, '\n' | '\t' | '\x0C'))
}

/// The escapes are JSON's, so that JSON stays valid.
fn escape(text: &str, keep: impl Fn(char) -> bool) -> Cow<'_, str> {
    let overrides_direction = |character| matches!(character, '\u{202D}' | '\u{202E}');
    let acts = |character: char| (character.is_control() || overrides_direction(character)) && !keep(character);
    if !text.contains(acts) {
        return text.into();
    }
    let mut escaped = String::new();
    for character in text.chars() {
        if acts(character) {
            let _ = write!(escaped, "\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_codes_are_spelt_out() {
        assert_eq!(printable("é\x1b[2J\u{9b}\n"), r"é\u001b[2J\u009b\u000a");
        assert_eq!(printable_lines("a\tb\r\n"), "a\tb\\u000d\n");
    }
}
