//! Where the bytes of an image file are.

use std::fmt;
use std::fs::File;
use std::io::{BufReader, Cursor};
use std::path::Path;
use std::sync::Arc;

use super::reading::{ImageData, blame_data};
use crate::codec::panics::catch_panic;
use crate::error::Result;
use crate::source::Stamp;

#[derive(Clone)]
pub(super) enum Storage {
    /// It is opened anew for each picture, so that a long book holds no handles.
    File(Arc<Path>, Stamp),
    /// With the name of the pipe that they came from.
    Bytes(Option<Arc<Path>>, Arc<[u8]>),
}

impl Storage {
    pub(super) fn of_path(path: &Path) -> Result<Self> {
        let metadata = path.metadata()?;
        if metadata.is_file() {
            return Ok(Self::File(path.into(), Stamp::of(&metadata)));
        }
        // A pipe can be read only once.
        Ok(Self::Bytes(Some(path.into()), std::fs::read(path)?.into()))
    }

    pub(super) fn of_bytes(bytes: Vec<u8>) -> Self {
        Self::Bytes(None, bytes.into())
    }

    pub(super) fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path, _) => Some(path),
            Self::Bytes(path, _) => path.as_deref(),
        }
    }

    /// The only way to the bytes, so that neither a decoder's panic nor a change of the file gets past it.
    pub(super) fn read<T>(&self, work: impl FnOnce(&mut dyn ImageData) -> Result<T>) -> Result<T> {
        let run = |file: &mut dyn ImageData| catch_panic(|| work(file)).map_err(blame_data);
        match self {
            Self::Bytes(_, bytes) => run(&mut Cursor::new(&bytes[..])),
            Self::File(path, stamp) => {
                let result = run(&mut BufReader::new(File::open(path)?));
                stamp.check_path(path)?;
                result
            }
        }
    }
}

impl fmt::Debug for Storage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Storage").field("path", &self.path()).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;
    use crate::error::ErrorKind;

    #[test]
    fn a_decoders_panic_is_an_error() {
        let error = Storage::of_bytes(Vec::new()).read::<()>(|_| panic!("row {} of 3", 4)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Damaged);
        assert!(error.message().contains("row 4 of 3"), "{error}");
    }

    #[test]
    fn a_file_that_changes_is_blamed_whatever_the_decoder_made_of_it() {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        let storage = Storage::of_path(file.path()).unwrap();
        storage.read(|_| Ok(())).unwrap();
        let error = storage.read(|_| Ok(file.write_all(b"more")?)).unwrap_err();
        assert!(error.message().contains("changed while it was being read"), "{error}");
    }
}
