//! Unicode's normal forms. Only this module names the crate that holds their tables.

use unicode_normalization::UnicodeNormalization;
#[cfg(feature = "patterns")]
pub(crate) use unicode_normalization::char::compose;
pub(crate) use unicode_normalization::char::{canonical_combining_class, decompose_compatible};

/// The text in normal form C.
pub(crate) fn composed(text: &str) -> String {
    text.nfc().collect()
}
