//! Random sequences of edits, held to a model in which a link simply is the page that it leads to.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use fastrand::Rng;

use super::books::{self, LABELS, MARK, TURNS, chunk};
use crate::edit::Editor;
use crate::format::directory::ComponentKind;
use crate::iff::ChunkId;
use crate::{Annotations, Area, AreaShape, Bookmark, Document, Rect, Size, TextBuilder, ZoneKind};

/// The mark of a page; `None` for a link that leads to none.
type Lead = Option<usize>;

#[derive(Clone, Debug, PartialEq)]
struct Book {
    pages: Vec<Page>,
    /// By title.
    bookmarks: BTreeMap<String, Lead>,
    metadata: BTreeMap<String, String>,
}

#[derive(Clone, Debug, PartialEq)]
struct Page {
    mark: usize,
    size: Size,
    dpi: u32,
    label: Option<String>,
    dictionary: Option<Vec<u8>>,
    /// Each with the number of its unknown options.
    areas: Vec<(Rect, Lead, usize)>,
    unknown_forms: usize,
    words: Vec<(String, Rect)>,
}

impl Book {
    fn read(document: &Document) -> Self {
        let lead = |target: &str, from| document.resolve_link(target, from).map(|page| mark(document, page));
        let page = |page: crate::Result<crate::Page>| {
            let page = page.unwrap();
            let (index, annotations) = (page.index(), page.annotations().unwrap());
            let area = |area: &Area| (area.shape.bounds(), lead(&area.target, Some(index)), area.unknown.len());
            Page {
                mark: mark(document, index),
                size: page.size(),
                dpi: page.dpi(),
                label: page.label(),
                dictionary: chunk(document, index, ChunkId::DJBZ),
                areas: annotations.areas.iter().map(area).collect(),
                unknown_forms: annotations.unknown.len(),
                words: page.text().unwrap().words().map(|word| (word.text().into(), word.bounds())).collect(),
            }
        };
        let outline = document.outline().unwrap();
        Self {
            pages: document.pages().map(page).collect(),
            bookmarks: outline.iter().map(|(_, it)| (it.title.clone(), lead(&it.target, None))).collect(),
            metadata: document.metadata().unwrap(),
        }
    }

    /// What is to be expected of the written `document`.
    fn expected(mut self, document: &Document) -> Self {
        let marks: HashSet<usize> = self.pages.iter().map(|page| page.mark).collect();
        let links = self.pages.iter_mut().flat_map(|page| &mut page.areas).map(|area| &mut area.1);
        links.chain(self.bookmarks.values_mut()).for_each(|lead| *lead = lead.filter(|mark| marks.contains(mark)));
        for (index, page) in self.pages.iter_mut().enumerate() {
            // A label that repeats the id cannot be told from none.
            page.label.take_if(|label| document.page_id(index).as_ref() == Some(label));
        }
        self
    }
}

fn mark(document: &Document, page: usize) -> usize {
    String::from_utf8(chunk(document, page, MARK).unwrap()).unwrap().parse().unwrap()
}

struct Trial {
    rng: Rng,
    editor: Editor,
    book: Book,
    next_mark: usize,
}

impl Trial {
    fn step(&mut self) {
        let (page, count) = (self.rng.usize(..self.book.pages.len()), self.book.pages.len());
        match self.rng.u8(..11) {
            0 => {
                let order: Vec<usize> = (0..self.rng.usize(1..7)).map(|_| self.rng.usize(..count)).collect();
                self.book.pages = order.iter().map(|&page| self.book.pages[page].clone()).collect();
                self.editor.keep(order).unwrap();
            }
            1 if count == 1 => assert!(self.editor.delete([page]).is_err()),
            1 => {
                self.book.pages.remove(page);
                self.editor.delete([page]).unwrap();
            }
            2 => self.insert(page),
            3 | 4 => self.rotate(page),
            5 => {
                let label = self.rng.choice(LABELS).filter(|_| self.rng.bool());
                self.book.pages[page].label = label.map(String::from);
                self.editor.set_label(page, label).unwrap();
            }
            6 => {
                self.book.pages[page].dpi = self.rng.u32(25..=6000);
                self.editor.set_dpi(page, self.book.pages[page].dpi).unwrap();
            }
            7 => self.set_text(page),
            8 => self.set_link(page),
            9 => {
                let bookmark = Bookmark::new("set", format!("?pageno={}", page + 1));
                self.book.bookmarks = [("set".into(), Some(self.book.pages[page].mark))].into();
                self.editor.set_outline(&vec![bookmark].into()).unwrap();
            }
            _ => {
                self.book.metadata = [("Author".into(), self.rng.u32(..).to_string())].into();
                self.editor.set_metadata(&self.book.metadata).unwrap();
            }
        }
    }

    fn insert(&mut self, at: usize) {
        self.next_mark += 10;
        let document = books::random(&mut self.rng, self.next_mark);
        let other = Book::read(&document);
        self.book.bookmarks.extend(other.bookmarks);
        if self.rng.bool() {
            self.book.pages.splice(at..at, other.pages);
            self.editor.insert(at, &document).unwrap();
        } else {
            self.book.pages.extend(other.pages);
            self.editor.append(&document).unwrap();
        }
        // A book without metadata may take it from a new first page or an appended book.
        if self.book.metadata.is_empty() {
            self.book.metadata = [("Title".into(), "merged".into())].into();
            self.editor.set_metadata(&self.book.metadata).unwrap();
        }
    }

    fn rotate(&mut self, index: usize) {
        let (turn, page) = (TURNS[self.rng.usize(..4)], &mut self.book.pages[index]);
        let boxes = page.areas.iter_mut().map(|area| &mut area.0).chain(page.words.iter_mut().map(|word| &mut word.1));
        boxes.for_each(|rect| *rect = rect.rotated(turn, page.size));
        page.size = page.size.rotated(turn);
        self.editor.rotate(index, turn).unwrap();
    }

    fn set_text(&mut self, index: usize) {
        let (bounds, page) = (self.rect(), &mut self.book.pages[index]);
        let mut text = TextBuilder::new(page.size);
        text.push(ZoneKind::Word, bounds, "word");
        page.words = vec![("word".into(), bounds)];
        self.editor.set_text(index, &text.finish()).unwrap();
    }

    fn set_link(&mut self, index: usize) {
        let (bounds, to) = (self.rect(), self.rng.usize(..self.book.pages.len()));
        let area = Area::new(AreaShape::Rect(bounds), format!("#{:+}", to as isize - index as isize));
        self.book.pages[index].areas = vec![(bounds, Some(self.book.pages[to].mark), 0)];
        self.book.pages[index].unknown_forms = 0;
        self.editor.set_annotations(index, &Annotations { areas: vec![area], ..Annotations::default() }).unwrap();
    }

    fn rect(&mut self) -> Rect {
        Rect::from_xywh(self.rng.i32(0..20), self.rng.i32(0..20), 7, 3)
    }

    /// Writes the result, checks it, and goes on from there.
    fn check(&mut self, folder: &std::path::Path, seed: u64) {
        let is_indirect = self.rng.u8(..8) == 0;
        let document = if is_indirect {
            let index = folder.join(format!("{seed}-{}/index.djvu", self.rng.u64(..)));
            self.editor.save_indirect(&index).unwrap();
            Document::open(index).unwrap()
        } else {
            books::written(&self.editor).0
        };
        self.book = self.book.clone().expected(&document);
        assert_eq!(Book::read(&document), self.book, "seed {seed}");
        check_directory(&document, is_indirect, seed);
        self.editor = Editor::new(&document).unwrap();
    }
}

fn check_directory(document: &Document, is_indirect: bool, seed: u64) {
    let entries = &document.directory().entries;
    let distinct = |id: &[u8]| if is_indirect { id.to_ascii_lowercase() } else { id.into() };
    assert_eq!(BTreeSet::from_iter(entries.iter().map(|it| distinct(&it.id))).len(), entries.len(), "seed {seed}");
    assert!(entries.iter().filter(|it| it.kind == ComponentKind::SharedAnnotations).count() <= 1, "seed {seed}");
    assert_eq!(document.check().unwrap(), [], "seed {seed}");

    let thumbnails: Vec<_> = document.pages().map(|page| page.unwrap().stored_thumbnail().unwrap()).collect();
    assert!(thumbnails.is_sorted_by_key(Option::is_some), "seed {seed}");
    for (page, thumbnail) in document.pages().map(Result::unwrap).zip(thumbnails) {
        // A stored one is known by its height and its shade; one that was drawn is white, and has the page's shape.
        let (Some(picture), mark) = (thumbnail, mark(document, page.index())) else { continue };
        if picture.as_bytes()[0] > 240 {
            assert_eq!(picture.width() > picture.height(), page.size().width > page.size().height, "seed {seed}");
        } else {
            assert_eq!(picture.height(), 1 + mark as u32 % 16, "seed {seed}");
        }
    }
}

#[test]
fn any_sequence_of_edits_matches_the_model() {
    let folder = tempfile::tempdir().unwrap();
    let trials = std::env::var("DJVUKIT_TRIALS").map_or(200, |trials| trials.parse().unwrap());
    for seed in 0..trials {
        let mut rng = Rng::with_seed(seed);
        let document = books::random(&mut rng, 0);
        let mut trial =
            Trial { rng, editor: Editor::new(&document).unwrap(), book: Book::read(&document), next_mark: 0 };
        for _ in 0..3 {
            (0..trial.rng.u8(..8)).for_each(|_| trial.step());
            trial.check(folder.path(), seed);
            // Once written, the copies of a page are pages of their own, which the model cannot tell apart.
            if HashSet::<usize>::from_iter(trial.book.pages.iter().map(|page| page.mark)).len() < trial.book.pages.len()
            {
                break;
            }
        }
    }
}
