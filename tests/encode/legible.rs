//! Whatever can be read in a scan can be read in its page, or a warning says where not.

use djvukit::encode::{EncodeOptions, Mode, NewPage, PageReport};
use djvukit::{Image, PixelFormat, Rect, View};

use crate::sheet::{BLACK, PAPER, SIZE, Sheet, letters, points};
use crate::{encode, fast, open};

const TOP: Rect = Rect::from_xywh(24, 20, 352, 104);
const NOTE: Rect = Rect::from_xywh(56, 208, 288, 26);
const PANEL: Rect = Rect::from_xywh(20, 160, 360, 130);

fn code(options: EncodeOptions, scan: &Image) -> (Image, PageReport) {
    let (file, mut reports) = encode(options, [NewPage::new(scan.clone()).dpi(300)]).unwrap();
    let page = open(file).page(0).unwrap();
    (page.render(&View::native().format(PixelFormat::Rgb)).unwrap().to_format(PixelFormat::Rgb), reports.remove(0))
}

fn pixel(image: &Image, (x, y): (u32, u32)) -> [u8; 3] {
    image.as_bytes().as_chunks().0[(y * SIZE.width + x) as usize]
}

/// The least share of its contrast in a channel that any letter of the note has kept.
fn kept_contrast(scan: &Image, page: &Image, channel: usize, is_ink: impl Fn(u32, u32) -> bool) -> f32 {
    let share = |letter: i32| {
        let area = points(Rect::from_xywh(NOTE.left + 16 * letter, NOTE.top, 13, 17));
        let mean = |image: &Image, wanted: bool| {
            let chosen = area.clone().filter(|&(x, y)| is_ink(x, y) == wanted);
            chosen.clone().map(|at| f32::from(pixel(image, at)[channel])).sum::<f32>() / chosen.count() as f32
        };
        (mean(page, true) - mean(page, false)) / (mean(scan, true) - mean(scan, false))
    };
    (0..17).filter(|letter| letter % 6 != 5).map(share).fold(f32::INFINITY, f32::min)
}

#[test]
fn faint_writing_beside_black_type_is_kept() {
    let (pencil, pink) = (PAPER.map(|level| level - 16.0), [PAPER[0] + 20.0, PAPER[1] - 12.0, PAPER[2]]);
    for (color, channel) in [(pencil, 1), (pink, 0)] {
        let scan = Sheet::new().print(TOP, BLACK).print(NOTE, color).scan();
        for quality in [30, 75] {
            let (page, report) = code(fast().quality(quality), &scan);
            let kept = kept_contrast(&scan, &page, channel, |x, y| letters(NOTE, x, y));
            assert!(kept > 0.25, "{color:?} at {quality} keeps {kept}");
            assert_eq!(report.warnings, []);
        }
    }
}

#[test]
fn a_line_that_runs_into_a_shadow_is_kept_to_its_end() {
    let dusk = |x: u32, _, color: [f32; 3]| {
        color.map(|level| 45.0 + (level - 45.0) * (1.7 - x as f32 / 220.0).clamp(0.12, 1.0))
    };
    let scan = Sheet::new().print(TOP, BLACK).print(NOTE, BLACK).paint(SIZE.into(), dusk).scan();
    let kept = kept_contrast(&scan, &code(fast(), &scan).0, 1, |x, y| letters(NOTE, x, y));
    assert!(kept > 0.5, "{kept}");
}

/// Black type, and a note in letters of 7 pixels.
fn with_tiny_note() -> Image {
    let large = Rect::from_xywh(0, 0, 3 * NOTE.width(), 3 * NOTE.height());
    let cover = |x: u32, y: u32| {
        let area = Rect::from_xywh(5 * (x as i32 - NOTE.left) / 2, 5 * (y as i32 - NOTE.top) / 2, 3, 3);
        points(area).filter(|&(x, y)| letters(large, x, y)).count() as f32 / 9.0
    };
    Sheet::new().print(TOP, BLACK).paint(NOTE, |x, y, paper| paper.map(|v| v - 190.0 * cover(x, y))).scan()
}

/// The first that a warning names.
fn lost_area(report: &PageReport) -> Rect {
    let place = report.warnings[0].message().strip_prefix("marks may be lost at ").unwrap();
    let numbers: Vec<u32> = place.split(['x', '+', ',', ':', ' ']).take(4).map(|n| n.parse().unwrap()).collect();
    Rect::from_xywh(numbers[2] as i32, numbers[3] as i32, numbers[0], numbers[1])
}

#[test]
fn tiny_type_keeps_its_grey_edges() {
    let scan = with_tiny_note();
    let page = code(fast(), &scan).0;
    let error: u32 = points(NOTE).map(|at| u32::from(pixel(&scan, at)[1].abs_diff(pixel(&page, at)[1]))).sum();
    assert!(error < 6 * NOTE.size().area() as u32, "{error}");
}

#[test]
fn a_higher_quality_comes_closer() {
    let scan = Sheet::new().print(TOP, BLACK).picture(PANEL).scan();
    let errors = [10, 40, 60, 75, 80, 85, 90, 95, 100].map(|quality| {
        let page = code(fast().quality(quality), &scan).0;
        let squares = page.as_bytes().iter().zip(scan.as_bytes()).map(|(a, b)| u64::from(a.abs_diff(*b)).pow(2));
        squares.sum::<u64>() as f32 / scan.as_bytes().len() as f32
    });
    assert!(errors.is_sorted_by(|a, b| a > b) && errors[8] < 1.5, "{errors:?}");
}

#[test]
fn a_warning_says_where_marks_are_lost() {
    let scan = Sheet::new().print(NOTE, BLACK).scan();
    let area = lost_area(&code(fast().mode(Mode::Photo).photo_bytes(150), &scan).1);
    assert!(area.intersection(NOTE).is_some() && area.height() < 3 * NOTE.height(), "{area:?}");
    assert_eq!(code(fast().mode(Mode::Photo), &scan).1.warnings, []);
}

#[test]
fn bitonal_mode_keeps_pale_lines() {
    let scan = Sheet::new().print(TOP, BLACK).print(NOTE, PAPER.map(|level| level - 70.0)).scan();
    let page = code(fast().mode(Mode::Bitonal), &scan).0;
    assert!(kept_contrast(&scan, &page, 1, |x, y| letters(NOTE, x, y)) > 2.0);
}

#[test]
fn pure_black_beside_a_photo_stays_exact() {
    let photo = Sheet::new().picture(PANEL).scan();
    let color = |(x, y): (u32, u32)| match () {
        _ if PANEL.contains(djvukit::Point::new(x as i32, y as i32)) => pixel(&photo, (x, y)),
        _ => [if letters(TOP, x, y) { 0 } else { 255 }; 3],
    };
    let scan = Image::from_bytes(SIZE, PixelFormat::Rgb, points(SIZE.into()).flat_map(color).collect()).unwrap();
    let page = code(fast(), &scan).0;
    assert!(points(TOP).all(|(x, y)| (pixel(&page, (x, y)) == [0; 3]) == letters(TOP, x, y)));
    // The photo's wavelets reach a little into the paper around it.
    assert!(points(TOP).all(|(x, y)| letters(TOP, x, y) || pixel(&page, (x, y)).iter().all(|&level| level >= 248)));
}

#[test]
fn a_given_mask_and_resolution_of_the_background_are_obeyed() {
    let sheet = Sheet::new().print(TOP, BLACK);
    let page = NewPage::new(sheet.print(NOTE, BLACK).scan()).dpi(300);
    let mask = Sheet::new().print(TOP, BLACK).ink;
    let (file, reports) = encode(fast().background_dpi(30), [page.masked(NewPage::new(mask.clone()))]).unwrap();
    let header = file.windows(4).position(|id| id == b"BG44").unwrap() + 12;
    assert_eq!(file[header..][..4], [0, 41, 0, 31]);
    assert_eq!(open(file).page(0).unwrap().mask().unwrap().unwrap().to_bitmap(), mask);
    assert!(reports[0].warnings[0].message().contains("marks may be lost"));
}

#[test]
fn bitonal_mode_warns_of_type_too_small_for_it() {
    let report = code(fast().mode(Mode::Bitonal), &with_tiny_note()).1;
    assert!(lost_area(&report).intersection(NOTE).is_some_and(|area| area.width() > NOTE.width() / 2));
    let large_type = Sheet::new().print(TOP, BLACK).print(NOTE, BLACK).scan();
    assert_eq!(code(fast().mode(Mode::Bitonal), &large_type).1.warnings, []);
}
