//! What only `bindings/djvulibre` needs: DjVuLibre's scripts, listings and settings. It is no part of the API, and
//! neither are the hidden methods that go with it. The binding is always built with the core of its own commit.

pub use crate::chunks::dump::{dump, dump_file};
#[cfg(feature = "edit")]
pub use crate::codec::iw44::encoder::{Stage, StagedEncoder};
#[cfg(feature = "image-files")]
pub use crate::export::image_file::TiffCompression;
pub use crate::format::sexpr::{Escapes, StoredAnnotations};
#[cfg(feature = "import")]
pub use crate::import::ocr::djvu_xml::{XmlObject, xml_objects};

/// The language of `djvused`.
#[cfg(feature = "import")]
pub mod script {
    pub use crate::import::script::{Command, Data, Script, Statement, Subject};
}

/// PostScript for printers, and EPS figures.
#[cfg(all(feature = "image-files", feature = "pdf"))]
pub mod postscript {
    pub use crate::export::postscript::{Booklet, Converter, Level, Orientation, Sides};
}
