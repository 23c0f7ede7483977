//! `djvukit decompress`.

use std::io::{self, Read};
use std::path::PathBuf;

use crate::cli::compress::Codec;
use crate::cli::frame::{About, Context, Result};
use crate::codec::{bzz, lz};

/// Expand a file or pipe that was compressed with BZZ or LZ
#[derive(clap::Args)]
pub struct Args {
    /// The file to expand
    file: PathBuf,

    /// Where to write the result
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// The format to read [default: lz if the data starts as LZ does, else bzz]
    #[arg(long, value_enum, ignore_case = true)]
    codec: Option<Codec>,
}

pub fn run(args: Args, context: &Context) -> Result {
    let (mut input, mut output) = (context.reader(&args.file)?, context.create(&args.output)?);
    // No BZZ stream starts with the magic: it would announce too large a block.
    let mut start = Vec::new();
    input.by_ref().take(lz::MAGIC.len() as u64).read_to_end(&mut start).about(&args.file)?;
    let input = start.chain(input);
    let copied = match args.codec.unwrap_or(if start == lz::MAGIC { Codec::Lz } else { Codec::Bzz }) {
        Codec::Bzz => io::copy(&mut bzz::Decoder::new(input), &mut output),
        Codec::Lz => io::copy(&mut lz::Decoder::new(input), &mut output),
    };
    copied.about(&args.file)?;
    output.finish()
}
