//! A picture as its file has it, and as the encoder wants it.

use super::color_model::ColorModel;
use super::placement::Posture;
use super::profile::ToSrgb;
use super::samples::Samples;
use crate::error::{Result, Warning};
use crate::limits::Budget;
use crate::raster::Image;

/// Real profiles have a few megabytes at most. A larger one is cut off, and so found to be damaged.
pub(super) const MOST_PROFILE_BYTES: u64 = 32 << 20;

/// A picture ready to be coded, with what its file said about it.
pub(in crate::encode) struct Scan {
    pub(in crate::encode) image: Image,
    /// As the file states it, however absurd.
    pub(in crate::encode) dpi: Option<u32>,
    pub(in crate::encode) warnings: Vec<Warning>,
}

/// What a reader found.
pub(super) struct StoredPicture {
    pub(super) samples: Samples,
    pub(super) data: Vec<u8>,
    /// An ICC profile.
    pub(super) profile: Option<Vec<u8>>,
    pub(super) posture: Posture,
    pub(super) warnings: Vec<Warning>,
}

impl StoredPicture {
    /// A picture about which the file says nothing more.
    pub(super) fn new(samples: Samples, data: Vec<u8>) -> Self {
        Self { samples, data, profile: None, posture: Posture::default(), warnings: Vec::new() }
    }

    pub(super) fn into_scan(mut self, budget: &mut Budget) -> Result<Scan> {
        let to_srgb = self.conversion().unwrap_or_else(|cause| {
            self.warnings.push(Warning::new(format!("the colour profile was ignored: {cause}")));
            None
        });
        let image = self.samples.into_image(self.data, to_srgb.as_ref(), budget)?;
        let (image, dpi) = self.posture.apply(image, budget, &mut self.warnings)?;
        Ok(Scan { image, dpi, warnings: self.warnings })
    }

    /// Nothing if the colours can be taken as they are.
    fn conversion(&self) -> Result<Option<ToSrgb>, &'static str> {
        let model = &self.samples.model;
        let profile = match (model, &self.profile) {
            (ColorModel::Lab { .. }, _) => return Ok(Some(ToSrgb::from_lab())),
            (ColorModel::Gray { .. }, _) if self.samples.bits == 1 => return Ok(None),
            (_, Some(profile)) if !profile.is_empty() => profile,
            _ => return Ok(None),
        };
        match ToSrgb::from_profile(profile)? {
            to_srgb if to_srgb.changes_nothing() => Ok(None),
            to_srgb if to_srgb.channels() == model.device_channels() => Ok(Some(to_srgb)),
            _ => Err("it is made for another kind of picture"),
        }
    }
}
