//! Showing one page of a remote book while it arrives, by asking only for the ranges that it needs.
//!
//!     cargo run --release --example progressive [FILE]
//!
//! A local file stands in for the server. With HTTP, `fetch` would send a `Range` header.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use djvukit::{Document, Download, ErrorKind, MissingRange, View};

/// As on a slow line, where the picture is drawn again before all that it needs is there.
const BYTES_PER_TRIP: u64 = 4096;

struct Connection {
    server: File,
    download: Download,
    fetched: u64,
}

impl Connection {
    /// Fetches the start of what is missing.
    fn fetch(&mut self, missing: &[MissingRange]) -> io::Result<()> {
        let range = &missing[0].bytes;
        let mut bytes = vec![0; (range.end - range.start).min(BYTES_PER_TRIP) as usize];
        self.server.seek(SeekFrom::Start(range.start))?;
        self.server.read_exact(&mut bytes)?;
        self.download.insert(range.start, &bytes);
        self.fetched += bytes.len() as u64;
        Ok(())
    }

    /// Repeats a call until it has the bytes to succeed.
    fn retry<T>(&mut self, call: impl Fn() -> djvukit::Result<T>) -> djvukit::Result<T> {
        loop {
            match call() {
                Err(error) if error.kind() == ErrorKind::NeedsData => self.fetch(error.missing())?,
                result => return result,
            }
        }
    }
}

fn main() -> djvukit::Result<()> {
    let server = File::open(std::env::args_os().nth(1).unwrap_or_else(|| "testdata/sample.djvu".into()))?;
    let size = server.metadata()?.len();
    let download = Download::new(size);
    let mut connection = Connection { server, download: download.clone(), fetched: 0 };

    let document = connection.retry(|| Document::from_source(download.clone()))?;
    println!("{:>7} of {size} bytes: the book has {} pages", connection.fetched, document.page_count());
    let page = connection.retry(|| document.page(0))?;
    println!("{:>7} of {size} bytes: the first is {}", connection.fetched, page.size());

    // Each render decodes only the chunks that are new since the last.
    loop {
        let picture = connection.retry(|| page.render(&View::width(600)))?;
        let missing = picture.report().missing();
        let quality = if missing.is_empty() { "the final" } else { "a coarse" };
        println!("{:>7} of {size} bytes: {quality} picture of {}", connection.fetched, picture.size());
        if missing.is_empty() {
            return Ok(());
        }
        connection.fetch(missing)?;
    }
}
