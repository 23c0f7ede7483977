//! The colour layers that go with a mask: the ink's colours, and the background.

pub(super) mod background;
pub(super) mod cells;
pub(super) mod drawing;
pub(super) mod exact;
pub(super) mod foreground;
pub(super) mod palette;
pub(super) mod separation;
