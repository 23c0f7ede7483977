//! The shapes of JSON, which `export` writes and `import` reads back.

pub(crate) mod annotations;

use std::num::NonZero;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::geometry::Rect;

pub(crate) fn edges(Rect { left, top, right, bottom }: Rect) -> [i32; 4] {
    [left, top, right, bottom]
}

/// A page as JSON has it, counting from 1.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(try_from = "Value")]
pub(crate) struct PageNumber(NonZero<usize>);

impl PageNumber {
    pub(crate) fn of(index: usize) -> Self {
        Self(NonZero::<usize>::MIN.saturating_add(index))
    }

    #[cfg(feature = "import")]
    pub(crate) fn index(self) -> usize {
        self.0.get() - 1
    }

    /// The target given; without one, a link to the page given.
    #[cfg(feature = "import")]
    pub(crate) fn target_or(target: Option<String>, page: Option<Self>) -> String {
        target.or_else(|| page.map(|page| format!("#{}", page.0))).unwrap_or_default()
    }
}

/// Tools that pass JSON through tables turn 2 into 2.0 or "2".
impl TryFrom<Value> for PageNumber {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let number = text.trim().trim_end_matches(".0").parse();
        number.map(Self).map_err(|_| format!("pages count from 1, and {value} is no page number"))
    }
}
