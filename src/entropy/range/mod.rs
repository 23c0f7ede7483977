//! A range coder over any alphabet.
