//! Streams made record by record, sound and hostile.

use std::sync::Arc;

use super::layout::Corner;
use super::mask::CURRENT_VERSION;
use super::record::{Kind, Record};
use super::shape::{Bits, stride};
use super::stream::{Role, Stream};
use super::*;
use crate::cancel::CancelToken;
use crate::entropy::zp::Writer;
use crate::error::ErrorKind;
use crate::geometry::{Point, Size};
use crate::limits::{Budget, Limits};

const PAGE: Role = Role::Page(CURRENT_VERSION);
/// A 2 by 2 square with margins of 1 to the left, 2 above, 3 to the right and 1 below.
const SQUARE: Bits<'_> = Bits { size: Size::new(6, 5), words: &[0, 0, 3 << 61, 3 << 61, 0] };

fn record(kind: Kind, bits: Bits<'_>, left: i32, bottom: i32) -> Record<'_> {
    Record { kind, bits, corner: Corner { left, bottom }, ..Record::default() }
}

fn bare(kind: Kind) -> Record<'static> {
    Record { kind, ..Record::default() }
}

fn start(width: u32, height: u32) -> Record<'static> {
    record(Kind::Start, Bits { size: Size::new(width, height), words: &[] }, 0, 0)
}

/// Stops after a record that the grammar refuses, which is then the last in the stream.
fn write(role: Role, dictionary: Option<Arc<Dictionary>>, records: &[Record<'_>]) -> Vec<u8> {
    let mut stream = Stream::new(Writer::new(), role, dictionary);
    let mut budget = Budget::new(&Limits::new().decode_work(u64::MAX), None);
    _ = records.iter().chain([&bare(Kind::End)]).try_for_each(|record| stream.code(record, &mut budget).map(drop));
    stream.coder.finish()
}

fn read(data: &[u8]) -> crate::Result<Mask> {
    Mask::decode(data, None, &Limits::new())
}

fn positions(mask: &Mask) -> Vec<Point> {
    mask.placements().iter().map(Placement::position).collect()
}

fn random_words(rng: &mut fastrand::Rng, size: Size) -> Vec<u64> {
    let texture = rng.u8(..3);
    let mut words = Vec::new();
    for index in (0..size.height).flat_map(|_| 0..stride(size.width) as u32) {
        let word = match texture {
            0 => rng.u64(..),
            1 => rng.u64(..) & rng.u64(..) & rng.u64(..) & rng.u64(..) & rng.u64(..),
            _ => u64::MAX >> rng.u32(..3),
        };
        words.push(word & u64::MAX << 64u32.saturating_sub(size.width - 64 * index));
    }
    words
}

#[test]
fn bitmaps_of_every_width_come_back_on_every_instruction_set() {
    let mut rng = fastrand::Rng::with_seed(1);
    let sizes: Vec<Size> = (0..200).map(|width| Size::new(width, rng.u32(..12))).collect();
    let words: Vec<Vec<u64>> = sizes.iter().map(|&size| random_words(&mut rng, size)).collect();
    let mut records = vec![start(300, 300)];
    for (index, (&size, words)) in sizes.iter().zip(&words).enumerate() {
        let kind = if index == 0 || rng.bool() { Kind::New } else { Kind::Refined };
        records.push(Record { matched: rng.u32(..index.max(1) as u32), ..record(kind, Bits { size, words }, 1, 1) });
    }
    let data = write(PAGE, None, &records);
    crate::simd::for_each_level(|| {
        let mask = read(&data).unwrap();
        assert!(words.iter().enumerate().all(|(index, words)| mask.shape(index).unwrap().words() == words));
    });
}

#[test]
fn a_copy_is_placed_by_its_ink_and_an_overhang_to_the_left_or_below_is_lost() {
    let records = [
        start(20, 10),
        record(Kind::New, SQUARE, 3, 2),
        bare(Kind::Comment),
        bare(Kind::InheritOrReset),
        record(Kind::Copy, Bits::default(), 11, 4),
        record(Kind::Picture, SQUARE, 17, 6),
        record(Kind::Copy, Bits::default(), 1, 4),
        record(Kind::NewForPage, SQUARE, 5, 0),
    ];
    let mask = read(&write(PAGE, None, &records)).unwrap();
    let expected = [(2, 4), (9, 3), (16, 0), (65_535, 3), (4, -65_530)].map(|(x, y)| Point::new(x, y));
    assert_eq!(positions(&mask), expected);
    let page = mask.to_bitmap();
    assert_eq!((0..200).filter(|at| page.get(at % 20, at / 20)).count(), 12);
}

#[test]
fn old_versions_step_over_the_margins_of_a_copy() {
    let copy = record(Kind::Copy, Bits::default(), 5, 4);
    let data = write(PAGE, None, &[start(40, 10), record(Kind::NewForLibrary, SQUARE, 0, 0), copy, copy]);
    let old = Mask::decode_within(&data, None, 18, &mut Budget::default()).unwrap();
    assert_eq!(positions(&read(&data).unwrap()), [Point::new(3, 3); 2]);
    assert_eq!(positions(&old), [Point::new(3, 3), Point::new(7, 3)]);
}

#[test]
fn a_page_needs_the_very_dictionary_that_it_counts_on() {
    let dictionary = |shapes: usize| {
        let mut records = vec![start(0, 0), record(Kind::NewForLibrary, SQUARE, 0, 0)];
        records.resize(shapes + 1, record(Kind::RefinedForLibrary, SQUARE, 0, 0));
        Some(Arc::new(Dictionary::decode(&write(Role::Dictionary, None, &records), &Limits::new()).unwrap()))
    };
    let copy = Record { matched: 1, ..record(Kind::Copy, Bits::default(), 2, 2) };
    let data = write(PAGE, dictionary(2), &[bare(Kind::Comment), bare(Kind::InheritOrReset), start(9, 9), copy]);
    assert!(needs_dictionary(&data) && !needs_dictionary(&write(PAGE, None, &[start(9, 9)])));
    let mask = Mask::decode(&data, dictionary(2), &Limits::new()).unwrap();
    assert_eq!((mask.shape(1).unwrap().bits(), mask.shape(1).unwrap().reference()), (SQUARE, Some(0)));
    assert!(read(&data).unwrap_err().message().contains("missing"));
    assert!(
        Mask::decode(&data, dictionary(3), &Limits::new()).unwrap_err().message().contains("2 shapes, but it has 3")
    );
}

#[test]
fn records_out_of_place_are_named() {
    let square = record(Kind::New, SQUARE, 1, 1);
    for (records, cause) in [
        (vec![square], "start record"),
        (vec![start(0, 5)], "no size"),
        (vec![start(5, 5), bare(Kind::Copy)], "before it is defined"),
        (
            vec![start(5, 5), Record { bits: Bits { size: Size::new(70_000, 1), words: &[] }, ..square }],
            "impossible size",
        ),
    ] {
        assert!(read(&write(PAGE, None, &records)).unwrap_err().message().contains(cause), "{cause}");
    }
    let drawing = write(Role::Dictionary, None, &[start(0, 0), square]);
    assert!(Dictionary::decode(&drawing, &Limits::new()).unwrap_err().message().contains("draw"));
}

#[test]
fn a_few_bytes_cannot_ask_for_endless_work() {
    let words = vec![u64::MAX; 16 * 1024];
    let solid = record(Kind::New, Bits { size: Size::new(1024, 1024), words: &words }, 1, 1);
    let mut records = vec![start(1024, 1024), solid];
    records.resize(3000, record(Kind::Copy, Bits::default(), 1, 1));
    let data = write(PAGE, None, &records);
    assert!(data.len() < 200);
    assert!(read(&data).unwrap_err().message().contains("decode_work"));
    let small = Limits::new().decode_bytes(100_000);
    assert!(Mask::decode(&data, None, &small).unwrap_err().message().contains("decode_bytes"));

    let token = CancelToken::new();
    token.cancel();
    let cancelled = Mask::decode_within(&data, None, CURRENT_VERSION, &mut Budget::new(&Limits::new(), Some(&token)));
    assert_eq!(cancelled.unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn cut_and_altered_streams_end_without_a_panic() {
    let mut rng = fastrand::Rng::with_seed(2);
    let size = Size::new(90, 40);
    let words: Vec<u64> = (0..80).map(|index| rng.u64(..) << (index % 2 * 38)).collect();
    let bits = Bits { size, words: &words };
    let data = write(PAGE, None, &[start(99, 99), record(Kind::New, bits, 1, 1), record(Kind::Refined, SQUARE, 5, 5)]);
    assert_eq!(read(&data[..data.len() / 2]).unwrap_err().kind(), ErrorKind::Damaged);
    let limits = Limits::new().decode_work(1 << 20).page_pixels(1 << 20);
    for _ in 0..2000 {
        let mut altered = data.clone();
        altered[rng.usize(..8)] = rng.u8(..);
        if let Ok(mask) = Mask::decode(&altered, None, &limits) {
            assert_eq!(mask.to_bitmap().size(), mask.size());
        }
    }
}
