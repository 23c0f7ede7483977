//! The names of files and components, which documents hold as bytes.

use std::borrow::Cow;

use crate::unicode;

/// A name as text. Bytes that are not UTF-8 become `%XX`, so that different names stay different.
pub(crate) fn name_text(name: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(name) {
        return text.into();
    }
    let mut text = String::new();
    for part in name.utf8_chunks() {
        text.push_str(part.valid());
        text.extend(part.invalid().iter().map(|byte| format!("%{byte:02X}")));
    }
    text.into()
}

/// Equal for names that some file system takes to be the same.
pub(crate) fn fold_name(name: &[u8]) -> String {
    unicode::composed(&name_text(name).to_lowercase())
}
