//! An open PDF file, and running the interpreter on its pages.

use std::io::{self, Read};
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use flate2::read::ZlibDecoder;
use hayro_interpret::font::FontQuery;
use hayro_interpret::hayro_syntax::object::{Array, Dict, Object, Stream};
use hayro_interpret::hayro_syntax::page::Page;
use hayro_interpret::hayro_syntax::{DecryptionError, Filter, LoadPdfError, Pdf};
use hayro_interpret::{InterpreterSettings, InterpreterWarning};

use super::destinations::Destinations;
use crate::error::{Error, Result, Warning};
use crate::limits::Budget;

/// The most by which Deflate can shrink anything.
const DEFLATE_RATIO: u64 = 1032;

pub(super) struct PdfFile {
    /// Its caches are filled once and never changed, so a panic leaves nothing half done.
    pdf: AssertUnwindSafe<Pdf>,
    path: Option<PathBuf>,
    pub(super) destinations: Destinations,
    /// The least memory limit that its streams are known to keep to.
    fits_in: Mutex<u64>,
}

impl PdfFile {
    pub(super) fn open(bytes: Vec<u8>, path: Option<&Path>) -> Result<Self> {
        let pdf = Pdf::new(bytes).map_err(|error| match error {
            LoadPdfError::Decryption(DecryptionError::PasswordProtected) => {
                Error::unsupported("the PDF needs a password; remove it first, as with `qpdf --decrypt --password=...`")
            }
            LoadPdfError::Decryption(_) => Error::unsupported("the PDF is encrypted in a way that cannot be read"),
            LoadPdfError::Invalid => Error::damaged("the PDF is damaged or cut short"),
        })?;
        let stated = catalog(&pdf).get::<Dict<'_>>("Pages").and_then(|pages| pages.get("Count")).unwrap_or(0);
        match pdf.pages().len() {
            found if found < stated => {
                return Err(Error::damaged(format!("the PDF is damaged: {found} of its {stated} pages can be found")));
            }
            0 => return Err(Error::damaged("the PDF has no pages")),
            _ => {}
        }
        let (destinations, fits_in) = (Destinations::of(&pdf), Mutex::new(u64::MAX));
        Ok(Self { pdf: AssertUnwindSafe(pdf), path: path.map(Into::into), destinations, fits_in })
    }

    pub(super) fn pdf(&self) -> &Pdf {
        &self.pdf
    }

    pub(super) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// A page that is fit to be interpreted. hayro would leave out contents that it cannot read.
    pub(super) fn page(&self, index: usize, budget: &Budget) -> Result<&Page<'_>> {
        self.check_streams(budget)?;
        let page = &self.pdf.pages()[index];
        let is_whole = match page.raw().get::<Object<'_>>("Contents") {
            Some(Object::Stream(_)) => page.page_stream().is_some(),
            Some(Object::Array(parts)) => are_readable(&parts),
            _ => page.raw().get_ref("Contents").is_none(),
        };
        if is_whole { Ok(page) } else { Err(Error::damaged("the page's contents are missing or damaged")) }
    }

    /// hayro inflates a stream whole, however large, so those that could be too large are measured first.
    fn check_streams(&self, budget: &Budget) -> Result<()> {
        let (mut fits_in, limit) =
            (self.fits_in.lock().unwrap_or_else(PoisonError::into_inner), budget.limits.decode_bytes);
        if limit < *fits_in {
            for object in self.pdf.objects() {
                budget.poll()?;
                object.into_stream().map_or(Ok(()), |stream| check_inflated(&stream, budget.fresh()))?;
            }
            *fits_in = limit;
        }
        Ok(())
    }
}

pub(super) fn catalog(pdf: &Pdf) -> Dict<'_> {
    pdf.xref().get(pdf.xref().root_id()).unwrap_or_default()
}

fn are_readable(parts: &Array<'_>) -> bool {
    let readable = parts.iter::<Stream<'_>>().filter(|part| part.decoded_data().is_ok());
    readable.count() == parts.raw_iter().count()
}

fn check_inflated(stream: &Stream<'_>, mut budget: Budget) -> Result<()> {
    let rounds = stream.filters().iter().take_while(|filter| matches!(filter, Filter::FlateDecode)).take(8).count();
    if rounds == 0 {
        return Ok(());
    }
    let data = stream.raw_data();
    if DEFLATE_RATIO.saturating_pow(rounds as u32).saturating_mul(data.len() as u64) <= budget.limits.decode_bytes {
        return Ok(());
    }
    let mut reader: Box<dyn Read> = Box::new(&data[..]);
    for _ in 0..rounds {
        reader = Box::new(ZlibDecoder::new(reader));
    }
    while let Ok(bytes @ 1..) = io::copy(&mut reader.by_ref().take(1 << 20), &mut io::sink()) {
        budget.poll()?;
        budget.charge_bytes(bytes).map_err(|error| error.about("a stream of the PDF"))?;
    }
    Ok(())
}

/// What the interpreter has had to work around on a page.
#[derive(Clone, Default)]
pub(super) struct Remarks(Arc<Mutex<Vec<String>>>);

impl Remarks {
    /// Settings that report here. They use no font of the system, so that every machine draws the same.
    pub(super) fn settings(&self) -> InterpreterSettings {
        let (usual, of_fonts, others) = (InterpreterSettings::default(), self.clone(), self.clone());
        let find_font = usual.font_resolver.clone();
        InterpreterSettings {
            font_resolver: Arc::new(move |query| {
                if let FontQuery::Fallback(font) = query {
                    let name = font.post_script_name.as_deref().unwrap_or("without a name").escape_debug();
                    of_fonts.add(format!("the font {name} is not in the PDF; its stand-in has only Latin letters"));
                }
                find_font(query)
            }),
            warning_sink: Arc::new(move |warning| match warning {
                InterpreterWarning::UnsupportedFont => {
                    others.add("a font cannot be read, so its text may be wrong".into())
                }
                InterpreterWarning::ImageDecodeFailure => others.add("the mask of an image cannot be decoded".into()),
                _ => {}
            }),
            ..usual
        }
    }

    pub(super) fn add(&self, remark: String) {
        let mut remarks = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if remarks.len() < 100 && !remarks.contains(&remark) {
            remarks.push(remark);
        }
    }

    pub(super) fn warnings(&self) -> Vec<Warning> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).iter().map(Warning::new).collect()
    }
}
