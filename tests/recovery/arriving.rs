//! However its bytes arrive, a file gives the same pictures.

use djvukit::{Document, Download, ErrorKind, GrowingSource, View};

use crate::build::*;

/// Tries every page after each piece, as a viewer would, and gives the pictures at the end.
fn grown(file: &[u8], piece: usize) -> Option<Vec<Option<djvukit::Image>>> {
    let (source, mut document) = (GrowingSource::new(), None);
    for bytes in file.chunks(piece) {
        source.append(bytes);
        document = document.or_else(|| Document::from_source(source.clone()).ok());
        for page in document.iter().flat_map(Document::pages) {
            let _ = page.and_then(|page| page.render(&View::width(20)));
        }
    }
    source.finish();
    Some(pictures(&document.or_else(|| Document::from_source(source).ok())?))
}

#[test]
fn a_growing_file_ends_as_the_whole_one_even_if_it_is_cut_or_damaged() {
    let mut rng = fastrand::Rng::with_seed(1);
    for name in ["book.djvu", "dictionary.djvu", "layered.djvu", "photo.djvu"] {
        for round in 0..12 {
            let mut file = read(name);
            match round % 3 {
                0 => {}
                1 => file.truncate(rng.usize(..file.len())),
                // The last byte of the length of the last form.
                _ => {
                    let at = file.windows(4).rposition(|id| id == b"FORM").unwrap() + 7;
                    file[at] = rng.u8(..);
                }
            }
            let whole = Document::from_bytes(file.clone()).ok().map(|document| pictures(&document));
            assert!(grown(&file, rng.usize(100..900)) == whole, "{name}, round {round}");
        }
    }
}

#[test]
fn a_dictionary_after_its_mask_is_waited_for() {
    let [info, mask, shapes] = ["INFO", "Sjbz", "Djbz"].map(|id| chunk_in("dictionary.djvu", id));
    let file = file("DJVU", &[info, mask, shapes]);
    let (download, cut) = (Download::new(file.len() as u64), position(&file, b"Djbz"));
    download.insert(0, &file[..cut]);
    let page = Document::from_source(download.clone()).unwrap().page(0).unwrap();
    assert_eq!(page.render(&View::native()).unwrap_err().kind(), ErrorKind::NeedsData);

    download.insert(0, &file);
    assert!(Some(page.render(&View::native()).unwrap().into_image()) == pictures(&open(read("dictionary.djvu")))[0]);
}
