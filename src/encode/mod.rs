//! Images to documents.
