//! Tesseract's table: a row for each page, block, paragraph, line and word.

use super::block::single_spaced;
use super::{number, numbered, rounded_box};
use crate::error::Result;
use crate::format::text::{TextBuilder, ZoneKind};
use crate::geometry::{Rect, Size};
use crate::import::input::{Input, error_on_line, excerpt};
use crate::import::pages::{Frame, ImportedText};
use crate::import::table::{Row, Table};

const COLUMNS: [&str; 12] = [
    "level",
    "page_num",
    "block_num",
    "par_num",
    "line_num",
    "word_num",
    "left",
    "top",
    "width",
    "height",
    "conf",
    "text",
];
/// What the levels from 2 stand for.
const KINDS: [ZoneKind; 3] = [ZoneKind::Region, ZoneKind::Paragraph, ZoneKind::Line];

struct Zone {
    level: usize,
    /// The numbers of its page, block, paragraph and line.
    place: [usize; 4],
    bounds: Rect,
    text: String,
}

pub(in crate::import) fn table(input: &Input) -> Option<Table> {
    Table::find(input, &[&["level"], &["left"], &["text"]]).or_else(|| {
        let bare = Table::without_header(&COLUMNS);
        let is_sound = bare.rows(input).next()?.is_ok_and(|row| Zone::of(&row).is_ok());
        is_sound.then_some(bare)
    })
}

pub(in crate::import) fn read(input: &Input, table: &Table) -> Result<Vec<ImportedText>> {
    let zones = table.rows(input).map(|row| Zone::of(&row?)).collect::<Result<Vec<_>>>()?;
    let pages = zones.chunk_by(|zone, next| next.level != 1 && next.place[0] == zone.place[0]);
    Ok(numbered(pages.map(page).collect(), true))
}

impl Zone {
    fn of(row: &Row<'_>) -> Result<Self> {
        let fail = |cause: String| error_on_line(row.line, cause);
        let value = |name: &str| {
            let cell = row.cell(&[name]).ok_or_else(|| fail(format!("the table has no column {name}")))?;
            number(cell).ok_or_else(|| fail(format!("{name} must be a number, and is {}", excerpt(cell))))
        };
        let (left, top) = (value("left")?, value("top")?);
        let bounds = rounded_box([left, top, left + value("width")?, top + value("height")?]);
        let place = ["page_num", "block_num", "par_num", "line_num"].map(|name| value(name).unwrap_or(0.0) as usize);
        let text = single_spaced(row.cell(&["text"]).unwrap_or_default());
        match value("level")? as usize {
            level @ 1..=5 => Ok(Self { level, place, bounds, text }),
            level => Err(fail(format!("the level must be from 1 to 5, and is {level}"))),
        }
    }
}

/// The rows of the larger zones may have been filtered out, so the words' own numbers group them.
fn page(rows: &[Zone]) -> ImportedText {
    let whole = rows.first().filter(|row| row.level == 1);
    let mut builder = TextBuilder::new(whole.map_or_else(Size::default, |row| row.bounds.size()));
    let (mut boxes, mut last_place) = ([None; 3], None);
    for row in rows {
        match row.level {
            1 => {}
            5 => {
                for (index, kind) in KINDS.into_iter().enumerate() {
                    if last_place.is_none_or(|last: [usize; 4]| last[..index + 2] != row.place[..index + 2]) {
                        builder.begin(kind, boxes[index].take());
                    }
                }
                last_place = Some(row.place);
                builder.push(ZoneKind::Word, row.bounds, &row.text);
            }
            level => boxes[level - 2] = Some(row.bounds),
        }
    }
    ImportedText::new(rows.first().map(|row| row.place[0]), builder.finish(), Frame::Displayed)
}
