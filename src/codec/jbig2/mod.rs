//! A JBIG2 encoder.
