//! The hashes of version 1: XXH3 with 128 bits. What goes into them may never change.

use twox_hash::XxHash3_128;

use crate::document::{Page, View};
use crate::error::{Result, Warning};
use crate::format::annotation::Annotations;
use crate::format::outline::Outline;
use crate::format::text::PageText;
use crate::geometry::Rect;

struct Hash(XxHash3_128);

impl Hash {
    fn of(fill: impl FnOnce(&mut Self)) -> String {
        let mut hash = Self(XxHash3_128::new());
        fill(&mut hash);
        digits(&hash.0)
    }

    fn number(&mut self, number: i64) {
        self.0.write(&number.to_le_bytes());
    }

    fn string(&mut self, text: &str) {
        self.number(text.len() as i64);
        self.0.write(text.as_bytes());
    }
}

fn digits(hash: &XxHash3_128) -> String {
    format!("{:032x}", hash.finish_128())
}

/// Of the rows from the top, and what drawing them worked around.
pub(super) fn pixels(page: &Page, view: &View) -> Result<(String, Vec<Warning>)> {
    let mut rows = XxHash3_128::new();
    let report = page.render_bands(view, |band| {
        rows.write(band.as_bytes());
        Ok(())
    })?;
    Ok((digits(&rows), report.warnings().to_vec()))
}

/// Of the words, and the zones with their boxes. Separators may come and go.
pub(super) fn text(text: &PageText) -> String {
    Hash::of(|hash| {
        text.as_str().split(|blank| blank <= ' ').for_each(|run| hash.0.write(run.as_bytes()));
        for zone in text.zones() {
            let Rect { left, top, right, bottom } = zone.bounds();
            [zone.kind() as i32, left, top, right, bottom].into_iter().for_each(|field| hash.number(field.into()));
            hash.number(zone.subtree().len() as i64);
            hash.string(if zone.subtree().len() == 1 { zone.text() } else { "" });
        }
    })
}

pub(super) fn annotations(annotations: &Annotations) -> String {
    Hash::of(|hash| annotations.expressions(0).iter().for_each(|expression| hash.string(expression)))
}

pub(super) fn outline(outline: &Outline) -> String {
    Hash::of(|hash| {
        for (depth, bookmark) in outline.iter() {
            hash.number(depth as i64);
            hash.string(&bookmark.title);
            hash.string(&bookmark.target);
        }
    })
}

pub(super) fn strings<'a>(strings: impl IntoIterator<Item = &'a String>) -> String {
    Hash::of(|hash| strings.into_iter().for_each(|text| hash.string(text)))
}
