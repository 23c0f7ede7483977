//! A plain pipeline.
