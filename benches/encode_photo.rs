//! The photo encoder against DjVuLibre's `c44`: bytes at equal fidelity, and time.
//!
//!     cargo bench --bench encode_photo -- FOLDER_OR_IMAGE...

mod common;

use std::fs;
use std::path::Path;

use common::{DJVUKIT, Scratch, Words, best_seconds, geometric_mean, print_header, print_row, run_silently};
use djvukit::codec::iw44::{Decoder, Encoder};
use djvukit::{Bitmap, Document, Image, Limits, PixelFormat, Size, View};

/// A low quality of `c44`, and its default.
const SLICES: [&str; 2] = ["74+13", "74+15+10"];
/// The bytes of a one-page file outside its IW44 chunks, and of each chunk's frame.
const FILE_BYTES: usize = 34;
const FRAME_BYTES: usize = 8;

fn main() {
    let files = common::arguments(&["png", "jpg", "jpeg", "ppm", "bmp", "webp"]);
    assert!(!files.is_empty(), "name some photos, or a folder of them");
    let photos: Vec<_> = files.iter().map(|file| Photo::load(file)).collect();
    table(["Bytes at equal PSNR", "Default", "Fast", "Masked"], &photos, |photo| {
        let encoder = Encoder::new();
        [
            photo.share(&encoder, None),
            photo.share(&encoder.clone().fast(true), None),
            photo.share(&encoder, Some(&photo.stripes())),
        ]
    });
    table(["Time", "Default", "Fast", "To c44's size", "Fast, to c44's size"], &photos, Photo::times);
}

/// Every figure is a multiple of `c44`'s.
fn table<const N: usize>(titles: impl AsRef<[&'static str]>, photos: &[Photo], measure: impl Fn(&Photo) -> [f64; N]) {
    let print = |name: &str, ratios: [f64; N]| {
        print_row(&[&[name.to_owned()][..], &ratios.map(|ratio| format!("{ratio:.2}"))].concat());
    };
    print_header(titles.as_ref());
    let rows: Vec<_> = photos.iter().map(measure).collect();
    photos.iter().zip(&rows).for_each(|(photo, &row)| print(&photo.name, row));
    let mean = |column: usize| geometric_mean(&rows.iter().map(|row| row[column]).collect::<Vec<_>>());
    print("Geometric mean", std::array::from_fn(mean));
}

struct Photo {
    name: String,
    image: Image,
    /// Holds the photo as `photo.ppm`.
    folder: Scratch,
}

impl Photo {
    fn load(file: &Path) -> Self {
        let rgb = image::open(file).unwrap().into_rgb8();
        let image = Image::from_bytes(Size::new(rgb.width(), rgb.height()), PixelFormat::Rgb, rgb.into_raw()).unwrap();
        let folder = Scratch::new();
        folder.write("photo.ppm", netpbm("P6", "255\n", &image));
        Self { name: common::stem(file), image, folder }
    }

    /// A mask like lines of heavy type, which hides about a third of the photo.
    fn stripes(&self) -> Bitmap {
        let mut hidden = Bitmap::new(self.image.size());
        for (x, y) in (0..self.image.height()).flat_map(|y| (0..self.image.width()).map(move |x| (x, y))) {
            hidden.set(x, y, y % 19 < 11 && (x + y / 19 * 3) % 7 < 4);
        }
        hidden
    }

    /// Runs `c44`, and gives the size of its file.
    fn c44(&self, flags: Words) -> usize {
        let (source, output) = (self.folder.join("photo.ppm"), self.folder.join("c44.djvu"));
        run_silently("c44", &[flags, &[&source, &output]].concat());
        fs::metadata(output).unwrap().len() as usize
    }

    /// The share of `c44`'s bytes with which both PSNRs reach its own.
    fn share(&self, encoder: &Encoder, hidden: Option<&Bitmap>) -> f64 {
        geometric_mean(&SLICES.map(|slices| {
            let theirs = match hidden.map(|hidden| self.folder.write("mask.pbm", netpbm("P4", "", hidden.as_image()))) {
                Some(mask) => self.c44(&[&"-slice", &slices, &"-mask", &mask]),
                None => self.c44(&[&"-slice", &slices]),
            };
            let page = Document::open(self.folder.join("c44.djvu")).unwrap().page(0).unwrap();
            let goal = self.errors(&page.render(&View::native()).unwrap(), hidden);
            self.bytes_to_reach(goal, theirs, encoder, hidden) / theirs as f64
        }))
    }

    /// Raises the budget from half of `near` until the goal is met, and interpolates.
    fn bytes_to_reach(&self, goal: [f64; 2], near: usize, encoder: &Encoder, hidden: Option<&Bitmap>) -> f64 {
        let nothing = Bitmap::new(self.image.size());
        let mut last: Option<(f64, f64)> = None;
        for tenths in 5..=20 {
            let encoder = encoder.clone().bytes(near * tenths / 10);
            let chunks = encoder.encode_masked(&self.image, hidden.unwrap_or(&nothing)).unwrap();
            let mut decoder = Decoder::new();
            chunks.iter().for_each(|chunk| decoder.decode_chunk(chunk, &Limits::new()).unwrap());
            let errors = self.errors(&decoder.to_image(), hidden);
            let bytes = (FILE_BYTES + chunks.iter().map(|chunk| FRAME_BYTES + chunk.len()).sum::<usize>()) as f64;
            let excess = (errors[0] / goal[0]).max(errors[1] / goal[1]).ln();
            if excess <= 0.0 {
                return last.map_or(bytes, |(fewer, more)| fewer + (bytes - fewer) * more / (more - excess));
            }
            last = Some((bytes, excess));
        }
        panic!("{} is worse than c44's at twice the size", self.name);
    }

    /// The squared errors of the visible pixels, over RGB and over luminance.
    fn errors(&self, decoded: &Image, hidden: Option<&Bitmap>) -> [f64; 2] {
        let (decoded, width) = (decoded.to_format(PixelFormat::Rgb), self.image.width());
        let pixels = (0..).zip(decoded.as_bytes().chunks(3).zip(self.image.as_bytes().chunks(3)));
        let visible =
            pixels.filter(|(index, _)| !hidden.is_some_and(|hidden| hidden.get(index % width, index / width)));
        visible.fold([0.0; 2], |[rgb, luma], (_, (a, b))| {
            let [red, green, blue] = [0, 1, 2].map(|channel| f64::from(a[channel]) - f64::from(b[channel]));
            [rgb + red * red + green * green + blue * blue, luma + (0.299 * red + 0.587 * green + 0.114 * blue).powi(2)]
        })
    }

    /// Whole processes, on one thread.
    fn times(&self) -> [f64; 4] {
        let (theirs, bytes) = (best_seconds(|| self.c44(&[])), format!("--bytes={}", self.c44(&[])));
        let (source, fast) = (self.folder.join("photo.ppm"), "--effort=fast");
        let encode: Words = &[&"encode", &source, &"--mode=photo", &"--threads=1", &"--dpi=300", &"-q", &"-o", &"-"];
        let flags: [Words; 4] = [&[], &[&fast], &[&bytes], &[&fast, &bytes]];
        flags.map(|flags| best_seconds(|| run_silently(DJVUKIT, &[encode, flags].concat())) / theirs)
    }
}

fn netpbm(magic: &str, maximum: &str, image: &Image) -> Vec<u8> {
    [format!("{magic}\n{} {}\n{maximum}", image.width(), image.height()).as_bytes(), image.as_bytes()].concat()
}
