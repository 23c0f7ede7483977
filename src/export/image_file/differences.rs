//! The predictions that PNG and TIFF share.

#[inline(always)]
pub(super) fn subtract(samples: &[u8], predictions: &[u8], out: &mut [u8]) {
    for ((out, sample), prediction) in out.iter_mut().zip(samples).zip(predictions) {
        *out = sample.wrapping_sub(*prediction);
    }
}

/// Each sample less that of the pixel to its left, which is `step` bytes back.
#[inline(always)]
pub(super) fn subtract_left(row: &[u8], step: usize, out: &mut [u8]) {
    out[..step].copy_from_slice(&row[..step]);
    subtract(&row[step..], row, &mut out[step..]);
}
