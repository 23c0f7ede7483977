//! The encodings that browsers know, and Firefox's way of telling them apart.

use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use super::{CodePage, Kind};
use crate::error::{Error, Result};

/// The numbers of Windows that are part of no name that browsers know.
const NUMBERS: [(&str, &str); 7] = [
    ("932", "shift_jis"),
    ("936", "gbk"),
    ("949", "euc-kr"),
    ("950", "big5"),
    ("10007", "x-mac-cyrillic"),
    ("20866", "koi8-r"),
    ("65001", "utf-8"),
];

impl CodePage {
    /// Its name, which `parse` reads back: `windows-1251`, `KOI8-R`, `GBK` and so on.
    pub fn name(self) -> &'static str {
        match self.0 {
            Kind::Utf8 => "UTF-8",
            Kind::Western => "windows-1252",
            Kind::Legacy(encoding) => encoding.name(),
        }
    }
}

impl FromStr for CodePage {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_ascii_lowercase();
        let number = name.trim_start_matches(|first: char| !first.is_ascii_digit());
        let is_numbered = ["", "cp", "cp-", "win", "windows", "windows-"].contains(&&name[..name.len() - number.len()]);
        let by_number = NUMBERS.iter().find(|(known, _)| *known == number).map(|(_, name)| (*name).to_owned());
        let numbered = by_number.into_iter().chain([format!("windows-{number}"), format!("cp{number}")]);
        let mut labels =
            [name.clone(), name.replace(['-', '_'], "")].into_iter().chain(numbered.filter(|_| is_numbered));
        // The separators of zones and the syntax of annotations are ASCII.
        let encoding =
            labels.find_map(|label| Encoding::for_label(label.as_bytes())).filter(|it| it.is_ascii_compatible());
        let kind =
            |encoding| if encoding == encoding_rs::WINDOWS_1252 { Kind::Western } else { Kind::Legacy(encoding) };
        encoding.map(kind).map(Self).ok_or_else(|| {
            let choices = "windows-1250 to windows-1258, koi8-r, cp866, iso-8859-2, gbk, big5, shift_jis and euc-kr";
            Error::invalid_input(format!("unknown code page {text:?}: among the choices are {choices}"))
        })
    }
}

pub(super) fn detect(sample: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // The sample may end inside a character, which a space after it would turn into a fault.
    detector.feed(sample, false);
    if sample.len() < super::Sample::MOST_BYTES {
        detector.feed(b" ", true);
    }
    detector.guess(None, Utf8Detection::Deny)
}

/// A byte at a time, since only that tells where each character ends.
pub(super) fn decode(encoding: &'static Encoding, bytes: &[u8], text: &mut String, mut note: impl FnMut(usize, usize)) {
    let (mut decoder, mut buffer) = (encoding.new_decoder_without_bom_handling(), [0; 32]);
    for (read, byte) in (1..).zip(bytes) {
        let (_, _, written, _) = decoder.decode_to_utf8(&[*byte], &mut buffer, read == bytes.len());
        text.push_str(&String::from_utf8_lossy(&buffer[..written]));
        if written > 1 {
            note(read, text.len());
        }
    }
}
