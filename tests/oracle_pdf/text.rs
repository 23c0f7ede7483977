//! The invisible text, as readers extract it.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use djvukit::export::pdf::Converter;
use djvukit::{Document, Layer, Rect};
use unicode_normalization::UnicodeNormalization;

use crate::browsers::Browser;
use crate::common::{Scratch, corpus, sample_pages, testdata, tool};
use crate::{convert, edited};

/// For Poppler, PDFium and pdf.js, the text of each file.
fn extracted(pdfs: &[PathBuf]) -> [(&'static str, Vec<String>); 3] {
    let poppler =
        |pdf: &PathBuf| tool("pdftotext", &[pdf, &"-"]).text().replace(['\u{202A}', '\u{202B}', '\u{202C}'], "");
    let [pdfium, pdfjs] = Browser::BOTH.map(|browser| {
        assert_eq!(browser.run("text", pdfs), "");
        pdfs.iter().map(|pdf| fs::read_to_string(pdf.with_added_extension("txt")).unwrap()).collect()
    });
    [("Poppler", pdfs.iter().map(poppler).collect()), ("PDFium", pdfium), ("pdf.js", pdfjs)]
}

/// Each case is the lines of a page, and what is to be read there.
fn assert_read_back(cases: &[(String, &str)]) {
    let folders: Vec<_> = cases.iter().map(|_| Scratch::new()).collect();
    let pdf = |((lines, _), scratch): (&(String, &str), &Scratch)| {
        convert(
            scratch,
            &edited(scratch, "bitonal.djvu", &format!("select 1; set-txt\n(page 0 0 323 241 {lines})\n.\n")),
            &[],
        )
    };
    let mut wrong = Vec::new();
    for (reader, texts) in extracted(&cases.iter().zip(&folders).map(pdf).collect::<Vec<_>>()) {
        let texts = texts.iter().map(|text| text.replace("-\n", "").split_whitespace().collect::<Vec<_>>().join(" "));
        wrong.extend(texts.zip(cases).filter(|(text, case)| text != case.1).map(|(text, _)| (reader, text)));
    }
    assert_eq!(wrong, []);
}

#[test]
#[ignore = "needs DjVuLibre, Poppler, PDFium and pdf.js"]
fn text_of_every_script_comes_back() {
    let cases = [
        (r#"(word 10 90 90 110 "Привет,") (word 90 90 160 110 "мир")"#, "Привет, мир"),
        (r#"(word 10 90 46 110 "中文") (word 50 90 110 110 "字符𠀀")"#, "中文字符𠀀"),
        (r#"(word 220 90 300 110 "שלום") (word 140 90 210 110 "עולם") (word 80 90 130 110 "טוב")"#, "שלום עולם טוב"),
        (r#"(word 220 90 300 110 "مرحبا") (word 120 90 210 110 "بالعالم")"#, "مرحبا بالعالم"),
        (r#""אחת שתיים שלוש""#, "אחת שתיים שלוש"),
        (r#"(word 10 90 90 110 "a)Tj(\\") (word 99 90 160 110 "čĊĨĩŜ")"#, r"a)Tj(\ čĊĨĩŜ"),
        (r#"(word 10 150 30 230 "down") (word 10 20 30 140 "wards")"#, "down wards"),
        (r#"(word 240 90 300 110 "שלום") (word 160 90 220 110 "עולם")"#, "שלום עולם"),
        (r#"(word 10 90 50 110 "one") (word 0 0 323 241 "tall") (word 120 90 180 110 "word")"#, "one tall word"),
    ];
    assert_read_back(&cases.map(|(words, expected)| (format!("(line 10 90 300 110 {words})"), expected)));
}

#[test]
#[ignore = "needs DjVuLibre, Poppler, PDFium and pdf.js"]
fn broken_words_come_back_whole() {
    let lines =
        |first: &str, second: &str| format!(r#"(line 10 120 100 140 "{first}") (line 10 90 100 110 "{second}")"#);
    assert_read_back(&[
        (lines("a tremen¬", "dous day"), "a tremendous day"),
        (lines("a tremen\u{ad}", "dous day"), "a tremendous day"),
        (lines("the old har-", "harbour wall"), "the old harbour wall"),
        (lines("cream of tar-", "tar sauce"), "cream of tartar sauce"),
    ]);
}

/// Runs of letters and digits, but for the halves of broken words, which only some readers join.
fn count_words(text: &str) -> HashMap<&str, usize> {
    let (mut counts, mut follows_hyphen) = (HashMap::new(), false);
    for run in text.split_whitespace() {
        let is_broken = run.ends_with(['-', '¬', '\u{ad}']);
        if !std::mem::replace(&mut follows_hyphen, is_broken) && !is_broken {
            let words = run.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
            words.for_each(|word| *counts.entry(word).or_default() += 1);
        }
    }
    counts
}

/// The words of `expected`, and how many of them `found` lacks. Readers may spell out ligatures.
fn count_losses(expected: &str, found: &str) -> [usize; 2] {
    let [expected, found] = [expected, found].map(|text| text.nfkc().collect::<String>());
    let mut lost = count_words(&expected);
    let all = lost.values().sum();
    for word in found.split(|character: char| !character.is_alphanumeric()) {
        lost.entry(word).and_modify(|count| *count = count.saturating_sub(1));
    }
    [all, lost.values().sum()]
}

#[test]
#[ignore = "needs DjVuLibre, Poppler, PDFium and pdf.js"]
fn a_skewed_page_loses_no_word() {
    let (scratch, mut lines, mut expected) = (Scratch::new(), String::new(), String::new());
    // Lines of 10 pixels, 12 apart, that fall by about a line, so that each ends where the next starts.
    for row in 0..15 {
        lines += "(line 0 0 323 241 ";
        for column in 0..10 {
            let (word, left, bottom) = (format!("w{row}x{column}"), 5 + 31 * column, 220 - 12 * row - 14 * column / 10);
            lines += &format!(r#"(word {left} {bottom} {} {} "{word}")"#, left + 27, bottom + 10);
            expected += &(word + " ");
        }
        lines += ")";
    }
    let book = edited(&scratch, "bitonal.djvu", &format!("select 1; set-txt\n(page 0 0 323 241 {lines})\n.\n"));
    for (reader, texts) in extracted(&[convert(&scratch, &book, &[])]) {
        assert_eq!(count_losses(&expected, &texts[0]), [150, 0], "{reader}");
    }
}

#[test]
#[ignore = "needs Poppler, PDFium, pdf.js and DJVUKIT_CORPUS"]
fn every_reader_finds_the_words_of_the_corpus() {
    let (scratch, mut pdfs, mut books) = (Scratch::new(), Vec::new(), Vec::new());
    for file in corpus() {
        let document = Document::open(&file).unwrap();
        let plain =
            |index| Some((index, document.page(index).ok()?.text().ok()?.plain())).filter(|page| !page.1.is_empty());
        let sample = sample_pages(document.page_count(), crate::pages_each(8));
        let (pages, text): (Vec<_>, String) = sample.into_iter().filter_map(plain).unzip();
        let pdf = scratch.join(&format!("{}.pdf", pdfs.len()));
        if !pages.is_empty() {
            Converter::new(&document).pages(pages).layer(Layer::Mask).save(&pdf).unwrap();
            pdfs.push(pdf);
            books.push((file, text));
        }
    }
    for (reader, texts) in extracted(&pdfs) {
        let losses: Vec<_> = books
            .iter()
            .zip(&texts)
            .map(|((file, text), found)| (file.file_name(), count_losses(text, found)))
            .collect();
        let [all, lost] = [0, 1].map(|column| losses.iter().map(|(_, counts)| counts[column]).sum::<usize>());
        println!("{reader} loses {lost} of {all} words: {losses:?}");
        assert!(all > 0 && 1000 * lost <= 5 * all);
    }
}

/// The words of `pdftotext -bbox` at 300 dpi.
fn poppler_words(pdf: &Path) -> Vec<(String, Rect)> {
    let html = tool("pdftotext", &[&"-bbox", &"-r", &"300", &pdf, &"-"]).text();
    let word = |line: &str| {
        let edges: Vec<_> =
            line.split('"').skip(1).step_by(2).map(|edge| edge.parse::<f64>().unwrap().round() as i32).collect();
        let text = line.split(['<', '>']).nth(2).unwrap().replace("&lt;", "<").replace("&amp;", "&");
        (text, Rect::from_edges(edges[0], edges[1], edges[2], edges[3]))
    };
    html.lines().filter(|line| line.contains("<word")).map(word).collect()
}

#[test]
#[ignore = "needs Poppler"]
fn words_lie_over_their_pictures_at_every_rotation() {
    let (scratch, file) = (Scratch::new(), testdata("rotations.djvu"));
    for page in Document::open(&file).unwrap().pages().map(Result::unwrap) {
        let found = poppler_words(&convert(&scratch, &file, &["--pages", &(page.index() + 1).to_string()]));
        let text = page.text().unwrap();
        assert_eq!(found.len(), text.words().count());
        for word in text.words() {
            let edges = |rect: Rect| [rect.left, rect.top, rect.right, rect.bottom];
            let is_near = |rect| edges(rect).iter().zip(edges(word.bounds())).all(|(a, b)| a.abs_diff(b) <= 3);
            assert!(found.iter().any(|(text, rect)| text == word.text() && is_near(*rect)), "{word:?} in {found:?}");
        }
    }
}
