//! Our renders against `ddjvu`'s, and our TIFF files through libtiff.

#![cfg(feature = "cli")]

mod common;

use std::fs;
use std::path::Path;

use common::{Scratch, corpus, djvukit, sample_pages, testdata, testdata_documents, tool};
use djvukit::export::{ImageFormat, ImageOptions};
use djvukit::{Document, Layer, Page, Size, View};

const LAYERS: [(Layer, &str); 5] = [
    (Layer::Color, "color"),
    (Layer::Black, "black"),
    (Layer::Mask, "mask"),
    (Layer::Foreground, "foreground"),
    (Layer::Background, "background"),
];
const FORMATS: [(ImageFormat, &str); 3] =
    [(ImageFormat::Ppm, "ppm"), (ImageFormat::Pgm, "pgm"), (ImageFormat::Pbm, "pbm")];

#[derive(Debug)]
struct Case {
    view: View,
    layer: (Layer, &'static str),
    format: (ImageFormat, &'static str),
}

impl Case {
    fn color(view: View) -> Self {
        Self { view, layer: LAYERS[0], format: FORMATS[0] }
    }

    /// A subsample or any size up to `largest`, with any layer and format.
    fn random(rng: &mut fastrand::Rng, largest: u32) -> Self {
        let size = Size::new(rng.u32(1..=largest), rng.u32(1..=largest));
        let view = if rng.bool() { View::subsample(rng.u32(2..=17)) } else { View::stretch(size) };
        Self { view, layer: rng.choice(LAYERS).unwrap(), format: rng.choice(FORMATS).unwrap() }
    }

    fn ours(&self, page: &Page) -> Vec<u8> {
        let mut file = Vec::new();
        ImageOptions::new(self.format.0).write(page, &self.view.clone().layer(self.layer.0), &mut file).unwrap();
        file
    }

    fn theirs(&self, path: &Path, page: &Page) -> Vec<u8> {
        let size = format!("-size={}", page.mapping(&self.view).unwrap().size());
        let (format, mode) = (format!("-format={}", self.format.1), format!("-mode={}", self.layer.1));
        tool("ddjvu", &[&format, &mode, &size, &"-aspect=no", &format!("-page={}", page.index() + 1), &path, &"-"]).ok()
    }

    fn assert_agrees(&self, path: &Path, page: &Page) {
        let (ours, theirs) = (self.ours(page), self.theirs(path, page));
        let is_close = || match self.format.0 {
            ImageFormat::Pbm => self.only_borderline_bits_differ(path, page, &ours, &theirs),
            _ => psnr(&ours, &theirs) >= 40.0,
        };
        let agrees = ours == theirs || has_jpeg(path) && is_close();
        assert!(ours.len() == theirs.len() && agrees, "{} page {}: {self:?}", path.display(), page.index() + 1);
    }

    /// A small difference can tip a pixel between black and white, but only where its grey is near the threshold.
    fn only_borderline_bits_differ(&self, path: &Path, page: &Page, ours: &[u8], theirs: &[u8]) -> bool {
        let size = page.mapping(&self.view).unwrap().size();
        let (width, height) = (size.width as usize, size.height as usize);
        let gray = Self { view: self.view.clone(), format: FORMATS[1], ..*self }.theirs(path, page);
        let header = theirs.len() - width.div_ceil(8) * height;
        let bit = |file: &[u8], x: usize, y: usize| file[header + y * width.div_ceil(8) + x / 8] << (x % 8) >> 7;
        let mut levels = gray[gray.len() - width * height..].iter().enumerate();
        ours[..header] == theirs[..header]
            && levels.all(|(at, level)| {
                bit(ours, at % width, at / width) == bit(theirs, at % width, at / width) || level.abs_diff(192) <= 12
            })
    }
}

/// JPEG decoders may differ a little.
fn has_jpeg(path: &Path) -> bool {
    djvukit(&[&"dump", &path]).text().split_whitespace().any(|word| word == "BGjp" || word == "FGjp")
}

fn psnr(a: &[u8], b: &[u8]) -> f64 {
    let squares: f64 = a.iter().zip(b).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * a.len() as f64 / squares).log10()
}

#[test]
#[ignore = "needs ddjvu"]
fn test_documents_match_in_many_views() {
    let mut rng = fastrand::Rng::with_seed(1);
    for path in testdata_documents() {
        for page in Document::open(&path).unwrap().pages().map(Result::unwrap) {
            let native = LAYERS.map(|layer| Case { layer, ..Case::color(View::native()) });
            let reduced = [View::subsample(3), View::fit(Size::new(500, 500))].map(Case::color);
            let random = [(); 8].map(|()| Case::random(&mut rng, 700));
            native.iter().chain(&reduced).chain(&random).for_each(|case| case.assert_agrees(&path, &page));
        }
    }
}

#[test]
#[ignore = "needs ddjvu and DJVUKIT_CORPUS"]
fn corpus_pages_match() {
    let mut rng = fastrand::Rng::with_seed(2);
    for path in corpus() {
        let document = Document::open(&path).unwrap();
        for index in sample_pages(document.page_count(), 1) {
            // A corpus may hold incomplete documents, but we may lack only the pages that DjVuLibre lacks too.
            let Ok(page) = document.page(index) else {
                let drawn = tool("ddjvu", &[&"-format=pbm", &format!("-page={}", index + 1), &path, &"-"]);
                assert!(drawn.status != 0 && drawn.stdout.is_empty(), "{} page {}", path.display(), index + 1);
                continue;
            };
            let cases = [Case::color(View::native()), Case::color(View::width(1013)), Case::random(&mut rng, 1500)];
            cases.iter().for_each(|case| case.assert_agrees(&path, &page));
        }
    }
}

#[test]
#[ignore = "needs tiffcp and tiffcmp"]
fn libtiff_reads_our_tiff_without_complaint() {
    let scratch = Scratch::new();
    let (ours, plain) = (scratch.join("ours.tif"), scratch.join("plain.tif"));
    djvukit(&[&"render", &testdata("sample.djvu"), &"--pages", &"3-4", &"-o", &ours]).ok();
    let copied = tool("tiffcp", &[&"-c", &"none", &ours, &plain]);
    assert_eq!((copied.status, copied.stderr.as_str()), (0, ""));

    // Uncompressed, the rows are those of netpbm.
    let plain = fs::read(plain).unwrap();
    for page in ["3", "4"] {
        let netpbm = djvukit(&[&"render", &testdata("sample.djvu"), &"--pages", &page, &"-o", &"-"]).ok();
        let rows = &netpbm[netpbm.len() / 100..];
        assert!(plain.windows(rows.len()).any(|found| found == rows), "page {page}");
    }
}
