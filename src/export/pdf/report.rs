//! The outcome of a conversion.

use crate::error::{Error, Result, Warning, tolerate};

/// What a conversion had to do without.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(in crate::export) failures: Vec<Error>,
    pub(in crate::export) warnings: Vec<Warning>,
}

impl Report {
    /// Why each page that is blank could not be decoded.
    pub fn failures(&self) -> &[Error] {
        &self.failures
    }

    /// Damage that cost less than a page, such as a colour layer, some text or the outline.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The value, or else nothing and a warning if the document is at fault.
    pub(super) fn or_warn<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        Ok(tolerate(result)?.map_err(|damage| self.warnings.push(damage.into())).ok())
    }
}
