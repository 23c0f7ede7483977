//! DjVuLibre's C interface, on djvukit.
