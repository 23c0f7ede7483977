//! Saving and printing, each on a thread of its own.

use std::ffi::{OsStr, c_int};
use std::io::{BufWriter, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{ptr, thread};

use djvukit::edit::Editor;
use djvukit::{Error, ErrorKind};

use super::document::Document;
use super::job::{Handle, Hitch, Job, Status, attempt};
use super::message::Event;
use super::streams::Until;
use super::workers::{Priority, in_pool};
use crate::boundary::{File, Text, array, int, with};
use crate::{pages, print};

/// How long a job that waits for data takes to notice that it was stopped.
const STOP_DELAY: Duration = Duration::from_millis(20);

#[repr(C)]
struct Output {
    job: Job,
    document: Arc<Document>,
    percent: AtomicI32,
}

impl Handle for Output {
    fn job(&self) -> &Job {
        &self.job
    }
}

type Work = Box<dyn FnOnce(&Output, &djvukit::Job) -> Result<(), Hitch> + Send>;

impl Output {
    /// Bad options give an error message and no job.
    fn start(document: &Document, work: Result<Work, String>) -> *const Self {
        let work = match work {
            Ok(work) => work,
            Err(message) => {
                document.post([Event::Error(message)]);
                return ptr::null();
            }
        };
        let output = Arc::new(Self {
            job: Job::new(document.context()),
            document: document.shared(),
            percent: AtomicI32::new(0),
        });
        let (pointer, own) = (Job::hand_out(&output), Arc::clone(&output));
        output.post([Event::Progress(Status::Started, 0)]);
        let run = move || {
            let watched = Arc::clone(&own);
            let job = djvukit::Job::new().cancel_with(&own.job.token).on_progress(move |progress| {
                let percent = int(100 * progress.done / progress.total.unwrap_or(usize::MAX).max(1)).min(99);
                let is_new = watched.percent.fetch_max(percent, Relaxed) < percent;
                watched.post(is_new.then_some(Event::Progress(Status::Started, percent)));
            });
            own.end(attempt(|| in_pool(|| work(&own, &job))));
        };
        if let Err(error) = thread::Builder::new().name("djvukit".into()).spawn(run) {
            output.end(Err(error.to_string().into()));
        }
        pointer
    }

    fn post(&self, events: impl IntoIterator<Item = Event>) {
        self.job.post(self.document.job(), false, events);
    }

    fn end(&self, outcome: Result<(), Hitch>) {
        let (status, error) = outcome.map_or_else(Hitch::outcome, |()| (Status::Ok, None));
        // Programs look for the reason as soon as they see the status.
        self.post(error);
        self.job.end(status);
        self.post([Event::Progress(status, if status == Status::Ok { 100 } else { self.percent.load(Relaxed) })]);
    }

    /// Repeats `work` until it has its data.
    fn patiently<T>(&self, work: impl Fn() -> Result<T, Hitch>) -> Result<T, Hitch> {
        loop {
            let hitch = match work() {
                Err(hitch) => hitch,
                done => return done,
            };
            let (sender, arrival) = mpsc::channel::<()>();
            self.document.retry(hitch, Until::All, Priority::High, Box::new(move || drop(sender)))?;
            while arrival.recv_timeout(STOP_DELAY) == Err(mpsc::RecvTimeoutError::Timeout) {
                if self.job.token.is_cancelled() {
                    return Err(Hitch::Stopped);
                }
            }
        }
    }

    /// Waits for all bytes of these components and of what they include. Damage is for the writer to deal with.
    fn fetch(&self, document: &djvukit::Document, entries: impl Iterator<Item = usize>) -> Result<(), Hitch> {
        for entry in entries.filter(|_| self.document.streams.is_some()) {
            let require = || document.forms_with_includes(entry)?.iter().try_for_each(|form| form.require());
            self.patiently(|| match require() {
                Err(error) if error.kind() == ErrorKind::NeedsData => Err(error.into()),
                _ => Ok(()),
            })?;
        }
        Ok(())
    }

    fn print(&self, job: &djvukit::Job, settings: &print::Settings, file: File) -> Result<(), Hitch> {
        let document = self.patiently(|| self.document.opened())?;
        let pages = settings.pages(&document)?;
        self.fetch(&document, pages.iter().map(|&page| document.page_entries()[page]))?;
        let report = settings.write(&document, job, file)?;
        self.post(report.failures().iter().map(|failure| Event::Error(failure.to_string())));
        Ok(())
    }

    fn save(&self, job: &djvukit::Job, options: Saving, file: Option<File>) -> Result<(), Hitch> {
        let document = self.patiently(|| self.document.opened())?;
        let pages = options.pages.map(|list| pages::parse(&list, document.page_count())).transpose()?;
        self.fetch(&document, 0..document.entries().len())?;
        let mut editor = Editor::new(&document)?;
        editor.job(job);
        if let Some(mut pages) = pages {
            pages.sort_unstable();
            pages.dedup();
            editor.keep(pages)?;
        }
        match (options.index, file) {
            (Some(index), _) => drop(editor.save_indirect(index)?),
            (None, Some(file)) => {
                let mut out = BufWriter::new(file);
                editor.set_bundled(true);
                editor.write(&mut out)?;
                out.flush().map_err(Error::from)?;
            }
            (None, None) => return Err(String::from("saving needs a file, or the option -indirect").into()),
        }
        Ok(())
    }
}

#[derive(Default)]
struct Saving {
    pages: Option<String>,
    index: Option<PathBuf>,
}

impl Saving {
    fn parse<'a>(options: impl Iterator<Item = &'a [u8]>) -> Result<Self, String> {
        let mut saving = Self::default();
        for option in options {
            let mut parts = option
                .strip_prefix(b"-")
                .filter(|rest| rest.starts_with(b"-"))
                .unwrap_or(option)
                .splitn(2, |&byte| byte == b'=');
            match (parts.next().unwrap_or_default(), parts.next()) {
                (b"-page" | b"-pages", Some(list)) => {
                    let earlier = saving.pages.take().map(|earlier| earlier + ",").unwrap_or_default();
                    saving.pages = Some(earlier + &String::from_utf8_lossy(list));
                }
                (b"-indirect", Some(name)) => saving.index = Some(OsStr::from_bytes(name).into()),
                _ => return Err(format!("{}: saving has no such option", String::from_utf8_lossy(option))),
            }
        }
        Ok(saving)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ddjvu_document_print(
    document: Option<&Document>,
    file: Option<File>,
    count: c_int,
    options: *const Text,
) -> *const Output {
    // SAFETY: the header asks for that many strings.
    let options = unsafe { array(options, count) }.iter().filter_map(Text::bytes);
    with(document.zip(file), ptr::null(), |(document, file)| {
        let settings = print::Settings::parse(options.map(String::from_utf8_lossy));
        Output::start(
            document,
            settings.map(|settings| -> Work { Box::new(move |output, job| output.print(job, &settings, file)) }),
        )
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ddjvu_document_save(
    document: Option<&Document>,
    file: Option<File>,
    count: c_int,
    options: *const Text,
) -> *const Output {
    // SAFETY: the header asks for that many strings.
    let options = unsafe { array(options, count) }.iter().filter_map(Text::bytes);
    with(document, ptr::null(), |document| {
        let saving = Saving::parse(options);
        Output::start(
            document,
            saving.map(|saving| -> Work { Box::new(move |output, job| output.save(job, saving, file)) }),
        )
    })
}
