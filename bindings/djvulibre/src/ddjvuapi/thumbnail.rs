//! Thumbnails: the stored ones, and those made in the background.

use std::collections::HashMap;
use std::ffi::{c_int, c_ulong};
use std::sync::{Arc, Mutex};

use djvukit::codec::iw44;
use djvukit::{Detail, ErrorKind, Image, Limits, PixelFormat, Size, View};

use super::directory::page_index;
use super::dither::Dither;
use super::document::Document;
use super::format::{DEFAULT_GAMMA, Format, PURE_WHITE};
use super::job::{Handle, Hitch, Status, attempt};
use super::message::Event;
use super::render::Target;
use super::streams::Until;
use super::workers::{Priority, Task, in_pool};
use crate::boundary::{int, lock, with};

/// That of DjVuLibre's, on which programs' layouts may depend.
const WIDTH: u32 = 160;
const MOST_HEIGHT: u32 = 4096;

#[derive(Default)]
pub(super) struct Thumbnails(Mutex<HashMap<usize, Thumbnail>>);

#[derive(Clone)]
enum Thumbnail {
    Started,
    /// It is decoded from the file whenever it is drawn.
    Stored,
    /// One IW44 chunk, so that a thousand take a few megabytes.
    Made(Arc<[u8]>),
    Failed,
}

impl Thumbnail {
    fn status(&self) -> Status {
        match self {
            Self::Started => Status::Started,
            Self::Stored | Self::Made(_) => Status::Ok,
            Self::Failed => Status::Failed,
        }
    }

    fn make(document: &djvukit::Document, index: usize) -> Result<Self, Hitch> {
        let page = document.page(index)?;
        match page.stored_thumbnail() {
            Ok(Some(_)) => return Ok(Self::Stored),
            Err(error) if error.kind() == ErrorKind::NeedsData => return Err(error.into()),
            _ => {}
        }
        let height = (WIDTH * page.size().height / page.size().width.max(1)).clamp(1, MOST_HEIGHT);
        let picture = page.render(&View::stretch(Size::new(WIDTH, height)).detail(Detail::Draft))?;
        if !picture.report().missing().is_empty() {
            return Err(Hitch::Missing(picture.report().missing().to_vec()));
        }
        let chunks = iw44::Encoder::new().quality(85).fast(true).single_chunk(true).encode(&picture)?;
        Ok(Self::Made(chunks.concat().into()))
    }

    fn picture(&self, document: &djvukit::Document, index: usize) -> Result<Option<Image>, Hitch> {
        match self {
            Self::Stored => Ok(document.page(index)?.stored_thumbnail()?),
            Self::Made(chunk) => {
                let mut decoder = iw44::Decoder::new();
                decoder.decode_chunk(chunk, &Limits::new())?;
                Ok(Some(decoder.to_image()))
            }
            Self::Started | Self::Failed => Ok(None),
        }
    }
}

/// It does nothing once the document is released, since no one could see the result.
fn task(document: &Document, index: usize) -> Task {
    let document = Arc::downgrade(&document.shared());
    Box::new(move || {
        let Some(document) = document.upgrade().filter(|document| document.job().address().is_some()) else { return };
        let (thumbnail, error) = match attempt(|| in_pool(|| Thumbnail::make(&document.opened()?, index))) {
            Ok(thumbnail) => (thumbnail, None),
            Err(hitch) => match document.retry(hitch, Until::All, Priority::Low, task(&document, index)) {
                Ok(()) => return,
                Err(hitch) => (Thumbnail::Failed, hitch.outcome().1),
            },
        };
        lock(&document.thumbnails.0).insert(index, thumbnail);
        document.post(error.into_iter().chain([Event::Thumbnail(index)]));
    })
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_thumbnail_status(document: Option<&Document>, number: c_int, start: c_int) -> Status {
    with(document, Status::Failed, |document| {
        let (index, opened) = match document.ask(|opened| Ok((opened.clone(), page_index(opened, number)?))) {
            Ok((opened, index)) => (index, Some(opened)),
            Err(Status::Started) => (number.max(0) as usize, None),
            Err(status) => return status,
        };
        let mut all = lock(&document.thumbnails.0);
        if let Some(known) = all.get(&index) {
            return known.status();
        }
        // Programs that want only the thumbnails that cost nothing ask without starting.
        let stored = || opened?.page(index).ok()?.stored_thumbnail().ok()?;
        let thumbnail = match stored() {
            Some(_) => Thumbnail::Stored,
            None if start != 0 => Thumbnail::Started,
            None => return Status::NotStarted,
        };
        let status = thumbnail.status();
        all.insert(index, thumbnail);
        drop(all);
        match status {
            Status::Ok => document.post([Event::Thumbnail(index)]),
            _ => document.context().workers.submit(Priority::Low, task(document, index)),
        }
        status
    })
}

/// The largest size of a picture's shape within `room`, rounded down as DjVuLibre does it.
fn fit(picture: Size, room: [c_int; 2]) -> Size {
    let [width, height] = [picture.width, picture.height].map(f64::from);
    let (across, down) = (width / f64::from(room[0]), height / f64::from(room[1]));
    let [width, height] =
        if across > down { [room[0], (height / across) as c_int] } else { [(width / down) as c_int, room[1]] };
    Size::new(width.max(1) as u32, height.max(1) as u32)
}

fn corrected(image: Image, format: &Format) -> djvukit::Result<Image> {
    if (format.gamma, format.white) == (DEFAULT_GAMMA, PURE_WHITE) {
        return Ok(image);
    }
    let level = |white: u8, value: usize| {
        (f64::from(white) * (value as f64 / 255.0).powf(DEFAULT_GAMMA / format.gamma)).round() as u8
    };
    let levels: [[u8; 256]; 3] = format.white.map(|white| std::array::from_fn(|value| level(white, value)));
    let bytes = image.as_bytes().iter().zip(levels.iter().cycle()).map(|(&value, levels)| levels[usize::from(value)]);
    Image::from_bytes(image.size(), PixelFormat::Rgb, bytes.collect())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ddjvu_thumbnail_render(
    document: Option<&Document>,
    number: c_int,
    width: Option<&mut c_int>,
    height: Option<&mut c_int>,
    format: Option<&Format>,
    stride: c_ulong,
    buffer: *mut u8,
) -> c_int {
    let (Some(width @ 1..), Some(height @ 1..)) = (width, height) else { return 0 };
    let document = document.filter(|_| ddjvu_thumbnail_status(document, number, 0) == Status::Ok);
    with(document, 0, |document| {
        let drawn = document.ask(|opened| {
            let index = page_index(opened, number)?;
            let thumbnail = lock(&document.thumbnails.0)[&index].clone();
            let picture = thumbnail.picture(opened, index)?.ok_or(Hitch::Failed(None))?;
            let size = fit(picture.size(), [*width, *height]);
            if let Some(format) = format.filter(|_| !buffer.is_null()) {
                // SAFETY: the header asks for a buffer that holds the size asked for, and this one is no larger.
                let target = unsafe { Target::new(buffer, size, stride, format) }?;
                let picture = corrected(picture.to_format(PixelFormat::Rgb), format)?.stretched(size)?;
                target.store(picture, Dither::for_depth(format.dither_bits), [0, 0]);
            }
            Ok(size)
        });
        drawn.map(|size| (*width, *height) = (int(size.width), int(size.height))).is_ok().into()
    })
}
