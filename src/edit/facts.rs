//! Setting what a description of the document says.

use std::collections::BTreeMap;
use std::num::NonZero;

use serde::{Deserialize, Deserializer};

use super::editor::Editor;
use crate::error::{Error, Result};
use crate::geometry::Rotation;
use crate::import::input::decode_text;

/// What `djvukit info --json` prints, as far as it can be set.
#[derive(Deserialize)]
struct SettableFacts {
    metadata: Option<BTreeMap<String, String>>,
    pages: Vec<SettablePage>,
}

#[derive(Deserialize)]
struct SettablePage {
    page: NonZero<usize>,
    /// Null removes the label, and no entry leaves it alone.
    #[serde(default, deserialize_with = "present")]
    label: Option<Option<String>>,
    dpi: Option<u32>,
    rotation: Option<i32>,
}

fn present<'de, D: Deserializer<'de>>(value: D) -> Result<Option<Option<String>>, D::Error> {
    Option::deserialize(value).map(Some)
}

impl Editor {
    /// Sets the metadata, and the labels, resolutions and rotations of pages, from JSON in the shape that
    /// `djvukit info --json` prints. What it does not mention stays.
    pub(crate) fn set_info(&mut self, json: &[u8]) -> Result<()> {
        let facts: SettableFacts =
            serde_json::from_str(&decode_text(json)?).map_err(|error| Error::invalid_input(error.to_string()))?;
        self.all_or_nothing(|editor| {
            if let Some(metadata) = facts.metadata {
                editor.set_metadata(metadata)?;
            }
            facts.pages.into_iter().try_for_each(|page| editor.set_page_facts(page))
        })
    }

    fn set_page_facts(&mut self, SettablePage { page, label, dpi, rotation }: SettablePage) -> Result<()> {
        let page = page.get() - 1;
        if let Some(label) = label {
            self.set_label(page, label.as_deref())?;
        }
        if let Some(dpi) = dpi {
            self.set_dpi(page, dpi)?;
        }
        if let Some(wanted) = rotation {
            let turn = Rotation::from_degrees(wanted % 360 - self.page_rotation(page)?.degrees());
            let wrong = || Error::invalid_input("the rotation must be a multiple of 90").on_page(page);
            self.rotate(page, turn.ok_or_else(wrong)?)?;
        }
        Ok(())
    }
}
