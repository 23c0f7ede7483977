//! The structure of our PDFs. How they look and read in other programs is for `oracle_pdf`.

#![cfg(feature = "cli")]

mod common;

use std::fs;
use std::io::Read;
use std::sync::{Mutex, mpsc};

use common::{Scratch, djvukit, testdata, testdata_documents};
use djvukit::edit::Editor;
use djvukit::export::pdf::{Converter, ImageCodec, MaskCodec};
use djvukit::{Cache, CancelToken, Document, ErrorKind, Job, Layer, OpenOptions, import};

fn open(name: &str) -> Document {
    Document::open(testdata(name)).unwrap()
}

fn convert(converter: Converter) -> Vec<u8> {
    let mut pdf = Vec::new();
    assert!(converter.write(&mut pdf).unwrap().failures().is_empty());
    pdf
}

/// The file followed by its deflated streams, without the zeros of two-byte codes.
fn expanded(pdf: &[u8]) -> String {
    let mut all = pdf.to_vec();
    for start in (0..pdf.len()).filter(|&start| pdf[..start].ends_with(b">>\nstream\n")) {
        // Streams of other kinds fail at once.
        let _ = flate2::read::ZlibDecoder::new(&pdf[start..]).read_to_end(&mut all);
    }
    String::from_utf8_lossy(&all).replace('\0', "")
}

fn count(pdf: &str, words: &str) -> usize {
    pdf.matches(words).count()
}

#[test]
fn every_test_document_keeps_its_pages() {
    for path in testdata_documents().into_iter().filter(|path| !path.ends_with("sample.djvu")) {
        let document = Document::open(&path).unwrap();
        let pdf = expanded(&convert(Converter::new(&document)));
        assert_eq!(count(&pdf, "/Type/Page/"), document.page_count(), "{path:?}");
    }
}

#[test]
fn a_file_is_saved_whole_or_left_as_it_was() {
    let (scratch, document) = (Scratch::new(), open("book.djvu"));
    let path = scratch.write("book.pdf", "old");
    Converter::new(&document).quality(0).save(&path).unwrap_err();
    assert_eq!(fs::read(&path).unwrap(), b"old");
    Converter::new(&document).save(&path).unwrap();
    assert!(fs::read(&path).unwrap() == convert(Converter::new(&document)) && scratch.names() == ["book.pdf"]);
}

#[test]
fn pages_have_their_size_and_rotation() {
    let pdf = expanded(&convert(Converter::new(&open("rotations.djvu"))));
    assert_eq!(count(&pdf, "/MediaBox[0 0 77.52 57.84]"), 4);
    assert_eq!(["/Rotate 90", "/Rotate 180", "/Rotate 270"].map(|entry| count(&pdf, entry)), [1; 3]);
}

#[test]
fn a_book_keeps_its_text_navigation_and_metadata() {
    let document = open("book.djvu");
    let pdf = expanded(&convert(Converter::new(&document)));
    assert_eq!(count(&pdf, "barge "), 3);
    for (_, bookmark) in document.outline().unwrap().iter().filter(|(_, bookmark)| bookmark.title.is_ascii()) {
        assert!(pdf.contains(&format!("/Title({})", bookmark.title)), "{}", bookmark.title);
    }
    for words in ["/URI(https://example.org/?a=1&b=2)", "/Dest[", "/Nums[0<</P(i)>>", "/Producer(djvukit)"] {
        assert!(pdf.contains(words), "{words}");
    }
}

#[test]
fn a_selection_keeps_page_numbers_as_labels() {
    let pdf = expanded(&convert(Converter::new(&open("dictionary.djvu")).pages([1, 2, 0])));
    assert!(pdf.contains("/Nums[0<</S/D/St 2>>2<</S/D/St 1>>]"));
}

#[test]
fn pages_share_one_dictionary_whatever_the_cache_and_the_threads() {
    let pdf = convert(Converter::new(&open("dictionary.djvu")));
    let text = expanded(&pdf);
    let globals: Vec<_> = text.split("/JBIG2Globals ").skip(1).map(|rest| rest.split(' ').next()).collect();
    assert_eq!(globals, [globals[0]; 3]);

    let uncached = OpenOptions::new().cache(&Cache::new(0)).open(testdata("dictionary.djvu")).unwrap();
    assert!(convert(Converter::new(&uncached)) == pdf);
    for threads in ["1", "3"] {
        assert!(djvukit(&[&"pdf", &testdata("dictionary.djvu"), &"--threads", &threads, &"-o", &"-"]).ok() == pdf);
    }
}

#[test]
fn options_take_effect() {
    let (photo, bitonal) = (open("photo.djvu"), open("bitonal.djvu"));
    assert!(convert(Converter::new(&photo).quality(20)).len() < convert(Converter::new(&photo)).len());
    let group4 = expanded(&convert(Converter::new(&bitonal).mask_codec(MaskCodec::Group4)));
    assert!(group4.contains("CCITTFaxDecode") && !group4.contains("JBIG2"));

    let done = Mutex::new(Vec::new());
    convert(Converter::new(&open("book.djvu")).pages([2, 0]).on_page(|index| done.lock().unwrap().push(index)));
    done.lock().unwrap().sort();
    assert_eq!(*done.lock().unwrap(), [0, 2]);
}

#[test]
fn a_job_hears_of_each_page_and_can_stop_the_conversion() {
    let (document, (sender, steps)) = (open("book.djvu"), mpsc::channel());
    let job = Job::new().on_progress(move |progress| sender.send((progress.done, progress.total)).unwrap());
    convert(Converter::new(&document).job(&job));
    assert_eq!(steps.try_iter().collect::<Vec<_>>(), [1, 2, 3].map(|done| (done, Some(3))));
    job.cancel();
    assert_eq!(Converter::new(&document).job(&job).write(Vec::new()).unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn wrong_options_and_cancellation_are_errors() {
    let (document, token) = (open("book.djvu"), CancelToken::new());
    let kind = |converter: Converter| converter.write(Vec::new()).unwrap_err().kind();
    let new = || Converter::new(&document);
    for wrong in [new().pages([]), new().pages([3]), new().pages(1..), new().quality(0), new().quality(101)] {
        assert_eq!(kind(wrong), ErrorKind::InvalidInput);
    }
    token.cancel();
    assert_eq!(kind(new().cancel_with(&token)), ErrorKind::Cancelled);
    assert_eq!(new().write(&mut [0; 1000][..]).unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn a_page_that_cannot_be_decoded_is_blank_and_fails_the_command() {
    let book = fs::read(testdata("book.djvu")).unwrap();
    for (chunk, offset) in [(b"Sjbz", 8), (b"INFO", 0)] {
        let second = (0..book.len()).filter(|&start| book[start..].starts_with(chunk)).nth(1).unwrap();
        let (mut damaged, scratch) = (book.clone(), Scratch::new());
        damaged[second + offset..][..4].copy_from_slice(b"junk");
        let (input, output) = (scratch.write("in.djvu", damaged), scratch.join("out.pdf"));
        djvukit(&[&"pdf", &input, &"-o", &output]).fails(1, "page 2: ");
        let pdf = expanded(&fs::read(output).unwrap());
        assert_eq!([count(&pdf, "/MediaBox[0 0 77.52 57.84]"), count(&pdf, "JBIG2Decode")], [3, 2]);
    }
}

#[test]
fn nothing_is_written_if_no_page_can_be_drawn() {
    let (mut page, scratch) = (fs::read(testdata("bitonal.djvu")).unwrap(), Scratch::new());
    let mask = (0..page.len()).find(|&start| page[start..].starts_with(b"Sjbz")).unwrap();
    page[mask + 8..][..4].copy_from_slice(b"junk");
    djvukit(&[&"pdf", &scratch.write("in.djvu", page), &"-o", &scratch.join("out.pdf")]).fails(1, "page 1: ");
    assert_eq!(scratch.names(), ["in.djvu"]);
}

#[test]
fn the_name_follows_the_input_but_replaces_nothing() {
    let scratch = Scratch::new();
    let input = scratch.write("vol. 1.djvu", fs::read(testdata("bitonal.djvu")).unwrap());
    djvukit(&[&"pdf", &input]).ok();
    assert!(fs::read(scratch.join("vol. 1.pdf")).unwrap() == convert(Converter::new(&open("bitonal.djvu"))));
    let original = scratch.write("vol. 1.pdf", "the original");
    djvukit(&[&"pdf", &input]).fails(1, "name it with -o");
    assert_eq!(fs::read(original).unwrap(), b"the original");
}

#[test]
fn colour_layers_take_about_the_djvus_bytes_in_the_codec_asked_for() {
    let (photo, stored) = (open("photo.djvu"), fs::read(testdata("photo.djvu")).unwrap().len());
    let pdf = convert(Converter::new(&photo));
    assert!(expanded(&pdf).contains("/JPXDecode") && pdf.len() < stored + 1200, "{} for {stored}", pdf.len());
    let jpeg = expanded(&convert(Converter::new(&photo).image_codec(ImageCodec::Jpeg)));
    assert!(jpeg.contains("/DCTDecode") && !jpeg.contains("JPX"));
}

#[test]
fn jpeg_layers_are_copied_unless_they_must_change() {
    let (file, document) = (fs::read(testdata("jpeg.djvu")).unwrap(), open("jpeg.djvu"));
    let holds_the_last_layer =
        |converter| convert(converter).windows(500).any(|bytes| bytes == &file[file.len() - 502..][..500]);
    let new = || Converter::new(&document);
    assert_eq!([new(), new().quality(70), new().gray(true)].map(holds_the_last_layer), [true, false, false]);
}

#[test]
fn layers_and_colours_can_be_left_out() {
    let layered = open("layered.djvu");
    let black = expanded(&convert(Converter::new(&layered).layer(Layer::Black)));
    assert_eq!([count(&black, "/Subtype/Image"), count(&black, "/ImageMask")], [1, 1]);
    let gray = expanded(&convert(Converter::new(&layered).gray(true)));
    assert_eq!([count(&gray, "/DeviceGray"), count(&gray, "/DeviceRGB")], [2, 0]);
    let inks = expanded(&convert(Converter::new(&open("palette.djvu")).gray(true)));
    let is_gray = |before: &str| before.rsplit(' ').take(3).collect::<std::collections::HashSet<_>>().len() == 1;
    assert!(inks.contains(" rg ") && inks.rsplit(" rg ").skip(1).all(is_gray));
}

#[test]
fn cropping_hides_margins_and_no_word() {
    let document = open("sample.djvu");
    let (page, pdf) = (document.page(2).unwrap(), expanded(&convert(Converter::new(&document).pages([2]).crop(true))));
    let edges = pdf.split("/CropBox[").nth(1).unwrap().split(']').next().unwrap().split(' ');
    let edges: Vec<_> = edges.map(|edge| (edge.parse::<f64>().unwrap() / 0.24).round() as i32).collect();
    let height = page.size().height as i32;
    let shown = djvukit::Rect::from_edges(edges[0], height - edges[3], edges[2], height - edges[1]);
    assert!(shown.size().area() < page.size().area() * 9 / 10);
    let text = page.text().unwrap();
    assert!(text.words().count() > 0 && text.words().all(|word| shown.union(word.bounds()) == shown));
}

#[test]
fn a_page_past_the_limit_gets_larger_units() {
    let mut page = fs::read(testdata("slivers.djvu")).unwrap();
    // The page without layers becomes 16,000 by 400 pixels at 72 dpi.
    let info = (0..page.len()).find(|&start| page[start..].starts_with(b"INFO")).unwrap() + 8;
    page[info..][..8].copy_from_slice(&[0x3E, 0x80, 1, 0x90, 24, 0, 72, 0]);
    let pdf = expanded(&convert(Converter::new(&Document::from_bytes(page).unwrap()).pages([0])));
    assert!(pdf.contains("/MediaBox[0 0 8000 200]/UserUnit 2"));
}

#[test]
fn every_kind_of_area_becomes_an_annotation() {
    for (area, kinds) in [
        (r##""#1" "" (rect 9 9 90 40) (border #FF0000) (border_avis)"##, &["Link"][..]),
        (r##""#1" "Back" (oval 9 9 90 40) (xor)"##, &["Link"]),
        (r##""#1" "" (oval 9 9 90 40) (border #FF0000) (border_avis)"##, &["Circle", "Link"]),
        (r#""" "" (rect 9 9 90 40) (hilite #FFFF00)"#, &["Highlight"]),
        (r#""" "Look" (rect 9 9 90 40)"#, &["Square"]),
        (r#""" "Look" (poly 9 9 90 9 50 40)"#, &["Polygon"]),
        (r#""" "" (line 9 9 90 40) (arrow)"#, &["Line"]),
        (r#""" "Look" (text 9 9 200 90)"#, &["FreeText"]),
        (r#""" "Look" (text 9 9 200 90) (pushpin)"#, &["Text"]),
    ] {
        let (mut editor, mut edited) = (Editor::new(&open("bitonal.djvu")).unwrap(), Vec::new());
        let annotations = import::annotations(format!("(maparea {area})").as_bytes()).unwrap();
        editor.import_annotations(&annotations, Some(&[0])).unwrap();
        editor.write(&mut edited).unwrap();
        let pdf = expanded(&convert(Converter::new(&Document::from_bytes(edited).unwrap())));
        let found: Vec<_> =
            pdf.split("/Type/Annot/Subtype/").skip(1).filter_map(|rest| rest.split('/').next()).collect();
        assert_eq!(found, kinds, "{area}");
    }
}
