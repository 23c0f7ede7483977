//! How far rendering is above the time of its ZP decisions alone.
//!
//!     cargo build --release
//!     cargo bench --bench floor --no-default-features --features _count-decisions -- [FILE or FOLDER]...
//!
//! This build only counts the decisions. The command that is timed is `DJVUKIT`, or else the release build.

mod common;

use std::env;

use common::{best_seconds, documents, print_header, print_row, run_silently, stem};
use djvukit::entropy::zp::{Context, Decoder, Encoder, take_counts};
use djvukit::{Document, View};

const SAMPLE_BITS: usize = 1 << 21;

fn main() {
    let command =
        env::var("DJVUKIT").unwrap_or_else(|_| concat!(env!("CARGO_MANIFEST_DIR"), "/target/release/djvukit").into());
    print_header(&[
        "Book",
        "Decisions",
        "Taken singly",
        "Bare coder",
        "Two streams in turn",
        "Render at a third",
        "Above",
    ]);
    for path in documents() {
        take_counts();
        let mut coded_bytes = 0;
        for page in Document::open(&path).unwrap().pages().map(Result::unwrap) {
            page.render(&View::subsample(12)).unwrap();
            coded_bytes += page.layers().unwrap().iter().map(|layer| layer.bytes).sum::<u64>();
        }
        let (singly, in_runs) = take_counts();
        let streams = [1, 2].map(|seed| stream(seed, 8.0 * coded_bytes as f64 / singly as f64));
        let share = singly as f64 / SAMPLE_BITS as f64;
        let bare = share * best_seconds(|| ones([&streams[0]]));
        let in_turn = share * best_seconds(|| ones([&streams[0], &streams[1]])) / 2.0;
        let render =
            best_seconds(|| run_silently(&command, &[&"render", &path, &"--subsample=3", &"--threads=1", &"-qo-"]));

        let counts = [singly + in_runs, singly].map(|count| format!("{:.1} M", count as f64 / 1e6));
        let times = [bare, in_turn, render].map(|seconds| format!("{:.0} ms", seconds * 1e3));
        print_row(&[&[stem(&path)][..], &counts, &times, &[format!("{:.1}x", render / bare)]].concat());
    }
}

/// Independent bits of this entropy each.
fn stream(seed: u64, entropy: f64) -> Vec<u8> {
    let entropy_of = |one: f64| -one * one.log2() - (1.0 - one) * (1.0 - one).log2();
    let one = (1..5000).map(|step| f64::from(step) / 1e4).find(|&one| entropy_of(one) >= entropy).unwrap_or(0.5);
    let (mut rng, mut encoder, mut context) = (fastrand::Rng::with_seed(seed), Encoder::new(), Context::new());
    (0..SAMPLE_BITS).for_each(|_| encoder.encode(&mut context, rng.f64() < one));
    encoder.finish()
}

/// Decodes the streams a bit at a time, in turn.
fn ones<const N: usize>(streams: [&[u8]; N]) -> usize {
    let (mut decoders, mut ones) = (streams.map(|stream| (Decoder::new(stream), Context::new())), 0);
    for _ in 0..SAMPLE_BITS {
        for (decoder, context) in &mut decoders {
            ones += usize::from(decoder.decode(context).unwrap());
        }
    }
    ones
}
