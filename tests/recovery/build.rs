//! Files spelled out chunk by chunk, and ways to look at them.

use std::fs;
use std::io::Write;

use djvukit::codec::bzz;
use djvukit::{Document, Image, View, Warning};

use crate::common::testdata;

pub type Chunk = (String, Vec<u8>);
pub const INCLUDE: u8 = 0;
pub const PAGE: u8 = 1;

pub fn chunk(id: &str, payload: impl Into<Vec<u8>>) -> Chunk {
    (id.into(), payload.into())
}

pub fn read(name: &str) -> Vec<u8> {
    fs::read(testdata(name)).unwrap()
}

/// The chunks of a single-page file in `testdata/`.
pub fn chunks_of(name: &str) -> Vec<Chunk> {
    let file = read(name);
    let tree = Document::from_bytes(file.clone()).unwrap().structure().unwrap();
    tree.children
        .iter()
        .map(|child| chunk(&child.id, &file[child.offset as usize + 8..][..child.length as usize]))
        .collect()
}

/// The first chunk with this id in any component of a bundle in `testdata/`.
pub fn chunk_in(name: &str, id: &str) -> Chunk {
    let tree = Document::from_bytes(read(name)).unwrap().structure().unwrap();
    let found = tree.children.iter().flat_map(|form| &form.children).find(|child| child.id == id).unwrap();
    chunk(id, &read(name)[found.offset as usize + 8..][..found.length as usize])
}

pub fn form(kind: &str, chunks: &[Chunk]) -> Vec<u8> {
    let mut body = kind.as_bytes().to_vec();
    for (id, payload) in chunks {
        body.resize(body.len().next_multiple_of(2), 0);
        body.extend([id.as_bytes(), &(payload.len() as u32).to_be_bytes(), payload].concat());
    }
    [b"FORM", &(body.len() as u32).to_be_bytes()[..], &body].concat()
}

pub fn file(kind: &str, chunks: &[Chunk]) -> Vec<u8> {
    [b"AT&T".to_vec(), form(kind, chunks)].concat()
}

pub fn compress(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzz::Encoder::new(Vec::new());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// An id, a type and a form.
pub type Component = (Vec<u8>, u8, Vec<u8>);

pub fn component(id: impl Into<Vec<u8>>, kind: u8, chunks: &[Chunk]) -> Component {
    (id.into(), kind, form(if kind == PAGE { "DJVU" } else { "DJVI" }, chunks))
}

fn listing(components: &[Component]) -> Vec<u8> {
    let sizes = components.iter().flat_map(|(_, _, form)| (form.len() as u32).to_be_bytes().into_iter().skip(1));
    let ids = components.iter().flat_map(|(id, _, _)| id.iter().copied().chain([0]));
    compress(&sizes.chain(components.iter().map(|(_, kind, _)| *kind)).chain(ids).collect::<Vec<_>>())
}

/// A FORM:DJVM whose first chunk `directory` makes from the offsets of the forms.
pub fn bundle_with(components: &[Component], directory: impl Fn(&[u32]) -> Chunk) -> Vec<u8> {
    let mut next = 24 + directory(&vec![0; components.len()]).1.len();
    let mut place = |(_, _, form): &Component| {
        let offset = next.next_multiple_of(2);
        next = offset + form.len();
        offset as u32
    };
    let first = directory(&components.iter().map(&mut place).collect::<Vec<_>>());
    let forms = components.iter().map(|(_, _, form)| chunk("FORM", &form[8..]));
    file("DJVM", &[first].into_iter().chain(forms).collect::<Vec<_>>())
}

pub fn bundle(components: &[Component]) -> Vec<u8> {
    bundle_with(components, |offsets| {
        let offsets: Vec<u8> = offsets.iter().flat_map(|offset| offset.to_be_bytes()).collect();
        chunk("DIRM", [&[0x81], &(components.len() as u16).to_be_bytes()[..], &offsets, &listing(components)].concat())
    })
}

pub fn index(components: &[Component]) -> Vec<u8> {
    file("DJVM", &[chunk("DIRM", [&[1], &(components.len() as u16).to_be_bytes()[..], &listing(components)].concat())])
}

/// Three different pages.
pub fn three_pages() -> Vec<Component> {
    let names = ["layered.djvu", "bitonal.djvu", "photo.djvu"];
    names.iter().map(|name| component(*name, PAGE, &chunks_of(name))).collect()
}

/// Each page's picture, or `None` where it fails. A failure must name its page.
pub fn pictures(document: &Document) -> Vec<Option<Image>> {
    let picture = |index| match document.page(index).and_then(|page| page.render(&View::native())) {
        Ok(rendered) => Some(rendered.into_image()),
        Err(error) => {
            assert!(error.to_string().starts_with(&format!("page {}: ", index + 1)), "{error}");
            None
        }
    };
    (0..document.page_count()).map(picture).collect()
}

pub fn open(bytes: Vec<u8>) -> Document {
    Document::from_bytes(bytes).unwrap()
}

/// Everything that checking finds, a line each.
pub fn problems(document: &Document) -> String {
    let of_pages =
        document.pages().flat_map(|page| page.map_or_else(|error| vec![error.into()], |page| page.check().unwrap()));
    document.check().unwrap().into_iter().chain(of_pages).map(|problem: Warning| problem.to_string() + "\n").collect()
}

pub fn position(file: &[u8], part: &[u8]) -> usize {
    file.windows(part.len()).position(|window| window == part).unwrap()
}
