//! Pages from given layers, and the lossless palette.

use djvukit::codec::{iw44, jb2};
use djvukit::encode::{BackgroundLayer, InkLayer, MaskLayer, Mode, NewPage};
use djvukit::{Bitmap, ErrorKind, Image, Limits, PixelFormat, Rect, Size, View};

use crate::sheet::{letters, points};
use crate::{encode, fast, open};

const SIZE: Size = Size::new(101, 75);
const RED: [u8; 3] = [200, 10, 30];
const WHITE: [u8; 3] = [255; 3];

fn is_ink(x: u32, y: u32) -> bool {
    letters(Rect::from_xywh(4, 4, 96, 52), x, y)
}

fn mask() -> Bitmap {
    picture(SIZE, |x, y| if is_ink(x, y) { [0; 3] } else { WHITE }).into()
}

fn picture(size: Size, mut color: impl FnMut(u32, u32) -> [u8; 3]) -> Image {
    Image::from_bytes(size, PixelFormat::Rgb, points(size.into()).flat_map(|(x, y)| color(x, y)).collect()).unwrap()
}

fn stripes(x: u32, _: u32) -> [u8; 3] {
    [RED, [0, 90, 0], [1, 2, 250]][x as usize / 5 % 3]
}

fn drawn(page: NewPage) -> (Mode, Image) {
    let (file, reports) = encode(fast(), [page]).unwrap();
    let page = open(file).page(0).unwrap();
    assert_eq!(page.check().unwrap(), []);
    (reports[0].mode, page.render(&View::native().format(PixelFormat::Rgb)).unwrap().to_format(PixelFormat::Rgb))
}

fn worst_error(a: &Image, b: &Image) -> u8 {
    a.as_bytes().iter().zip(b.as_bytes()).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

#[test]
fn a_mask_is_taken_as_a_picture_or_a_chunk() {
    for layer in [MaskLayer::Bitmap(mask()), MaskLayer::Jb2(jb2::Encoder::new().encode(&mask()).unwrap())] {
        let page =
            |ink, paper| NewPage::from_layers(layer.clone(), InkLayer::Color(ink), BackgroundLayer::Color(paper));
        assert_eq!(drawn(page([0; 3], WHITE)), (Mode::Bitonal, mask().as_image().to_format(PixelFormat::Rgb)));
        let expected = picture(SIZE, |x, y| if is_ink(x, y) { RED } else { [200; 3] });
        assert_eq!(drawn(page(RED, [200; 3])), (Mode::Layered, expected));
    }
}

#[test]
fn exact_inks_may_touch() {
    let expected = picture(SIZE, |x, y| if is_ink(x, y) { stripes(x, y) } else { WHITE });
    let (ink, paper) = (InkLayer::Exact(picture(SIZE, stripes)), BackgroundLayer::Color(WHITE));
    assert_eq!(drawn(NewPage::from_layers(MaskLayer::Bitmap(mask()), ink, paper)).1, expected);
    let white = NewPage::new(Image::new(SIZE, PixelFormat::Gray));
    assert_eq!(drawn(NewPage::new(expected.clone()).over(white)).1, expected);
}

#[test]
fn colour_layers_are_taken_as_pictures_or_chunks() {
    let (ink, paper) = (picture(Size::new(9, 7), |_, _| RED), picture(Size::new(34, 25), |x, _| [200 + x as u8; 3]));
    let code = |image| iw44::Encoder::new().quality(90).single_chunk(true).encode(image).unwrap();
    let expected = picture(SIZE, |x, y| if is_ink(x, y) { RED } else { [200 + x as u8 / 3; 3] });
    for (ink, paper) in [
        (InkLayer::Iw44(code(&ink).remove(0)), BackgroundLayer::Iw44(code(&paper))),
        (InkLayer::Picture(ink.clone()), BackgroundLayer::Picture(paper.clone())),
    ] {
        let page = NewPage::from_layers(MaskLayer::Bitmap(mask()), ink, paper).quality(90);
        assert!(worst_error(&drawn(page).1, &expected) <= 6);
    }
}

#[test]
fn layers_that_do_not_fit_are_refused() {
    let (small, black, white) =
        (picture(Size::new(50, 37), stripes), InkLayer::Color([0; 3]), BackgroundLayer::Color(WHITE));
    for (ink, paper, cause) in [
        (InkLayer::Exact(small.clone()), white.clone(), "the ink: a picture of 50x37 does not fit"),
        (InkLayer::Palette(vec![0, 0, 0]), white, "a coded palette needs a coded mask"),
        (black.clone(), BackgroundLayer::Picture(small), "the background: a layer of 50x37 does not fit"),
        (black.clone(), BackgroundLayer::Iw44(Vec::new()), "the background: a layer of 0x0"),
        (black, BackgroundLayer::Jpeg(b"no picture".to_vec()), "the background: "),
    ] {
        let error = encode(fast(), [NewPage::from_layers(MaskLayer::Bitmap(mask()), ink, paper)]).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_palette_loses_nothing() {
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..24 {
        let colors: Vec<[u8; 3]> = (0..=round % 7).map(|_| [0; 3].map(|_| random.u8(..))).collect();
        let size = Size::new(random.u32(1..90), random.u32(1..90));
        // Rings lie in one another's boxes, so they are cut up.
        let image = picture(size, |x, y| match round % 3 {
            0 => colors[x.abs_diff(40).max(y.abs_diff(40)) as usize % colors.len()],
            1 => colors[random.usize(..colors.len())],
            _ => colors[(x / 9 + y / 13) as usize % colors.len()],
        });
        assert_eq!(drawn(NewPage::new(image.clone()).mode(Mode::Palette)), (Mode::Palette, image));
    }
    let photo = picture(Size::new(256, 256), |x, y| [x as u8, y as u8, 0]);
    assert!(encode(fast().mode(Mode::Palette), [NewPage::new(photo)]).unwrap_err().to_string().contains("32767"));
}

#[test]
fn a_blank_page_claims_no_colours_for_its_shapes() {
    let (file, _) = encode(fast(), [NewPage::new(picture(SIZE, |_, _| [238, 226, 204]))]).unwrap();
    let palette = file.windows(4).position(|id| id == b"FGbz").unwrap();
    assert_eq!(file[palette + 4..][..7], [0, 0, 0, 6, 0, 0, 1]);
}

#[test]
fn working_memory_is_charged_first() {
    let within = |bytes, image: Image| encode(fast().limits(Limits::new().decode_bytes(bytes)), [NewPage::new(image)]);
    assert_eq!(within(8 * SIZE.area(), picture(SIZE, stripes)).unwrap_err().kind(), ErrorKind::LimitExceeded);
    assert!(within(1 << 20, picture(SIZE, stripes)).is_ok());
}
