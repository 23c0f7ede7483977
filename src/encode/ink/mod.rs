//! Finds the ink of a scan.
//!
//! The page falls into `zones` by how its marks differ from their `ground`. In each, `strokes` are cut out along their
//! edges, and a `judge` weighs them by their `evidence`. What is not taken for ink stays in the background, so a
//! doubtful case costs bytes, and does not vanish.

mod bitonal;
mod cut;
mod depth;
mod drawn;
mod edges;
mod evidence;
mod ground;
mod judge;
mod outline;
mod pictures;
mod print;
mod shadow;
mod strokes;
mod tiny;
mod words;
mod zones;

pub(super) use self::bitonal::{binarize, rescue, tiny_words};
use self::evidence::{Blob, Scene};
use self::pictures::Pictures;
pub(super) use self::print::Print;
use self::strokes::Strokes;
use self::tiny::TinyWords;
use self::zones::{Polarity, Zones};
use super::pixels::{Blobs, CELL, Channel, Plane, Run};
use crate::cancel::CancelToken;
use crate::error::Result;
use crate::raster::{Bitmap, Image};

/// The roughness below which a blob is a letter on even ground, even in a picture.
const EVEN: f32 = 0.05;
/// Nobody writes faintly on ground that is darker than this.
const GLOOM: u8 = 80;
/// With this share of the page in pictures, they are no mere stains.
const SURELY_PICTURES: f32 = 0.05;

pub(super) struct Ink {
    /// 1 for ink.
    pub(super) mask: Plane,
    pub(super) print: Print,
    /// How many blobs are surely letters.
    letters: usize,
    /// That of the edges of the main ink, in levels for every two pixels.
    slope: f32,
    tiny_words: TinyWords,
    /// The darkest level of the ground in each cell.
    ground: Plane,
    /// Whether the paper is without grain, as on a screen.
    is_flat: bool,
    pub(super) origin: Origin,
    /// Whether there may be marks that differ from their ground in hue alone.
    pub(super) has_hues: bool,
    pub(super) pictures: Pictures,
}

/// How a mask came about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Found,
    /// It is the page's pure black on pure white.
    Drawn,
    Given,
}

impl Ink {
    /// The picture is grey or RGB.
    pub(super) fn find(image: &Image, cancel: &CancelToken) -> Result<Self> {
        let survey = Survey::of(image);
        let mut mask = survey.luma.map(|_| 0);
        let (mut letters, mut doubtful, mut mottled) = (0, Vec::new(), Vec::new());
        let slope = survey.search(cancel, |polarity, blobs| {
            for (runs, blob) in judge::judge(blobs, image.size()) {
                paint(&mut mask, runs, 1);
                letters += usize::from(blob.roughness < EVEN && runs.len() > 2 * blob.stroke);
                // Lettering over a picture has rough surroundings too, but is made to stand out.
                let is_lettering = polarity != Polarity::Dark && blob.contrast > 100.0;
                if blob.is_mottled {
                    mottled.extend_from_slice(runs);
                } else if blob.roughness > 1.5 * EVEN && !is_lettering || blob.is_solid {
                    doubtful.extend_from_slice(runs);
                }
            }
        })?;
        let (mask, origin) = match drawn::find(&survey.luma, &mask) {
            Some(drawn) => (drawn, Origin::Drawn),
            None => (mask, Origin::Found),
        };
        let mut ink = Self { letters, slope, ..survey.with_mask(mask, origin) };
        if origin == Origin::Drawn {
            // Where paper is pure white, even the calm parts of a picture are plain to see.
            let shown = survey.luma.zip(&ink.mask, |level, ink| u8::from(level < u8::MAX) & !ink);
            ink.pictures.cells = shown.cells(CELL, u8::max);
        }
        if origin == Origin::Found && ink.pictures.share > SURELY_PICTURES && ink.pictures.are_deep {
            paint(&mut ink.mask, &mottled, 0);
            ink.leave_to_pictures(&doubtful);
        }
        Ok(ink)
    }

    /// The mask has the picture's size.
    pub(super) fn given(image: &Image, mask: &Bitmap) -> Self {
        Survey::of(image).with_mask(Plane::of_bitmap(mask), Origin::Given)
    }

    /// 1 for each cell of light paper outside the pictures.
    pub(super) fn paper(&self) -> Plane {
        let gloom = self.ground.map(|level| u8::from(level < GLOOM)).dilated(2);
        self.pictures.cells.zip(&gloom, |picture, gloom| 1 - picture.max(gloom))
    }

    /// Where lines of text may run on into a shadow, the share of the light that reaches each cell. Elsewhere 1.
    pub(super) fn light(&self) -> Plane<f32> {
        shadow::light(&self.mask.cells(CELL, u8::max).zip(&self.pictures.cells, u8::saturating_sub), &self.ground)
    }

    /// Whether the page is a picture, and what looks like ink in it is too little to be text.
    pub(super) fn is_picture(&self) -> bool {
        let Pictures { share, are_deep, .. } = self.pictures;
        let has_few_letters = self.letters < if are_deep { 12 } else { usize::from(share > SURELY_PICTURES) };
        self.pictures.certainty() > 0.0 && has_few_letters && self.print.blobs < 200
    }

    /// Whether the type is so small that it owes its shapes to its grey edges, as on a screen.
    pub(super) fn is_tiny(&self) -> bool {
        let Print { stroke, height, blobs } = self.print;
        let is_small = self.tiny_words.share > 0.4 || self.is_flat && height <= 12;
        self.print.is_tiny() || is_small && stroke <= 2 && blobs >= 50
    }

    /// Whether the type is so faded and blurred that a mask would hold only pieces of its letters.
    pub(super) fn is_washed_out(&self) -> bool {
        let Print { stroke, height, blobs } = self.print;
        self.slope < 32.0 && 4 * stroke >= height && blobs >= 300
    }

    /// Leaves stray words of such type to the background, and gives 1 for each cell near them.
    pub(super) fn unmask_tiny_words(&mut self) -> Plane {
        if self.origin != Origin::Found || self.is_tiny() {
            return self.tiny_words.cells.map(|_| 0);
        }
        self.tiny_words.unmask(&mut self.mask);
        self.tiny_words.cells.clone()
    }

    /// Whether the letters would look jagged without their grey edges.
    pub(super) fn needs_soft_edges(&self) -> bool {
        let Print { stroke, height, blobs } = self.print;
        let is_small = stroke <= 2 && height <= 12 && blobs >= 50;
        self.origin == Origin::Found && (self.is_tiny() || is_small || self.is_flat && stroke <= 3 && height <= 20)
    }

    /// Whether they would look better with them.
    pub(super) fn gains_by_soft_edges(&self) -> bool {
        let Print { stroke, height, blobs } = self.print;
        self.origin == Origin::Found && stroke <= 3 && height <= 14 && blobs >= 50
    }

    /// Removes the blobs of these runs that lie largely in pictures.
    fn leave_to_pictures(&mut self, runs: &[Run]) {
        let mut doubtful = self.mask.map(|_| 0);
        paint(&mut doubtful, runs, 1);
        for runs in Blobs::find(&doubtful).iter() {
            let inside =
                runs.iter().map(|run| run.center()).filter(|(x, y)| self.pictures.cells[(x / CELL, y / CELL)] != 0);
            if 4 * inside.count() > runs.len() {
                paint(&mut self.mask, runs, 0);
            }
        }
    }
}

/// The first look at a page.
struct Survey<'a> {
    image: &'a Image,
    luma: Plane,
    /// The brightness at half the resolution, and that of its ground.
    half: Plane,
    ground: Plane,
    zones: Zones,
    /// A mark wider than this is ground.
    widest: usize,
}

impl<'a> Survey<'a> {
    fn of(image: &'a Image) -> Self {
        let luma = Channel::Luma.of_image(image);
        let (half, widest) = (luma.halved(), widest_stroke(&luma));
        let ground = ground::level(&half, widest / 2);
        Self { image, zones: Zones::of(image, &half, &ground, widest), luma, half, ground, widest }
    }

    /// Hands over the blobs of each polarity in turn. Gives the slope of the edges of the first.
    fn search(&self, cancel: &CancelToken, mut take: impl FnMut(Polarity, &[Blob<'_>])) -> Result<f32> {
        let mut dark_slope = None;
        for polarity in [Polarity::Dark, Polarity::Light, Polarity::Hue] {
            let Some(zone) = self.zones.with(polarity) else { continue };
            let other = match polarity {
                Polarity::Dark => self.zones.with_red_deepened(self.image, &self.luma, &self.ground),
                Polarity::Light => Some(self.luma.map(|level| !level)),
                Polarity::Hue => self.zones.hue_plane(self.image),
            };
            let plane = other.as_ref().unwrap_or(&self.luma);
            let smooth = plane.blurred(1);
            let rival = (polarity != Polarity::Dark).then(|| dark_slope.unwrap_or(0.0));
            let strokes = Strokes::find(plane, &smooth, &zone, self.widest, rival, cancel)?;
            dark_slope.get_or_insert(strokes.slope);
            let mut scene = Scene::new(plane, &smooth, &strokes);
            if polarity == Polarity::Dark {
                scene = scene.on_page(self.image, &self.ground);
            }
            let blobs = Blobs::find(&strokes.ink);
            take(polarity, &blobs.iter().filter_map(|runs| Some((runs, scene.measure(runs)?))).collect::<Vec<_>>());
        }
        cancel.check().map(|()| dark_slope.unwrap_or(0.0))
    }

    fn with_mask(&self, mask: Plane, origin: Origin) -> Ink {
        let blobs = Blobs::find(&mask);
        let (print, tiny_words) = (Print::of(&blobs), TinyWords::find(&mask, &blobs));
        // The last of the blur reaches further than the halo.
        let covered = mask.cells(2, u8::max).dilated(print.halo_reach() / 2 + 1);
        let (pictures, has_hues) = (Pictures::find(&self.half, &self.ground, &covered), self.zones.has_hues());
        Ink {
            mask,
            letters: print.blobs,
            slope: 0.0,
            tiny_words,
            ground: self.ground.cells(CELL / 2, u8::min),
            is_flat: is_flat(&self.luma),
            print,
            origin,
            has_hues,
            pictures,
        }
    }
}

fn is_flat(luma: &Plane) -> bool {
    let spans = luma.values.as_chunks::<8>().0.iter().step_by(7);
    3 * spans.clone().filter(|span| **span == [span[0]; 8]).count() > 2 * spans.len()
}

fn widest_stroke(page: &Plane) -> usize {
    (page.width.max(page.height) / 36).max(32)
}

fn paint(plane: &mut Plane, runs: &[Run], value: u8) {
    runs.iter().for_each(|run| plane.row_mut(run.y())[run.columns()].fill(value));
}

/// The index at which this share of the weights has been passed; 0 if there are none.
fn quantile<const N: usize>(weights: [u64; N], share: f64) -> usize {
    let (goal, mut passed) = (weights.iter().sum::<u64>() as f64 * share, 0);
    let reaches_goal = |weight: &u64| {
        passed += weight;
        passed as f64 >= goal
    };
    weights.iter().position(reaches_goal).unwrap_or(0)
}
