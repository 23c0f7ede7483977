//! TIFF files of many pages. Each page's directory follows its strips, so a file is written without seeking.

mod compression;
mod directory;
mod page;

use std::io::Write;

pub use compression::TiffCompression;
pub use page::TiffPage;

use super::Subject;
use crate::document::Report;
use crate::error::{Error, Result};

/// Writes pages one after another as one TIFF file, which may go down a pipe.
///
/// ```
/// use djvukit::export::{TiffPage, TiffWriter};
/// use djvukit::{Document, View};
///
/// let mut tiff = TiffWriter::new(Vec::new());
/// for page in Document::open("testdata/sample.djvu")?.pages() {
///     tiff.push(&TiffPage::render(&page?, &View::dpi(50))?)?;
/// }
/// let bytes = tiff.finish()?;
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Debug)]
pub struct TiffWriter<W> {
    out: W,
    /// The bytes written. They stop just short of the link to the next directory.
    length: u32,
}

const SIGNATURE: [u8; 4] = *b"II*\0";
const LINK_BYTES: usize = 4;

impl<W: Write> TiffWriter<W> {
    /// A file with no pages yet.
    pub fn new(out: W) -> Self {
        Self { out, length: 0 }
    }

    /// Adds a page. Fails if that would take the file past TIFF's 4 GiB.
    pub fn push(&mut self, page: &TiffPage) -> Result<()> {
        let signature: &[u8] = if self.length == 0 { &SIGNATURE } else { &[] };
        let strips_start = u64::from(self.length) + (signature.len() + LINK_BYTES) as u64;
        let strips_end = strips_start + page.strip_lengths().sum::<u64>();
        // Values and directories start at even offsets.
        let padding = &[0][..(strips_end % 2) as usize];
        let (values, entries) = directory::build(page, strips_start, strips_end.next_multiple_of(2));
        let entries_start = strips_end.next_multiple_of(2) + values.len() as u64;
        self.length = u32::try_from(entries_start + entries.len() as u64)
            .map_err(|_| Error::invalid_input("a TIFF file holds at most 4 GiB: write fewer pages to each"))?;

        let link = (entries_start as u32).to_le_bytes();
        let strips = page.strips.iter().map(Vec::as_slice);
        for part in [signature, &link].into_iter().chain(strips).chain([padding, &values, &entries]) {
            self.out.write_all(part)?;
        }
        Ok(())
    }

    /// Ends the file, which must have a page, and gives back the writer.
    pub fn finish(mut self) -> Result<W> {
        if self.length == 0 {
            return Err(Error::invalid_input("a TIFF file needs at least one page"));
        }
        self.out.write_all(&[0; LINK_BYTES])?;
        Ok(self.out)
    }
}

pub(super) fn write(picture: &Subject, out: &mut dyn Write) -> Result<Report> {
    let page = TiffPage::compress(picture, TiffCompression::default())?;
    let mut file = TiffWriter::new(out);
    file.push(&page)?;
    file.finish().map(|_| page.report)
}
