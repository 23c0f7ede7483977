//! PDF's common structures: text strings, trees and image dictionaries.

use std::collections::HashSet;

use hayro_interpret::hayro_syntax::Filter;
use hayro_interpret::hayro_syntax::object::{self, Array, Dict, Object, Stream};

use crate::geometry::Size;

/// PDFDocEncoding from 0x18 and from 0x80. The rest is Latin-1.
const ACCENTS: &str = "˘ˇˆ˙˝˛˚˜";
const PUNCTUATION: &str = "•†‡…—–ƒ⁄‹›−‰„“”‘’‚™ﬁﬂŁŒŠŸŽıłœšž\u{FFFD}€";

/// The text string under a key.
pub(super) fn text(dict: &Dict<'_>, key: &str) -> Option<String> {
    dict.get::<object::String<'_>>(key).map(|string| decode(string.as_bytes()))
}

pub(super) fn decode(bytes: &[u8]) -> String {
    let wide = |units: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&units.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let narrow = |&byte: &u8| match byte {
        0x18..=0x1F => ACCENTS.chars().nth(usize::from(byte - 0x18)),
        0x80..=0xA0 => PUNCTUATION.chars().nth(usize::from(byte - 0x80)),
        _ => Some(byte.into()),
    };
    let text = match bytes {
        [0xFE, 0xFF, units @ ..] => wide(units, u16::from_be_bytes),
        [0xFF, 0xFE, units @ ..] => wide(units, u16::from_le_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => String::from_utf8_lossy(rest).into_owned(),
        // Many programs write UTF-8 without its mark, and other text is hardly ever valid as that.
        _ => match str::from_utf8(bytes) {
            Ok(text) if !text.is_ascii() => text.to_owned(),
            _ => bytes.iter().filter_map(narrow).collect(),
        },
    };
    // A language's code stands between two escapes.
    text.split('\u{1B}').step_by(2).flat_map(|part| part.split('\0')).collect()
}

/// The keys and values of a name tree (`Names`) or a number tree (`Nums`).
pub(super) fn tree<'a>(root: Option<Dict<'a>>, leaves: &str) -> Vec<(Object<'a>, Object<'a>)> {
    let (mut entries, mut waiting, mut seen) = (Vec::new(), Vec::from_iter(root), Seen::default());
    while let Some(node) = waiting.pop() {
        if let Some(array) = node.get::<Array<'a>>(leaves) {
            let mut items = array.iter::<Object<'a>>();
            entries.extend(std::iter::from_fn(|| items.next().zip(items.next())));
        }
        if let Some(kids) = node.get::<Array<'a>>("Kids") {
            waiting.extend(kids.iter::<Dict<'a>>().filter(|kid| seen.is_new(kid)));
        }
    }
    entries
}

/// The dictionaries that a walk has met, so that it ends where they form a loop.
#[derive(Default)]
pub(super) struct Seen(HashSet<*const u8>);

impl Seen {
    pub(super) fn is_new(&mut self, dict: &Dict<'_>) -> bool {
        self.0.insert(dict.data().as_ptr())
    }
}

/// The image that says where another shows.
pub(super) fn mask_of<'a>(image: &Stream<'a>) -> Option<Stream<'a>> {
    image.dict().get("SMask").or_else(|| image.dict().get("Mask"))
}

pub(super) fn size_of_image(image: &Stream<'_>) -> Size {
    let side = |key: &str| image.dict().get(key).or_else(|| image.dict().get(&key[..1])).unwrap_or(0);
    Size::new(side("Width"), side("Height"))
}

/// Whether an image has one bit a sample.
pub(super) fn is_bilevel(image: &Stream<'_>) -> bool {
    let dict = image.dict();
    ["ImageMask", "IM"].iter().any(|key| dict.get(key) == Some(true))
        || ["BitsPerComponent", "BPC"].iter().any(|key| dict.get::<u8>(key) == Some(1))
        || matches!(image.filters().last(), Some(Filter::Jbig2Decode | Filter::CcittFaxDecode))
}
