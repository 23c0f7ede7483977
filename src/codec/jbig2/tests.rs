//! Our streams through an independent decoder.

use fastrand::Rng;
use hayro_jbig2::{DecodeSettings, Page};

use super::{Family, Globals, encode};
use crate::codec::jb2::{Mask, Placement};
use crate::geometry::{Point, Rect};
use crate::raster::Bitmap;

fn masks(name: &str) -> Vec<Mask> {
    let document = crate::Document::open(format!("testdata/{name}.djvu")).unwrap();
    document.pages().filter_map(|page| Some(page.unwrap().mask().unwrap()?.stored().clone())).collect()
}

fn assert_exact(mask: &Mask, placements: &[Placement], area: Rect, globals: Option<&Globals>) {
    let mut expected = Bitmap::new(area.size());
    for &Placement { shape, left, top } in placements {
        mask.shape_at(shape).bits().draw(&mut expected, Point::new(left - area.left, top - area.top));
    }
    let settings = DecodeSettings { strict: true, ..DecodeSettings::default() };
    let data = encode(mask, placements, area, globals).unwrap();
    let globals = globals.map(|globals| hayro_jbig2::Globals::new(&globals.bytes, &settings).unwrap());
    let found = Page::new_embedded(&data, globals.as_ref(), &settings).unwrap().decode().unwrap();
    assert_eq!((found.width(), found.height()), (area.width(), area.height()));
    for (row, y) in found.rows().zip(0..) {
        let is_ink = |x: u32| row[x as usize / 32] << (x % 32) >> 31 != 0;
        assert!((0..area.width()).all(|x| is_ink(x) == expected.get(x, y)), "row {y} of {area:?}");
    }
}

#[test]
fn whole_masks_are_exact_with_and_without_globals() {
    let masks = ["sample", "bitonal", "dictionary", "mmr", "slivers", "pdf/dashes"].map(masks).concat();
    let has_refinements = |mask: &Mask| (0..).map_while(|index| mask.shape(index)).any(|s| s.reference().is_some());
    assert!(masks.iter().any(has_refinements) && masks.iter().any(|mask| mask.dictionary().is_some()));
    for mask in &masks {
        assert_exact(mask, mask.placements(), mask.size().into(), None);
        if let Some(globals) = mask.dictionary().and_then(|dictionary| Globals::new(dictionary)) {
            assert_exact(mask, mask.placements(), mask.size().into(), Some(&globals));
        }
    }
}

/// Few placements give the symbol counts at which ids change length, and the areas cut through shapes.
#[test]
fn any_part_of_a_mask_is_exact() {
    let mut rng = Rng::with_seed(1);
    for mask in ["bitonal", "dictionary"].map(masks).concat() {
        let globals = mask.dictionary().and_then(|dictionary| Globals::new(dictionary));
        for count in 0..40 {
            let placements: Vec<_> = (0..count).map(|_| *rng.choice(mask.placements()).unwrap()).collect();
            let area = Rect::from_xywh(rng.i32(-20..60), rng.i32(-20..60), rng.u32(1..400), rng.u32(1..300));
            assert_exact(&mask, &placements, area, globals.as_ref().filter(|_| rng.bool()));
        }
    }
}

#[test]
fn parts_share_the_shapes_that_they_have_in_common() {
    let mask = &masks("bitonal")[0];
    let (first, second) = mask.placements().split_at(mask.placements().len() / 2);
    let globals = Globals::in_common(mask, [first, second].into_iter()).unwrap();
    for part in [first, second] {
        assert_exact(mask, part, mask.size().into(), Some(&globals));
    }
    assert!(Globals::in_common(mask, [mask.placements()].into_iter()).is_none());
}

#[test]
fn only_dictionaries_that_repeat_each_other_are_merged() {
    let [own, other] =
        ["dictionary", "sample"].map(|name| masks(name).into_iter().find(|mask| mask.dictionary().is_some()).unwrap());
    let (dictionary, mut family) = (own.dictionary().unwrap(), Family::default());
    assert!(family.adopt(dictionary) && !family.adopt(other.dictionary().unwrap()) && family.merged().is_empty());
    assert!(family.adopt(dictionary));
    let merged = family.merged();
    assert!(merged.len() == 2 && merged[1].1.bytes.len() <= Globals::new(dictionary).unwrap().bytes.len());
    assert_exact(&own, own.placements(), own.size().into(), Some(&merged[1].1));
}
