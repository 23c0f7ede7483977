//! Python's bytes and file objects as sources.

use std::io;
use std::sync::Mutex;

use djvukit::Source;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::call::lock;

const SEEK_END: i32 = 2;

/// They are read where they are, without a copy.
pub struct SharedBytes(pub PyBackedBytes);

impl Source for SharedBytes {
    fn size(&self) -> u64 {
        self.0.len() as u64
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        io::Read::read_exact(&mut self.0.get(offset as usize..).unwrap_or_default(), buffer)
    }
}

pub struct FileObject {
    /// Keeps a seek together with its read. It is never taken with the GIL held, so the two cannot deadlock.
    file: Mutex<Py<PyAny>>,
    size: u64,
}

impl FileObject {
    pub fn new(file: Bound<'_, PyAny>) -> PyResult<Self> {
        file.call_method1("seek", (0, SEEK_END))?;
        Ok(Self { size: file.call_method0("tell")?.extract()?, file: Mutex::new(file.unbind()) })
    }
}

impl Source for FileObject {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let file = lock(&self.file);
        Python::attach(|py| read(file.bind(py), offset, buffer)).map_err(io::Error::other)
    }
}

fn read(file: &Bound<'_, PyAny>, offset: u64, mut buffer: &mut [u8]) -> PyResult<()> {
    file.call_method1("seek", (offset,))?;
    while !buffer.is_empty() {
        let bytes: PyBackedBytes = file.call_method1("read", (buffer.len(),))?.extract()?;
        let part = buffer.split_off_mut(..bytes.len()).filter(|part| !part.is_empty());
        part.ok_or_else(|| io::Error::other("the file object does not give the bytes that its length promised"))?
            .copy_from_slice(&bytes);
    }
    Ok(())
}
