//! The flags that every command takes.

use std::num::NonZero;
use std::thread;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{Failure, Result};
use crate::{CodePage, Limits};

/// As much as a main thread has on Unix. Only what is used takes memory.
const STACK_BYTES: usize = 8 << 20;

#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command")]
pub struct GlobalArgs {
    /// Use this many threads; the output is the same [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    /// Show no warnings and no progress
    #[arg(short, long, global = true)]
    pub(super) quiet: bool,

    /// Read text that is not UTF-8 in this encoding, such as cp1251 [default: a guess]
    #[arg(long, global = true, value_name = "NAME")]
    pub(super) code_page: Option<CodePage>,

    /// Change a limit on what a document may ask for, as in decode_bytes=4GiB
    ///
    /// The limits are page_pixels, decode_bytes, decode_work, bzz_bytes, content_bytes, include_depth,
    /// annotation_depth, outline_depth and text_depth. The flag may be repeated.
    #[arg(long, global = true, value_name = "NAME=VALUE", value_parser = parse_limit)]
    limit: Vec<(SetLimit, u64)>,
}

type SetLimit = fn(Limits, u64) -> Limits;

const LIMITS: [(&str, SetLimit); 9] = [
    ("page_pixels", Limits::page_pixels),
    ("decode_bytes", Limits::decode_bytes),
    ("decode_work", Limits::decode_work),
    ("bzz_bytes", Limits::bzz_bytes),
    ("content_bytes", Limits::content_bytes),
    ("include_depth", |limits, value| limits.include_depth(depth(value))),
    ("annotation_depth", |limits, value| limits.annotation_depth(depth(value))),
    ("outline_depth", |limits, value| limits.outline_depth(depth(value))),
    ("text_depth", |limits, value| limits.text_depth(depth(value))),
];

fn depth(value: u64) -> usize {
    value.try_into().unwrap_or(usize::MAX)
}

impl GlobalArgs {
    pub(super) fn limits(&self) -> Limits {
        self.limit.iter().fold(Limits::new(), |limits, (set, value)| set(limits, *value))
    }

    pub fn start_threads(&self) -> Result<ThreadPool> {
        let cores = || thread::available_parallelism().map_or(1, NonZero::get);
        thread_pool(self.threads.map_or_else(cores, usize::from))
    }
}

pub(super) fn thread_pool(count: usize) -> Result<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(count).stack_size(STACK_BYTES);
    pool.build().map_err(|error| Failure::new(format!("cannot start {count} threads: {error}")))
}

fn parse_limit(text: &str) -> Result<(SetLimit, u64), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, as in decode_bytes=4GiB")?;
    let name = name.trim().replace('-', "_");
    let known = LIMITS.iter().find(|(known, _)| *known == name);
    let (_, set) = known.ok_or_else(|| format!("the limits are {}", LIMITS.map(|(name, _)| name).join(", ")))?;
    Ok((*set, parse_amount(value)?))
}

/// A number that may end in k, M or G (powers of 1000) or Ki, Mi or Gi (powers of 1024), and then B.
pub fn parse_amount(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let scale: u32 = match unit.strip_suffix('b').unwrap_or(unit) {
        "" => 1,
        "k" => 1_000,
        "m" => 1_000_000,
        "g" => 1_000_000_000,
        "ki" => 1 << 10,
        "mi" => 1 << 20,
        "gi" => 1 << 30,
        _ => return Err("the units are k, M, G, Ki, Mi and Gi".into()),
    };
    match number.trim().parse::<f64>() {
        Ok(number) if number >= 0.0 => Ok((number * f64::from(scale)).round() as u64),
        _ => Err("expected a number such as 500000, 500k or 1.5MiB".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_take_units() {
        let amounts = ["12", "500k", "1.5 MB", "2GiB", "64mi"].map(|text| parse_amount(text).unwrap());
        assert_eq!(amounts, [12, 500_000, 1_500_000, 2 << 30, 64 << 20]);
        for wrong in ["", "-1", "k", "3 miles", "nan", "1,5k"] {
            assert!(parse_amount(wrong).is_err(), "{wrong}");
        }
    }
}
