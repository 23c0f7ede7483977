//! Messages, as we make them and as C reads them.

use std::ffi::{CString, c_char, c_int};
use std::ptr;

use super::job::Status;
use crate::boundary::{c_string, int};

pub(super) enum Event {
    Error(String),
    Info(String),
    NewStream { id: usize, name: String, url: Option<Vec<u8>> },
    DocInfo,
    PageInfo,
    Relayout,
    Redisplay,
    Chunk([u8; 4]),
    Thumbnail(usize),
    Progress(Status, c_int),
}

/// The addresses of the handles that a message is about, or 0.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Origin {
    pub(super) context: usize,
    pub(super) document: usize,
    pub(super) page: usize,
    pub(super) job: usize,
}

impl Origin {
    pub(super) fn names(&self, handle: usize) -> bool {
        [self.document, self.page, self.job].contains(&handle)
    }

    pub(super) fn forget(&mut self, handle: usize) {
        for field in [&mut self.document, &mut self.page, &mut self.job].into_iter().filter(|field| **field == handle) {
            *field = 0;
        }
    }
}

/// A `ddjvu_message_t`, and after it the strings that it points to.
#[repr(C)]
pub(super) struct Message {
    tag: c_int,
    pub(super) origin: Origin,
    body: Body,
    strings: Vec<CString>,
}

// SAFETY: its only pointers are to its own strings.
unsafe impl Send for Message {}

#[repr(C)]
union Body {
    text: TextBody,
    stream: StreamBody,
    numbers: [c_int; 2],
}

/// An error's text, and no place in the source. It serves the messages with a text alone too.
#[derive(Clone, Copy)]
#[repr(C)]
struct TextBody([*const c_char; 3], c_int);

#[derive(Clone, Copy)]
#[repr(C)]
struct StreamBody(c_int, [*const c_char; 2]);

impl Message {
    pub(super) fn new(origin: Origin, event: Event) -> Self {
        let mut strings = Vec::new();
        let mut keep = |bytes: &[u8]| strings.push_mut(c_string(bytes)).as_ptr();
        let text = |text| Body { text: TextBody([text, ptr::null(), ptr::null()], 0) };
        let (tag, body) = match event {
            Event::Error(message) => (0, text(keep(message.as_bytes()))),
            Event::Info(message) => (1, text(keep(message.as_bytes()))),
            Event::NewStream { id, name, url } => {
                let names = [keep(name.as_bytes()), url.map_or(ptr::null(), |url| keep(&url))];
                (2, Body { stream: StreamBody(int(id), names) })
            }
            Event::DocInfo => (3, text(ptr::null())),
            Event::PageInfo => (4, text(ptr::null())),
            Event::Relayout => (5, text(ptr::null())),
            Event::Redisplay => (6, text(ptr::null())),
            Event::Chunk(id) => (7, text(keep(&id))),
            Event::Thumbnail(page) => (8, Body { numbers: [int(page), 0] }),
            Event::Progress(status, percent) => (9, Body { numbers: [status as c_int, percent] }),
        };
        Self { tag, origin, body, strings }
    }
}
