//! The structure of a PDF file, written from front to back: objects, object streams and the cross-reference stream.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::{Chunk, Filter, Name, Obj, Ref, Settings, Str, Stream};
use twox_hash::XxHash3_128;

use crate::error::{Error, Result};

/// The comment's high bytes tell programs that the file is binary.
const HEADER: &[u8] = b"%PDF-1.6\n%\xE2\xE3\xCF\xD3\n";
const OBJECTS_PER_BUNDLE: usize = 500;

#[derive(Clone, Copy)]
enum ObjectPlace {
    Free,
    Offset(u64),
    Bundled { bundle: Ref, index: u16 },
}

pub(super) struct File<W> {
    output: W,
    length: u64,
    /// Of all that is written, which gives the file its id.
    hasher: XxHash3_128,
    /// By object number.
    places: Vec<ObjectPlace>,
    /// Small objects wait here, and go out compressed in an object stream.
    waiting: Vec<(Ref, Vec<u8>)>,
}

impl<W: Write> File<W> {
    pub(super) fn new(mut output: W) -> Result<Self> {
        output.write_all(HEADER)?;
        Ok(Self {
            output,
            length: HEADER.len() as u64,
            hasher: XxHash3_128::new(),
            places: vec![ObjectPlace::Free],
            waiting: Vec::new(),
        })
    }

    /// A number for an object that is written later.
    pub(super) fn reserve(&mut self) -> Ref {
        self.places.push(ObjectPlace::Free);
        Ref::new(self.places.len() as i32 - 1)
    }

    /// Writes an object that is not a stream.
    pub(super) fn put(&mut self, id: Ref, write: impl FnOnce(Obj<'_>)) -> Result<()> {
        let mut chunk = chunk();
        write(chunk.indirect(id));
        // An object stream holds the lines between "N 0 obj" and "endobj".
        let lines: Vec<_> = chunk.as_bytes().trim_ascii_end().split_inclusive(|&byte| byte == b'\n').collect();
        self.waiting.push((id, lines[1..lines.len() - 1].concat()));
        if self.waiting.len() == OBJECTS_PER_BUNDLE { self.write_bundle() } else { Ok(()) }
    }

    pub(super) fn add(&mut self, write: impl FnOnce(Obj<'_>)) -> Result<Ref> {
        let id = self.reserve();
        self.put(id, write).map(|()| id)
    }

    /// Writes a stream of `data` as it is. `describe` fills in its dictionary.
    pub(super) fn add_stream(&mut self, data: &[u8], describe: impl FnOnce(&mut Stream<'_>)) -> Result<Ref> {
        let id = self.reserve();
        self.put_stream(id, data, describe).map(|()| id)
    }

    /// Like [`Self::add_stream`], but compresses the data.
    pub(super) fn add_deflated(&mut self, data: &[u8], describe: impl FnOnce(&mut Stream<'_>)) -> Result<Ref> {
        self.add_stream(&deflate(data)?, |stream| describe(stream.filter(Filter::FlateDecode)))
    }

    fn put_stream(&mut self, id: Ref, data: &[u8], describe: impl FnOnce(&mut Stream<'_>)) -> Result<()> {
        if i32::try_from(data.len()).is_err() {
            return Err(Error::unsupported("a stream of the PDF would pass 2 GiB, which the format does not allow"));
        }
        let mut chunk = chunk();
        describe(&mut chunk.stream(id, data));
        self.places[id.get() as usize] = ObjectPlace::Offset(self.length);
        self.length += chunk.len() as u64;
        self.hasher.write(chunk.as_bytes());
        Ok(self.output.write_all(chunk.as_bytes())?)
    }

    fn write_bundle(&mut self) -> Result<()> {
        let objects = std::mem::take(&mut self.waiting);
        let (mut table, mut bodies) = (Vec::new(), Vec::<u8>::new());
        for (id, body) in &objects {
            write!(table, "{} {} ", id.get(), bodies.len())?;
            bodies.extend(body);
        }
        let bundle = self.add_deflated(&[&table[..], &bodies].concat(), |stream| {
            stream.pair(Name(b"Type"), Name(b"ObjStm"));
            stream.pair(Name(b"N"), objects.len() as i32).pair(Name(b"First"), table.len() as i32);
        })?;
        for ((id, _), index) in objects.iter().zip(0..) {
            self.places[id.get() as usize] = ObjectPlace::Bundled { bundle, index };
        }
        Ok(())
    }

    pub(super) fn finish(mut self, catalog: Ref, info: Ref) -> Result<()> {
        if !self.waiting.is_empty() {
            self.write_bundle()?;
        }
        let (id, start) = (self.reserve(), self.length);
        self.places[id.get() as usize] = ObjectPlace::Offset(start);
        let size = self.places.len();
        let width = (start.max(size as u64).ilog2() / 8 + 1) as usize;
        let mut table = Vec::new();
        for place in &self.places {
            let (kind, first, second) = match *place {
                ObjectPlace::Free => (0, 0, u16::MAX),
                ObjectPlace::Offset(offset) => (1, offset, 0),
                ObjectPlace::Bundled { bundle, index } => (2, bundle.get() as u64, index),
            };
            table.extend([&[kind][..], &first.to_be_bytes()[8 - width..], &second.to_be_bytes()].concat());
        }
        let file_id = self.hasher.finish_128().to_be_bytes();
        self.put_stream(id, &deflate(&table)?, |stream| {
            stream.filter(Filter::FlateDecode).pair(Name(b"Type"), Name(b"XRef")).pair(Name(b"Size"), size as i32);
            stream.pair(Name(b"Root"), catalog).pair(Name(b"Info"), info);
            stream.insert(Name(b"ID")).array().items([Str(&file_id); 2]);
            stream.insert(Name(b"W")).array().items([1, width as i32, 2]);
        })?;
        write!(self.output, "startxref\n{start}\n%%EOF\n")?;
        Ok(self.output.flush()?)
    }
}

fn chunk() -> Chunk {
    Chunk::with_settings(Settings { pretty: false })
}

pub(super) fn deflate(data: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(7));
    encoder.write_all(data)?;
    encoder.finish()
}
