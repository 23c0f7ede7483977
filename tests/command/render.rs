//! `djvukit render`. Its files are read back with the `image`, `png` and `tiff` crates.

use std::fs;
use std::io::Cursor;

use djvukit::{Document, Image, Layer, PixelFormat, Rect, Rotation, Size, View};
use image::{DynamicImage, RgbImage};
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use crate::common::{Run, Scratch, djvukit, testdata};

fn render(name: &str, flags: &str) -> Run {
    let (path, flags) = (testdata(name), flags.split_whitespace().collect::<Vec<_>>());
    let mut words: Vec<&dyn AsRef<_>> = vec![&"render", &path, &"-o", &"-"];
    words.extend(flags.iter().map(|flag| flag as &dyn AsRef<_>));
    djvukit(&words)
}

fn decoded(name: &str, flags: &str) -> DynamicImage {
    image::load_from_memory(&render(name, flags).ok()).unwrap()
}

fn drawn(name: &str, index: usize, view: &View) -> Image {
    Document::open(testdata(name)).unwrap().page(index).unwrap().render(view).unwrap().into()
}

#[test]
fn flags_give_the_views_of_the_library() {
    let region = Rect::from_xywh(10, 20, 30, 40);
    for (flags, view) in [
        ("", View::native()),
        ("--subsample 3", View::subsample(3)),
        ("--size 100x50", View::fit(Size::new(100, 50))),
        ("--size 100X50 --stretch", View::stretch(Size::new(100, 50))),
        ("--height 99 --layer foreground", View::height(99).layer(Layer::Foreground)),
        ("--dpi 450 --rotate -90", View::dpi(450).rotate(Rotation::Clockwise270)),
        ("--width 200 --region 10,20,30,40", View::width(200).region(region)),
    ] {
        assert!(decoded("layered.djvu", flags).into_rgb8() == drawn("layered.djvu", 0, &view).into(), "{flags}");
    }
}

#[test]
fn a_png_is_lossless_in_the_fewest_bits_and_knows_its_dpi() {
    for (name, flags, bits, dpi) in [
        ("bitonal.djvu", "", 1, [300, 300]),
        ("bitonal.djvu", "--dpi 100", 8, [100, 100]),
        ("bitonal.djvu", "--pixels rgb", 24, [300, 300]),
        ("photo_gray.djvu", "--region 1,1,9,9", 8, [300, 300]),
        ("layered.djvu", "--layer mask", 1, [300, 300]),
        ("layered.djvu", "--rotate 90 --size 482x323 --stretch", 24, [600, 300]),
    ] {
        let file = render(name, &format!("{flags} --format png")).ok();
        let reader = png::Decoder::new(Cursor::new(&file)).read_info().unwrap();
        let per_meter = reader.info().pixel_dims.unwrap();
        assert_eq!([per_meter.xppu, per_meter.yppu].map(|dots| (f64::from(dots) * 0.0254).round() as u32), dpi);
        assert_eq!(reader.info().bits_per_pixel(), bits, "{name} {flags}");
        assert!(image::load_from_memory(&file).unwrap().into_rgb8() == decoded(name, flags).into_rgb8());
    }
}

#[test]
fn a_jpeg_of_many_strips_shows_the_page() {
    for (name, flags) in [("photo.djvu", "--quality 95"), ("photo.djvu", "--quality 80"), ("photo_gray.djvu", "")] {
        for height in [1, 48, 49, 700] {
            let exact = RgbImage::from(drawn(name, 0, &View::stretch(Size::new(333, height))));
            let jpeg = decoded(name, &format!("--format jpeg --size 333x{height} --stretch {flags}")).into_rgb8();
            let error: usize = exact.iter().zip(jpeg.iter()).map(|(a, b)| usize::from(a.abs_diff(*b))).sum();
            assert!(jpeg.dimensions() == exact.dimensions() && error < 3 * exact.len(), "{name} {flags} {height}");
        }
    }
}

#[test]
fn a_tiff_holds_many_pages_and_bitonal_ones_in_group_4() {
    let file = render("sample.djvu", "--pages 3-4 --region 301,500,999,900 --format tiff").ok();
    let mut tiff = Decoder::new(Cursor::new(file)).unwrap();
    for (index, format, compression) in [(2, PixelFormat::Rgb, 8), (3, PixelFormat::Bitonal, 4)] {
        tiff.seek_to_image(index - 2).unwrap();
        assert_eq!(tiff.get_tag_u32(Tag::Compression).unwrap(), compression);
        assert_eq!(tiff.get_tag_u32_vec(Tag::XResolution).unwrap(), [30_000, 100]);
        let DecodingResult::U8(mut bytes) = tiff.read_image().unwrap() else { panic!("not bytes") };
        if format == PixelFormat::Bitonal {
            // The decoder makes 0 black.
            bytes.iter_mut().for_each(|byte| *byte = !*byte);
        }
        let read = Image::from_bytes(Size::new(999, 900), format, bytes).unwrap().to_format(PixelFormat::Rgb);
        assert!(read == drawn("sample.djvu", index, &View::native().region(Rect::from_xywh(301, 500, 999, 900))));
    }
    assert!(!tiff.more_images());
}

#[test]
fn pbm_draws_the_mask_unless_told_otherwise() {
    assert_eq!(render("layered.djvu", "--format pbm").ok(), render("bitonal.djvu", "").ok());
    assert_ne!(render("layered.djvu", "--format pbm --layer color").ok(), render("bitonal.djvu", "").ok());
}

#[test]
fn a_layer_that_is_absent_is_white_with_a_warning() {
    let run = render("photo.djvu", "--layer mask").fails(0, "warning: ");
    assert!(image::load_from_memory(&run.stdout).unwrap().into_luma8().iter().all(|&gray| gray == 255));
    assert_eq!(render("photo.djvu", "--layer mask --quiet").stderr, "");
}

#[test]
fn pages_come_in_the_order_asked_on_any_number_of_threads() {
    let one_by_one = ["6", "1", "2", "3", "4"].map(|page| render("sample.djvu", &format!("--dpi 150 -p {page}")).ok());
    for threads in [1, 2, 5] {
        assert!(render("sample.djvu", &format!("--dpi 150 -p 6,1-4 --threads {threads}")).ok() == one_by_one.concat());
    }
    for flags in ["-f tiff", "-f png -p 3", "-f jpeg -p 3"] {
        let on = |threads| render("sample.djvu", &format!("--dpi 100 {flags} --threads {threads}")).ok();
        assert!(on(1) == on(3), "{flags}");
    }
}

#[test]
fn a_lost_page_costs_only_itself() {
    let (scratch, mut bytes) = (Scratch::new(), fs::read(testdata("book.djvu")).unwrap());
    let second_page = bytes.windows(4).enumerate().filter(|(_, id)| id == b"INFO").nth(1).unwrap().0;
    bytes[second_page..][..64].fill(0);
    let holed = scratch.write("holed.djvu", bytes);
    for format in ["ppm", "tiff"] {
        let run = djvukit(&[&"render", &holed, &"--format", &format, &"-o", &"-"]).fails(1, "holed.djvu: page 2");
        assert!(run.stdout == render("book.djvu", &format!("--pages 1,3 --format {format}")).ok());
    }
    djvukit(&[&"render", &holed, &"-o", &scratch.join("page-%d.JPG")]).fails(1, "page 2");
    assert_eq!(scratch.names(), ["holed.djvu", "page-1.JPG", "page-3.JPG"]);
}

#[test]
fn requests_that_make_no_sense_are_refused() {
    render("book.djvu", "--format png").fails(2, "%d");
    render("book.djvu", "--width 9 --dpi 9").fails(2, "cannot be used with");
    render("book.djvu", "--width 9 --stretch").fails(2, "--stretch");
    render("book.djvu", "--rotate 45").fails(2, "multiple of 90");
    render("book.djvu", "--format tiff --quality 50").fails(2, "JPEG");
    render("bitonal.djvu", "--region 300,0,100,100").fails(1, "323x241");
    render("bitonal.djvu", "--format jpeg --size 70000x1 --stretch").fails(1, "65535");
    djvukit(&[&"render", &testdata("book.djvu"), &"-o", &"book.gif"]).fails(2, "--format");
}

#[test]
fn the_image_crate_opens_djvu_once_told_how() {
    djvukit::register_image_0_25_hooks();
    let by_extension = image::open(testdata("layered.djvu")).unwrap();
    assert!(Image::from(by_extension) == drawn("layered.djvu", 0, &View::native()));
    let by_signature = image::load_from_memory(&fs::read(testdata("bitonal.djvu")).unwrap()).unwrap();
    assert!(Image::from(by_signature) == drawn("bitonal.djvu", 0, &View::native().format(PixelFormat::Gray)));
    assert!(image::load_from_memory(b"AT&TFORM\0\0").is_err());

    let glass = image::RgbaImage::from_raw(2, 1, vec![0, 0, 0, 0, 0, 100, 255, 51]).unwrap();
    assert_eq!(Image::from(glass).as_bytes(), [255, 255, 255, 204, 224, 255]);
}
