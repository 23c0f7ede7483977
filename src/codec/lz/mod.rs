//! An LZ compressor.
