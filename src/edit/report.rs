//! What an edit could not carry over.

use std::collections::HashSet;

use crate::error::Warning;

/// What could not be carried over into a written document: damaged parts, and links whose pages are gone.
#[derive(Clone, Debug, Default)]
pub struct Report {
    warnings: Vec<(usize, Warning)>,
    losses: HashSet<(usize, Warning)>,
    first_loss: Option<usize>,
}

impl Report {
    /// Each warning, with the input that it is about: 0 is the editor's first document, 1 the first that was
    /// inserted or appended, and so on. Pages are numbered as in that input.
    pub fn warnings(&self) -> impl ExactSizeIterator<Item = (usize, &Warning)> {
        self.warnings.iter().map(|(input, warning)| (*input, warning))
    }

    /// Records a consequence of what was asked for.
    pub(super) fn note(&mut self, input: usize, warning: Warning) {
        self.warnings.push((input, warning));
    }

    /// Records that damage cost something. Copies of a page meet the same damage, which is listed once.
    pub(super) fn lose(&mut self, input: usize, warning: impl Into<Warning>) {
        let loss = (input, warning.into());
        if self.losses.insert(loss.clone()) {
            self.first_loss.get_or_insert(self.warnings.len());
            self.warnings.push(loss);
        }
    }

    pub(super) fn inputs_with_losses(&self) -> HashSet<usize> {
        self.losses.iter().map(|&(input, _)| input).collect()
    }

    pub(super) fn first_loss(&self) -> Option<&Warning> {
        Some(&self.warnings[self.first_loss?].1)
    }
}
