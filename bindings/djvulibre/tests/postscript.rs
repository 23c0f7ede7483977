//! What Ghostscript makes of our PostScript.

use std::io::Write;
use std::process::{Command, Stdio};
use std::thread;

use djvukit::drop_in::postscript::{Converter, Level};
use djvukit::{Document, ErrorKind, Image, Job, Layer, PixelFormat, Rect, Size, View};
use djvulibre::print::Settings;

fn open(name: &str) -> Document {
    Document::open(format!("{}/../../testdata/{name}.djvu", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The sheets that a program prints, on paper of this size in pixels.
fn ghostscript(program: &[u8], paper: Size, dpi: u32) -> Vec<Image> {
    let mut command = Command::new("gs");
    command.args(["-q", "-dSAFER", "-dBATCH", "-dNOPAUSE", "-sDEVICE=ppmraw", "-sOutputFile=-"]);
    command.args([format!("-g{paper}"), format!("-r{dpi}"), "-".into()]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("Ghostscript is not installed");
    let mut input = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // Nothing may be left on the stack.
        scope.spawn(move || input.write_all(&[program, b"count 0 ne { litter } if\n"].concat()));
        child.wait_with_output().unwrap()
    });
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stdout[output.stdout.len().saturating_sub(900)..])
    );
    let (mut rest, mut sheets) = (&output.stdout[..], Vec::new());
    while let Some(header) = rest.windows(5).position(|bytes| bytes == b"\n255\n") {
        let pixels;
        (pixels, rest) = rest[header + 5..].split_at(3 * paper.area() as usize);
        sheets.push(Image::from_bytes(paper, PixelFormat::Rgb, pixels.to_vec()).unwrap());
    }
    sheets
}

fn mean_error(one: &Image, other: &Image) -> f64 {
    let errors = one.as_bytes().iter().zip(other.as_bytes()).map(|(one, other)| u64::from(one.abs_diff(*other)));
    errors.sum::<u64>() as f64 / one.as_bytes().len() as f64
}

#[test]
#[ignore = "needs Ghostscript"]
fn a_figure_shows_its_page_at_every_level() {
    let pages = [
        ("bitonal", 0),
        ("palette", 0),
        ("layered", 0),
        ("photo", 0),
        ("gamma", 0),
        ("jpeg", 0),
        ("rotations", 1),
        ("rotations", 2),
        ("rotations", 3),
    ];
    for (name, index) in pages {
        let document = open(name);
        let page = document.page(index.min(document.page_count() - 1)).unwrap();
        for (level, layer, is_gray) in [
            (Level::One, Layer::Color, false),
            (Level::Two, Layer::Color, false),
            (Level::Three, Layer::Color, true),
            (Level::Three, Layer::Foreground, false),
            (Level::One, Layer::Mask, true),
            (Level::Two, Layer::Mask, false),
        ] {
            let mut program = Vec::new();
            Converter::new()
                .eps(true)
                .level(level)
                .layer(layer)
                .gray(is_gray)
                .write(&document, [page.index()], &mut program)
                .unwrap();
            assert!(program.split(|&byte| byte == b'\n').all(|line| line.len() <= 255 && line.is_ascii()));
            let view = View::native().layer(layer).format(if is_gray { PixelFormat::Gray } else { PixelFormat::Rgb });
            let wanted = page.render(&view).unwrap().to_format(PixelFormat::Rgb);
            let error = mean_error(&ghostscript(&program, page.size(), page.dpi())[0], &wanted);
            let most = match layer {
                Layer::Mask => 0.0,
                Layer::Foreground => 1.0,
                _ => 4.0,
            };
            assert!(error <= most, "{name} {index}, {level:?}, {layer:?}: a mean error of {error}");
        }
    }
}

/// The box around what is not white on each sheet of 600 by 800 points.
fn printed_boxes(options: &str) -> Vec<Option<Rect>> {
    let mut program = Vec::new();
    Settings::parse(options.split(' ')).unwrap().write(&open("photo"), &Job::new(), &mut program).unwrap();
    let bounds = |sheet: &Image| {
        let marked = sheet.as_bytes().chunks(3).zip(0..).filter(|(pixel, _)| pixel != &[255; 3]);
        marked.map(|(_, at)| Rect::from_xywh(at % 600, at / 600, 1, 1)).reduce(Rect::union)
    };
    ghostscript(&program, Size::new(600, 800), 72).iter().map(bounds).collect()
}

#[test]
#[ignore = "needs Ghostscript"]
fn the_options_place_the_page_on_its_sheet() {
    // The page has 323 by 241 pixels at 300 dpi, which is 77.5 by 57.8 points.
    for (options, wanted) in [
        ("-zoom=auto", &[Some([1, 0, 599, 800])][..]),
        ("-orientation=portrait -level=1", &[Some([0, 176, 600, 624])]),
        ("-orientation=portrait -zoom=200 -frame=yes", &[Some([222, 342, 378, 458])]),
        ("-orientation=landscape -zoom=200 -cropmarks=yes", &[Some([226, 306, 374, 494])]),
        ("-booklet=yes -bookletfold=40", &[Some([158, 0, 442, 380]), None]),
        ("-booklet=verso -page=1,1 -bookletalign=-10 -zoom=100", &[Some([271, 576, 329, 653])]),
        ("-copies=2 -colormatch=no -gamma=0.3", &[Some([1, 0, 599, 800]); 2]),
    ] {
        let boxes = printed_boxes(options);
        let edges = boxes.iter().map(|found| found.map(|found| [found.left, found.top, found.right, found.bottom]));
        let is_near = |(found, wanted): (Option<[i32; 4]>, &Option<[i32; 4]>)| match (found, wanted) {
            (Some(found), Some(wanted)) => found.iter().zip(wanted).all(|(found, wanted)| found.abs_diff(*wanted) <= 1),
            _ => found == *wanted,
        };
        assert!(boxes.len() == wanted.len() && edges.zip(wanted).all(is_near), "{options}: {boxes:?}");
    }
}

#[test]
fn impossible_settings_are_refused_before_a_byte_is_written() {
    let (document, plain) = (open("book"), Converter::new);
    for (converter, pages) in [
        (plain(), 0..0),
        (plain(), 2..9),
        (plain().eps(true), 0..2),
        (plain().copies(0), 0..1),
        (plain().zoom(Some(f64::NAN)), 0..1),
        (plain().device_colors(0.0), 0..1),
    ] {
        let mut file = Vec::new();
        let error = converter.write(&document, pages, &mut file).unwrap_err();
        assert_eq!((error.kind(), file.len()), (ErrorKind::InvalidInput, 0));
    }
}

#[test]
fn a_lost_page_leaves_a_blank_sheet() {
    let bytes = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/book.djvu")).unwrap();
    let document = Document::from_bytes(&bytes[..bytes.len() / 2]).unwrap();
    let mut file = Vec::new();
    let report = Converter::new().write(&document, [0, 2], &mut file).unwrap();
    assert_eq!(report.failures().iter().map(djvukit::Error::page).collect::<Vec<_>>(), [Some(2)]);
    assert_eq!(String::from_utf8(file).unwrap().matches("showpage").count(), 2);
}
