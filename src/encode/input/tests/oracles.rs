//! What libtiff writes and Little CMS converts, read by them and by us.

use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use super::tiff_file::*;
use super::*;

const SIZE: [u16; 2] = [77, 51];

/// Runs a tool on the bytes of a file, and gives those of the file that it makes.
#[track_caller]
fn converted(folder: &TempDir, command: &str, input: &[u8]) -> Vec<u8> {
    let [from, to] = ["from.tif", "to.tif"].map(|name| folder.path().join(name));
    std::fs::write(&from, input).unwrap();
    let mut words = command.split_whitespace();
    let output = Command::new(words.next().unwrap()).args(words).args([&from, &to]).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {command}: {error}"));
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    std::fs::read(to).unwrap()
}

/// The picture that libtiff draws, over white.
fn drawn_by_libtiff(folder: &TempDir, file: &[u8]) -> Image {
    let rgba = converted(folder, "tiff2rgba -c none -r 1000", file);
    let pixels = rgba[8..].as_chunks().0.iter().take(usize::from(SIZE[0] * SIZE[1]));
    let pixels =
        pixels.flat_map(|&[r, g, b, alpha]: &[u8; 4]| [r, g, b].map(|value| value.saturating_add(255 - alpha)));
    picture(SIZE[0].into(), PixelFormat::Rgb, &Vec::from_iter(pixels))
}

/// An uncompressed file of smooth waves, which differ from channel to channel.
fn plain(photometric: u16, bits: u16, channels: u16, more: &[(u16, &[u16])]) -> Vec<u8> {
    let mut strip = Vec::new();
    for y in 0..u32::from(SIZE[1]) {
        let samples = (0..u32::from(SIZE[0] * channels)).map(|at| {
            let (x, channel) = (at / u32::from(channels), at % u32::from(channels));
            let wave = (x * (701 + 450 * channel) + y * (1903 - 333 * channel) + 9000 * channel) % 131_070;
            (wave.abs_diff(65_535) * 65_537) >> (32 - bits)
        });
        let row = Vec::from_iter(samples.flat_map(|sample| (0..bits).rev().map(move |bit| (sample >> bit & 1) as u8)));
        strip.extend(row.chunks(8).map(|byte| byte.iter().zip(0..).map(|(bit, place)| bit << (7 - place)).sum::<u8>()));
    }
    let tags: &[(u16, &[u16])] = &[(PHOTOMETRIC, &[photometric]), (BITS, &[bits]), (SAMPLES, &[channels])];
    one_page(SIZE, &[tags, more], &[&strip])
}

fn color_map(bits: u16) -> Vec<u16> {
    (0..3u32 << bits).map(|at| (at * 97 % 256 * 257) as u16).collect()
}

#[test]
#[ignore = "needs libtiff's tools"]
fn samples_mean_what_they_mean_to_libtiff() {
    let folder = TempDir::new().unwrap();
    let mut files = Vec::new();
    for bits in [1, 2, 4, 8, 16] {
        files.extend([0, 1].map(|photometric| plain(photometric, bits, 1, &[])));
        files.extend((bits <= 8).then(|| plain(3, bits, 1, &[(COLOR_MAP, &color_map(bits))])));
    }
    files.extend(
        [8, 16].into_iter().flat_map(|bits| [plain(2, bits, 3, &[]), plain(2, bits, 4, &[(EXTRA_SAMPLES, &[2])])]),
    );
    files.push(plain(5, 8, 4, &[]));
    for sharing in [[1, 1], [2, 1], [2, 2], [4, 2]] {
        files.push(plain(6, 8, 3, &[(530, &sharing)]));
    }
    files.push(plain(6, 8, 3, &[(530, &[1, 1]), (532, &[16, 235, 128, 240, 128, 240])]));
    for (index, file) in files.iter().enumerate() {
        let (_, most) = difference(&read(file).0, &drawn_by_libtiff(&folder, file));
        assert!(most <= 3, "file {index} is off by {most}");
    }
}

#[test]
#[ignore = "needs libtiff's tools"]
fn every_layout_depth_and_codec_decodes_as_in_libtiff() {
    let folder = TempDir::new().unwrap();
    let (map, mut count, mut faults) = (color_map(4), 0, Vec::new());
    let mut random = fastrand::Rng::with_seed(1);
    let extra = |kinds: &'static [u16]| vec![(EXTRA_SAMPLES, kinds)];
    let mut kinds = vec![(0, 1, 1, vec![]), (0, 8, 1, vec![]), (3, 4, 1, vec![(COLOR_MAP, &map[..])])];
    kinds.extend([1, 2, 4, 8, 12, 16, 32].map(|bits| (1, bits, 1, vec![])));
    for bits in [8, 16] {
        kinds.extend([
            (2, bits, 3, vec![]),
            (5, bits, 4, vec![]),
            (1, bits, 2, extra(&[2])),
            (1, bits, 3, extra(&[0, 0])),
        ]);
        kinds.extend([&[0][..], &[1], &[2], &[0, 2]].map(|kinds| (2, bits, 3 + kinds.len() as u16, extra(kinds))));
    }
    for (photometric, bits, channels, tags) in kinds {
        let source = plain(photometric, bits, channels, &tags);
        let expected = read(&source).0;
        let mut codecs = vec!["none", "packbits", "lzw", "zip", "zstd", "lzma:p1"];
        codecs.extend(if bits % 8 == 0 { &["lzw:2", "zip:2", "zstd:2"][..] } else { &[] });
        codecs.extend(if bits == 1 { &["g3", "g3:2d", "g3:1d:fill", "g3:2d:fill", "g4"][..] } else { &[] });
        // When it decodes JPEG, tiffcp calls any three channels RGB.
        codecs.extend((bits == 8 && channels <= 4 && (photometric, channels) != (1, 3)).then_some("jpeg:r:90"));
        codecs.extend((bits == 8 && photometric == 2 && channels == 3).then_some("jpeg:90"));
        codecs.extend((bits == 8 && photometric == 2 && channels <= 4).then_some("webp:p100"));
        let mut layouts = vec!["-r 1000 -L", "-r 16 -B -f lsb2msb", "-t -w 32 -l 16 -L -8", "-t -w 96 -l 64 -B"];
        layouts.extend(if bits == 8 && channels > 1 {
            &["-p separate -r 16", "-p separate -t -w 48 -l 32"][..]
        } else {
            &[]
        });
        for (codec, layout) in codecs.iter().flat_map(|codec| layouts.iter().map(move |layout| (*codec, *layout))) {
            // libtiff cannot write these.
            if layout.contains("separate") && matches!(codec, "jpeg:90" | "webp:p100") {
                continue;
            }
            let name = format!("photometric {photometric}, {channels} x {bits} bits, {tags:?}, {codec} {layout}");
            let file = converted(&folder, &format!("tiffcp -c {codec} {layout}"), &source);
            let is_lossy = codec.starts_with("jpeg") || codec.starts_with("webp");
            let theirs = is_lossy.then(|| read(&converted(&folder, "tiffcp -c none -s -f msb2lsb", &file)).0);
            if let Err(fault) = judge(&file, theirs.as_ref().unwrap_or(&expected), is_lossy) {
                faults.push(format!("{name}: {fault}"));
            }
            let mut spoilt = file;
            // The directory comes last.
            for start in [0, spoilt.len().saturating_sub(250)] {
                let at = random.usize(start..spoilt.len());
                spoilt[at] = random.u8(..) >> random.u8(..8);
                if let Err(error) = load(&spoilt, Limits::new().page_pixels(100_000).decode_bytes(10 << 20))
                    && (error.io_error().is_some() || error.message().contains("a decoder failed"))
                {
                    faults.push(format!("{name}, spoilt at {at}: {error}"));
                }
            }
            count += 1;
        }
    }
    assert!(faults.is_empty() && count > 1000, "of {count}: {faults:#?}");
}

fn judge(file: &[u8], expected: &Image, is_lossy: bool) -> Result<(), String> {
    let scan = load(file, Limits::new()).map_err(|error| error.to_string())?.remove(0);
    // JPEG decoders round, and spread chroma, each in their own way.
    let (mean, most) = difference(&scan.image, expected);
    let is_right = scan.warnings.is_empty() && if is_lossy { mean < 0.7 && most <= 12 } else { most == 0 };
    if is_right { Ok(()) } else { Err(format!("off by {mean}, and up to {most}; {:?}", scan.warnings)) }
}

#[test]
#[ignore = "needs Little CMS's tools and Ghostscript's profiles"]
fn profiles_convert_as_in_little_cms() {
    let folder = TempDir::new().unwrap();
    let devices = [
        (1, 1, &["sgray", "default_gray", "ps_gray"][..]),
        (2, 3, &["a98", "rommrgb", "esrgb", "scrgb", "ps_rgb", "srgb"]),
        (5, 4, &["default_cmyk"]),
    ];
    for (photometric, channels, names) in devices {
        for name in names {
            let path = Path::new("/usr/share/color/icc/ghostscript").join(name).with_extension("icc");
            let source = plain(photometric, 8, channels, &[]);
            let theirs = converted(&folder, &format!("tificc -t0 -b -c0 -i{}", path.display()), &source);
            let (ours, warnings) = read(&with_bytes(source, ICC_PROFILE, &std::fs::read(path).unwrap()));
            let (mean, most) = difference(&ours, &read(&theirs).0);
            assert!(warnings.is_empty() && mean < 1.0 && most <= 16, "{name}: {mean}, up to {most}, {warnings:?}");
        }
    }
}
