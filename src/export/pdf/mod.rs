//! Conversion to PDF.
