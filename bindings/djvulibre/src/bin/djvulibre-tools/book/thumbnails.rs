//! The components that hold thumbnails.

use djvukit::chunks::{Chunk, ComponentKind, Entry, Form};
use djvukit::drop_in::{Stage, StagedEncoder};
use djvukit::{Cache, Image, OpenOptions, Page, Pipeline, Size, View};

use super::{Book, Part, unique_id};
use crate::failure::Result;

/// The first page has a set of its own, so that its thumbnail arrives early.
const PAGES_IN_A_SET: usize = 10;
const SLICES: usize = 97;

impl Book {
    /// The thumbnail of each page, if all have one.
    pub fn thumbnails(&self) -> Option<Vec<Chunk>> {
        let (mut found, mut set) = (Vec::new(), Vec::new().into_iter());
        for part in &self.parts {
            if part.entry.kind == ComponentKind::Thumbnails {
                set = Vec::from(part.form().ok()?.chunks()).into_iter();
            } else if part.is_page() {
                found.push(set.find(|chunk| chunk.id() == b"TH44")?);
            }
        }
        Some(found)
    }

    /// Replaces all thumbnails by these, one for each page in order; by none if there are none.
    pub fn set_thumbnails(&mut self, thumbnails: &[Chunk]) {
        self.parts.retain(|part| part.entry.kind != ComponentKind::Thumbnails);
        let Some((first, rest)) = thumbnails.split_at_checked(1) else { return };
        let (pages, mut done) = (Vec::from_iter(self.pages()), 0);
        for (sets_before, set) in [first].into_iter().chain(rest.chunks(PAGES_IN_A_SET)).enumerate() {
            let last_id = &self.parts[pages[done + set.len() - 1] + sets_before].entry.id;
            let stem = &last_id[..last_id.iter().rposition(|&byte| byte == b'.').unwrap_or(last_id.len())];
            let id = unique_id(&[stem, b".thumb"].concat(), |id| self.find(id).is_some());
            let part = Part::new(Entry::new(ComponentKind::Thumbnails, id), Form::new(b"THUM", set.into()));
            self.parts.insert(pages[done] + sets_before, part);
            done += set.len();
        }
    }

    pub fn draw_thumbnails(&mut self, width: u32) -> Result {
        let document = OpenOptions::new().cache(&Cache::one_pass()).from_bytes(self.to_bytes()?)?;
        let mut thumbnails = Vec::new();
        Pipeline::new(document.pages()).run(|page| draw(&page?, width), |drawn| drawn.map(|it| thumbnails.push(it)))?;
        self.set_thumbnails(&thumbnails);
        Ok(())
    }
}

fn draw(page: &Page, width: u32) -> djvukit::Result<Chunk> {
    let height = (page.size().height * width / page.size().width.max(1)).clamp(1, u16::MAX.into());
    let image = Image::from(page.render(&View::stretch(Size::new(width, height)))?);
    let encoder = StagedEncoder::new([Stage { slices: Some(SLICES), ..Stage::default() }]);
    Ok(Chunk::new(b"TH44", encoder.encode(&image, None)?.concat()))
}
