//! Outlines and metadata as a person types them.

mod columns;
mod entry;
mod levels;
mod metadata;
mod outline;
mod page;
#[cfg(test)]
mod tests;

pub(super) use metadata::metadata;
pub(super) use outline::outline;
