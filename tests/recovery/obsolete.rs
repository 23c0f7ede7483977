//! The multi-page forms from before DIRM.

use std::path::PathBuf;

use djvukit::{Document, DocumentKind};

use crate::build::*;
use crate::common::{Scratch, ddjvu};

/// Three pages that each include the list of pages, stored in another order than that.
fn components() -> Vec<Component> {
    let page = |name: &str| {
        let mut chunks = chunks_of(name);
        chunks.insert(1, chunk("INCL", "order"));
        component(name, PAGE, &chunks)
    };
    let order = chunk("NDIR", "layered.djvu\n\nbitonal.djvu\nlayered.djvu\nphoto.djvu\n");
    vec![page("layered.djvu"), page("photo.djvu"), page("bitonal.djvu"), component("order", INCLUDE, &[order])]
}

fn old_bundle(components: &[Component]) -> Vec<u8> {
    bundle_with(components, |offsets| {
        let mut payload = (components.len() as u16).to_be_bytes().to_vec();
        for ((name, _, form), offset) in components.iter().zip(offsets) {
            payload.extend([name, &[0, 1][..], &offset.to_be_bytes(), &(form.len() as u32).to_be_bytes()].concat());
        }
        chunk("DIR0", payload)
    })
}

/// The bundled form, and the first page of the indexed one.
fn write_both(folder: &Scratch) -> [PathBuf; 2] {
    for (name, _, form) in components() {
        folder.write(str::from_utf8(&name).unwrap(), [b"AT&T", &form[..]].concat());
    }
    [folder.write("bundle.djvu", old_bundle(&components())), folder.join("layered.djvu")]
}

#[test]
fn both_obsolete_forms_open_in_page_order() {
    let folder = Scratch::new();
    for (file, kind) in write_both(&folder).iter().zip([DocumentKind::Bundled, DocumentKind::Indirect]) {
        let document = Document::open(file).unwrap();
        assert_eq!((document.kind(), problems(&document)), (kind, String::new()));
        assert!(pictures(&document) == pictures(&open(bundle(&three_pages()))));
    }
}

#[cfg(feature = "encode")]
#[test]
fn editing_gives_either_form_today_s_directory() {
    let folder = Scratch::new();
    for file in write_both(&folder) {
        let (old, path) = (Document::open(file).unwrap(), folder.join("new.djvu"));
        let mut editor = djvukit::edit::Editor::new(&old).unwrap();
        editor.set_metadata([("Title", "Old")]).unwrap();
        editor.save(&path).unwrap();
        let new = Document::open(&path).unwrap();
        assert_eq!((new.structure().unwrap().children[0].id.as_str(), problems(&new).as_str()), ("DIRM", ""));
        assert!(pictures(&new) == pictures(&old) && new.metadata().unwrap()["Title"] == "Old");
    }
}

#[test]
fn an_old_bundle_without_a_page_order_has_one_page() {
    assert!(pictures(&open(old_bundle(&three_pages()))) == pictures(&open(read("layered.djvu"))));
}

#[test]
#[ignore = "needs DjVuLibre"]
fn djvulibre_reads_the_obsolete_forms_alike() {
    let folder = Scratch::new();
    for file in write_both(&folder) {
        for (index, picture) in pictures(&Document::open(&file).unwrap()).into_iter().enumerate() {
            assert!(ddjvu(&file, index, "ppm").ends_with(picture.unwrap().as_bytes()), "{file:?} {index}");
        }
    }
}
