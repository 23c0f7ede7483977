//! Small documents with all that an edit could get wrong.

use std::collections::HashSet;

use fastrand::Rng;

use crate::codec::bzz;
use crate::codec::iw44;
use crate::edit::Editor;
use crate::format::directory::ComponentKind;
use crate::format::info::Info;
use crate::iff::ChunkId;
use crate::write::{Form, Writer};
use crate::{Bookmark, Document, Image, Outline, PixelFormat, Rotation, Size};

/// A chunk that no reader knows. It tells the pages apart.
pub const MARK: ChunkId = ChunkId(*b"MARK");
pub const TURNS: [Rotation; 4] =
    [Rotation::Upright, Rotation::Clockwise90, Rotation::Clockwise180, Rotation::Clockwise270];
/// They clash between books, differ by letter case, look like numbers, or cannot be the names of files.
const IDS: [&[u8]; 9] = [b"p.djvu", b"P.djvu", b"2", b"q.djvu", b"a/b", b"\xE8.djvu", b"index.djvu", b"x y", b"what?"];
pub const LABELS: [&str; 5] = ["i", "ii", "1", "3", "q.djvu"];

pub fn form(kind: ChunkId, chunks: &[(ChunkId, &[u8])]) -> Form {
    let mut form = Form::new(kind);
    chunks.iter().for_each(|&(id, payload)| form.push(id, payload));
    form
}

/// A blank page of 40 by 30 pixels.
pub fn page(chunks: &[(ChunkId, &[u8])]) -> Form {
    form(ChunkId::DJVU, &[&[(ChunkId::INFO, &Info::new(Size::new(40, 30), 300).to_bytes()[..])], chunks].concat())
}

pub fn bundle(writer: Writer) -> Document {
    let mut file = Vec::new();
    writer.write_bundled(&mut file).unwrap();
    Document::from_bytes(file).unwrap()
}

/// The result, and its warnings.
pub fn written(editor: &Editor) -> (Document, Vec<String>) {
    let mut file = Vec::new();
    let report = editor.write(&mut file).unwrap();
    (Document::from_bytes(file).unwrap(), report.warnings().map(|(_, warning)| warning.to_string()).collect())
}

/// The payload of the first such chunk that a page has or includes.
pub fn chunk(document: &Document, page: usize, id: ChunkId) -> Option<Vec<u8>> {
    let components = document.page(page).unwrap().components().unwrap().parents_first;
    components.iter().find_map(|component| Some(component.form.payload(component.form.find(&[id])?).unwrap()))
}

/// A book whose pages are marked from `first_mark` on.
pub fn random(rng: &mut Rng, first_mark: usize) -> Document {
    let mut ids = IDS.to_vec();
    rng.shuffle(&mut ids);
    ids.truncate(rng.usize(1..6));
    let mut writer = Writer::new();
    let has_shared = rng.bool();
    if has_shared {
        let text = format!("(metadata (Title \"{first_mark}\")) (own form) {}", areas(rng, &ids, false));
        let chunks = [(ChunkId::ANTA, text.as_bytes()), (MARK, if rng.bool() { b"shared" } else { b"" })];
        writer.add(ComponentKind::SharedAnnotations, "shared", form(ChunkId::DJVI, &chunks));
    }
    let dictionaries = ["d0", "d1"];
    for id in dictionaries {
        let shapes = format!("{id} of {first_mark}");
        writer.add(ComponentKind::Include, id, form(ChunkId::DJVI, &[(ChunkId::DJBZ, shapes.as_bytes())]));
    }
    if rng.bool() {
        let mut set = Form::new(ChunkId::THUM);
        (0..ids.len()).for_each(|index| set.push(ChunkId::TH44, thumbnail(first_mark + index)));
        writer.add(ComponentKind::Thumbnails, "thumbnails", set);
    }
    let mut labels = HashSet::new();
    for (mark, &id) in (first_mark..).zip(&ids) {
        let info = Info { rotation: TURNS[rng.usize(..4)], ..Info::new(Size::new(rng.u32(50..60), 30), 300) };
        let (mark, annotations) = (mark.to_string(), areas(rng, &ids, true));
        let chunks = [
            (ChunkId::INFO, &info.to_bytes()[..]),
            (ChunkId::INCL, if has_shared && rng.u8(..4) > 0 { b"shared" } else { b"" }),
            (ChunkId::INCL, dictionaries[rng.usize(..2)].as_bytes()),
            (MARK, mark.as_bytes()),
            (ChunkId::ANTA, annotations.as_bytes()),
        ];
        // A shared link to a label that two pages have would lead to no one page.
        let label = rng.choice(LABELS).filter(|&label| rng.bool() && (labels.insert(label) || !has_shared));
        writer.add(ComponentKind::Page, id, form(ChunkId::DJVU, &chunks)).title = label.map(Vec::from);
    }
    let bookmark = |index| Bookmark::new(format!("{first_mark}.{index}"), target(rng, &ids, false));
    let outline = Outline::from((0..3).map(bookmark).collect::<Vec<_>>());
    writer.set_outline(bzz::encode(&outline.to_bytes().unwrap().unwrap()));
    bundle(writer)
}

fn thumbnail(mark: usize) -> Vec<u8> {
    let size = Size::new(16, 1 + mark as u32 % 16);
    let image = Image::from_bytes(size, PixelFormat::Gray, vec![mark as u8; size.area() as usize]).unwrap();
    iw44::Encoder::new().single_chunk(true).fast(true).encode(&image).unwrap().concat()
}

fn areas(rng: &mut Rng, ids: &[&[u8]], may_be_relative: bool) -> String {
    let count = rng.usize(..3);
    let area = |_| {
        let (x, y, target) = (rng.u32(..20), rng.u32(..20), target(rng, ids, may_be_relative));
        format!("(maparea \"{target}\" \"\" (rect {x} {y} 9 4) (glow 3))")
    };
    (0..count).map(area).collect()
}

/// Any spelling of a page, which need not exist.
fn target(rng: &mut Rng, ids: &[&[u8]], may_be_relative: bool) -> String {
    match rng.u8(..6) {
        0 => format!("#{}", crate::source::name_text(ids[rng.usize(..ids.len())])),
        1 => format!("#{}", LABELS[rng.usize(..LABELS.len())]),
        2 if may_be_relative => format!("#{:+}", rng.i32(-2..3)),
        3 => format!("?page={}&zoom=50", rng.usize(1..7)),
        4 => "https://example.org/#1".into(),
        _ => format!("#{}", rng.usize(..8)),
    }
}
