//! One word a line. The writer is `export::TextFormat::Words`, which must do without serde.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::read_items;
use crate::error::Result;
use crate::format::text::{TextBuilder, ZoneKind};
use crate::geometry::Size;
use crate::import::input::Input;
use crate::import::ocr::rounded_box;
use crate::import::pages::{Frame, ImportedText};
use crate::json::PageNumber;

#[derive(Deserialize)]
struct Word {
    page: Option<PageNumber>,
    paragraph: Option<Value>,
    line: Option<Value>,
    text: String,
    #[serde(rename = "box")]
    bounds: [f64; 4],
}

pub(in crate::import) fn read(input: &Input) -> Result<Vec<ImportedText>> {
    let mut pages = BTreeMap::<_, Vec<Word>>::new();
    for word in read_items::<Word>(input)? {
        pages.entry(word.page.map(PageNumber::index)).or_default().push(word);
    }
    Ok(pages.into_iter().map(|(page, words)| build(page, &words)).collect())
}

fn build(page: Option<usize>, words: &[Word]) -> ImportedText {
    let mut builder = TextBuilder::new(Size::default());
    for paragraph in words.chunk_by(|a, b| a.paragraph == b.paragraph) {
        builder.begin(ZoneKind::Paragraph, None);
        for line in paragraph.chunk_by(|a, b| a.line == b.line) {
            if line[0].line.is_some() {
                builder.begin(ZoneKind::Line, None);
            }
            for word in line {
                builder.push(ZoneKind::Word, rounded_box(word.bounds), &word.text);
            }
            builder.end(ZoneKind::Line);
        }
    }
    ImportedText::new(page, builder.finish(), Frame::Displayed)
}
