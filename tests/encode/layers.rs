//! The hard cases of layer separation, and the choices of auto mode.

use djvukit::encode::{Mode, NewPage};
use djvukit::{Bitmap, Image, PixelFormat, Rect, Size, View};

use crate::sheet::{BLACK, Color, SIZE, Sheet, letters, points};
use crate::{encode, fast, open};

const PAGE: Rect = Rect::from_xywh(0, 0, SIZE.width, SIZE.height);
const TOP: Rect = Rect::from_xywh(24, 20, 352, 104);
const BOTTOM: Rect = Rect::from_xywh(56, 182, 288, 78);
const PANEL: Rect = Rect::from_xywh(20, 150, 360, 140);
const RED: Color = [200.0, 30.0, 30.0];

/// The mode, the mask and the picture of a page.
fn code(image: Image, mode: Mode) -> (Mode, Option<Bitmap>, Image) {
    let (file, reports) = encode(fast().mode(mode), [NewPage::new(image)]).unwrap();
    let page = open(file).page(0).unwrap();
    let picture = page.render(&View::native().format(PixelFormat::Rgb)).unwrap().to_format(PixelFormat::Rgb);
    (reports[0].mode, page.mask().unwrap().map(|mask| mask.to_bitmap()), picture)
}

#[track_caller]
fn assert_same_ink(found: &Bitmap, printed: &Bitmap) {
    let wrong = points(PAGE).filter(|&(x, y)| found.get(x, y) != printed.get(x, y)).count();
    let all = points(PAGE).filter(|&(x, y)| printed.get(x, y)).count();
    assert!(wrong * 50 <= all, "{wrong} pixels are wrong, and {all} are ink");
}

/// The greatest difference between the mean colours of two pictures, over cells of 8 by 8.
fn worst_cell(a: &Image, b: &Image) -> u32 {
    let cells = points(SIZE.into()).filter(|(x, y)| x % 8 == 7 && y % 8 == 7);
    let error = |(x, y): (u32, u32), channel: u32| {
        let cell = points(Rect::from_xywh(x as i32 - 7, y as i32 - 7, 8, 8));
        let value = |image: &Image, (x, y): (u32, u32)| {
            u32::from(image.as_bytes()[((y * SIZE.width + x) * 3 + channel) as usize])
        };
        let [a, b] = [a, b].map(|image| cell.clone().map(|at| value(image, at)).sum::<u32>());
        a.abs_diff(b) / 64
    };
    cells.flat_map(|cell| [0, 1, 2].map(|channel| error(cell, channel))).max().unwrap()
}

/// Asserts that the mask is the ink and nothing else, and that the page keeps its look everywhere.
#[track_caller]
fn assert_separates(sheet: Sheet) {
    let (mode, mask, picture) = code(sheet.scan(), Mode::Auto);
    assert_eq!(mode, Mode::Layered);
    assert_same_ink(&mask.unwrap(), &sheet.ink);
    let error = worst_cell(&picture, &sheet.scan());
    assert!(error < 36, "a cell is off by {error}");
}

#[test]
fn stains_stay_in_the_background() {
    let stain = |x: u32, y: u32, paper: Color| {
        let depth = ((70.0 - (x as f32 - 200.0).hypot(y as f32 - 130.0)) / 15.0).clamp(0.0, 1.0);
        [paper[0] - 40.0 * depth, paper[1] - 60.0 * depth, paper[2] - 90.0 * depth]
    };
    assert_separates(Sheet::new().paint(PAGE, stain).print(TOP, BLACK).print(BOTTOM, BLACK));
}

#[test]
fn ink_is_found_in_uneven_light() {
    let shadow = |x: u32, _, color: Color| color.map(|value| value * (0.3 + 0.7 * x as f32 / SIZE.width as f32));
    assert_separates(Sheet::new().print(TOP, BLACK).print(BOTTOM, BLACK).paint(PAGE, shadow));
}

#[test]
fn show_through_is_not_ink() {
    let reverse = |x: u32, y: u32, paper: Color| {
        let near = points(Rect::from_xywh(x as i32, y as i32, 5, 5));
        let density =
            near.filter(|&(x, y)| letters(Rect::from_xywh(30, 30, 340, 240), 410 - x, y)).count() as f32 / 25.0;
        paper.map(|value| value - 55.0 * density)
    };
    assert_separates(Sheet::new().paint(PAGE, reverse).print(TOP, BLACK));
}

#[test]
fn red_and_pale_ink_keep_their_colors() {
    assert_separates(Sheet::new().print(TOP, BLACK).print(BOTTOM, RED));
    assert_separates(Sheet::new().print(TOP, BLACK).print(BOTTOM, [150.0; 3]));
}

#[test]
fn inks_that_touch_keep_their_colors() {
    let underline = Rect::from_xywh(56, 199, 280, 6);
    let mut sheet = Sheet::new().print(TOP, BLACK).print(BOTTOM, BLACK).paint(underline, |_, _, _| RED);
    points(underline).for_each(|(x, y)| sheet.ink.set(x, y, true));
    assert_separates(sheet);
}

#[test]
fn light_text_on_a_dark_panel_is_ink() {
    assert_separates(
        Sheet::new().print(TOP, BLACK).paint(PANEL, |_, _, _| [20.0, 40.0, 90.0]).print(BOTTOM, [250.0; 3]),
    );
}

#[test]
fn a_picture_among_the_text_has_no_holes() {
    assert_separates(Sheet::new().print(TOP, BLACK).picture(PANEL));
}

#[test]
fn text_scanned_at_a_high_resolution_is_ink_for_all_its_blur() {
    let area = Rect::from_xywh(8, 8, 112, 78);
    let scan = Sheet::new().print(area, BLACK).scan().into_bytes();
    let corner =
        image::imageops::crop_imm(&image::RgbImage::from_raw(SIZE.width, SIZE.height, scan).unwrap(), 0, 0, 134, 101)
            .to_image();
    let enlarged = image::imageops::resize(&corner, 4 * 134, 4 * 101, image::imageops::FilterType::Triangle);
    let size = Size::new(enlarged.width(), enlarged.height());
    let mask = code(Image::from_bytes(size, PixelFormat::Rgb, enlarged.into_raw()).unwrap(), Mode::Auto).1.unwrap();
    let mut stroke_centers = points(area)
        .filter(|&(x, y)| points(Rect::from_xywh(x as i32 - 1, y as i32 - 1, 3, 3)).all(|(x, y)| letters(area, x, y)));
    assert!(stroke_centers.all(|(x, y)| mask.get(4 * x + 1, 4 * y + 1)));
}

#[test]
fn auto_mode_tells_photos_from_blank_paper() {
    assert_eq!(code(Sheet::new().picture(PAGE).scan(), Mode::Auto).0, Mode::Photo);
    assert_separates(Sheet::new());
}

#[test]
fn black_and_white_is_lossless_in_any_format() {
    let ink = Sheet::new().print(TOP, BLACK).ink;
    for format in [PixelFormat::Bitonal, PixelFormat::Gray, PixelFormat::Rgb, PixelFormat::Bgra] {
        let (mode, mask, _) = code(ink.as_image().to_format(format), Mode::Auto);
        assert_eq!((mode, mask.as_ref()), (Mode::Bitonal, Some(&ink)));
    }
}

#[test]
fn a_little_color_is_never_dropped() {
    let mut bytes = Sheet::new().print(TOP, BLACK).ink.as_image().to_format(PixelFormat::Rgb).into_bytes();
    let start = |x: u32, y: u32| (y * SIZE.width + x) as usize * 3;
    points(Rect::from_xywh(200, 220, 12, 12))
        .for_each(|(x, y)| bytes[start(x, y)..][..3].copy_from_slice(&[255, 0, 0]));
    let (_, _, picture) = code(Image::from_bytes(SIZE, PixelFormat::Rgb, bytes).unwrap(), Mode::Auto);
    assert!(matches!(picture.as_bytes()[start(205, 225)..], [220..=255, 0..40, 0..40, ..]));
}

#[test]
fn bitonal_mode_follows_the_paper_and_keeps_panels_black() {
    let shadow = |x: u32, _, color: Color| color.map(|value| value * (0.5 + 0.5 * x as f32 / SIZE.width as f32));
    let mut sheet =
        Sheet::new().print(TOP, BLACK).paint(PAGE, shadow).paint(PANEL, |_, _, _| BLACK).print(BOTTOM, [250.0; 3]);
    let (mode, mask, _) = code(sheet.scan(), Mode::Bitonal);
    points(PANEL).for_each(|(x, y)| sheet.ink.set(x, y, !letters(BOTTOM, x, y)));
    assert_eq!(mode, Mode::Bitonal);
    assert_same_ink(&mask.unwrap(), &sheet.ink);
}

#[test]
fn noise_of_any_shape_makes_a_sound_page() {
    let mut random = fastrand::Rng::with_seed(3);
    for round in 0..240 {
        let size = Size::new(random.u32(1..=[3, 9, 70][round % 3]), random.u32(1..=[70, 9, 3, 40][round % 4]));
        let format = [PixelFormat::Gray, PixelFormat::Rgb][round % 2];
        let density = random.f32().powi(3);
        let mut sample = |_| if random.f32() < density { random.u8(..) } else { 240 };
        let bytes = (0..format.row_bytes(size.width) * size.height as usize).map(&mut sample).collect();
        let mode = [Mode::Auto, Mode::Bitonal, Mode::Photo, Mode::Layered, Mode::Layered][round % 5];
        let (file, _) =
            encode(fast().mode(mode), [NewPage::new(Image::from_bytes(size, format, bytes).unwrap())]).unwrap();
        let page = open(file).page(0).unwrap();
        assert_eq!((page.size(), page.check().unwrap()), (size, Vec::new()), "{mode:?}");
    }
}
