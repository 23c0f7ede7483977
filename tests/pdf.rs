//! The structure of our PDFs. How they look and read in other programs is for `oracle_pdf`.

#![cfg(feature = "cli")]

mod common;

use std::fs;
use std::io::Read;
use std::sync::{Mutex, mpsc};

use common::{Scratch, djvukit, testdata, testdata_documents};
use djvukit::export::pdf::{Converter, MaskCodec};
use djvukit::{Cache, CancelToken, Document, ErrorKind, Job, OpenOptions};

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
    assert_eq!(count(&pdf, "(barge )Tj"), 3);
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
