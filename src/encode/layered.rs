//! A page as a mask over a background, proofread until no marks are lost.
//!
//! Bare paper is kept coarsely, and without the blurred halo of the ink. Wherever that would wear marks, the
//! background is *faithful* instead: it keeps all that the mask does not cover, at the resolution that the marks
//! need, and gets more bytes.

use super::care::{self, Care, TOLERATED};
use super::coded::{COARSEST, Coded};
use super::ink::{Ink, Origin};
use super::layers::cells::{Grid, Layer};
use super::layers::drawing::Drawing;
use super::layers::foreground::Foreground;
use super::layers::separation::{Layers, Separation};
use super::needs::{FAITHFUL, Needs, rounds};
use super::options::{EncodeOptions, Mode};
use super::pixels::{CELL, Plane};
use super::proof::{Fate, Proof, Verdict};
use crate::error::Result;
use crate::iff::ChunkId;
use crate::raster::Image;

/// With these shares of the marks lost or worn, the same resolution is not worth another try.
const HOPELESS: f32 = 0.015;
const MUCH_WORN: f32 = 0.05;
/// With these shares of the marks lost or worn by the mask itself, one colour for each shape will not do.
const FEW_HIDDEN: f32 = 0.0016;
const BLURRED: f32 = 0.015;
const UNMASKINGS: usize = 3;

/// The scan is RGB, and `dpi` its resolution as far as it is known.
pub(super) fn code(
    proof: &Proof<'_>,
    mut ink: Ink,
    dpi: u32,
    fixed: Option<u32>,
    options: &EncodeOptions,
) -> Result<Coded> {
    let quality = options.quality;
    let for_paper = (dpi as f32 / 100.0).max(3.0);
    let usual = for_paper + ink.pictures.certainty() * ((dpi as f32 / 150.0).max(1.0) - for_paper);
    let (is_soft, may_soften) = (ink.needs_soft_edges(), ink.gains_by_soft_edges());
    let tiny_words = ink.unmask_tiny_words();
    let reduction = fixed.unwrap_or(match quality {
        _ if is_soft || tiny_words.values.contains(&1) => 1,
        ..80 => usual.round() as u32,
        80..90 => (usual / 1.5).round() as u32,
        _ => 1,
    });
    let (pictures, mut soft_edges) =
        (ink.pictures.cells, ink.mask.cells(CELL, u8::max).map(|ink| ink & u8::from(is_soft)));
    let needy = pictures.zip(&soft_edges, u8::max).zip(&tiny_words, u8::max);
    let faithful = if quality >= FAITHFUL { needy.map(|_| 1) } else { needy.dilated(1) };
    let shading = (quality >= FAITHFUL).then_some(if quality >= 95 { 2 } else { 3 });
    let page = Separation::new(proof.scan, ink.mask, ink.print, faithful, shading);
    let mut plan = Plan { page, proof, needy, reduction: reduction.clamp(1, COARSEST), is_fixed: fixed.is_some() };
    let mut layers = plan.settle(ink.origin == Origin::Found, options)?;
    // Small type that needs a full background for some of its marks would else be sharp and soft by turns.
    if may_soften && !is_soft && plan.reduction == 1 {
        soft_edges = plan.page.inked_cells();
        plan.page.keep_faithful(&soft_edges.dilated(1));
        drop(layers);
        layers = plan.page.layers(1);
    }
    let Layers { background, mut foreground } = layers;
    let is_for_shades = plan.page.is_shaded() && quality < FAITHFUL;
    let (mask, blobs) = plan.page.into_mask();
    let needs = Needs { marks: plan.needy, pictures, soft_edges, tiny_words };

    let mut coded = Coded { mask: Some(mask), ..Coded::new(Mode::Layered) };
    let read = |paper: &Image, foreground: &Foreground| {
        proof.read(Drawing { background: paper, grid: background.grid, ink: Some((&blobs, foreground)) })
    };
    if let Foreground::Layer(layer) = &foreground {
        let decoded = |image| Foreground::Layer(Layer::new(image, None, layer.grid));
        let care = Care::even(options.ink_coder(is_for_shades).most_rounds(rounds(layer.grid)), proof.scan.size());
        let (chunks, _) = care.code(layer, |image| read(&background.image, &decoded(image)))?;
        foreground = decoded(care::decode(&chunks)?);
        coded.push(ChunkId::FG44, chunks);
    }
    let care = needs.care(proof, background.grid, for_paper.round() as usize, options);
    let (chunks, verdict) = care.code(&background, |paper| read(&paper, &foreground))?;
    coded.push(ChunkId::BG44, chunks);
    coded.warnings.extend(verdict.warning(proof.scan.size(), "a higher quality or a finer background would help"));
    if let Foreground::Palette(colors) = foreground {
        coded.colors = Some(colors);
    }
    Ok(coded)
}

/// The layers before they are coded.
struct Plan<'a> {
    page: Separation<'a>,
    proof: &'a Proof<'a>,
    /// 1 for each cell with marks that depend on the background.
    needy: Plane,
    reduction: u32,
    is_fixed: bool,
}

impl Plan<'_> {
    /// Layers that would keep all marks if they were coded without loss, or the nearest to that.
    fn settle(&mut self, may_unmask: bool, options: &EncodeOptions) -> Result<Layers> {
        let mut layers = self.page.first_layers(self.reduction);
        let mut verdict = self.proof.read(self.page.drawing(&layers));
        let (was_whole, first_reduction) = (is_whole(&verdict), self.reduction);
        if !was_whole {
            options.job.check()?;
            self.uncover(&mut layers, may_unmask);
        }
        let bare_marks = verdict.cells(Fate::Kept).zip(&self.page.inked_cells().dilated(1), u8::saturating_sub);
        self.needy = self.needy.zip(&bare_marks, u8::max);
        let mut goes_finer = verdict.share(Fate::Lost) > HOPELESS || verdict.share(Fate::Worn) > MUCH_WORN;
        while verdict.share(Fate::Worn) > 0.0 {
            options.job.check()?;
            let worn = verdict.worn_patches();
            self.needy = self.needy.zip(&worn, u8::max);
            self.page.keep_faithful(&worn.dilated(2));
            if goes_finer && !self.is_fixed {
                self.reduction =
                    if self.reduction > 3 { self.reduction.div_ceil(2) } else { (self.reduction - 1).max(1) };
            }
            drop(layers);
            layers = self.page.layers(self.reduction);
            if self.reduction == 1 || self.is_fixed || is_whole(&verdict) {
                break;
            }
            (verdict, goes_finer) = (self.proof.read(self.page.drawing(&layers)), true);
            if is_whole(&verdict) {
                break;
            }
        }
        // The ink's colours depend on the background, so over a new one they may hide other marks.
        if !was_whole && self.reduction != first_reduction {
            self.uncover(&mut layers, may_unmask);
        }
        Ok(layers)
    }

    /// What is lost even with the scan itself for a background, the mask hides. The ink is shaded then, and where
    /// that is not enough the mask gives way.
    fn uncover(&mut self, layers: &mut Layers, may_unmask: bool) {
        let (background, grid) = (self.proof.scan, Grid::new(self.proof.scan.size(), 1));
        let read = |page: &Separation<'_>, layers: &Layers| {
            self.proof.read(Drawing { background, grid, ..page.drawing(layers) })
        };
        let mut blame = read(&self.page, layers);
        if blame.share(Fate::Lost) > FEW_HIDDEN || blame.share(Fate::Worn) > BLURRED {
            self.page.shade();
            *layers = self.page.layers(self.reduction);
            blame = read(&self.page, layers);
        }
        // What is left of a blob takes another colour, which may hide marks in turn.
        for _ in 0..if may_unmask { UNMASKINGS } else { 0 } {
            if blame.share(Fate::Lost) <= TOLERATED / 2.0 && !blame.has_lost_patch() {
                break;
            }
            let hidden = blame.cells(Fate::Lost).dilated(1);
            self.page.unmask(&hidden);
            self.page.keep_faithful(&hidden.dilated(1));
            self.needy = self.needy.zip(&hidden, u8::max);
            *layers = self.page.layers(self.reduction);
            blame = read(&self.page, layers);
        }
    }
}

/// It leaves some room for what coding will lose.
fn is_whole(verdict: &Verdict) -> bool {
    verdict.share(Fate::Lost) <= 0.85 * TOLERATED && verdict.share(Fate::Worn) < 0.02 && !verdict.has_lost_patch()
}
