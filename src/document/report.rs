//! What a render gives back.

use std::ops::Deref;

use crate::error::{Error, MissingRange, Warning};
use crate::raster::Image;

/// How a render went. It is the same whether or not the layers came from the cache.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub(super) warnings: Vec<Warning>,
    pub(super) missing: Vec<MissingRange>,
    pub(super) is_degraded: bool,
}

impl Report {
    /// Whether the picture shows all that was asked for. If not, either bytes are
    /// [`missing`](Self::missing), or the [`warnings`](Self::warnings) name the damage.
    pub fn is_complete(&self) -> bool {
        !self.is_degraded && self.missing.is_empty()
    }

    /// What the render worked around.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The bytes that would refine the picture. Fetch them and render again: what has been decoded
    /// is not decoded a second time while it is in the cache.
    pub fn missing(&self) -> &[MissingRange] {
        &self.missing
    }

    pub(super) fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(super) fn degrade(&mut self, damage: Error) {
        self.is_degraded = true;
        self.warn(damage.into());
    }

    pub(super) fn need(&mut self, ranges: impl IntoIterator<Item = MissingRange>) {
        self.missing.extend(ranges);
        MissingRange::merge(&mut self.missing);
    }

    pub(super) fn on_page(self, index: usize) -> Self {
        Self { warnings: self.warnings.into_iter().map(|warning| warning.on_page(index)).collect(), ..self }
    }
}

/// A picture of a page with its [`Report`]. It dereferences to the [`Image`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rendered {
    pub(super) image: Image,
    pub(super) report: Report,
}

impl Rendered {
    /// How the render went.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The picture, without a copy.
    pub fn into_image(self) -> Image {
        self.image
    }
}

impl Deref for Rendered {
    type Target = Image;

    fn deref(&self) -> &Image {
        &self.image
    }
}

impl From<Rendered> for Image {
    fn from(rendered: Rendered) -> Self {
        rendered.image
    }
}
