//! Text that is not UTF-8. The format forbids it, and old programs wrote it all the same.

#[cfg(feature = "code-pages")]
mod legacy;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

/// What Windows-1252 has where Latin-1 has control codes.
const WESTERN_FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Text is damaged UTF-8 for sure if no more than one in so many of its bytes outside ASCII is wrong.
const RARE_DAMAGE: usize = 8;

/// An encoding for the text, bookmarks and annotations of a document that are not UTF-8.
///
/// It is parsed from the names that browsers know, or from the number that Windows has for it.
///
/// ```
/// # #[cfg(feature = "code-pages")] {
/// let cyrillic: djvukit::CodePage = "cp1251".parse()?;
/// assert_eq!(cyrillic.name(), "windows-1251");
/// let document = djvukit::OpenOptions::new().code_page(cyrillic).open("testdata/sample.djvu")?;
/// # }
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CodePage(Kind);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Kind {
    /// With U+FFFD for what is damaged.
    Utf8,
    #[default]
    Western,
    #[cfg(feature = "code-pages")]
    Legacy(&'static encoding_rs::Encoding),
}

impl CodePage {
    /// Reads a title, a comment or a value. One that is UTF-8 is taken as that, since programs mix the two in a file.
    pub(crate) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        str::from_utf8(bytes).map_or_else(|_| self.decode_noting(bytes, |_, _| ()).into(), Cow::Borrowed)
    }

    /// `note` gets the offsets in `bytes` and in the result after each character whose length may have changed.
    pub(crate) fn decode_noting(self, bytes: &[u8], mut note: impl FnMut(usize, usize)) -> String {
        let (mut text, mut read) = (String::with_capacity(bytes.len()), 0);
        match self.0 {
            Kind::Utf8 => {
                for chunk in bytes.utf8_chunks() {
                    text.push_str(chunk.valid());
                    read += chunk.valid().len() + chunk.invalid().len();
                    if !chunk.invalid().is_empty() {
                        text.push(char::REPLACEMENT_CHARACTER);
                        note(read, text.len());
                    }
                }
            }
            Kind::Western => {
                for (read, &byte) in (1..).zip(bytes) {
                    let special =
                        (0x80..0xA0).contains(&byte).then(|| WESTERN_FROM_0X80.chars().nth((byte - 0x80).into()));
                    text.push(special.flatten().unwrap_or(byte.into()));
                    if !byte.is_ascii() {
                        note(read, text.len());
                    }
                }
            }
            #[cfg(feature = "code-pages")]
            Kind::Legacy(encoding) => legacy::decode(encoding, bytes, &mut text, note),
        }
        text
    }
}

/// Strings that are not UTF-8, from which their code page is guessed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sample(Vec<u8>);

impl Sample {
    const MOST_BYTES: usize = 32 << 10;

    pub(crate) fn of(bytes: &[u8]) -> Self {
        let mut sample = Self::default();
        sample.add(bytes);
        sample
    }

    pub(crate) fn add(&mut self, bytes: &[u8]) {
        let Err(error) = str::from_utf8(bytes) else { return };
        if self.0.len() < Self::MOST_BYTES {
            // A long text may begin with nothing but ASCII.
            let telling = &bytes[error.valid_up_to().saturating_sub(Self::MOST_BYTES / 2)..];
            let telling = if bytes[..bytes.len() - telling.len()].is_ascii() { telling } else { bytes };
            self.0.push(b' ');
            self.0.extend(telling.iter().take(Self::MOST_BYTES));
        }
    }

    pub(crate) fn extend(&mut self, other: &Self) {
        self.add(&other.0);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether more text would hardly change the guess. Without the detector, none ever does.
    pub(crate) fn is_conclusive(&self) -> bool {
        const ENOUGH_LETTERS: usize = 64;
        let (letters, invalid) = self.counts();
        !cfg!(feature = "code-pages") || letters >= ENOUGH_LETTERS || invalid * RARE_DAMAGE <= letters
    }

    /// In the code pages of alphabets, few bytes form a sequence of UTF-8 by chance. In Chinese, half of them do.
    pub(crate) fn guess(&self) -> CodePage {
        let (letters, invalid) = self.counts();
        if invalid * RARE_DAMAGE <= letters {
            return CodePage(Kind::Utf8);
        }
        #[cfg(feature = "code-pages")]
        let (other, is_alphabet) = {
            let encoding = legacy::detect(&self.0);
            (Kind::Legacy(encoding), encoding.is_single_byte())
        };
        #[cfg(not(feature = "code-pages"))]
        let (other, is_alphabet) = (Kind::Western, true);
        CodePage(if is_alphabet && invalid * 2 <= letters { Kind::Utf8 } else { other })
    }

    /// The bytes outside ASCII, and those of them that are not UTF-8.
    fn counts(&self) -> (usize, usize) {
        let invalid = self.0.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
        (self.0.iter().filter(|byte| !byte.is_ascii()).count(), invalid)
    }
}
