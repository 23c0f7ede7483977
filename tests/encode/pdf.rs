//! PDF and JPEG 2000 files as input.

use djvukit::encode::{EncodeOptions, Mode, NewPage};
use djvukit::{Bitmap, CancelToken, Document, Error, ErrorKind, Job, Limits, PixelFormat, Rect, Size, View};

use crate::common::{Scratch, djvukit, testdata};
use crate::pdf_file::{PdfFile, stream};
use crate::{encode, fast, open};

const HELLO: &str = "BT /F 12 Tf 10 50 Td (Hello, world) Tj ET";

fn convert(pdf: &PdfFile) -> Document {
    open(encode(fast(), NewPage::all_in_bytes(pdf.bytes()).unwrap()).unwrap().0)
}

fn failure(options: EncodeOptions, file: Vec<u8>) -> Error {
    NewPage::all_in_bytes(file).and_then(|pages| encode(options, pages)).unwrap_err()
}

fn mask(document: &Document) -> Bitmap {
    document.page(0).unwrap().mask().unwrap().unwrap().to_bitmap()
}

fn words(document: &Document) -> Vec<String> {
    document.page(0).unwrap().text().unwrap().words().map(|word| word.text().to_owned()).collect()
}

/// Holds the first page to these colours, at places given in points from the bottom left.
#[track_caller]
fn assert_colors(pdf: &PdfFile, tolerance: u8, expected: &[(usize, usize, [u8; 3])]) {
    let image = convert(pdf).page(0).unwrap().render(&View::native()).unwrap().to_format(PixelFormat::Rgb);
    for &(x, y, color) in expected {
        let found = &image.rows().nth((72 - y) * 300 / 72).unwrap()[x * 300 / 72 * 3..][..3];
        assert!(found.iter().zip(color).all(|(a, b)| a.abs_diff(b) <= tolerance), "{found:?} at {x}, {y}");
    }
}

#[test]
fn black_text_is_bitonal_and_its_words_have_their_boxes() {
    let (file, reports) = encode(fast(), NewPage::all_in_bytes(PdfFile::showing(HELLO).bytes()).unwrap()).unwrap();
    assert_eq!((reports[0].mode, reports[0].size, reports[0].dpi), (Mode::Bitonal, Size::new(600, 300), 300));
    assert_eq!(reports[0].warnings, []);
    let document = open(file);
    assert_eq!(words(&document), ["Hello,", "world"]);
    let text = document.page(0).unwrap().text().unwrap();
    assert_eq!(text.words().next().unwrap().bounds(), Rect::from_edges(42, 52, 169, 102));
}

#[test]
fn a_glyph_has_one_shape_wherever_it_stands() {
    let contents: String = (0..9).map(|n| format!("BT /F 11 Tf {0}.{n}3 {0}.{n} Td (g) Tj ET ", 6 + 7 * n)).collect();
    let ink = |contents: &str| {
        mask(&convert(&PdfFile::showing(contents)))
            .as_image()
            .as_bytes()
            .iter()
            .map(|byte| byte.count_ones())
            .sum::<u32>()
    };
    assert_eq!(ink(&contents), 9 * ink("BT /F 11 Tf 20 20 Td (g) Tj ET"));
}

#[test]
fn words_are_found_however_they_are_drawn() {
    let cases: [(&str, &[&str]); 6] = [
        ("[(ker) 40 (ned) -250 (apart)] TJ", &["kerned", "apart"]),
        ("3 Tr (unseen) Tj", &["unseen"]),
        ("2 Tr (once) Tj", &["once"]),
        ("[(f\\250) 444 (ur)] TJ", &["für"]),
        ("/Span << /ActualText (six) >> BDC (6) Tj EMC", &["six"]),
        ("(on) Tj 0 -500 Td (off) Tj", &["on"]),
    ];
    for (operators, expected) in cases {
        assert_eq!(words(&convert(&PdfFile::showing(&format!("BT /F 12 Tf 10 50 Td {operators} ET")))), expected);
    }
}

#[test]
fn inks_that_touch_keep_their_very_colours() {
    let pdf = PdfFile::showing("1 0 0 rg 10 10 30 30 re f 0 0 1 rg 30 20 30 30 re f 0 1 0 RG 0 w 70 30 m 90 30 l S");
    assert_colors(&pdf, 0, &[(15, 15, [255, 0, 0]), (35, 25, [0, 0, 255]), (100, 60, [255; 3])]);
    assert!((173..177).any(|y| mask(&convert(&pdf)).get(330, y)), "a hairline is lost");
}

#[test]
fn transparency_and_clips_are_honoured() {
    let contents = "1 0 0 rg 0 0 60 30 re f q /Half gs 0 0 1 rg 0 20 20 30 re f Q q /Times gs 0.5 g 20 20 20 30 re f Q
        q /Half gs /Group Do Q q 100 0 m 140 0 l 140 40 l W n 0 g 100 0 40 40 re f Q q /Masked gs 0 g 60 50 40 20 re f Q";
    let form = "/Subtype /Form /BBox [0 0 144 72] /Group << /S /Transparency /CS /DeviceGray >>";
    let pdf = PdfFile::showing(contents)
        .resources(
            "/XObject << /Group 20 0 R >> /ExtGState << /Half << /ca 0.5 >> /Times << /BM /Multiply >>
            /Masked << /SMask << /S /Luminosity /G 21 0 R >> >> >>",
        )
        .object(stream(form, "0 g 70 0 20 20 re f 70 10 20 20 re f"))
        .object(stream(form, "1 g 60 50 20 20 re f"));
    let (white, black) = ([255; 3], [0; 3]);
    assert_colors(
        &pdf,
        1,
        &[
            (10, 25, [127, 0, 128]),
            (10, 40, [127, 127, 255]),
            (30, 25, [128, 0, 0]),
            (30, 40, [128; 3]),
            (80, 15, [127; 3]),
        ],
    );
    assert_colors(&pdf, 0, &[(135, 5, black), (105, 35, white), (70, 60, black), (90, 60, white)]);
}

#[test]
fn bare_paper_is_not_blended_with_but_white_paint_is() {
    let pdf = PdfFile::showing("1 g 0 0 20 20 re f /Apart gs 1 0 0 rg 0 0 40 20 re f")
        .resources("/ExtGState << /Apart << /BM /Difference >> >>");
    assert_colors(&pdf, 0, &[(10, 10, [0, 255, 255]), (30, 10, [255, 0, 0])]);
}

#[test]
fn shadings_and_tilings_are_drawn() {
    let pdf = PdfFile::showing("q 0 40 144 32 re W n /Ramp sh Q /Pattern cs /Bars scn 0 0 144 30 re f")
        .resources(
            "/Pattern << /Bars 20 0 R >> /Shading << /Ramp << /ShadingType 2 /ColorSpace /DeviceGray
            /Coords [0 0 144 0] /Function << /FunctionType 2 /Domain [0 1] /N 1 >> >> >>",
        )
        .object(stream(
            "/PatternType 1 /PaintType 1 /TilingType 1 /BBox [0 0 6 6] /XStep 12 /YStep 6",
            "0 0 1 rg 0 0 6 6 re f",
        ));
    assert_colors(&pdf, 8, &[(36, 56, [64; 3]), (108, 56, [191; 3]), (123, 9, [0, 0, 255]), (129, 9, [255; 3])]);
}

#[test]
fn a_tiling_of_endless_rows_ends_where_no_column_shows() {
    let fills = "20 0 4 4 re f ".repeat(5000);
    let pdf = PdfFile::showing(&format!("20 0 4 4 re W n /Pattern cs /Bars scn {fills}"))
        .resources("/Pattern << /Bars 20 0 R >>")
        .object(stream("/PatternType 1 /PaintType 1 /BBox [0 0 6 2000000000] /XStep 99 /YStep 1", "0 0 99 1 re f"));
    assert_colors(&pdf, 0, &[(22, 2, [255; 3])]);
}

#[test]
fn a_bitonal_scan_loses_nothing_whichever_way_it_is_stored() {
    let (size, mut random) = (Size::new(400, 200), fastrand::Rng::with_seed(1));
    let bits: Vec<u8> = (0..50 * 200).map(|_| random.u8(..) & random.u8(..)).collect();
    for entries in ["/ImageMask true", "/ColorSpace /DeviceGray /BitsPerComponent 1"] {
        let pdf = PdfFile::showing("144 0 0 72 0 0 cm /Scan Do")
            .resources("/XObject << /Scan 20 0 R >>")
            .object(stream(&format!("/Subtype /Image /Width 400 /Height 200 /Decode [1 0] {entries}"), &bits));
        assert!(mask(&convert(&pdf)) == Bitmap::from_bytes(size, bits.clone()).unwrap(), "{entries}");
    }
}

#[test]
fn crop_boxes_rotation_and_dpi_set_the_size() {
    let pdf = PdfFile::default().page("/CropBox [0 0 72 36] /Rotate 90", "0 0 10 10 re f").page("/UserUnit 2", "");
    let pages = NewPage::all_in_bytes(pdf.bytes()).unwrap().into_iter().map(|page| page.dpi(100));
    let (file, reports) = encode(fast(), pages).unwrap();
    assert_eq!([reports[0].size, reports[1].size], [Size::new(50, 100), Size::new(400, 200)]);
    assert!(mask(&open(file)).get(5, 5));
}

#[test]
fn links_and_bookmarks_follow_their_pages_through_a_selection() {
    let link = |target: &str| format!("<< /Subtype /Link /Rect [0 0 72 36] {target} >>");
    let links = [link("/Dest (end)"), link("/Dest [4 0 R /Fit]"), link("/A << /S /URI /URI (https://example.org) >>")];
    let pdf = PdfFile {
        catalog: "/Outlines << /First 20 0 R >> /Names << /Dests << /Names [(end) [5 0 R /Fit]] >> >>
            /PageLabels << /Nums [0 << /S /r >> 2 << /S /D >>] >>"
            .into(),
        trailer: "/Info 22 0 R".into(),
        ..PdfFile::default().page(&format!("/Annots [{}]", links.concat()), HELLO).page("", "").page("", "")
    };
    let pdf = pdf
        .object("<< /Title (Gone) /Dest [4 0 R /Fit] /Next 21 0 R >>")
        .object("<< /Title <FEFF042F> /A << /S /GoTo /D (end) >> /Next 20 0 R >>")
        .object("<< /Title (Old) /Author (Caf\\351 \\204) >>");
    let scratch = Scratch::new();
    let (input, output) = (scratch.write("in.pdf", pdf.bytes()), scratch.join("out.djvu"));
    djvukit(&[&"encode", &input, &"--pages=i,3", &"--meta=Title=New", &"-o", &output]).ok();
    let document = Document::open(output).unwrap();
    assert_eq!([0, 1].map(|index| document.page_label(index).unwrap()), ["i", "1"]);
    let outline = document.outline().unwrap();
    let bookmarks: Vec<_> =
        outline.iter().map(|(_, mark)| (&*mark.title, document.resolve_link(&mark.target, None))).collect();
    assert_eq!(bookmarks, [("Я", Some(1))]);
    let annotations = document.page(0).unwrap().annotations().unwrap();
    assert_eq!(
        annotations.links().map(|link| &link.target).collect::<Vec<_>>(),
        ["#p0002.djvu", "https://example.org"]
    );
    assert_eq!(annotations.areas[0].shape.bounds(), Rect::from_edges(0, 150, 300, 300));
    assert_eq!(["Title", "Author"].map(|key| &annotations.metadata[key]), ["New", "Café —"]);
}

#[test]
fn what_cannot_be_read_is_named_and_leaves_no_book() {
    let key = "A".repeat(32);
    let locked = PdfFile { trailer: "/Encrypt 20 0 R /ID [(a) (a)]".into(), ..PdfFile::showing(HELLO) }
        .object(format!("<< /Filter /Standard /V 1 /R 2 /P -4 /O ({key}) /U ({key}) >>"));
    let bad_image = PdfFile::showing(HELLO)
        .page("", "9 0 0 9 0 0 cm /Bad Do")
        .resources("/XObject << /Bad 20 0 R >>")
        .object(stream("/Subtype /Image /Width 9 /Height 9 /BitsPerComponent 8 /Filter /DCTDecode", "no JPEG"));
    let resources = |next: usize| format!("/Pattern << /P {next} 0 R >>");
    let tile = |next| {
        format!("/PatternType 1 /PaintType 1 /BBox [0 0 9 9] /XStep 99 /YStep 99 /Resources << {} >>", resources(next))
    };
    let fill = "/Pattern cs /P scn 0 0 9 9 re f";
    let nested = (21..40)
        .fold(PdfFile::showing(fill).resources(&resources(20)), |pdf, next| pdf.object(stream(&tile(next), fill)));
    let orphan = String::from_utf8(PdfFile::showing(HELLO).bytes()).unwrap().replace("/Contents 11", "/Contents 77");
    let cases = [
        (locked.bytes(), "needs a password"),
        (bad_image.bytes(), "page 2"),
        (nested.bytes(), "nested too deep"),
        (orphan.into_bytes(), "contents are missing"),
        (PdfFile::showing(HELLO).bytes()[..40].to_vec(), "damaged"),
    ];
    for (file, cause) in cases {
        let scratch = Scratch::new();
        djvukit(&[&"encode", &scratch.write("in.pdf", file), &"-o", &scratch.join("out.djvu")]).fails(1, cause);
        assert_eq!(scratch.names(), ["in.pdf"]);
    }
}

#[test]
fn limits_and_cancelling_hold() {
    let image = PdfFile::showing("9 0 0 9 0 0 cm /Huge Do")
        .resources("/XObject << /Huge 20 0 R >>")
        .object(stream("/Subtype /Image /Width 60000 /Height 60000 /ImageMask true", ""));
    // Each form draws the next ten times.
    let form = |next: usize| format!("/Subtype /Form /BBox [0 0 9 9] /Resources << /XObject << /X {next} 0 R >> >>");
    let forms = PdfFile::showing("/X Do").resources("/XObject << /X 20 0 R >>");
    let forms = (21..40).fold(forms, |pdf, next| pdf.object(stream(&form(next), "/X Do ".repeat(10))));
    let cases = [
        (PdfFile::showing(HELLO), Limits::new().page_pixels(100_000), "page_pixels"),
        (PdfFile::showing(HELLO), Limits::new().decode_bytes(1 << 20), "decode_bytes"),
        (PdfFile::showing(HELLO), Limits::new().content_bytes(500), "content_bytes"),
        (image, Limits::new(), "page_pixels"),
        (forms, Limits::new().decode_work(100_000), "decode_work"),
    ];
    for (pdf, limits, name) in cases {
        let error = failure(fast().limits(limits), pdf.bytes());
        assert!(error.to_string().contains(name), "{error}");
    }
    let token = CancelToken::new();
    token.cancel();
    let cancelled = failure(fast().job(&Job::new().cancel_with(&token)), PdfFile::showing(HELLO).bytes());
    assert_eq!(cancelled.kind(), ErrorKind::Cancelled);
}

/// Our own PDF of a photo holds a JPEG 2000 file.
#[test]
fn jpeg_2000_is_read_in_a_pdf_and_alone_unless_it_is_cut_short() {
    let pdf = djvukit(&[&"pdf", &testdata("photo.djvu"), &"--image-codec=jpeg2000", &"-o", &"-"]).ok();
    let find =
        |needle: &[u8], from: usize| from + pdf[from..].windows(needle.len()).position(|at| at == needle).unwrap();
    let start = find(b"jP  ", 0) - 4;
    let (end, codestream) = (find(b"\nendstream", start), find(b"\xFF\x4F\xFF\x51", start));
    let pixels =
        |document: Document| document.page(0).unwrap().render(&View::native()).unwrap().to_format(PixelFormat::Rgb);
    let original = pixels(Document::open(testdata("photo.djvu")).unwrap());
    for file in [&pdf[..], &pdf[start..end], &pdf[codestream..end]] {
        let copy = pixels(open(
            encode(fast().mode(Mode::Photo).quality(100), NewPage::all_in_bytes(file).unwrap()).unwrap().0,
        ));
        // The picture in the PDF has rows to spare on top, which the page cuts off.
        assert!(copy.width() == original.width() && copy.height() >= original.height());
        let error: usize = copy
            .as_bytes()
            .iter()
            .rev()
            .zip(original.as_bytes().iter().rev())
            .map(|(a, &b)| usize::from(a.abs_diff(b)))
            .sum();
        assert!(error < 5 * copy.as_bytes().len(), "{error}");
    }
    // 7,874 pixels to the metre, as a further box of the header.
    let (resolution, header) =
        (b"\0\0\0\x1Ares \0\0\0\x12resc\x1E\xC2\0\x01\x1E\xC2\0\x01\0\0", find(b"jp2h", start) - 4);
    let header_end = header + usize::from(pdf[header + 3]);
    let mut file = [&pdf[start..header_end], resolution, &pdf[header_end..end]].concat();
    file[header + 3 - start] += resolution.len() as u8;
    assert_eq!(encode(fast(), NewPage::all_in_bytes(file).unwrap()).unwrap().1[0].dpi, 200);
    assert!(failure(fast(), pdf[start..end - 80].to_vec()).to_string().contains("cut short"));
}

#[test]
fn a_watermark_a_stamp_or_a_backdrop_does_not_set_the_resolution() {
    let image = |width: usize, bits: usize, more: &str| {
        let entries = format!("/Subtype /Image /ColorSpace /DeviceGray /Width {width} /Height {} {more}", width / 2);
        let samples = (0..(width * bits).div_ceil(8) * width / 2).map(|index| 200 + (index % 50) as u8);
        stream(&format!("{entries} /BitsPerComponent {bits}"), Vec::from_iter(samples))
    };
    let dpi = |contents: &str| {
        let names = "/XObject << /Coarse 20 0 R /Fine 21 0 R /Stamp 22 0 R /Masked 23 0 R >>";
        let pdf = PdfFile::showing(contents).resources(&format!("{names} /ExtGState << /Pale << /ca 0.2 >> >>"));
        let images = [image(144, 8, ""), image(400, 8, ""), image(24, 1, ""), image(400, 8, "/SMask 20 0 R")];
        convert(&images.into_iter().fold(pdf, PdfFile::object)).page(0).unwrap().dpi()
    };
    let whole = |name: &str| format!("q 144 0 0 72 0 0 cm /{name} Do Q");
    let text = format!("{HELLO} ").repeat(40);
    assert_eq!(dpi(&format!("{text} {}", whole("Coarse"))), 72, "the text is under a scan");
    assert!(dpi(&format!("{text} /Pale gs {}", whole("Coarse"))) >= 200);
    assert!(dpi(&format!("{text} 0 0 20 20 re W n {}", whole("Coarse"))) >= 200);
    assert_eq!(dpi(&format!("{} 24 0 0 12 0 0 cm /Stamp Do", whole("Fine"))), 200);
    assert_eq!(dpi(&format!("{} 96 0 0 48 0 0 cm /Fine Do", whole("Coarse"))), 300);
    assert_eq!(dpi(&whole("Masked")), 200);
}
