//! Running short of memory, and being cancelled.

use super::*;
use crate::cancel::CancelToken;
use crate::error::ErrorKind;

fn bytes(most: u64) -> Budget {
    Budget::new(&Limits::new().decode_bytes(most), None)
}

fn dots() -> Bitmap {
    drawn(400, 400, |x, y| x % 2 == 0 && y % 2 == 0)
}

#[test]
fn a_page_of_too_many_specks_is_coded_whole_unless_they_need_colours() {
    let pages = [dots()];
    for encoder in [Encoder::new(), Encoder::new().lossy(true), Encoder::new().fast(true)] {
        let masks = decode(&within(&bytes(100_000), encoder, &pages, false).unwrap());
        assert_eq!((masks[0].placements().len(), &masks[0].to_bitmap()), (1, &pages[0]));
    }
    for (most, colored) in [(100_000, true), (20_000, false)] {
        let error = within(&bytes(most), Encoder::new(), &pages, colored).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::LimitExceeded);
    }
}

#[test]
fn pages_that_do_not_fit_together_are_coded_one_by_one() {
    let mut rng = Rng::with_seed(4);
    let pages: Vec<Bitmap> = (0..12).map(|_| Table::new(&mut rng, 10, 4, 4).scan(&mut rng, 0.0)).collect();
    let batch = within(&bytes(400_000), Encoder::new(), &pages, false).unwrap();
    assert!(batch.dictionary.is_none());
    assert!(batch.pages.iter().zip(&pages).all(|(coded, page)| coded.data == Encoder::new().encode(page).unwrap()));
}

#[test]
fn recoding_does_without_islands_that_it_cannot_afford() {
    let (page, whole) = (dots(), Placement { shape: 0, left: 0, top: 0 });
    let mask = Mask::from_parts(page.size(), std::slice::from_ref(&page), vec![whole]);
    let originals = [Original { mask: &mask, version: 24, colored: false }];
    let (batch, verdicts) = recode(&originals, &bytes(200_000)).unwrap();
    assert_eq!((verdicts, decode(&batch)[0].to_bitmap()), (vec![true], page));
    assert_eq!(recode(&originals, &bytes(20_000)).unwrap_err().kind(), ErrorKind::LimitExceeded);
}

#[test]
fn cancelling_is_never_taken_for_a_want_of_memory() {
    let token = CancelToken::new();
    token.cancel();
    let (budget, pages) = (Budget::new(&Limits::new(), Some(&token)), [dots(), dots()]);
    assert_eq!(within(&budget, Encoder::new(), &pages, false).unwrap_err().kind(), ErrorKind::Cancelled);
    let encoder = Encoder::new().job(&crate::Job::new().cancel_with(&token));
    assert_eq!(encoder.encode(&pages[0]).unwrap_err().kind(), ErrorKind::Cancelled);
    let mask = Mask::from_parts(pages[0].size(), &pages, Vec::new());
    let error = recode(&[Original { mask: &mask, version: 24, colored: false }], &budget).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}
