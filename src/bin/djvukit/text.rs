//! `djvukit text`.

use crate::frame::{Context, Failure, Result};

/// Not available yet.
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args, _: &Context) -> Result {
    Err(Failure::new("not available yet"))
}
