//! Navigation and metadata in qpdf and Poppler, and PDF/A in veraPDF.

use std::ffi::OsStr;
use std::fs;

use crate::browsers::installed;
use crate::common::{Scratch, corpus, djvukit, testdata_documents, tool};
use crate::{convert, edited, objects, sampled};

#[test]
#[ignore = "needs DjVuLibre and qpdf"]
fn navigation_survives_and_strings_stay_strings() {
    let script = r##"set-outline
        (bookmarks ("One)/A<</S/JavaScript" "#1" ("Два" "#2")) ("Gone" "#1") ("Run" "javascript:alert(1)"))
.
        select 2; set-ant
        (maparea "#+1" "" (rect 10 20 100 50)) (maparea "#1" "" (rect 0 0 9 9))
        (maparea "file:///etc/passwd" "" (rect 0 0 9 9)) (maparea "mailto:a)b@example.org" "" (oval 0 0 9 9))
.
        create-shared-ant; set-meta
        title "Ω)>>"
.
"##;
    let scratch = Scratch::new();
    let pdf = convert(&scratch, &edited(&scratch, "dictionary.djvu", script), &["--pages", "2-3"]);
    tool("qpdf", &[&"--check", &pdf]).ok();
    let structure = tool("qpdf", &[&"--json=2", &pdf]).json();
    let outline = structure["outlines"].as_array().unwrap();
    assert_eq!(outline.iter().map(|entry| &entry["title"]).collect::<Vec<_>>(), ["One)/A<</S/JavaScript", "Run"]);
    let child = &outline[0]["kids"][0];
    assert_eq!((&child["title"], &child["destpageposfrom1"]), (&"Два".into(), &1.into()));

    let objects = objects(&pdf);
    let values = |key: &'static str| objects.values().filter_map(move |object| object["value"].get(key));
    assert_eq!(values("/A").map(|action| &action["/URI"]).collect::<Vec<_>>(), ["u:mailto:a)b@example.org"]);
    assert!(values("/Title").any(|title| title == "u:Ω)>>"));
    let links: Vec<_> =
        objects.values().map(|object| &object["value"]).filter(|value| value["/Subtype"] == "/Link").collect();
    assert_eq!((links.len(), &links[0]["/Dest"][0]), (2, &structure["pages"][1]["object"]));
    let edges = links[0]["/Rect"].as_array().unwrap().iter().map(|edge| (edge.as_f64().unwrap() / 0.24).round());
    assert_eq!(edges.collect::<Vec<_>>(), [10.0, 20.0, 110.0, 70.0]);
}

const XMP: &str = r#"<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:dc='http://purl.org/dc/elements/1.1/'>
<rdf:Description rdf:about='' xmlns:own='urn:own' own:shelf='B 12' dc:format='image/vnd.djvu'>
<dc:title><rdf:Alt><rdf:li xml:lang='x-default'>Draft</rdf:li></rdf:Alt></dc:title>
<dc:creator><rdf:Seq><rdf:li>Ann</rdf:li><rdf:li>Bob</rdf:li></rdf:Seq></dc:creator>
<dc:rights>Public domain</dc:rights></rdf:Description></rdf:RDF>"#;

#[test]
#[ignore = "needs DjVuLibre and Poppler"]
fn xmp_describes_the_pdf_and_follows_an_edit() {
    let (scratch, script) = (Scratch::new(), format!("create-shared-ant; set-xmp\n(xmp {XMP:?})\n.\n"));
    let (book, retitled) = (edited(&scratch, "dictionary.djvu", &script), scratch.join("retitled.djvu"));
    djvukit(&[&"edit", &book, &"--meta", &"Title=Tides & <charts>", &"-o", &retitled]).ok();
    let (pdf, title) = (convert(&scratch, &retitled, &[]), "Tides &amp; &lt;charts&gt;");
    let in_djvu = tool("djvused", &[&"-e", &"print-xmp", &retitled]).text();
    assert!(in_djvu.contains(title) && in_djvu.contains("image/vnd.djvu") && !in_djvu.contains("Draft"));
    let in_pdf = tool("pdfinfo", &[&"-meta", &pdf]).text();
    assert!([title, "application/pdf", "B 12", "<rdf:li>Bob<"].iter().all(|words| in_pdf.contains(words)), "{in_pdf}");
    assert!(!in_pdf.contains("Draft") && !in_pdf.contains("vnd.djvu"));
    assert!(tool("pdfinfo", &[&pdf]).text().contains("Ann; Bob"));
}

#[test]
#[ignore = "needs DjVuLibre, veraPDF and DJVUKIT_CORPUS"]
fn verapdf_accepts_pdfa() {
    let (scratch, mut pdfs) = (Scratch::new(), Vec::new());
    let mut add = |file: &std::path::Path, options: &[&str]| {
        pdfs.push(scratch.join(&format!("{}-{}.pdf", pdfs.len(), file.file_stem().unwrap().display())));
        fs::rename(convert(&scratch, file, &[&["--pdfa"], options].concat()), pdfs.last().unwrap()).unwrap();
    };
    let script = format!(
        "create-shared-ant; set-xmp\n(xmp {XMP:?})\n.\nset-meta\nModDate \"2009-05-01 10:20:30-02:00\"\nlong {:?}\n.\n\
         select 1; set-txt\n(page 0 0 323 241 \"Mixed Ж 中 𠀀 שלום\")\n.\n",
        "é".repeat(20_000)
    );
    add(&edited(&scratch, "dictionary.djvu", &script), &["--crop", "--mask-codec", "group4"]);
    testdata_documents().iter().for_each(|file| add(file, &[]));
    for (file, page) in sampled(corpus().into_iter().step_by(6).collect()) {
        add(&file, &["--pages", &(page.index() + 1).to_string()]);
    }
    let words = [&"-f" as &dyn AsRef<OsStr>, &"2b", &"--format", &"text", &"-v"];
    let run =
        tool(&installed("verapdf"), &words.into_iter().chain(pdfs.iter().map(|pdf| pdf as _)).collect::<Vec<_>>());
    let verdicts = String::from_utf8_lossy(&run.stdout);
    assert_eq!(
        verdicts.lines().filter(|line| line.starts_with("PASS")).count(),
        pdfs.len(),
        "{verdicts}{}",
        run.stderr
    );
}
