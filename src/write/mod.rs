//! The document writer.
