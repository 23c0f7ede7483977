//! The JB2 encoder.
//!
//! A page is cut into marks (`marking`, `reshape`, `pairs`) and put in reading order (`lines`).
//! `planning` then finds what each mark is cheapest to refine from: an earlier mark (`sheet`), an
//! average of several (`prototypes`) or a `sketch` of itself. `write` turns the plan into records.
//! `lossy` is a filter before all this, and `recode` starts from decoded masks. Each step charges
//! and polls one `account`.

mod account;
mod batch;
mod block;
mod components;
mod costs;
mod encoder;
mod fitting;
mod glyph;
mod grouping;
mod lines;
mod lossy;
mod marking;
mod pairs;
mod pieces;
mod plan;
mod planning;
mod prototypes;
mod recode;
mod reshape;
mod retouch;
mod search;
mod sheet;
mod sketch;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use self::batch::Batch;
pub use self::encoder::Encoder;
pub(crate) use self::recode::{Original, recode};
#[cfg(feature = "scans")]
pub(crate) use self::{batch::Encoded, encoder::MaskInput, pieces::Piece};
