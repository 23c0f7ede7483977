//! A document: opening it from a file or from streams, and waiting for its data.

use std::ffi::{OsStr, c_int, c_ulong};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr;
use std::sync::{Arc, Mutex, OnceLock, Weak};

use djvukit::{Cache, ErrorKind, MissingRange, OpenOptions};

use super::context::Context;
use super::directory::Names;
use super::job::{Handle, Hitch, Job, Status, attempt};
use super::message::{Event, Origin};
use super::streams::{OtherFiles, Streams, Until, Waiter};
use super::thumbnail::Thumbnails;
use super::workers::{Priority, Task};
use crate::boundary::{Text, array, lock, with};
use crate::miniexp::Pins;

#[repr(C)]
pub(super) struct Document {
    job: Job,
    me: Weak<Self>,
    state: Mutex<State>,
    /// `None` for a document in a file.
    pub(super) streams: Option<Arc<Streams>>,
    pub(super) names: OnceLock<Vec<Names>>,
    pub(super) thumbnails: Thumbnails,
    pub(super) pins: Pins,
}

enum State {
    Opening(Vec<Waiter>),
    Open(djvukit::Document),
    Failed,
}

impl Handle for Document {
    fn job(&self) -> &Job {
        &self.job
    }

    fn on_stop(&self) {
        self.open_with(|| Err(Hitch::Stopped));
    }

    /// Its pages and jobs go on with the data that they have.
    fn on_release(&self) {
        self.wake(self.streams.iter().flat_map(|streams| streams.abandon()).collect());
        self.open_from_streams();
    }
}

impl Document {
    fn new(context: &Context, streams: Option<Streams>) -> Arc<Self> {
        let document = Arc::new_cyclic(|me| Self {
            job: Job::new(context.me.upgrade().expect("the program holds the context")),
            me: me.clone(),
            state: Mutex::new(State::Opening(Vec::new())),
            streams: streams.map(Arc::new),
            names: OnceLock::new(),
            thumbnails: Thumbnails::default(),
            pins: Pins::default(),
        });
        Job::hand_out(&document);
        document
    }

    pub(super) fn context(&self) -> Arc<Context> {
        Arc::clone(&self.job.context)
    }

    pub(super) fn shared(&self) -> Arc<Self> {
        self.me.upgrade().expect("whoever has a reference holds the document")
    }

    pub(super) fn post(&self, events: impl IntoIterator<Item = Event>) {
        self.job.post(&self.job, false, events);
    }

    pub(super) fn opened(&self) -> Result<djvukit::Document, Hitch> {
        match &*lock(&self.state) {
            State::Opening(_) => Err(Hitch::Opening),
            State::Open(document) => Ok(document.clone()),
            State::Failed if self.job.status() == Status::Stopped => Err(Hitch::Stopped),
            State::Failed => Err(Hitch::Failed(None)),
        }
    }

    /// Ends the document's own job with what `open` gives, unless that lacks data or the job has ended.
    fn open_with(&self, open: impl FnOnce() -> Result<djvukit::Document, Hitch>) {
        let mut state = lock(&self.state);
        let State::Opening(waiters) = &mut *state else { return };
        let (next, status, events) = match attempt(open) {
            Err(Hitch::Missing(missing)) => {
                drop(state);
                return self.request(&missing);
            }
            Err(hitch) => {
                let (status, error) = hitch.outcome();
                (State::Failed, status, Vec::from_iter(error))
            }
            // What opening has worked around is no error, which would make some viewers refuse the document.
            Ok(document) => {
                let notes = document.warnings().iter().map(|warning| Event::Info(warning.to_string())).collect();
                (State::Open(document), Status::Ok, notes)
            }
        };
        let waiters = std::mem::take(waiters);
        *state = next;
        self.job.end(status);
        drop(state);
        self.post(events.into_iter().chain([Event::DocInfo]));
        self.wake(waiters);
    }

    /// A page on its way is decoded again and again, so such a document always uses the cache.
    fn open_from_streams(&self) {
        let Some(streams) = &self.streams else { return };
        self.open_with(|| {
            let options = OpenOptions::new().cache(&self.job.context.cache).resolver(OtherFiles(Arc::clone(streams)));
            Ok(options.from_source(streams.main_source())?)
        });
    }

    fn request(&self, missing: &[MissingRange]) {
        let requests = missing.iter().filter_map(|range| self.streams.as_ref()?.request(range.file.as_deref()));
        self.post(requests.collect::<Vec<_>>());
    }

    fn wake(&self, waiters: Vec<Waiter>) {
        let mut is_news = false;
        for waiter in waiters {
            match waiter {
                Waiter::Program => is_news = true,
                Waiter::Task(priority, task) => self.job.context.workers.submit(priority, task),
            }
        }
        self.post(is_news.then_some(Event::PageInfo));
    }

    /// Wakes `waiter` when the first of the missing ranges has come. It asks the program for nothing.
    pub(super) fn watch(&self, missing: &[MissingRange], until: Until, waiter: Waiter) -> Result<(), Hitch> {
        let (streams, first) = self.streams.as_ref().zip(missing.first()).ok_or(String::from("data is missing"))?;
        self.wake(streams.wait(first, until, waiter));
        Ok(())
    }

    fn wait(&self, hitch: Hitch, until: Until, waiter: Waiter) -> Result<(), Hitch> {
        match hitch {
            Hitch::Missing(missing) => self.watch(&missing, until, waiter).map(|()| self.request(&missing)),
            // The program will get a `DDJVU_DOCINFO`.
            Hitch::Opening if matches!(waiter, Waiter::Program) => Ok(()),
            Hitch::Opening => {
                if let State::Opening(waiters) = &mut *lock(&self.state) {
                    waiters.push(waiter);
                    return Ok(());
                }
                self.wake(vec![waiter]);
                Ok(())
            }
            lasting => Err(lasting),
        }
    }

    /// Runs `task` once the hitch may have passed, and asks for any files that this takes. One that will last comes back.
    pub(super) fn retry(&self, hitch: Hitch, until: Until, priority: Priority, task: Task) -> Result<(), Hitch> {
        self.wait(hitch, until, Waiter::Task(priority, task))
    }

    /// Answers a question of the program's at once. If it cannot, a message says why, or when to ask again.
    pub(super) fn ask<T>(&self, question: impl FnOnce(&djvukit::Document) -> Result<T, Hitch>) -> Result<T, Status> {
        attempt(|| question(&self.opened()?)).map_err(|hitch| {
            let (status, error) =
                self.wait(hitch, Until::All, Waiter::Program).map_or_else(Hitch::outcome, |()| (Status::Started, None));
            self.post(error);
            status
        })
    }

    fn feed(&self, id: c_int, feed: impl FnOnce(&Streams, usize) -> Option<Vec<Waiter>>) {
        let fed = self.streams.as_ref().zip(id.try_into().ok()).and_then(|(streams, id)| feed(streams, id));
        let Some(waiters) = fed else { return self.post([Event::Error(format!("there is no stream {id}"))]) };
        self.open_from_streams();
        self.wake(waiters);
    }
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_create(context: Option<&Context>, url: Text, _cache: c_int) -> *const Document {
    with(context, ptr::null(), |context| {
        let document = Document::new(context, Some(Streams::new(url.bytes())));
        document.post(document.streams.as_ref().and_then(|streams| streams.request(None)));
        Arc::as_ptr(&document)
    })
}

/// Opening reads only the directory, so it is done at once.
#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_create_by_filename(
    context: Option<&Context>,
    name: Text,
    cache: c_int,
) -> *const Document {
    with(context.zip(name.bytes()), ptr::null(), |(context, name)| {
        let path = Path::new(OsStr::from_bytes(if name == b"-" { b"/dev/stdin" } else { name }));
        let cache = if cache != 0 { context.cache.clone() } else { Cache::one_pass() };
        match OpenOptions::new().cache(&cache).open(path) {
            Err(error) if error.kind() == ErrorKind::Io => {
                context.post(
                    || Some(Origin::default()),
                    [Event::Error(format!("{}: {}", path.display(), error.message()))],
                );
                ptr::null()
            }
            opened => {
                let document = Document::new(context, None);
                document.open_with(|| Ok(opened?));
                Arc::as_ptr(&document)
            }
        }
    })
}

/// Names are bytes on these systems.
#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_create_by_filename_utf8(
    context: Option<&Context>,
    name: Text,
    cache: c_int,
) -> *const Document {
    ddjvu_document_create_by_filename(context, name, cache)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ddjvu_stream_write(document: Option<&Document>, id: c_int, bytes: *const u8, length: c_ulong) {
    // SAFETY: the header asks for that many bytes.
    let bytes = unsafe { array(bytes, length) };
    with(document, (), |document| document.feed(id, |streams, id| streams.write(id, bytes)));
}

/// As in DjVuLibre, a stream that was stopped is one that ends early.
#[unsafe(no_mangle)]
extern "C" fn ddjvu_stream_close(document: Option<&Document>, id: c_int, _stop: c_int) {
    with(document, (), |document| document.feed(id, Streams::close));
}
