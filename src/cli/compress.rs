//! `djvukit compress`.

use std::io;
use std::path::PathBuf;

use crate::cli::frame::{About, Context, Failure, Result};
use crate::codec::{bzz, lz};

/// Compress any file or pipe with BZZ or LZ
#[derive(clap::Args)]
pub struct Args {
    /// The file to compress
    file: PathBuf,

    /// Where to write the result
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// The format to write
    #[arg(long, value_enum, ignore_case = true, default_value_t = Codec::Bzz)]
    codec: Codec,

    /// The size of a BZZ block, from 10 to 4096; larger ones compress better [default: 2048]
    #[arg(long, value_name = "KIB", value_parser = clap::value_parser!(u32).range(10..=4096))]
    block_kib: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Codec {
    /// The format of DjVuLibre's bzz
    Bzz,
    /// djvukit's own format: faster to expand, and with checksums
    Lz,
}

pub fn run(args: Args, context: &Context) -> Result {
    if args.codec == Codec::Lz && args.block_kib.is_some() {
        return Err(Failure::usage("--block-kib is for --codec bzz only"));
    }
    let (mut input, output) = (context.reader(&args.file)?, context.create(&args.output)?);
    let output = match args.codec {
        Codec::Bzz => {
            let mut encoder = match args.block_kib {
                Some(block_kib) => bzz::Encoder::with_block_kib(output, block_kib)?,
                None => bzz::Encoder::new(output),
            };
            io::copy(&mut input, &mut encoder).about(&args.file)?;
            encoder.finish()?
        }
        Codec::Lz => {
            let mut encoder = lz::Encoder::new(output);
            io::copy(&mut input, &mut encoder).about(&args.file)?;
            encoder.finish()?
        }
    };
    output.finish()
}
