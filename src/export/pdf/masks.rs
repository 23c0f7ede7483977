//! Coding masks, and sharing their dictionaries between pages.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use twox_hash::XxHash3_128;

use super::MaskCodec;
use super::image::{Coded, Coding};
use crate::codec::group4::Group4;
use crate::codec::jb2::{Dictionary, Mask, Placement};
use crate::codec::jbig2::{self, Globals};
use crate::geometry::{Point, Rect};
use crate::raster::Bitmap;

/// A dictionary as JBIG2 globals. Its fingerprint tells it from others.
#[derive(Clone)]
pub(super) struct Shared {
    pub(super) fingerprint: u128,
    pub(super) globals: Arc<Globals>,
}

type Slot = Arc<OnceLock<Option<Arc<Globals>>>>;

pub(super) struct MaskCoder {
    codec: MaskCodec,
    dictionaries: Mutex<HashMap<u128, Slot>>,
}

impl MaskCoder {
    pub(super) fn new(codec: MaskCodec) -> Self {
        Self { codec, dictionaries: Mutex::default() }
    }

    /// The part `area` of the page, with some of the mask's placements.
    pub(super) fn code(&self, mask: &Mask, placements: &[Placement], area: Rect) -> Coded {
        if self.codec == MaskCodec::Jbig2 {
            let shared = mask.dictionary().and_then(|dictionary| self.shared(dictionary));
            if let Some(data) = jbig2::encode(mask, placements, area, shared.as_ref().map(|shared| &*shared.globals)) {
                return Coded::mask(area.size(), Coding::Jbig2(shared), data);
            }
        }
        let mut bitmap = Bitmap::new(area.size());
        for &Placement { shape, left, top } in placements {
            mask.shape_at(shape).bits().draw(&mut bitmap, Point::new(left - area.left, top - area.top));
        }
        Coded::mask(area.size(), Coding::Group4, group4(&bitmap))
    }

    /// Goes by content, since the cache may drop a dictionary and decode it again.
    fn shared(&self, dictionary: &Dictionary) -> Option<Shared> {
        let fingerprint = fingerprint(dictionary);
        let slot = Slot::clone(
            self.dictionaries.lock().unwrap_or_else(PoisonError::into_inner).entry(fingerprint).or_default(),
        );
        let globals = slot.get_or_init(|| Globals::new(dictionary).map(Arc::new)).clone()?;
        Some(Shared { fingerprint, globals })
    }
}

fn fingerprint(dictionary: &Dictionary) -> u128 {
    let (mut hasher, mut bytes) = (XxHash3_128::new(), Vec::new());
    for shape in (0..).map_while(|index| dictionary.shape(index)) {
        let header =
            [shape.size().width.into(), shape.size().height.into(), shape.reference().map_or(0, |i| i as u64 + 1)];
        bytes.clear();
        bytes.extend(header.iter().chain(shape.words()).flat_map(|word| word.to_le_bytes()));
        hasher.write(&bytes);
    }
    hasher.finish_128()
}

fn group4(bitmap: &Bitmap) -> Vec<u8> {
    let mut encoder = Group4::new(bitmap.width());
    bitmap.as_image().rows().for_each(|row| encoder.push(row));
    encoder.finish()
}
