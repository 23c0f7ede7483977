//! The three arithmetic coders on the same sources, and the two compressors against `bzz` and `gzip`.
//!
//!     DJVUKIT_CORPUS=folder cargo bench --bench coders [-- documents]
//!
//! The text is that of the documents, as `djvutxt` gives it.

mod common;

use std::ffi::OsStr;
use std::fs;

use common::{DJVUKIT, Scratch, best_seconds, documents, print_header, print_row, run_silently, tool};
use djvukit::entropy::{mq, range, zp};

const SYMBOLS: usize = 2_000_000;

/// Symbols of `bits` bits each. The binary coders take them through a tree of contexts.
struct Source {
    name: String,
    bits: u32,
    symbols: Vec<u8>,
}

impl Source {
    fn coin(ones: f64) -> Self {
        let mut rng = fastrand::Rng::with_seed(1);
        let symbols = (0..SYMBOLS).map(|_| u8::from(rng.f64() < ones)).collect();
        Self { name: format!("bits, {}% ones", 100.0 * ones), bits: 1, symbols }
    }

    /// In bytes, with each symbol taken alone.
    fn entropy(&self) -> f64 {
        let mut counts = [0.0f64; 256];
        self.symbols.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1.0);
        let total = self.symbols.len() as f64;
        counts.iter().filter(|&&count| count > 0.0).map(|count| count * (total / count).log2() / 8.0).sum()
    }

    /// `decide` takes a context's index and the true bit, and returns the coded bit.
    fn through_tree(&self, mut decide: impl FnMut(usize, bool) -> bool) -> Vec<u8> {
        let mut step = |node: usize, bit: bool| 2 * node + usize::from(decide(node % 256, bit));
        let code = |&symbol: &u8| (0..self.bits).rev().fold(1, |node, bit| step(node, symbol >> bit & 1 != 0));
        self.symbols.iter().map(code).map(|leaf| (leaf - (1 << self.bits)) as u8).collect()
    }
}

type Coder = (&'static str, fn(&Source) -> Vec<u8>, fn(&Source, &[u8]) -> Vec<u8>);

const ZP: Coder = (
    "ZP",
    |source| {
        let (mut encoder, mut contexts) = (zp::Encoder::new(), [zp::Context::new(); 256]);
        source.through_tree(|index, bit| {
            encoder.encode(&mut contexts[index], bit);
            bit
        });
        encoder.finish()
    },
    |source, bytes| {
        let (mut decoder, mut contexts) = (zp::Decoder::new(bytes), [zp::Context::new(); 256]);
        source.through_tree(|index, _| decoder.decode(&mut contexts[index]).unwrap())
    },
);

const MQ: Coder = (
    "MQ",
    |source| {
        let (mut encoder, mut contexts) = (mq::Encoder::new(), [mq::Context::new(); 256]);
        source.through_tree(|index, bit| {
            encoder.encode(&mut contexts[index], bit);
            bit
        });
        encoder.finish()
    },
    |source, bytes| {
        let (mut decoder, mut contexts) = (mq::Decoder::new(bytes), [mq::Context::new(); 256]);
        source.through_tree(|index, _| decoder.decode(&mut contexts[index]))
    },
);

const RANGE: Coder = (
    "range",
    |source| {
        let mut predictor = range::Adaptive::new(1 << source.bits).unwrap();
        let mut encoder = range::Encoder::new(range::Terminator::None);
        source.symbols.iter().for_each(|&symbol| encoder.encode(&mut predictor, symbol.into()).unwrap());
        encoder.finish().unwrap()
    },
    |source, bytes| {
        let mut predictor = range::Adaptive::new(1 << source.bits).unwrap();
        let mut decoder = range::Decoder::new(bytes, range::Terminator::None).unwrap();
        source.symbols.iter().map(|_| decoder.decode(&mut predictor).unwrap() as u8).collect()
    },
);

fn millions_a_second(count: usize, seconds: f64) -> String {
    format!("{:.0}", count as f64 / seconds / 1e6)
}

fn compare_coders(text: &[u8]) {
    // Shuffling leaves the frequencies as the only thing to learn, so that the entropy is a true bound.
    let mut symbols = text[..text.len().min(SYMBOLS)].to_vec();
    fastrand::Rng::with_seed(1).shuffle(&mut symbols);
    let letters = Source { name: "bytes of text, shuffled".into(), bits: 8, symbols };
    print_header(&["Source", "Coder", "Above the entropy", "Encodes, M symbols/s", "Decodes, M symbols/s"]);
    for source in [0.5, 0.1, 0.01, 0.001].map(Source::coin).into_iter().chain([letters]) {
        for (name, encode, decode) in [ZP, MQ, RANGE] {
            let bytes = encode(&source);
            assert!(decode(&source, &bytes) == source.symbols);
            print_row(&[
                source.name.clone(),
                name.into(),
                format!("{:.1}%", 100.0 * (bytes.len() as f64 / source.entropy() - 1.0)),
                millions_a_second(source.symbols.len(), best_seconds(|| encode(&source))),
                millions_a_second(source.symbols.len(), best_seconds(|| decode(&source, &bytes))),
            ]);
        }
    }
}

/// Whole processes, from a file to a discarded standard output.
fn compare_compressors(inputs: &[(&str, &[u8])]) {
    let programs: [(&str, &str, &[&str], &[&str]); 4] = [
        ("djvukit, BZZ", DJVUKIT, &["compress", "-o-", "FILE"], &["decompress", "-o-", "FILE"]),
        ("`bzz -e`", "bzz", &["-e", "FILE", "-"], &["-d", "FILE", "-"]),
        ("djvukit, LZ", DJVUKIT, &["compress", "--codec=lz", "-o-", "FILE"], &["decompress", "-o-", "FILE"]),
        ("`gzip -9`", "gzip", &["-9nc", "FILE"], &["-dc", "FILE"]),
    ];
    let scratch = Scratch::new();
    print_header(&["Input", "Program", "Bytes", "Compresses, MB/s", "Expands, MB/s"]);
    for (input, data) in inputs {
        for (name, program, pack, unpack) in programs {
            // Gives the output, and the speed.
            let run = |words: &[&str], bytes: &[u8]| {
                let file = scratch.write("input", bytes);
                let words: Vec<_> =
                    words.iter().map(|word| if *word == "FILE" { &file as &dyn AsRef<OsStr> } else { word }).collect();
                let seconds = best_seconds(|| run_silently(program, &words));
                (tool(program, &words).ok(), millions_a_second(data.len(), seconds))
            };
            let (packed, packing) = run(pack, data);
            let (unpacked, unpacking) = run(unpack, &packed);
            assert!(unpacked == *data);
            let input = format!("{input}, {:.1} MB", data.len() as f64 / 1e6);
            print_row(&[input, name.into(), packed.len().to_string(), packing, unpacking]);
        }
    }
}

fn main() {
    let documents = documents();
    let text: Vec<u8> = documents.iter().flat_map(|file| tool("djvutxt", &[file]).stdout).take(4_000_000).collect();
    assert!(!text.is_empty(), "the documents have no text");
    let runs: Vec<u8> = (0..400).flat_map(|run| vec![run as u8; 50 * run]).collect();
    let dense: Vec<u8> = documents.iter().flat_map(|file| fs::read(file).unwrap()).take(2_000_000).collect();
    compare_coders(&text);
    compare_compressors(&[("text", &text), ("long runs", &runs), ("DjVu files", &dense)]);
}
