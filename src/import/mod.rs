//! Text layers, outlines and annotations from text files.
