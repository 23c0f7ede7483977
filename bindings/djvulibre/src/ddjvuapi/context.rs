//! A context: the queue of messages, the cache and the threads.

use std::cell::Cell;
use std::collections::VecDeque;
use std::ffi::{c_char, c_int, c_ulong};
use std::ptr;
use std::sync::{Arc, Condvar, Mutex, PoisonError, Weak};

use djvukit::Cache;

use super::message::{Event, Message, Origin};
use super::workers::Workers;
use crate::boundary::{Text, guard, lock, with};

const DEFAULT_CACHE_BYTES: usize = 10 << 20;
/// The newest version of the format that DjVuLibre claims to read.
pub(super) const FORMAT_VERSION: c_int = 26;

/// It gets the addresses of the context and of the program's closure.
type Callback = unsafe extern "C" fn(usize, usize);

pub(super) struct Context {
    pub(super) me: Weak<Self>,
    pub(super) cache: Cache,
    cache_bytes: Mutex<c_ulong>,
    pub(super) workers: Arc<Workers>,
    queue: Mutex<Queue>,
    arrival: Condvar,
    /// Locked while it runs, so that it never runs twice at once, nor after it was replaced.
    callback: Mutex<Option<(Callback, usize)>>,
}

#[derive(Default)]
struct Queue {
    /// The one that the program has been shown, which must stay where it is.
    shown: Option<Message>,
    waiting: VecDeque<Message>,
}

impl Queue {
    fn first(&mut self) -> *mut Message {
        if self.shown.is_none() {
            self.shown = self.waiting.pop_front();
        }
        self.shown.as_mut().map_or(ptr::null_mut(), ptr::from_mut)
    }
}

thread_local! {
    /// Whether this thread is in a callback. The header forbids calls from there, but they need not deadlock.
    static IS_CALLING_BACK: Cell<bool> = const { Cell::new(false) };
}

impl Context {
    /// `origin` is asked with the queue locked, so that it cannot name a handle that was released meanwhile.
    pub(super) fn post(&self, origin: impl FnOnce() -> Option<Origin>, events: impl IntoIterator<Item = Event>) {
        let context = ptr::from_ref(self).expose_provenance();
        let mut queue = lock(&self.queue);
        let Some(origin) = origin() else { return };
        let before = queue.waiting.len();
        queue.waiting.extend(events.into_iter().map(|event| Message::new(Origin { context, ..origin }, event)));
        let count = queue.waiting.len() - before;
        drop(queue);
        self.arrival.notify_all();
        if count > 0 && !IS_CALLING_BACK.replace(true) {
            if let Some((callback, closure)) = *lock(&self.callback) {
                // SAFETY: the program set it for this use, on any thread.
                (0..count).for_each(|_| unsafe { callback(context, closure) });
            }
            IS_CALLING_BACK.set(false);
        }
    }

    /// Takes a released handle out of all messages.
    pub(super) fn forget(&self, handle: usize) {
        let mut queue = lock(&self.queue);
        queue.waiting.retain(|message| !message.origin.names(handle));
        queue.shown.iter_mut().for_each(|message| message.origin.forget(handle));
    }
}

/// Programs compare the part after the hyphen with versions of DjVuLibre, so it is that of the interface.
#[unsafe(no_mangle)]
extern "C" fn ddjvu_get_version_string() -> *const c_char {
    c"DjVuLibre-3.5.28".as_ptr()
}

/// Only this library has it, so that a program can tell which one it runs on.
#[unsafe(no_mangle)]
extern "C" fn ddjvu_djvukit_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_code_get_version() -> c_int {
    FORMAT_VERSION
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_context_create(_program: Text) -> *const Context {
    guard(ptr::null(), || {
        Arc::into_raw(Arc::new_cyclic(|me| Context {
            me: me.clone(),
            cache: Cache::new(DEFAULT_CACHE_BYTES),
            cache_bytes: Mutex::new(DEFAULT_CACHE_BYTES as c_ulong),
            workers: Workers::new(),
            queue: Mutex::default(),
            arrival: Condvar::new(),
            callback: Mutex::new(None),
        }))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ddjvu_context_release(context: *const Context) {
    // SAFETY: the pointer is that of `ddjvu_context_create`, and the program gives it up.
    let context = (!context.is_null()).then(|| unsafe { Arc::from_raw(context) });
    with(context, (), |context| ddjvu_message_set_callback(Some(&context), None, 0));
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_cache_set_size(context: Option<&Context>, bytes: c_ulong) {
    with(context.filter(|_| bytes > 0), (), |context| {
        *lock(&context.cache_bytes) = bytes;
        context.cache.set_budget(bytes as usize);
    });
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_cache_get_size(context: Option<&Context>) -> c_ulong {
    with(context, 0, |context| *lock(&context.cache_bytes))
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_cache_clear(context: Option<&Context>) {
    with(context, (), |context| context.cache.clear());
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_message_peek(context: Option<&Context>) -> *mut Message {
    with(context, ptr::null_mut(), |context| lock(&context.queue).first())
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_message_wait(context: Option<&Context>) -> *mut Message {
    with(context, ptr::null_mut(), |context| {
        let queue = context.arrival.wait_while(lock(&context.queue), |queue| queue.first().is_null());
        queue.unwrap_or_else(PoisonError::into_inner).first()
    })
}

/// As in DjVuLibre, only a message that has been shown goes.
#[unsafe(no_mangle)]
extern "C" fn ddjvu_message_pop(context: Option<&Context>) {
    with(context, (), |context| lock(&context.queue).shown = None);
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_message_set_callback(context: Option<&Context>, callback: Option<Callback>, closure: usize) {
    let context = context.filter(|_| !IS_CALLING_BACK.get());
    with(context, (), |context| *lock(&context.callback) = callback.map(|callback| (callback, closure)));
}
