//! A page: decoding it as its data arrives, and what it says about itself.

use std::ffi::{c_char, c_int};
use std::fmt::Write;
use std::ptr;
use std::sync::{Arc, Mutex};

use djvukit::{DecodedPage, ErrorKind, Layer, Rotation, Size};

use super::context::FORMAT_VERSION;
use super::directory::{find_page, page_index};
use super::document::Document;
use super::job::{Handle, Hitch, Job, Status, attempt};
use super::message::Event;
use super::streams::Until;
use super::workers::{Priority, Task, in_pool};
use crate::boundary::{Text, int, lock, terminated_copy, with};

#[repr(C)]
pub(super) struct Page {
    job: Job,
    document: Arc<Document>,
    wanted: Wanted,
    state: Mutex<State>,
}

enum Wanted {
    Number(c_int),
    Name(Vec<u8>),
}

#[derive(Clone, Default)]
pub(super) struct State {
    header: Option<djvukit::Page>,
    pub(super) decoded: Option<DecodedPage>,
    /// The program's, which replaces the page's own.
    pub(super) rotation: Option<Rotation>,
}

impl Wanted {
    fn index(&self, document: &djvukit::Document) -> Result<usize, Hitch> {
        match self {
            Self::Number(number) => page_index(document, *number),
            Self::Name(name) => find_page(document, name)
                .ok_or_else(|| format!("the document has no page \"{}\"", String::from_utf8_lossy(name)).into()),
        }
    }
}

impl Handle for Page {
    fn job(&self) -> &Job {
        &self.job
    }

    fn on_stop(&self) {
        self.end(Status::Stopped, None);
    }

    /// No one could see the result.
    fn on_release(&self) {
        self.job.token.cancel();
    }
}

impl Page {
    fn create(document: &Document, wanted: Wanted) -> *const Self {
        if let Ok(Err(hitch)) = document.opened().map(|opened| wanted.index(&opened)) {
            document.post(hitch.outcome().1);
            return ptr::null();
        }
        let (job, document) = (Job::new(document.context()), document.shared());
        let page = Arc::new(Self { job, document, wanted, state: Mutex::default() });
        let pointer = Job::hand_out(&page);
        page.document.context().workers.submit(Priority::High, page.next_step());
        pointer
    }

    pub(super) fn post(&self, events: impl IntoIterator<Item = Event>) {
        self.job.post(self.document.job(), true, events);
    }

    pub(super) fn state(&self) -> State {
        lock(&self.state).clone()
    }

    fn end(&self, status: Status, events: impl IntoIterator<Item = Event>) {
        if self.job.end(status) {
            self.post(events.into_iter().chain([Event::PageInfo]));
        }
    }

    /// It does not keep the page alive while it waits.
    fn next_step(self: &Arc<Self>) -> Task {
        let page = Arc::downgrade(self);
        Box::new(move || {
            let Some(page) = page.upgrade().filter(|page| !page.job.token.is_cancelled()) else { return };
            match attempt(|| page.decode()) {
                Ok(events) => page.end(Status::Ok, events),
                Err(hitch) => {
                    if let Err(hitch) = page.document.retry(hitch, Until::Any, Priority::High, page.next_step()) {
                        let (status, error) = hitch.outcome();
                        // Programs look for the reason as soon as they see the status.
                        page.post(error);
                        page.end(status, None);
                    }
                }
            }
        })
    }

    /// Decodes what has arrived. If that is all, it gives the messages that go before the last one.
    fn decode(&self) -> Result<Vec<Event>, Hitch> {
        let document = self.document.opened()?;
        let header = document.page(self.wanted.index(&document)?)?;
        if lock(&self.state).header.replace(header.clone()).is_none() {
            self.post([Event::PageInfo, Event::Relayout]);
        }
        let decoded = in_pool(|| header.decode(&djvukit::Job::new().cancel_with(&self.job.token)))?;
        lock(&self.state).decoded = Some(decoded.clone());

        let report = decoded.report();
        let form =
            document.form(document.page_entries()[header.index()]).and_then(|form| form.require().map(|()| form));
        let unread = form.as_ref().err().filter(|error| error.kind() == ErrorKind::NeedsData);
        let missing = [report.missing(), unread.map_or(&[], djvukit::Error::missing)].concat();
        if !missing.is_empty() {
            self.post([Event::Redisplay]);
            return Err(Hitch::Missing(missing));
        }
        let chunks = form.iter().flat_map(|form| form.chunks()).map(|chunk| Event::Chunk(*chunk.id()));
        let damage = report.warnings().iter().filter(|_| !report.is_complete());
        Ok(chunks.chain(damage.map(|warning| Event::Error(warning.to_string()))).chain([Event::Redisplay]).collect())
    }
}

/// C counts quarter turns against the clock.
pub(super) fn quarter_turns(rotation: Rotation) -> c_int {
    (4 - rotation.degrees() / 90) % 4
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_page_create_by_pageno(document: Option<&Document>, number: c_int) -> *const Page {
    with(document, ptr::null(), |document| Page::create(document, Wanted::Number(number)))
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_page_create_by_pageid(document: Option<&Document>, id: Text) -> *const Page {
    with(document.zip(id.bytes()), ptr::null(), |(document, id)| Page::create(document, Wanted::Name(id.to_vec())))
}

/// A fact of the page's header, or `unknown` until that has been read.
fn fact<T: Copy>(page: Option<&Page>, unknown: T, get: impl FnOnce(&djvukit::Page, Rotation) -> T) -> T {
    with(page, unknown, |page| {
        let State { header, rotation, .. } = page.state();
        header.map_or(unknown, |header| get(&header, rotation.unwrap_or(header.rotation())))
    })
}

fn turned_size(header: &djvukit::Page, rotation: Rotation) -> Size {
    let Size { width, height } = header.size();
    let is_across = (rotation.degrees() - header.rotation().degrees()) % 180 != 0;
    if is_across { Size::new(height, width) } else { header.size() }
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_page_get_width(page: Option<&Page>) -> c_int {
    fact(page, 0, |header, rotation| int(turned_size(header, rotation).width))
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_page_get_height(page: Option<&Page>) -> c_int {
    fact(page, 0, |header, rotation| int(turned_size(header, rotation).height))
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_page_get_resolution(page: Option<&Page>) -> c_int {
    fact(page, if page.is_some() { 300 } else { 0 }, |header, _| int(header.dpi()))
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_page_get_gamma(page: Option<&Page>) -> f64 {
    fact(page, 2.2, |header, _| header.gamma())
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_page_get_version(page: Option<&Page>) -> c_int {
    fact(page, FORMAT_VERSION, |header, _| int(header.version()))
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_page_get_rotation(page: Option<&Page>) -> c_int {
    fact(page, 0, |_, rotation| quarter_turns(rotation))
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_page_get_initial_rotation(page: Option<&Page>) -> c_int {
    fact(page, 0, |header, _| quarter_turns(header.rotation()))
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_page_set_rotation(page: Option<&Page>, turns: c_int) {
    with(page, (), |page| match turns {
        0..4 => lock(&page.state).rotation = Rotation::from_degrees((4 - turns) % 4 * 90),
        _ => page.post([Event::Error(format!("a rotation is from 0 to 3, not {turns}"))]),
    });
}

#[derive(Clone, Copy)]
#[repr(C)]
enum Kind {
    Unknown,
    Bitonal,
    Photo,
    Compound,
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_page_get_type(page: Option<&Page>) -> Kind {
    with(page, Kind::Unknown, |page| {
        let State { header: Some(header), decoded: Some(decoded), .. } = page.state() else { return Kind::Unknown };
        let listed = |layer| header.layers().ok()?.into_iter().find(|info| info.layer == layer);
        let has_palette = || listed(Layer::Foreground).is_some_and(|info| info.chunk == "FGbz");
        let whole = turned_size(&header, Rotation::Upright);
        let is_reduced = || listed(Layer::Background).and_then(|info| info.size).is_some_and(|size| size != whole);
        match [Layer::Mask, Layer::Foreground, Layer::Background].map(|layer| decoded.has(layer)) {
            [true, true, true] => Kind::Compound,
            [true, has_colors, false] if !has_colors || has_palette() => Kind::Bitonal,
            [false, _, true] if !is_reduced() => Kind::Photo,
            _ => Kind::Unknown,
        }
    })
}

fn describe(page: Option<&Page>, with_layers: bool) -> *mut c_char {
    fact(page, ptr::null_mut(), |header, _| {
        let mut text = format!("DjVu page of {} at {} dpi, version {}", header.size(), header.dpi(), header.version());
        for info in header.layers().into_iter().flatten().filter(|_| with_layers) {
            let size = info.size.map(|size| format!(" of {size}")).unwrap_or_default();
            // Writing to a string cannot fail.
            let _ = write!(text, "\n{:8.1} KiB {} {}{size}", info.bytes as f64 / 1024.0, info.chunk, info.layer.name());
        }
        terminated_copy(text.as_bytes()).cast()
    })
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_page_get_short_description(page: Option<&Page>) -> *mut c_char {
    describe(page, false)
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_page_get_long_description(page: Option<&Page>) -> *mut c_char {
    describe(page, true)
}
