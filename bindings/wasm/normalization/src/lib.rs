//! Stands in for the `unicode-normalization` crate, whose tables would be a fifth of the download.
//! Every JavaScript engine has them already, behind `String.prototype.normalize`.

use wasm_bindgen::prelude::{JsCast, JsValue, wasm_bindgen};

#[wasm_bindgen]
extern "C" {
    type JsString;

    #[wasm_bindgen(method)]
    fn normalize(this: &JsString, form: &str) -> String;
}

fn normalize(text: &str, form: &str) -> String {
    JsValue::from_str(text).unchecked_into::<JsString>().normalize(form)
}

pub trait UnicodeNormalization {
    fn nfc(&self) -> impl Iterator<Item = char>;
}

impl UnicodeNormalization for str {
    fn nfc(&self) -> impl Iterator<Item = char> {
        normalize(self, "NFC").chars().collect::<Vec<_>>().into_iter()
    }
}

pub mod char {
    use std::cell::RefCell;
    use std::collections::HashMap;

    thread_local! {
        /// A call into JavaScript for every letter of a book would slow a search.
        static DECOMPOSED: RefCell<HashMap<char, String>> = RefCell::default();
    }

    pub fn canonical_combining_class(character: char) -> u8 {
        unicode_ccc::get_canonical_combining_class(character) as u8
    }

    pub fn decompose_compatible(character: char, take: impl FnMut(char)) {
        let decompose = || super::normalize(character.encode_utf8(&mut [0; 4]), "NFKD");
        DECOMPOSED.with_borrow_mut(|known| known.entry(character).or_insert_with(decompose).chars().for_each(take));
    }
}
