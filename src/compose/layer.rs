//! The layer modes.

use crate::named::named;

/// Which layers of a page to draw. Where a page has none of them, the picture is white and the
/// report has a warning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layer {
    /// The page as it is meant to be seen.
    #[default]
    Color,
    /// The mask in black on white; a page without a mask is drawn as in `Color`.
    Black,
    /// The mask in black on white.
    Mask,
    /// The mask in its colours, on white.
    Foreground,
    /// The background alone.
    Background,
}

named!(Layer, "layer", {
    Color => "color" | "colour",
    Black => "black",
    Mask => "mask",
    Foreground => "foreground",
    Background => "background",
});
