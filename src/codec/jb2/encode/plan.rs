//! How several pages are to be coded.

use super::account::Account;
use super::costs::{Costs, Counts};
use super::glyph::Glyph;
use super::sheet::{Item, Sheet};
use crate::error::Result;

pub(super) struct Plan {
    /// Glyphs that are coded ahead, to be copied or refined. The first `repeated` are drawn as they
    /// are on several pages, and the others are prototypes.
    pub(super) stock: Vec<Glyph>,
    pub(super) repeated: usize,
    pub(super) sheets: Vec<Sheet>,
}

impl Plan {
    pub(super) fn items(&self) -> impl Iterator<Item = &Item> {
        self.sheets.iter().flat_map(|sheet| &sheet.items)
    }

    pub(super) fn items_mut(&mut self) -> impl Iterator<Item = &mut Item> {
        self.sheets.iter_mut().flat_map(|sheet| &mut sheet.items)
    }

    /// The costs of pixels under the plan as it stands.
    pub(super) fn costs(&self, account: &Account) -> Result<Costs> {
        let counts = account.map(self.sheets.iter().collect(), |sheet| sheet.count(&self.stock, account))?;
        Ok(counts.into_iter().fold(Counts::new(), Counts::merged).costs())
    }
}
