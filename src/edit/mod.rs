//! Editing documents.
