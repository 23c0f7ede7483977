//! JB2, DjVu's bitonal codec.
