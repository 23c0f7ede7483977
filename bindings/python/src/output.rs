//! Where results are written: a file that appears whole or not at all, or a Python file object.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use djvukit::{AtomicFile, CancelToken, Job, Result};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::call::{Watch, quick};

/// Each write to a file object takes the GIL.
const BUFFER_BYTES: usize = 256 << 10;

#[derive(FromPyObject)]
pub enum Output {
    Path(PathBuf),
    Object(Py<PyAny>),
}

impl Output {
    /// A file is put in its place by the calling thread, so never after an exception such as Ctrl-C's.
    pub fn fill<T: Send + 'static>(
        self,
        py: Python<'_>,
        watch: &Watch,
        write: impl FnOnce(&mut dyn Write, &Job) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        match self {
            Self::Object(file) => watch.run(py, |job| {
                buffered(ObjectWriter { file, cancel: job.token().clone() }, job, write).map(|(written, _)| written)
            }),
            Self::Path(path) => {
                let file = quick(py, || Ok(AtomicFile::create(&path).map_err(|error| about(&path, &error))?))?;
                let (written, file) = watch.run(py, |job| buffered(file, job, write))?;
                quick(py, || Ok(file.commit().map(|()| written).map_err(|error| about(&path, &error))?))
            }
        }
    }
}

#[pyfunction]
pub fn write_bytes(py: Python<'_>, to: Output, bytes: Vec<u8>) -> PyResult<()> {
    to.fill(py, &Watch::new(None), move |out, _| Ok(out.write_all(&bytes)?))
}

fn buffered<W: Write, T>(out: W, job: &Job, write: impl FnOnce(&mut dyn Write, &Job) -> Result<T>) -> Result<(T, W)> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    let written = write(&mut out, job).and_then(|written| Ok(out.flush().map(|()| written)?));
    // After a failure, what is still in the buffer is not written.
    let (out, _) = out.into_parts();
    Ok((written?, out))
}

fn about(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}

struct ObjectWriter {
    file: Py<PyAny>,
    /// Once the call has raised its exception, the object is the caller's again.
    cancel: CancelToken,
}

impl Write for ObjectWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.cancel.is_cancelled() {
            return Err(io::Error::other("cancelled"));
        }
        let count = Python::attach(|py| {
            let answer = self.file.call_method1(py, "write", (PyBytes::new(py, bytes),))?;
            // Only a raw file may take a part, and many other objects give no count.
            PyResult::Ok(answer.extract(py).unwrap_or(bytes.len()))
        });
        count.map(|count: usize| count.min(bytes.len())).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
