//! The same pixels in fewer bytes.
