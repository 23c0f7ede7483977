//! Keeping finished forms in a temporary file until the directory before them can be written.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

use super::Form;
use crate::error::Result;
use crate::source::{Input, Source};

const MOST_HELD_BYTES: u64 = 16 << 20;

/// The file has no name, so it vanishes however the process ends.
#[derive(Default)]
pub(crate) struct Spool {
    held_bytes: u64,
    file: Option<Arc<Mutex<File>>>,
}

impl Spool {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    /// The same form. All but the first few megabytes go to the file.
    pub(crate) fn store(&mut self, form: Form) -> Result<Form> {
        if self.held_bytes + form.len() <= MOST_HELD_BYTES {
            self.held_bytes += form.len();
            return Ok(form);
        }
        self.spill(&form).map_err(|error| error.about("a temporary file"))
    }

    fn spill(&mut self, form: &Form) -> Result<Form> {
        let shared = match &self.file {
            Some(file) => file,
            None => self.file.insert(Arc::new(Mutex::new(tempfile::tempfile()?))),
        };
        // The form may itself refer to the file, so it is read before the lock is taken.
        let mut bytes = Vec::new();
        form.write(&mut bytes)?;
        let mut file = shared.lock().unwrap_or_else(PoisonError::into_inner);
        let start = file.seek(SeekFrom::End(0))?;
        file.write_all(&bytes)?;
        let size = start + form.len();
        Ok(Form::stored(form.kind(), &Input::new(Arc::new(Spilled { file: shared.clone(), size })), start..size))
    }
}

/// The file, as far as it was written at one moment.
struct Spilled {
    file: Arc<Mutex<File>>,
    size: u64,
}

impl Source for Spilled {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::iff::ChunkId;

    #[test]
    fn spilled_forms_keep_their_bytes() {
        let bytes_of = |form: &Form| {
            let mut bytes = Vec::new();
            form.write(&mut bytes).map(|()| bytes).unwrap()
        };
        let forms = [1, 300_001, 2].map(|length| {
            let mut form = Form::new(ChunkId::DJVU);
            form.push(ChunkId::SJBZ, Vec::from_iter((0..length).map(|at| (at % 251) as u8)));
            form
        });
        let mut spool = Spool { held_bytes: MOST_HELD_BYTES, file: None };
        let stored = forms.clone().map(|form| spool.store(form).unwrap());
        assert!(spool.file.is_some());
        assert!(stored.iter().map(bytes_of).eq(forms.iter().map(bytes_of)));
    }
}
