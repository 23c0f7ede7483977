//! The BZZ and LZ streams, and their commands.

#![cfg(feature = "cli")]

mod common;

use std::fs;
use std::io::{self, Read, Write};

use common::{Scratch, djvukit, djvukit_with_input};
use djvukit::codec::{bzz, lz};
use djvukit::{ErrorKind, Result};
use fastrand::Rng;

/// The data of the stored streams, so it must never change: words, noise, a run, and a distant repeat.
fn stored_data(run: usize) -> Vec<u8> {
    let mut state = 1u32;
    let mut next = move || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 24) as u8
    };
    let words: Vec<Vec<u8>> = (0..256).map(|_| (0..2 + next() % 8).map(|_| b'a' + next() % 26).collect()).collect();
    let mut data: Vec<u8> =
        (0..6000).flat_map(|_| [&words[usize::from(next() & next())], &b" "[..]].concat()).collect();
    data.extend((0..3000).map(|_| next() & next()));
    data.extend((0..2000).flat_map(|index| [0, 0, 0, 0, 0, 0, 0, (index / 4) as u8]));
    data.resize(data.len() + run, b'-');
    data.extend_from_within(..5000);
    data
}

fn pack_bzz(data: &[u8]) -> Vec<u8> {
    let mut encoder = bzz::Encoder::with_block_kib(Vec::new(), 10).unwrap();
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

fn pack_lz(data: &[u8]) -> Vec<u8> {
    let mut encoder = lz::Encoder::new(Vec::new());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

fn read_all(mut decoder: impl Read) -> Result<Vec<u8>> {
    let mut data = Vec::new();
    decoder.read_to_end(&mut data)?;
    Ok(data)
}

fn random_data(rng: &mut Rng, length: usize) -> Vec<u8> {
    let (mut data, top) = (Vec::new(), rng.u8(..) >> rng.u8(..8));
    while data.len() < length {
        let count = rng.usize(..2000) >> rng.u8(..10);
        if data.is_empty() || rng.bool() {
            data.extend((0..count).map(|_| rng.u8(..=top)));
        } else {
            let from = rng.usize(..data.len());
            (from..from + count).for_each(|index| data.push(data[index]));
        }
    }
    data.truncate(length);
    data
}

/// Moves a few bytes at a time, and is often interrupted.
struct Trickle<T>(T, Rng);

impl<T> Trickle<T> {
    fn allowance(&mut self, most: usize) -> io::Result<usize> {
        if self.1.u8(..4) == 0 { Err(io::ErrorKind::Interrupted.into()) } else { Ok(self.1.usize(1..99).min(most)) }
    }
}

impl<R: Read> Read for Trickle<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.allowance(buffer.len())?;
        self.0.read(&mut buffer[..count])
    }
}

impl<W: Write> Write for Trickle<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.allowance(bytes.len())?;
        self.0.write(&bytes[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn trickle<T>(inner: T) -> Trickle<T> {
    Trickle(inner, Rng::with_seed(0))
}

#[test]
fn bzz_equals_djvulibres_stream() {
    // Written by `bzz -e10`.
    let stored = include_bytes!("vectors/blocks.bzz");
    assert!(read_all(bzz::Decoder::new(&stored[..])).unwrap() == stored_data(20_000));
    assert!(pack_bzz(&stored_data(20_000)) == stored);
}

#[test]
fn lz_version_1_stays_readable() {
    let stored = include_bytes!("../testdata/stored/version-1.lz");
    assert!(read_all(lz::Decoder::new(&stored[..])).unwrap() == stored_data(2_500_000));
}

/// A better parser may change these bytes, but a build profile or a platform may not.
#[test]
fn lz_output_is_reproducible() {
    assert!(pack_lz(&stored_data(2_500_000)) == include_bytes!("../testdata/stored/version-1.lz"));
}

#[test]
fn any_data_round_trips() {
    let mut rng = Rng::with_seed(1);
    for length in (0..40).chain([10_238, 10_239, 10_240, 20_478]).chain((1..30).map(|step| step * 997)) {
        let data = random_data(&mut rng, length);
        assert!(read_all(bzz::Decoder::new(&pack_bzz(&data)[..])).unwrap() == data, "{length}");
        assert!(read_all(lz::Decoder::new(&pack_lz(&data)[..])).unwrap() == data, "{length}");
    }
}

#[test]
fn large_bzz_blocks_round_trip() {
    let mut rng = Rng::with_seed(2);
    // The last one's marker falls on a row where a piece of the inverse transform would start.
    let marker_at_2048 = [&[1][..], &[0; 2047], &[2; 70_000]].concat();
    for data in [random_data(&mut rng, 200_000), vec![7; 1_000_000], b"ab".repeat(50_000), marker_at_2048] {
        let mut encoder = bzz::Encoder::new(Vec::new());
        encoder.write_all(&data).unwrap();
        assert!(read_all(bzz::Decoder::new(&encoder.finish().unwrap()[..])).unwrap() == data);
    }
}

#[test]
fn lz_streams_outlast_the_window() {
    let mut data = Vec::new();
    for round in 0..10 {
        data.extend(random_data(&mut Rng::with_seed(round % 3), 5000));
        data.resize(data.len() + 1_000_000, round as u8);
    }
    let packed = pack_lz(&data);
    assert!(packed.len() < 15_000);
    assert!(read_all(lz::Decoder::new(&packed[..])).unwrap() == data);
}

#[test]
fn the_size_of_reads_and_writes_changes_nothing() {
    let mut rng = Rng::with_seed(3);
    let data: Vec<_> = (0..300_000).map(|_| rng.u8(..)).collect();

    let mut encoder = trickle(bzz::Encoder::with_block_kib(trickle(Vec::new()), 10).unwrap());
    encoder.write_all(&data).unwrap();
    let packed = encoder.0.finish().unwrap().0;
    assert!(packed == pack_bzz(&data));
    assert!(read_all(trickle(bzz::Decoder::new(trickle(&packed[..])))).unwrap() == data);

    let mut encoder = trickle(lz::Encoder::new(trickle(Vec::new())));
    encoder.write_all(&data).unwrap();
    let packed = encoder.0.finish().unwrap().0;
    assert!(packed == pack_lz(&data));
    assert!(read_all(trickle(lz::Decoder::new(trickle(&packed[..])))).unwrap() == data);
}

#[test]
fn lz_reports_each_frame_and_a_flush_ends_one() {
    let (mut written, mut read) = (Vec::new(), Vec::new());
    let mut encoder = lz::Encoder::new(Vec::new()).on_progress(|progress| written.push(progress));
    encoder.write_all(b"first").and_then(|()| encoder.flush()).unwrap();
    encoder.write_all(&vec![0; 1_500_000]).unwrap();
    let packed = encoder.finish().unwrap();
    read_all(lz::Decoder::new(&packed[..]).on_progress(|progress| read.push(progress))).unwrap();

    assert_eq!(written.iter().map(|progress| progress.plain).collect::<Vec<_>>(), [5, 1_048_581, 1_500_005]);
    assert_eq!((written[2].packed, &written), (packed.len() as u64, &read));
    let mut first = [0; 5];
    lz::Decoder::new(&packed[..written[0].packed as usize]).read_exact(&mut first).unwrap();
    assert_eq!(&first, b"first");
}

#[test]
fn damaged_lz_never_passes_for_other_data() {
    let data = &stored_data(0)[..1500];
    let packed = pack_lz(data);
    for index in 0..packed.len() {
        assert_eq!(read_all(lz::Decoder::new(&packed[..index])).unwrap_err().kind(), ErrorKind::Damaged);
        let mut damaged = packed.clone();
        damaged[index] ^= 1 << (index % 8);
        match read_all(lz::Decoder::new(&damaged[..])) {
            Ok(decoded) => assert!(decoded == data),
            Err(error) => assert_eq!(error.kind(), if index < 5 { ErrorKind::Unsupported } else { ErrorKind::Damaged }),
        }
    }
}

#[test]
fn damaged_bzz_gets_an_error_that_stands() {
    let mut encoder = bzz::Encoder::new(Vec::new());
    encoder.write_all(&stored_data(20_000)).unwrap();
    let packed = encoder.finish().unwrap();
    for index in (10..packed.len() - 100).step_by(499) {
        let mut damaged = packed.clone();
        damaged[index] ^= 0x10;
        for stream in [&damaged, &packed[..index]] {
            let mut decoder = bzz::Decoder::new(stream);
            assert_eq!(read_all(&mut decoder).unwrap_err().kind(), ErrorKind::Damaged);
            assert!(decoder.read(&mut [0]).is_err());
        }
    }
}

#[test]
fn the_commands_round_trip_files_and_pipes() {
    let (scratch, data) = (Scratch::new(), stored_data(0));
    let (plain, packed, back) = (scratch.write("plain", &data), scratch.join("packed"), scratch.join("back"));
    for codec in ["bzz", "lz"] {
        djvukit(&[&"compress", &plain, &"--codec", &codec, &"-o", &packed]).ok();
        djvukit(&[&"decompress", &packed, &"--codec", &codec, &"-o", &back]).ok();
        assert!(fs::read(&back).unwrap() == data);
        for data in [&data[..], &[]] {
            let piped = djvukit_with_input(&[&"compress", &"-", &"--codec", &codec, &"-o", &"-"], data).ok();
            assert!(djvukit_with_input(&[&"decompress", &"-", &"-o", &"-"], &piped).ok() == data);
        }
    }
}

#[test]
fn the_commands_name_what_is_wrong_and_leave_no_file() {
    let scratch = Scratch::new();
    let (lz, bzz, out) = (pack_lz(b"some text"), pack_bzz(b"some text"), scratch.join("out"));
    let cases = [
        (&lz[..lz.len() - 1], "truncated"),
        (&lz.repeat(2), "other data follows"),
        (&bzz.repeat(2), "other data follows"),
        (b"\x89DLZ\x02", "version 2"),
        (b"plain text", "not BZZ"),
    ];
    for (input, words) in cases {
        djvukit_with_input(&[&"decompress", &"-", &"-o", &out], input).fails(1, words);
    }
    djvukit_with_input(&[&"decompress", &"-", &"--codec=lz", &"-o", &out], &bzz).fails(1, "not an LZ stream");
    djvukit(&[&"compress", &"-", &"--block-kib=5000", &"-o", &out]).fails(2, "4096");
    djvukit(&[&"compress", &"-", &"--codec=lz", &"--block-kib=50", &"-o", &out]).fails(2, "bzz only");
    assert!(scratch.names().is_empty());
}
