mod budget;
mod guarantee;
mod pages;

use std::sync::Arc;

use fastrand::Rng;

use self::guarantee::assert_kept;
use self::pages::{Table, doodle, drawn, halftone};
use super::account::Account;
use super::batch::Batch;
use super::block::Block;
use super::encoder::unpack;
use super::marking::marks_of;
use super::*;
use crate::codec::jb2::{Dictionary, Mask, Placement};
use crate::geometry::{Point, Size};
use crate::limits::{Budget, Limits};
use crate::raster::Bitmap;

fn decode(batch: &Batch) -> Vec<Mask> {
    let dictionary = batch.dictionary.as_ref().map(|data| Arc::new(Dictionary::decode(data, &Limits::new()).unwrap()));
    let mask =
        |page: &Encoded| Mask::decode(&page.data, dictionary.clone().filter(|_| page.uses_dictionary), &Limits::new());
    batch.pages.iter().map(|page| mask(page).unwrap()).collect()
}

fn together(encoder: Encoder, pages: &[Bitmap], colored: bool) -> Batch {
    within(&Budget::default(), encoder, pages, colored).unwrap()
}

fn within(budget: &Budget, encoder: Encoder, pages: &[Bitmap], colored: bool) -> crate::Result<Batch> {
    encoder.encode_batch(
        &pages.iter().map(|bitmap| MaskInput { bitmap, colored, pieces: None }).collect::<Vec<_>>(),
        budget,
    )
}

/// The bytes of a page alone, and what they decode to.
fn round_trip(encoder: Encoder, page: &Bitmap) -> (usize, Bitmap) {
    let data = encoder.encode(page).unwrap();
    (data.len(), Mask::decode(&data, None, &Limits::new()).unwrap().to_bitmap())
}

fn as_one_bitmap(page: &Bitmap) -> usize {
    let account = Account::default();
    write::in_one_piece(unpack(page, &account).unwrap(), &account).unwrap().data.len()
}

#[test]
fn lossless_coding_changes_no_pixel() {
    let mut rng = Rng::with_seed(1);
    for round in 0..24 {
        let mut pages: Vec<Bitmap> = (0..rng.usize(..4)).map(|_| doodle(&mut rng)).collect();
        pages.push(Table::new(&mut rng, 8, 3, 2 + round % 3).scan(&mut rng, (round % 4) as f32));
        pages.push(drawn(1 + round, 1, |_, _| round % 2 == 0));
        let batch = together(Encoder::new().fast(round % 4 == 3), &pages, round % 5 == 4);
        assert!(decode(&batch).iter().map(Mask::to_bitmap).eq(pages), "round {round}");
    }
}

#[test]
fn a_refined_shape_can_be_copied_to_the_left_and_the_bottom_border() {
    let mut rng = Rng::with_seed(8);
    let letters = unpack(&Table::new(&mut rng, 30, 2, 4).scan(&mut rng, 4.0), &Account::default()).unwrap();
    let marks = marks_of(&letters, true, &Account::default()).unwrap();
    let mut page = Block::blank(Size::new(2000, 2400));
    page.add(&letters, Point::new(100, 0));
    for (mark, step) in marks.iter().filter(|mark| mark.block.ink() > 50).zip(0..60) {
        page.add(&mark.block, Point::new(0, 100 + 36 * step));
        page.add(&mark.block, Point::new(50 + 30 * step, 2400 - mark.block.size.height as i32));
    }
    let mut bitmap = Bitmap::new(page.size);
    page.bits().draw(&mut bitmap, Point::default());
    let mask = Mask::decode(&Encoder::new().encode(&bitmap).unwrap(), None, &Limits::new()).unwrap();
    assert!(mask.placements().len() > 100 && mask.to_bitmap() == bitmap);
}

#[test]
fn lossy_coding_keeps_its_guarantee() {
    let mut rng = Rng::with_seed(2);
    let mut changed = 0;
    for round in 0..12 {
        let pages = [doodle(&mut rng), doodle(&mut rng)];
        let masks = decode(&together(Encoder::new().lossy(true), &pages, round % 4 == 0));
        changed += pages.iter().zip(masks).map(|(page, mask)| assert_kept(page, &mask.to_bitmap())).sum::<usize>();
    }
    assert!(changed > 1000, "{changed}");
}

#[test]
fn lossy_coding_never_turns_one_small_noisy_letter_into_another() {
    let mut rng = Rng::with_seed(3);
    for (dot, noise) in [(2, 1.5), (2, 2.5), (3, 1.5), (3, 3.0)] {
        let table = Table::new(&mut rng, 20, 12, dot);
        let page = table.scan(&mut rng, noise);
        let (bytes, new) = round_trip(Encoder::new().lossy(true), &page);
        assert_kept(&page, &new);
        assert!(bytes < round_trip(Encoder::new(), &page).0);
        let legible = (0..240).filter(|&cell| table.read(&page, cell).1 >= dot * dot);
        assert!(legible.clone().count() > 150);
        for cell in legible {
            assert_eq!(table.read(&new, cell).0, table.letters[cell as usize], "dot {dot}, noise {noise}, cell {cell}");
        }
    }
}

#[test]
fn pages_with_the_same_letters_share_a_dictionary() {
    let mut rng = Rng::with_seed(4);
    let pages: Vec<Bitmap> = (0..4).map(|_| Table::new(&mut rng, 10, 4, 4).scan(&mut rng, 0.0)).collect();
    let batch = together(Encoder::new(), &pages, false);
    assert!(batch.pages.iter().all(|page| page.uses_dictionary));
    assert!(batch.bytes() < pages.iter().map(|page| round_trip(Encoder::new(), page).0).sum());
    assert!(decode(&batch).iter().map(Mask::to_bitmap).eq(pages));
}

#[test]
fn a_colored_page_has_a_blit_and_a_seed_for_each_island() {
    let page = drawn(90, 60, |x, y| x % 9 < 4 && y % 12 != 2 && y % 12 < 9);
    let batch = together(Encoder::new(), std::slice::from_ref(&page), true);
    let (mask, seeds) = (&decode(&batch)[0], &batch.pages[0].seeds);
    assert_eq!((mask.placements().len(), seeds.len()), (100, 100));
    assert!(mask.placements().iter().map(Placement::position).eq(seeds.iter().copied()));
}

#[test]
fn halftones_noise_and_hatching_cost_no_more_than_one_bitmap() {
    let mut rng = Rng::with_seed(5);
    let noise = [0.01, 0.1, 0.5].map(|share| drawn(300, 300, |_, _| rng.f32() < share));
    let hatching = drawn(500, 500, |x, y| (x + y) % 6 == 0);
    for (index, page) in [halftone(400, 5.0), halftone(400, 12.0), hatching].iter().chain(&noise).enumerate() {
        let (bytes, back) = round_trip(Encoder::new(), page);
        assert_eq!(&back, page);
        assert!(bytes <= as_one_bitmap(page) * 102 / 100 + 16, "page {index}: {bytes} for {}", as_one_bitmap(page));
    }
}

#[test]
fn ragged_ruling_is_refined_from_a_sketch() {
    let mut rng = Rng::with_seed(6);
    let page = drawn(1500, 300, |x, y| x < 3 || y % 15 < 3 || (y % 15 == 14 && rng.f32() < 0.1));
    let mask = Mask::decode(&Encoder::new().encode(&page).unwrap(), None, &Limits::new()).unwrap();
    assert_eq!((mask.shape(1).unwrap().reference(), mask.to_bitmap()), (Some(0), page));
}

#[test]
fn impossible_sizes_are_refused() {
    for size in [Size::new(0, 5), Size::new(65_532, 1), Size::new(1, 65_536)] {
        assert!(Encoder::new().encode(&Bitmap::new(size)).unwrap_err().message().contains("cannot be coded"));
    }
    let widest = drawn(65_531, 2, |_, _| true);
    assert_eq!(round_trip(Encoder::new(), &widest).1, widest);
}

#[test]
fn recoding_keeps_overlaps_overhangs_and_the_order_under_a_palette() {
    let mut rng = Rng::with_seed(7);
    let shapes: Vec<Bitmap> = (0..5).map(|side| drawn(4 + side, 9, |x, y| x == 0 || y == 8 || rng.bool())).collect();
    let placements = (0..300).map(|_| Placement { shape: rng.u32(..5), left: rng.i32(0..130), top: rng.i32(-12..51) });
    let mask = Mask::from_parts(Size::new(120, 60), &shapes, placements.collect());
    let ink_at = |mask: &Mask, x: i32, y: i32| {
        let inks = |at: &&Placement| mask.shape_at(at.shape).to_bitmap().get((x - at.left) as u32, (y - at.top) as u32);
        mask.placements().iter().filter(inks).count()
    };
    for colored in [false, true] {
        let (batch, verdicts) = recode(&[Original { mask: &mask, version: 18, colored }], &Budget::default()).unwrap();
        assert_eq!(verdicts, [true]);
        let new = Mask::decode_within(&batch.pages[0].data, None, 18, &mut Default::default()).unwrap();
        for (x, y) in (0..200).map(|_| (rng.i32(0..135), rng.i32(-12..60))) {
            assert_eq!(ink_at(&new, x, y), ink_at(&mask, x, y));
        }
        assert!(!colored || new.placements().iter().map(|at| at.left).eq(mask.placements().iter().map(|at| at.left)));
    }
}
