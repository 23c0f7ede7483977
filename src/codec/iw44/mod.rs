//! IW44, DjVu's wavelet codec.
