//! `djvumake`.

mod zones;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use djvukit::chunks::{Chunk, Form, Info};
use djvukit::codec::jb2;
use djvukit::{Document, Limits, Mask, Size};

use crate::arguments::{Arguments, chunk_argument, number};
use crate::failure::{About, Result, fail, misuse};
use crate::files::{self, path_of};
use crate::pictures::{self, RESOLUTIONS, layers};

pub const USAGE: &str = "\
Puts a page together from chunks, in the order given.

Usage: djvumake OUTPUT CHUNK=VALUE...
  INFO=WIDTH,HEIGHT,DPI   each may be left out: the size is the mask's, and the resolution 300
  Sjbz=FILE, Smmr=FILE    a mask: its payload, or a page that has one
  Djbz=FILE, INCL=ID      a dictionary of shapes, or a component that holds one
  BG44=FILE[:COUNT]       chunks of an IW44 file; BG44=:COUNT goes on with the same file
  FG44=FILE               the first chunk of an IW44 file
  FGbz=FILE               a palette; or zones, as in FGbz=#red#0000FF:X,Y,WIDTH,HEIGHT
  PPM=FILE                a picture, of which both colour layers are made
  BGjp=FILE and so on     any other chunk, with the file as its payload";

const MASKS: [&[u8; 4]; 2] = [b"Sjbz", b"Smmr"];
const FOREGROUNDS: [&[u8; 4]; 4] = [b"FG44", b"FGbz", b"FGjp", b"FG2k"];
const BACKGROUNDS: [&[u8; 4]; 3] = [b"BG44", b"BGjp", b"BG2k"];

/// What the arguments say. Some chunks can only be made once the mask is known.
#[derive(Default)]
struct Recipe<'a> {
    steps: Vec<Step<'a>>,
    size: Option<Size>,
    dpi: Option<u16>,
    /// The chunks that the last `BG44=` did not take.
    refinements: Vec<Chunk>,
}

enum Step<'a> {
    Ready(Chunk),
    Zones(&'a str),
    Picture(PathBuf),
}

pub fn run(arguments: Arguments) -> Result {
    let (words, mut recipe) = (arguments.files(2..=usize::MAX)?, Recipe::default());
    for word in &words[1..] {
        match word.as_os_str().as_encoded_bytes().strip_prefix(b"PPM=") {
            Some(path) => recipe.steps.push(Step::Picture(path_of(path))),
            None => chunk_argument(word).and_then(|(id, value)| recipe.add(id, value))?,
        }
    }
    let page = recipe.make()?;
    files::save(&words[0], |out| page.write(out))
}

impl<'a> Recipe<'a> {
    fn add(&mut self, id: &[u8; 4], value: &'a [u8]) -> Result {
        let chunks = match id {
            b"INFO" => return self.set_info(&String::from_utf8_lossy(value)),
            b"FGbz" if let Some(zones) = str::from_utf8(value).ok().filter(|it| it.starts_with('#')) => {
                self.steps.push(Step::Zones(zones));
                return Ok(());
            }
            b"INCL" => vec![Chunk::new(id, value)],
            b"BG44" => self.background(value)?,
            b"FG44" => wavelet_chunks(&path_of(value), id)?.into_iter().take(1).collect(),
            _ => vec![payload_or_chunk(&path_of(value), id)?],
        };
        self.steps.extend(chunks.into_iter().map(Step::Ready));
        Ok(())
    }

    fn set_info(&mut self, fields: &str) -> Result {
        let field = |index, range| {
            fields.split(',').nth(index).filter(|it| !it.is_empty()).map(|it| number(it, "INFO", range)).transpose()
        };
        if fields.split(',').count() > 3 {
            return misuse("INFO takes a width, a height and a resolution");
        }
        let sides = field(0, 1..=u16::MAX)?.zip(field(1, 1..=u16::MAX)?);
        self.size = sides.map(|(width, height)| Size::new(width.into(), height.into()));
        self.dpi = field(2, RESOLUTIONS)?;
        Ok(())
    }

    fn background(&mut self, value: &[u8]) -> Result<Vec<Chunk>> {
        let counted = value
            .iter()
            .rposition(|&byte| byte == b':')
            .and_then(|colon| Some((&value[..colon], str::from_utf8(&value[colon + 1..]).ok()?.parse().ok()?)));
        let (path, count) = counted.unwrap_or((value, usize::MAX));
        if !path.is_empty() {
            self.refinements = wavelet_chunks(&path_of(path), b"BG44")?;
        }
        Ok(self.refinements.drain(..count.min(self.refinements.len())).collect())
    }

    fn given(&self, ids: &[&[u8; 4]]) -> impl Iterator<Item = &Chunk> {
        let ready = self.steps.iter().filter_map(|step| if let Step::Ready(chunk) = step { Some(chunk) } else { None });
        ready.filter(|chunk| ids.contains(&chunk.id()))
    }

    fn make(&self) -> Result<Form> {
        if self.given(&MASKS).count() > 1 {
            return fail("a page can have only one mask");
        }
        // A mask whose dictionary is elsewhere cannot be decoded, and often need not be.
        let decoded = self.given(&MASKS).next().ok_or("no mask is given".into()).and_then(|chunk| self.decode(chunk));
        let mask = || decoded.as_ref().map_err(|failure| format!("the mask is needed: {}", failure.cause()));
        let size = self.size.map_or_else(|| mask().map(Mask::size).about("INFO gives no size"), Ok)?;
        if let Some(other) = mask().ok().map(Mask::size).filter(|&other| other != size) {
            return fail(format!("a mask of {other} does not fit a page of {size}"));
        }
        let dpi = self.dpi.unwrap_or(300);
        let mut chunks = vec![Chunk::from_info(Info::new(size, dpi))?];
        for step in &self.steps {
            match step {
                Step::Ready(chunk) => chunks.push(chunk.clone()),
                Step::Zones(zones) => chunks.push(zones::palette(zones, mask()?)?),
                Step::Picture(path) => chunks.extend(separate(path, mask()?, dpi).about_file(path)?),
            }
        }
        // Viewers show colour only if all three layers are there.
        let has = |ids: &[&[u8; 4]]| chunks.iter().any(|chunk| ids.contains(&chunk.id()));
        match (has(&MASKS), has(&FOREGROUNDS), has(&BACKGROUNDS)) {
            (true, true, false) => chunks.push(Chunk::new(b"BG44", layers::plain(size, 255)?)),
            (true, false, true) => chunks.push(match mask() {
                Ok(mask) if has(&[b"Sjbz"]) => zones::palette("#black", mask)?,
                _ => Chunk::new(b"FG44", layers::plain(size, 0)?),
            }),
            _ => {}
        }
        Ok(Form::new(b"DJVU", chunks))
    }

    /// By way of a page that has nothing else.
    fn decode(&self, mask: &Chunk) -> Result<Mask> {
        let included = self.given(&[b"INCL"]).find_map(|chunk| {
            let file = std::fs::read(path_of(&chunk.payload().ok()?)).ok()?;
            Form::from_source(file).ok()?.find(b"Djbz").cloned()
        });
        let dictionary = self.given(&[b"Djbz"]).next().cloned().or(included);
        let size = match (mask.id(), &mask.payload()?[..]) {
            (b"Smmr", &[_, _, _, _, a, b, c, d, ..]) => {
                Size::new(u16::from_be_bytes([a, b]).into(), u16::from_be_bytes([c, d]).into())
            }
            (_, data) => {
                let shapes = dictionary.as_ref().map(|it| jb2::Dictionary::decode(&it.payload()?, &Limits::new()));
                jb2::Mask::decode(data, shapes.transpose()?.map(Arc::new), &Limits::new())?.size()
            }
        };
        let chunks = [Some(Chunk::from_info(Info::new(size, 300))?), dictionary, Some(mask.clone())];
        let mut file = Vec::new();
        Form::new(b"DJVU", chunks.into_iter().flatten().collect()).write(&mut file)?;
        Ok(Document::from_bytes(file)?.page(0)?.mask()?.ok_or("it is empty")?)
    }
}

/// Where the file is a page, a mask or a dictionary is taken from it.
fn payload_or_chunk(path: &Path, id: &[u8; 4]) -> Result<Chunk> {
    let bytes = files::read(path)?;
    if !matches!(id, b"Sjbz" | b"Smmr" | b"Djbz") || !(bytes.starts_with(b"AT&TFORM") || bytes.starts_with(b"FORM")) {
        return Ok(Chunk::new(id, bytes));
    }
    let chunk = Form::from_source(bytes).about_file(path)?.find(id).map(Chunk::payload);
    let payload = chunk.ok_or_else(|| format!("it has no {} chunk", id.escape_ascii())).about_file(path)?;
    Ok(Chunk::new(id, payload.about_file(path)?))
}

/// The chunks of an IW44 file, or of a photo page, under another id.
fn wavelet_chunks(path: &Path, id: &[u8; 4]) -> Result<Vec<Chunk>> {
    let form = Form::from_source(files::read(path)?).about_file(path)?;
    let found = form.chunks().iter().filter(|chunk| matches!(chunk.id(), b"PM44" | b"BM44" | b"BG44"));
    let chunks =
        found.map(|chunk| Ok(Chunk::new(id, chunk.payload().about_file(path)?))).collect::<Result<Vec<_>>>()?;
    if chunks.is_empty() { fail("it holds no IW44 picture").about_file(path) } else { Ok(chunks) }
}

/// The background at about 100 dpi, and the ink's colours at half of that.
fn separate(path: &Path, mask: &Mask, dpi: u16) -> Result<Vec<Chunk>> {
    let (picture, mask) = (pictures::read(path)?.image, mask.to_bitmap());
    if picture.size() != mask.size() {
        return fail(format!("a picture of {} does not fit a mask of {}", picture.size(), mask.size()));
    }
    let mut chunks = Vec::new();
    let (ink, background) = (layers::encoder([100]).chroma_delay(0), layers::encoder([74, 84, 90, 97]));
    for (id, layer_dpi, encoder) in [(b"FG44", 50, ink), (b"BG44", 100, background)] {
        let (factor, of_ink) = ((u32::from(dpi) / layer_dpi).clamp(1, layers::COARSEST), id == b"FG44");
        let (image, hidden) =
            (layers::averaged(&picture, &mask, factor, of_ink)?, layers::hidden_cells(&mask, factor, of_ink));
        chunks.extend(encoder.encode(&image, Some(&hidden))?.into_iter().map(|payload| Chunk::new(id, payload)));
    }
    Ok(chunks)
}
