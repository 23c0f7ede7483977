//! BZZ, DjVu's general-purpose compressor.
