//! The sizes and resolutions that a page can have.

use crate::error::{Error, Result};
use crate::format::info::DPI_RANGE;
use crate::geometry::Size;
use crate::limits::Limits;

/// Refuses a size that no page can have, or that the limits do not allow.
pub(in crate::encode) fn check_size(size: Size, limits: &Limits) -> Result<()> {
    const LONGEST_SIDE: u32 = u16::MAX as u32;
    if size.area() == 0 {
        return Err(Error::invalid_input(format!("a picture of {size} has no pixels")));
    }
    if size.width.max(size.height) > LONGEST_SIDE {
        return Err(Error::unsupported(format!(
            "a picture of {size} is too large: a page's side is at most {LONGEST_SIDE}"
        )));
    }
    limits.check_pixels(size)
}

pub(in crate::encode) fn is_sane_dpi(dpi: u32) -> bool {
    u16::try_from(dpi).is_ok_and(|dpi| DPI_RANGE.contains(&dpi))
}
