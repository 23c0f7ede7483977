//! A source that shows what is read.

use std::io;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use djvukit::Source;

/// Notes every read, after telling `on_read` of it.
pub struct Watched<S> {
    source: S,
    reads: Mutex<Vec<Range<u64>>>,
    on_read: Box<dyn Fn() + Send + Sync>,
}

impl<S> Watched<S> {
    pub fn new(source: S) -> Arc<Self> {
        Self::calling(source, || ())
    }

    pub fn calling(source: S, on_read: impl Fn() + Send + Sync + 'static) -> Arc<Self> {
        Arc::new(Self { source, reads: Mutex::default(), on_read: Box::new(on_read) })
    }

    pub fn take_reads(&self) -> Vec<Range<u64>> {
        std::mem::take(&mut self.reads.lock().unwrap())
    }
}

impl<S: Source> Source for Watched<S> {
    fn size(&self) -> u64 {
        self.source.size()
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        (self.on_read)();
        self.reads.lock().unwrap().push(offset..offset + buffer.len() as u64);
        self.source.read_exact_at(offset, buffer)
    }

    fn missing(&self, range: Range<u64>) -> Vec<Range<u64>> {
        self.source.missing(range)
    }
}
