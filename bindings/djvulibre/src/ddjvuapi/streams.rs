//! The files that a program feeds to a document, and who waits for them.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::sync::{Arc, Mutex};

use djvukit::{GrowingSource, MissingRange, Resolver, Source};

use super::message::Event;
use super::workers::{Priority, Task};
use crate::boundary::lock;

/// How much of what it lacks a waiter wants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Until {
    Any,
    All,
}

pub(super) enum Waiter {
    /// The program, which asks again after a `DDJVU_PAGEINFO`.
    Program,
    Task(Priority, Task),
}

pub(super) struct Streams {
    url: Option<Vec<u8>>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// By name. The main file has none.
    files: HashMap<Option<String>, Stream>,
    /// The files that have been asked for, by their streams' ids.
    requested: Vec<Option<String>>,
    /// Once the document is released, nothing more can come.
    is_abandoned: bool,
}

#[derive(Default)]
struct Stream {
    source: GrowingSource,
    length: u64,
    is_requested: bool,
    is_closed: bool,
    /// By the length that they wait for.
    waiters: BTreeMap<u64, Vec<Waiter>>,
}

impl Stream {
    fn take_served(&mut self) -> Vec<Waiter> {
        let later = if self.is_closed { BTreeMap::new() } else { self.waiters.split_off(&(self.length + 1)) };
        std::mem::replace(&mut self.waiters, later).into_values().flatten().collect()
    }

    fn close(&mut self) -> Vec<Waiter> {
        self.source.finish();
        self.is_closed = true;
        self.take_served()
    }
}

impl State {
    fn file(&mut self, name: Option<&str>) -> &mut Stream {
        let stream = self.files.entry(name.map(String::from)).or_default();
        if self.is_abandoned && !stream.is_closed {
            stream.close();
        }
        stream
    }

    fn stream(&mut self, id: usize) -> Option<&mut Stream> {
        self.files.get_mut(self.requested.get(id)?)
    }
}

impl Streams {
    pub(super) fn new(url: Option<&[u8]>) -> Self {
        Self { url: url.map(Vec::from), state: Mutex::default() }
    }

    pub(super) fn main_source(&self) -> GrowingSource {
        lock(&self.state).file(None).source.clone()
    }

    /// The URL in three parts: up to its last slash, its file's name, and its query or fragment.
    fn url_parts(&self) -> Option<[&[u8]; 3]> {
        let url = self.url.as_deref()?;
        let (path, query) = url.split_at(url.iter().position(|byte| b"?#".contains(byte)).unwrap_or(url.len()));
        let (folder, name) = path.split_at(path.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1));
        Some([folder, name, query])
    }

    pub(super) fn main_name(&self) -> String {
        let Some([_, name, _]) = self.url_parts() else { return "index.djvu".into() };
        percent_encoding::percent_decode(name).decode_utf8_lossy().into()
    }

    /// The message that asks the program for a file, the first time.
    pub(super) fn request(&self, name: Option<&str>) -> Option<Event> {
        const RESERVED: &percent_encoding::AsciiSet =
            &percent_encoding::NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
        let mut state = lock(&self.state);
        if std::mem::replace(&mut state.file(name).is_requested, true) {
            return None;
        }
        state.requested.push(name.map(String::from));
        let url = name.map_or(self.url.clone(), |name| {
            let [folder, _, query] = self.url_parts()?;
            Some([folder, percent_encoding::utf8_percent_encode(name, RESERVED).to_string().as_bytes(), query].concat())
        });
        Some(Event::NewStream {
            id: state.requested.len() - 1,
            name: name.map_or_else(|| self.main_name(), String::from),
            url,
        })
    }

    /// Gives the waiters that can go on: this one, if its bytes have come meanwhile.
    pub(super) fn wait(&self, missing: &MissingRange, until: Until, waiter: Waiter) -> Vec<Waiter> {
        let is_known = missing.bytes.end < u64::from(u32::MAX);
        let length = if until == Until::All && is_known { missing.bytes.end } else { missing.bytes.start + 1 };
        let mut state = lock(&self.state);
        let stream = state.file(missing.file.as_deref());
        let waiters = stream.waiters.entry(length).or_default();
        let is_program = |waiter: &Waiter| matches!(waiter, Waiter::Program);
        if !(is_program(&waiter) && waiters.iter().any(is_program)) {
            waiters.push(waiter);
        }
        stream.take_served()
    }

    /// Gives the waiters that can go on, or `None` if there is no such stream.
    pub(super) fn write(&self, id: usize, bytes: &[u8]) -> Option<Vec<Waiter>> {
        let mut state = lock(&self.state);
        let stream = state.stream(id)?;
        stream.source.append(bytes);
        stream.length += bytes.len() as u64;
        Some(stream.take_served())
    }

    /// As [`write`](Self::write).
    pub(super) fn close(&self, id: usize) -> Option<Vec<Waiter>> {
        lock(&self.state).stream(id).map(Stream::close)
    }

    /// Ends every file, and gives all waiters.
    pub(super) fn abandon(&self) -> Vec<Waiter> {
        let mut state = lock(&self.state);
        state.is_abandoned = true;
        state.files.values_mut().flat_map(Stream::close).collect()
    }
}

/// Opening a file does not ask the program for it: a document may only want to know whether it is there.
pub(super) struct OtherFiles(pub(super) Arc<Streams>);

impl Resolver for OtherFiles {
    fn open(&self, name: &str) -> io::Result<Arc<dyn Source>> {
        let mut state = lock(&self.0.state);
        let stream = state.file(Some(name));
        if stream.is_closed && stream.length == 0 {
            return Err(io::ErrorKind::NotFound.into());
        }
        Ok(Arc::new(stream.source.clone()))
    }
}
