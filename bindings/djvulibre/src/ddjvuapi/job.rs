//! What documents, pages, and saving and printing have in common.

use std::ffi::c_void;
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use djvukit::{CancelToken, Error, ErrorKind, MissingRange};

use super::context::Context;
use super::message::{Event, Origin};
use crate::boundary::{guard, lock, with};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
pub(super) enum Status {
    NotStarted,
    Started,
    Ok,
    Failed,
    Stopped,
}

/// Why there is no result.
pub(super) enum Hitch {
    /// The document is not open yet.
    Opening,
    Missing(Vec<MissingRange>),
    /// With the message, unless it has been posted already.
    Failed(Option<String>),
    Stopped,
}

impl From<Error> for Hitch {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::NeedsData => Self::Missing(error.missing().to_vec()),
            ErrorKind::Cancelled => Self::Stopped,
            _ => error.to_string().into(),
        }
    }
}

impl From<String> for Hitch {
    fn from(message: String) -> Self {
        Self::Failed(Some(message))
    }
}

impl Hitch {
    /// The status of whatever met it, and the message that says why.
    pub(super) fn outcome(self) -> (Status, Option<Event>) {
        match self {
            Self::Opening | Self::Missing(_) => (Status::Started, None),
            Self::Failed(message) => (Status::Failed, message.map(Event::Error)),
            Self::Stopped => (Status::Stopped, None),
        }
    }
}

/// Makes a panic a failure like any other, so that the job ends and no one waits for it for ever.
pub(super) fn attempt<T>(work: impl FnOnce() -> Result<T, Hitch>) -> Result<T, Hitch> {
    guard(None, || Some(work())).unwrap_or_else(|| Err(String::from("an internal error in djvukit").into()))
}

/// A value that starts with a [`Job`], so that both have one address.
pub(super) trait Handle: Send + Sync + 'static {
    fn job(&self) -> &Job;
    /// The job's token has been cancelled.
    fn on_stop(&self) {}
    fn on_release(&self) {}
}

pub(super) struct Job {
    pub(super) context: Arc<Context>,
    pub(super) token: CancelToken,
    status: Mutex<Status>,
    user_data: AtomicPtr<c_void>,
    /// The program's reference to the value that starts with this job, until it is released.
    held: Mutex<Option<Arc<dyn Handle>>>,
}

impl Job {
    pub(super) fn new(context: Arc<Context>) -> Self {
        let (status, user_data, held) = (Mutex::new(Status::Started), AtomicPtr::default(), Mutex::default());
        Self { context, token: CancelToken::new(), status, user_data, held }
    }

    /// Keeps a value alive for the program, which gets this pointer. Nothing is posted for it before.
    pub(super) fn hand_out<H: Handle>(handle: &Arc<H>) -> *const H {
        *lock(&handle.job().held) = Some(handle.clone());
        Arc::as_ptr(handle)
    }

    /// Its address, unless the program has released it.
    pub(super) fn address(&self) -> Option<usize> {
        lock(&self.held).as_ref().map(|handle| Arc::as_ptr(handle).expose_provenance())
    }

    pub(super) fn status(&self) -> Status {
        *lock(&self.status)
    }

    /// Whether this call ended it. The status comes before its message, which is what programs wait for.
    pub(super) fn end(&self, status: Status) -> bool {
        let mut own = lock(&self.status);
        let is_running = *own < Status::Ok;
        if is_running {
            *own = status;
        }
        is_running
    }

    pub(super) fn post(&self, document: &Job, is_page: bool, events: impl IntoIterator<Item = Event>) {
        let origin = || {
            let job = self.address()?;
            Some(Origin {
                context: 0,
                document: document.address().unwrap_or(0),
                page: if is_page { job } else { 0 },
                job,
            })
        };
        self.context.post(origin, events);
    }
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_job(document: *const Job) -> *const Job {
    document
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_page_job(page: *const Job) -> *const Job {
    page
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_job_status(job: Option<&Job>) -> Status {
    with(job, Status::NotStarted, Job::status)
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_job_stop(job: Option<&Job>) {
    with(job, (), |job| {
        job.token.cancel();
        let handle = lock(&job.held).clone();
        handle.inspect(|handle| handle.on_stop());
    });
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_job_set_user_data(job: Option<&Job>, data: *mut c_void) {
    with(job, (), |job| job.user_data.store(data, SeqCst));
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_job_get_user_data(job: Option<&Job>) -> *mut c_void {
    with(job, ptr::null_mut(), |job| job.user_data.load(SeqCst))
}

/// It takes a pointer, since a reference would have to stay valid until it returns.
#[unsafe(no_mangle)]
unsafe extern "C" fn ddjvu_job_release(pointer: *const Job) {
    // SAFETY: the program's reference keeps the job alive, and this borrow ends before that is dropped.
    let handle = unsafe { pointer.as_ref() }.and_then(|job| lock(&job.held).take());
    with(handle, (), |handle| {
        handle.job().user_data.store(ptr::null_mut(), SeqCst);
        handle.job().context.forget(pointer.addr());
        handle.on_release();
    });
}
