//! A page's links and comments. They wait until it is known which pages the book has.

use hayro_interpret::hayro_syntax::object::{Array, Dict, Name, Rect};
use hayro_interpret::hayro_syntax::page::Page;
use hayro_interpret::{RectExt, TransformExt};

use super::destinations::{Destinations, Target};
use super::objects::text;
use super::sheet::Sheet;
use crate::error::Result;
use crate::format::annotation::{Area, AreaShape};
use crate::limits::{Budget, Limits};

/// The flags Hidden and NoView.
const UNSEEN: u32 = 1 << 1 | 1 << 5;

pub(super) struct Link {
    /// Without its target.
    pub(super) area: Area,
    /// None for a comment.
    pub(super) target: Option<Target>,
}

pub(super) fn read(
    page: &Page<'_>,
    index: usize,
    sheet: &Sheet,
    destinations: &Destinations,
    limits: &Limits,
) -> Result<Vec<Link>> {
    let to_points = page.initial_transform(true).to_kurbo();
    let link = |annotation: Dict<'_>| {
        let bounds = sheet.place(to_points.transform_rect_bbox(annotation.get::<Rect>("Rect")?.to_kurbo()))?;
        let mut area = Area::new(AreaShape::Rect(bounds), "");
        area.comment = text(&annotation, "Contents").unwrap_or_default();
        let target = match &*annotation.get::<Name<'_>>("Subtype")? {
            _ if annotation.get("F").unwrap_or(0) & UNSEEN != 0 => return None,
            b"Link" => Some(destinations.target(&annotation, Some(index))?),
            kind if kind == b"Popup" || area.comment.is_empty() => return None,
            _ => None,
        };
        Some(Link { area, target })
    };
    let (mut links, mut budget) = (Vec::new(), Budget::for_content(limits));
    let annotations = page.raw().get::<Array<'_>>("Annots").unwrap_or_default();
    for link in annotations.iter().filter_map(link) {
        let url = if let Some(Target::Url(url)) = &link.target { url.len() } else { 0 };
        budget.charge_bytes((size_of::<Link>() + link.area.comment.len() + url) as u64)?;
        links.push(link);
    }
    Ok(links)
}
