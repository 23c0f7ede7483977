//! Thumbnails belong to pages only by their place in the directory, so any change of order regroups them.

use std::sync::Arc;

use super::survey::{Survey, SurveyedPage};
use crate::codec::iw44;
use crate::compose::Layer;
use crate::document::{Component, Document, View};
use crate::edit::editor::Editor;
use crate::edit::options::Thumbnails;
use crate::edit::report::Report;
use crate::error::{Error, Result, Warning, tolerate, unless_damaged};
use crate::format::directory::ComponentKind;
use crate::geometry::Size;
use crate::iff::{Chunk, ChunkId};
use crate::job::Job;
use crate::limits::Budget;
use crate::pipeline::Pipeline;
use crate::raster::{Image, PixelFormat};
use crate::write::Form;

const USUAL_SIDE: u32 = 128;
const SIDES: std::ops::RangeInclusive<u32> = 16..=512;
const PAGES_IN_A_SET: usize = 10;

impl Editor {
    /// Sets which thumbnails the result has.
    pub fn set_thumbnails(&mut self, thumbnails: Thumbnails) -> Result<()> {
        if matches!(thumbnails, Thumbnails::Make(side) if !SIDES.contains(&side)) {
            return Err(Error::invalid_input("the size of thumbnails must be from 16 to 512 pixels"));
        }
        self.thumbnails = thumbnails;
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct ThumbnailPlan {
    /// Whether the first input's components can stay as and where they are.
    pub(super) keeps_stored_sets: bool,
    /// Each with the position of its first page.
    pub(super) new_sets: Vec<(usize, Form)>,
}

/// A thumbnail in one of the inputs.
#[derive(Clone)]
struct StoredThumbnail {
    set: Arc<Component>,
    chunk: Chunk,
}

enum Thumbnail<'a> {
    Stored(&'a StoredThumbnail),
    /// To be drawn with this longer side.
    Wanted(u32),
}

pub(super) fn plan(editor: &Editor, survey: &Survey<'_>, job: &Job, report: &mut Report) -> Result<ThumbnailPlan> {
    let mut of_inputs = Vec::new();
    let thumbnails = match editor.thumbnails {
        Thumbnails::Remove => Vec::new(),
        Thumbnails::Make(side) => survey.pages.iter().map(|_| Thumbnail::Wanted(side)).collect(),
        Thumbnails::Keep => {
            for (index, input) in editor.inputs.iter().enumerate() {
                job.check()?;
                let found = InputThumbnails::find(index, &input.document, survey.is_thorough(index), report);
                of_inputs.push(found.map_err(|error| editor.blame(index, error))?);
            }
            let thumbnails = keep(&of_inputs, &survey.pages)?;
            let covered = &survey.pages[survey.pages.len() - thumbnails.len()..];
            if survey.is_first_input_whole
                && of_inputs[0].is_sound
                && !covered.iter().any(|page| page.edited.looks_different())
            {
                return Ok(ThumbnailPlan { keeps_stored_sets: true, new_sets: Vec::new() });
            }
            thumbnails
        }
    };
    Ok(ThumbnailPlan { keeps_stored_sets: false, new_sets: group(thumbnails, &survey.pages, job)? })
}

/// The id for a set that starts with the page of this id.
pub(super) fn id_for(page: &[u8]) -> Vec<u8> {
    [page.strip_suffix(b".djvu").unwrap_or(page), b".thumb"].concat()
}

/// The thumbnails from the first page that has one to the last page.
fn keep<'a>(of_inputs: &'a [InputThumbnails], pages: &[SurveyedPage<'_>]) -> Result<Vec<Thumbnail<'a>>> {
    let mut thumbnails = Vec::new();
    let mut last: Option<&StoredThumbnail> = None;
    for page in pages.iter().map(|page| page.edited) {
        let stored = of_inputs[page.key.origin.input].of_pages[page.key.origin.page].as_ref();
        last = stored.or(last);
        thumbnails.extend(match (stored, last) {
            (Some(stored), _) if !page.looks_different() => Some(Thumbnail::Stored(stored)),
            (_, Some(model)) => Some(Thumbnail::Wanted(model.longer_side()?)),
            (_, None) => None,
        });
    }
    Ok(thumbnails)
}

/// Sets for the last pages, one for each thumbnail. The first set is small, so that a viewer soon has one to show.
fn group(thumbnails: Vec<Thumbnail<'_>>, pages: &[SurveyedPage<'_>], job: &Job) -> Result<Vec<(usize, Form)>> {
    let first = pages.len() - thumbnails.len();
    let mut sets: Vec<(usize, Form)> = Vec::new();
    let chunk = |(count, thumbnail): (usize, Thumbnail<'_>)| {
        let mut form = Form::new(ChunkId::THUM);
        match thumbnail {
            Thumbnail::Stored(stored) => form.push_copy(&stored.set.form, &stored.chunk),
            Thumbnail::Wanted(side) => form.push(ChunkId::TH44, draw(&pages[first + count], side, job)?),
        }
        Ok((count, form))
    };
    Pipeline::new(thumbnails.into_iter().enumerate()).job(job).run(chunk, |made: Result<(usize, Form)>| {
        let (count, form) = made?;
        match sets.last_mut().filter(|_| count % PAGES_IN_A_SET != 1) {
            Some((_, set)) => set.append(form),
            None => sets.push((first + count, form)),
        }
        Ok::<_, Error>(())
    })?;
    Ok(sets)
}

/// A page that cannot be drawn gets a white one.
fn draw(page: &SurveyedPage<'_>, side: u32, job: &Job) -> Result<Vec<u8>> {
    let size = Size::new(side, side);
    let layer = if page.edited.loses_colors { Layer::Black } else { Layer::Color };
    let view = View::fit(size).rotate(page.edited.turn).layer(layer).format(PixelFormat::Rgb).cancel_with(job.token());
    let encode = |image: &Image| Ok(iw44::Encoder::new().single_chunk(true).encode(image)?.concat());
    match page.stored.as_ref().map(|stored| tolerate(stored.render(&view))).transpose()? {
        Some(Ok(picture)) => encode(&picture),
        _ => encode(&Image::new(size, PixelFormat::Gray)),
    }
}

struct InputThumbnails {
    of_pages: Vec<Option<StoredThumbnail>>,
    /// Whether every page after a set has its thumbnail.
    is_sound: bool,
}

impl InputThumbnails {
    fn find(input: usize, document: &Document, decodes: bool, report: &mut Report) -> Result<Self> {
        let mut found = Self { of_pages: Vec::new(), is_sound: true };
        let mut set: Option<std::vec::IntoIter<StoredThumbnail>> = None;
        for (index, entry) in document.directory().entries.iter().enumerate() {
            if entry.kind == ComponentKind::Thumbnails {
                let component = unless_damaged(document.component(index))?.ok();
                found.is_sound &= component.as_ref().is_some_and(|it| it.form.interruption.is_none());
                set = Some(component.map(StoredThumbnail::all_in).unwrap_or_default().into_iter());
            } else if entry.kind == ComponentKind::Page {
                let stored = match set.as_mut().and_then(Iterator::next) {
                    Some(stored) if stored.is_sound(document, decodes)? => Some(stored),
                    _ => None,
                };
                found.is_sound &= stored.is_some() || set.is_none();
                found.of_pages.push(stored);
            }
        }
        if !found.is_sound {
            report.note(input, Warning::new("some thumbnails are missing or damaged").in_chunk(ChunkId::TH44));
        }
        Ok(found)
    }
}

impl StoredThumbnail {
    fn all_in(set: Arc<Component>) -> Vec<Self> {
        let chunks = set.form.chunks.iter().filter(|chunk| chunk.id == ChunkId::TH44);
        chunks.map(|chunk| Self { set: Arc::clone(&set), chunk: chunk.clone() }).collect()
    }

    fn is_sound(&self, document: &Document, decodes: bool) -> Result<bool> {
        if !decodes {
            return Ok(self.chunk.length > 0 && !self.chunk.is_truncated());
        }
        let budget = &mut Budget::new(document.limits(), None);
        let data = self.set.form.payload(&self.chunk);
        Ok(tolerate(data.and_then(|data| iw44::Decoder::new().decode_chunk_within(&data, budget)))?.is_ok())
    }

    fn longer_side(&self) -> Result<u32> {
        let header = tolerate(iw44::Header::parse(&self.set.form.payload(&self.chunk)?))?;
        let size = header.ok().and_then(|header| header.picture).map(|picture| picture.size);
        Ok(size.map_or(USUAL_SIDE, |size| size.width.max(size.height).clamp(*SIDES.start(), *SIDES.end())))
    }
}
