//! What the readers of text, annotations and outlines share in order to get past damage.

use crate::error::Warning;

/// Trees are dropped and compared by recursion, so no limit may let them nest deeper than this.
pub(crate) const DEEPEST_TREE: usize = 1024;

/// The warnings of one value: each once, and only so many, however bad the chunk is.
///
/// They tell where a value came from and not what it is, so all such lists are equal.
#[derive(Clone, Debug, Default, Eq)]
pub(crate) struct Warnings(Vec<Warning>);

impl Warnings {
    const MOST: usize = 16;

    pub(crate) fn push(&mut self, warning: impl Into<Warning>) {
        if self.0.len() < Self::MOST {
            let warning = warning.into();
            if !self.0.contains(&warning) {
                self.0.push(warning);
            }
        }
    }

    #[cold]
    pub(crate) fn note(&mut self, message: impl Into<String>) {
        self.push(Warning::new(message));
    }

    /// Lets `locate` name the page or the chunk in each.
    pub(crate) fn locate(&mut self, locate: impl Fn(Warning) -> Warning) {
        self.0 = self.0.drain(..).map(locate).collect();
    }

    pub(crate) fn as_slice(&self) -> &[Warning] {
        &self.0
    }
}

impl PartialEq for Warnings {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
