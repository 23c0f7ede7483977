//! Pages as image files.
