//! A document's strings, made fit for a PDF.

/// With two bytes for each, a string stays within PDF's limit of 32,767.
const MOST_UTF16_UNITS: usize = 16_000;

/// For titles and labels, where readers show a control character as a box.
pub(super) fn one_line(text: &str) -> String {
    let breaks = |character: char| character.is_control() || matches!(character, '\u{2028}' | '\u{2029}');
    if !text.contains(breaks) {
        return limited(text).into();
    }
    let parts: Vec<_> = text.split(breaks).map(str::trim).filter(|part| !part.is_empty()).collect();
    limited(&parts.join(" ")).into()
}

pub(super) fn limited(text: &str) -> &str {
    let mut units = 0;
    let end = text.find(|character: char| {
        units += character.len_utf16();
        units > MOST_UTF16_UNITS
    });
    &text[..end.unwrap_or(text.len())]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn titles_lose_control_characters_and_endless_tails() {
        assert_eq!(one_line("High \r\n water\tmark\0"), "High water mark");
        assert_eq!(one_line("  1.2  Indented"), "  1.2  Indented");
        assert_eq!(limited(&"𠀀".repeat(9000)).chars().count(), 8000);
    }
}
