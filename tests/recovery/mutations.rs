//! No cut or altered file causes a panic.

use djvukit::{Detail, Limits, OpenOptions, Size, View};
use fastrand::Rng;

use crate::common::testdata_documents;

fn mutate(rng: &mut Rng, file: &mut Vec<u8>) {
    // Headers are where a byte matters most, so half of the changes go just after a chunk's id.
    let ids: Vec<usize> = (0..file.len())
        .filter(|&at| file[at..].starts_with(b"\0\0") && at >= 4 && file[at - 4].is_ascii_uppercase())
        .collect();
    let at = match rng.choice(ids) {
        Some(at) if rng.bool() => (at + rng.usize(..16)).min(file.len() - 1),
        _ => rng.usize(..file.len()),
    };
    let end = (at + rng.usize(1..64)).min(file.len());
    match rng.u8(..8) {
        0 => file.truncate(at + 1),
        1 => file[at..end].fill([0, 0xFF][rng.usize(..2)]),
        2 => drop(file.drain(at + 1..end)),
        3 => file[at..end].fill_with(|| rng.u8(..)),
        4 => file[at] ^= 1 << rng.u8(..8),
        _ => file[at] = [0, 1, 0x7F, 0x80, 0xFF, rng.u8(..)][rng.usize(..6)],
    }
}

/// Calls everything that reads, and says whether a picture came of it.
fn exercise(rng: &mut Rng, file: Vec<u8>) -> bool {
    let limits = Limits::new().page_pixels(1 << 20).decode_work(1 << 22).bzz_bytes(1 << 18);
    let Ok(document) = OpenOptions::new().limits(limits).from_bytes(file) else { return false };
    let _ = (document.check(), document.structure(), document.outline(), document.metadata());
    let Ok(page) = document.page(rng.usize(..document.page_count())) else { return false };
    let _ = (page.check(), page.layers(), page.thumbnail(Size::new(20, 20)), page.text(), page.annotations());
    let _ = page.mask().map(|mask| mask.map(|mask| mask.to_bitmap()));
    let _ = page.render(&View::fit(Size::new(rng.u32(1..200), 99)).detail(Detail::Draft));
    page.render(&View::subsample(rng.u32(1..6))).is_ok()
}

#[test]
fn cut_and_altered_files_never_panic() {
    let (mut drawn, mut refused) = (0, 0);
    for (seed, path) in (0..).zip(testdata_documents()) {
        let (rng, original) = (&mut Rng::with_seed(seed), std::fs::read(path).unwrap());
        for _ in 0..150 {
            let mut file = original.clone();
            (0..rng.usize(1..4)).for_each(|_| mutate(rng, &mut file));
            *(if exercise(rng, file) { &mut drawn } else { &mut refused }) += 1;
        }
    }
    assert!(drawn > 500 && refused > 500, "the changes must reach both ends: {drawn} drawn, {refused} refused");
}
