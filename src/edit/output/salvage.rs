//! Decoding pages to find the chunks that a sound document must do without.

use std::collections::HashMap;

use crate::cancel::CancelToken;
use crate::codec::iw44;
use crate::compose::Layer;
use crate::document::layers::{Layers, Part, Request};
use crate::document::{Component, Page};
use crate::edit::links::Origin;
use crate::edit::report::Report;
use crate::edit::state::EditedPage;
use crate::error::{Error, ErrorKind, Result, Warning, tolerate};
use crate::iff::{Chunk, ChunkId};
use crate::job::Job;
use crate::limits::Budget;
use crate::pipeline::Pipeline;

/// The payloads that take the place of damaged ones. Most are empty, and their chunks are left out.
#[derive(Default)]
pub(super) struct Salvage(HashMap<(usize, u64, u64), Vec<u8>>);

impl Salvage {
    pub(super) fn payload_for(&self, input: usize, component: &Component, chunk: &Chunk) -> Option<&[u8]> {
        let found = self.0.get(&(input, component.serial, chunk.start())).map(Vec::as_slice);
        found.or(chunk.is_truncated().then_some(&[]))
    }
}

/// A page that may be damaged.
pub(super) struct Suspect<'a> {
    pub(super) edited: &'a EditedPage,
    pub(super) component: &'a Component,
    pub(super) stored: &'a Page,
}

pub(super) fn inspect(pages: Vec<Suspect<'_>>, job: &Job, report: &mut Report) -> Result<Salvage> {
    let mut salvage = Salvage::default();
    Pipeline::new(pages).job(job).run(
        |suspect| suspect.inspect(job.token()),
        |inspected| {
            let (origin, PageDamage { payloads, losses, .. }) = inspected?;
            salvage.0.extend(payloads.into_iter().map(|(serial, start, data)| ((origin.input, serial, start), data)));
            losses.into_iter().for_each(|loss| report.lose(origin.input, loss.on_page(origin.page)));
            Ok::<_, Error>(())
        },
    )?;
    Ok(salvage)
}

impl<'a> Suspect<'a> {
    fn inspect(self, cancel: &'a CancelToken) -> Result<(Origin, PageDamage<'a>)> {
        let mut findings = PageDamage { page: self.stored, cancel, payloads: Vec::new(), losses: Vec::new() };
        self.stored.with_layers(|layers| findings.inspect_layers(&layers.listed()?))?;
        if self.edited.text.is_none() {
            findings.inspect_text(self.component)?;
        }
        Ok((self.edited.key.origin, findings))
    }
}

struct PageDamage<'a> {
    page: &'a Page,
    cancel: &'a CancelToken,
    /// With the serial of the component and the offset of the chunk.
    payloads: Vec<(u64, u64, Vec<u8>)>,
    losses: Vec<Warning>,
}

impl<'a> PageDamage<'a> {
    fn request(&self, layer: Layer) -> Request<'a> {
        Request { layer, cancel: Some(self.cancel), ..Request::default() }
    }

    fn inspect_layers(&mut self, layers: &Layers<'_>) -> Result<()> {
        if let Some(dictionary) = &layers.dictionary
            && let Some(error) = damage(layers.decode_dictionary(Some(self.cancel)))?
        {
            self.leave_out(dictionary, error.about("the shape dictionary is lost"));
        }
        if let Some(mask) = &layers.mask {
            self.inspect_mask(layers, mask)?;
        }
        match &layers.background {
            Some(background) if background.id() == ChunkId::BGJP => {
                if let Some(error) = damage(layers.decode(self.request(Layer::Background)))? {
                    self.leave_out(background, error.about("the background is lost"));
                }
                Ok(())
            }
            Some(background) => self.inspect_wavelet(background, "background"),
            None => Ok(()),
        }
    }

    fn inspect_mask(&mut self, layers: &Layers<'_>, mask: &Part) -> Result<()> {
        let foreground = layers.foreground.as_ref();
        let front = tolerate(layers.decode(self.request(Layer::Foreground)))?;
        let mask_damage = match &front {
            Ok(front) => front.mask.is_none().then(|| Error::damaged("it has not the size of the page")),
            Err(_) => damage(layers.decode(self.request(Layer::Mask)))?,
        };
        if let Some(error) = mask_damage {
            self.leave_out(mask, error.about("the mask is lost"));
            if let Some(part) = foreground {
                self.replace(&part.component, &part.chunks, Vec::new());
            }
            return Ok(());
        }
        match (foreground, front) {
            (Some(part), _) if part.id() == ChunkId::FG44 => self.inspect_wavelet(part, "foreground")?,
            (Some(part), Ok(front)) if front.foreground.is_none() => {
                let cause = front.report.warnings().last().map_or("", Warning::message);
                self.leave_out(part, Error::damaged(format!("the foreground is lost: {cause}")));
            }
            _ => {}
        }
        Ok(())
    }

    /// Each chunk refines those before it, so the first damaged one ends the picture.
    fn inspect_wavelet(&mut self, part: &Part, layer: &str) -> Result<()> {
        let mut decoder = iw44::Decoder::new();
        for (index, chunk) in part.chunks.iter().enumerate() {
            let decoded = part.component.form.payload(chunk).and_then(|data| self.decode(&mut decoder, &data));
            let error = match tolerate(decoded)? {
                Ok(()) => continue,
                Err(error) if error.kind() == ErrorKind::Damaged => error,
                Err(_) => break,
            };
            let start = if index == 0 { self.readable_start(part)? } else { Vec::new() };
            let loss = if index == 0 && start.is_empty() { "is lost" } else { "has lost detail" };
            self.losses.push(error.about(format_args!("the {layer} {loss}")).in_chunk(chunk.id).into());
            self.replace(&part.component, &part.chunks[index..], start);
            break;
        }
        Ok(())
    }

    fn decode(&self, decoder: &mut iw44::Decoder, data: &[u8]) -> Result<()> {
        decoder.decode_chunk_within(data, &mut Budget::new(self.page.document().limits(), Some(self.cancel)))?;
        self.page.info().reduction_of(decoder.size()).map(drop)
    }

    /// The first chunk of a wavelet picture, with a header that promises only the slices that can be decoded.
    fn readable_start(&self, part: &Part) -> Result<Vec<u8>> {
        const SLICES: usize = 1;
        let mut data = part.component.form.input.read(part.chunks[0].data.clone())?;
        let counts: Vec<u8> = (1..=data.get(SLICES).copied().unwrap_or(0)).collect();
        let readable = counts.partition_point(|&count| {
            data[SLICES] = count;
            self.decode(&mut iw44::Decoder::new(), &data).is_ok()
        });
        let Some(&most) = counts[..readable].last() else { return Ok(Vec::new()) };
        data[SLICES] = most;
        // These are the bytes that a decoder assumes past the end, where some give up sooner than ours.
        data.extend([0xFF; 64]);
        Ok(data)
    }

    fn inspect_text(&mut self, component: &Component) -> Result<()> {
        if let Some(error) = damage(self.page.text())? {
            let chunks: Vec<Chunk> = component.form.find_all(&[ChunkId::TXTA, ChunkId::TXTZ]).cloned().collect();
            self.replace(component, &chunks, Vec::new());
            self.losses.push(error.about("the text is lost").into());
        }
        Ok(())
    }

    fn leave_out(&mut self, part: &Part, loss: Error) {
        self.replace(&part.component, &part.chunks, Vec::new());
        self.losses.push(loss.in_chunk(part.id()).into());
    }

    /// Puts `payload` in the first of the chunks, and leaves out the others.
    fn replace(&mut self, component: &Component, chunks: &[Chunk], mut payload: Vec<u8>) {
        self.payloads
            .extend(chunks.iter().map(|chunk| (component.serial, chunk.start(), std::mem::take(&mut payload))));
    }
}

/// What is past a limit, or unknown to us, counts as sound.
fn damage<T>(result: Result<T>) -> Result<Option<Error>> {
    Ok(tolerate(result)?.err().filter(|error| error.kind() == ErrorKind::Damaged))
}
