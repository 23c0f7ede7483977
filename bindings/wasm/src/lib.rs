//! djvukit for JavaScript: the synchronous core that the module in `lib/` wraps.

mod document;
mod view;
