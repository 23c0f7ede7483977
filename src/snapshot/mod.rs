//! Fingerprints of documents.
