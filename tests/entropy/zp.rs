use std::fs;

use djvukit::ErrorKind;
use djvukit::entropy::zp::{Context, Decoder, Encoder, NumberTree, State, Table};
use fastrand::Rng;

use crate::{digits, hex, lines, vectors};

#[derive(Clone, Copy, Debug)]
enum Step {
    Adaptive(usize, bool),
    NoLearn(usize, bool),
    Plain(bool),
    Wavelet(bool),
    SetState(usize, u8),
}

type Contexts = [Context; 16];

fn steps(lines: &[Vec<String>]) -> Vec<Step> {
    let mut steps = Vec::new();
    for line in lines {
        let context = || line[1].parse().unwrap();
        let repeats = line.last().unwrap().strip_prefix('*').map_or(1, |count| count.parse().unwrap());
        let bits = |field: usize| digits(&line[field].repeat(repeats)).map(|bit| bit == 1).collect::<Vec<_>>();
        match &*line[0] {
            "A" => steps.extend(bits(2).into_iter().map(|bit| Step::Adaptive(context(), bit))),
            "N" => steps.extend(bits(2).into_iter().map(|bit| Step::NoLearn(context(), bit))),
            "P" => steps.extend(bits(1).into_iter().map(Step::Plain)),
            "W" => steps.extend(bits(1).into_iter().map(Step::Wavelet)),
            "S" => steps.push(Step::SetState(context(), line[2].parse().unwrap())),
            _ => {}
        }
    }
    steps
}

fn encode<const TRACED: bool>(encoder: &mut Encoder<TRACED>, steps: &[Step]) -> Contexts {
    let mut contexts = Contexts::default();
    for &step in steps {
        match step {
            Step::Adaptive(index, bit) => encoder.encode(&mut contexts[index], bit),
            Step::NoLearn(index, bit) => encoder.encode_no_learn(contexts[index], bit),
            Step::Plain(bit) => encoder.encode_plain(bit),
            Step::Wavelet(bit) => encoder.encode_wavelet(bit),
            Step::SetState(index, state) => contexts[index] = Context::with_state(state),
        }
    }
    contexts
}

/// Panics at a wrong bit.
fn decode<const TRACED: bool>(decoder: &mut Decoder<TRACED>, steps: &[Step]) -> djvukit::Result<Contexts> {
    let mut contexts = Contexts::default();
    for (number, &step) in steps.iter().enumerate() {
        let (found, expected) = match step {
            Step::Adaptive(index, bit) => (decoder.decode(&mut contexts[index])?, bit),
            Step::NoLearn(index, bit) => (decoder.decode_no_learn(contexts[index])?, bit),
            Step::Plain(bit) => (decoder.decode_plain()?, bit),
            Step::Wavelet(bit) => (decoder.decode_wavelet()?, bit),
            Step::SetState(index, state) => {
                contexts[index] = Context::with_state(state);
                continue;
            }
        };
        assert_eq!(found, expected, "step {number}");
    }
    Ok(contexts)
}

fn files(prefix: &str) -> Vec<Vec<Vec<String>>> {
    let entries = fs::read_dir(vectors("zp")).unwrap().map(Result::unwrap);
    entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix)).map(|e| lines(&e.path())).collect()
}

fn fields<'a>(lines: &'a [Vec<String>], name: &str) -> Option<&'a [String]> {
    lines.iter().find(|line| line[0] == name).map(|line| &line[1..])
}

#[test]
fn encoder_vectors_hold_in_both_directions() {
    let files = files("enc-");
    assert_eq!(files.len(), 16);
    for lines in files {
        let steps = steps(&lines);
        for (name, table) in [("compat", Table::djvu()), ("noncompat", Table::without_djvu_compat())] {
            let bytes = hex(&fields(&lines, name).unwrap()[0]);
            let states = fields(&lines, &format!("{name}-states")).unwrap();
            let (mut encoder, mut decoder) = (Encoder::with_table(&table), Decoder::with_table(&bytes, &table));
            assert_eq!(encode(&mut encoder, &steps).map(|context| context.state().to_string()), states);
            assert_eq!(decode(&mut decoder, &steps).unwrap().map(|context| context.state().to_string()), states);
            assert_eq!(encoder.bits(), decoder.bits());
            assert_eq!(encoder.finish(), bytes);
        }
    }
}

#[test]
fn decoder_vectors_hold_up_to_the_end_of_file() {
    let files = files("dec-");
    assert_eq!(files.len(), 3);
    for lines in files {
        let bytes = hex(&fields(&lines, "input").unwrap()[0]);
        let mut decoder = Decoder::new(&bytes);
        decode(&mut decoder, &steps(&lines)).unwrap();
        if fields(&lines, "fail").is_some() {
            assert_eq!(decoder.decode_plain().unwrap_err().kind(), ErrorKind::Damaged);
        }
    }
}

#[test]
fn the_table_is_djvulibres() {
    let row = |(index, State { split, threshold, after_likely, after_unlikely })| {
        [index as u16, split, threshold, after_likely.into(), after_unlikely.into()].map(|field| field.to_string())
    };
    let rows: Vec<_> = Table::djvu().states().enumerate().map(row).collect();
    assert_eq!(lines(&vectors("zp/table.tsv"))[1..=251], rows);
}

#[test]
fn probabilities_give_djvulibres_states() {
    for line in &lines(&vectors("zp/state-for-probability.tsv"))[1..] {
        assert_eq!(Context::with_probability(line[0].parse().unwrap()).unwrap().state().to_string(), line[1]);
    }
    for wrong in [-0.1, 1.1, f64::NAN] {
        assert_eq!(Context::with_probability(wrong).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
}

fn random_steps(rng: &mut Rng) -> Vec<Step> {
    let (count, ones) = (rng.usize(..600), rng.f32().powi(3));
    let step = |_| match (rng.u8(..20), rng.usize(..4), rng.f32() < ones) {
        (0, _, bit) => Step::Plain(bit),
        (1, _, bit) => Step::Wavelet(bit),
        (2, index, bit) => Step::NoLearn(index, bit),
        (3, index, _) => Step::SetState(index, rng.u8(..)),
        (_, index, bit) => Step::Adaptive(index, bit),
    };
    (0..count).map(step).collect()
}

#[test]
fn any_valid_table_round_trips() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..500 {
        let last = rng.u8(..);
        let state = |_| State {
            split: (rng.u16(1..0x9000) >> rng.u8(..16)).clamp(1, 0x8000),
            threshold: rng.u16(..),
            after_likely: rng.u8(..=last),
            after_unlikely: rng.u8(..=last),
        };
        let table = Table::new(&(0..=last).map(state).collect::<Vec<_>>()).unwrap();
        let (steps, mut encoder) = (random_steps(&mut rng), Encoder::with_table(&table));
        let (contexts, whole_bytes) = (encode(&mut encoder, &steps), encoder.bits().div_ceil(8));
        let bytes = encoder.finish();
        assert!((whole_bytes.saturating_sub(3)..=whole_bytes + 1).contains(&(bytes.len() as u64)));
        assert_eq!(decode(&mut Decoder::with_table(&bytes, &table), &steps).unwrap(), contexts);
    }
}

#[test]
fn invalid_tables_are_refused() {
    let valid = State { split: 0x8000, threshold: 0, after_likely: 0, after_unlikely: 0 };
    let faults = [
        (vec![], "not 0"),
        (vec![valid; 257], "not 257"),
        (vec![valid, State { split: 0, ..valid }], "state 1 has a split"),
        (vec![State { split: 0x8001, ..valid }], "state 0 has a split"),
        (vec![State { after_likely: 1, ..valid }], "lacks"),
        (vec![State { after_unlikely: 1, ..valid }], "lacks"),
    ];
    for (states, words) in faults {
        assert!(Table::new(&states).unwrap_err().to_string().contains(words), "{words}");
    }
}

#[test]
fn bytes_and_numbers_round_trip() {
    let mut rng = Rng::with_seed(2);
    let ranges = [i64::MIN..=i64::MAX, 7..=7, -3..=1000, 0..=1];
    // The widest range fills the tree, so that numbers beyond its room are covered too.
    let items: Vec<_> =
        ranges.iter().cycle().take(6000).map(|range| (rng.u8(..), range.clone(), rng.i64(range.clone()))).collect();
    let (mut encoder, mut bytes, mut numbers) = (Encoder::new(), [Context::new(); 255], NumberTree::new());
    for (byte, range, number) in items.clone() {
        encoder.encode_byte(&mut bytes, byte);
        encoder.encode_number(&mut numbers, range, number).unwrap();
        assert!(encoder.encode_number(&mut numbers, 0..=5, 6).is_err());
    }
    let stream = encoder.finish();
    let (mut decoder, mut bytes, mut numbers) = (Decoder::new(&stream), [Context::new(); 255], NumberTree::new());
    for (byte, range, number) in items {
        assert_eq!(decoder.decode_byte(&mut bytes).unwrap(), byte);
        assert_eq!(decoder.decode_number(&mut numbers, range).unwrap(), number);
    }
}

#[test]
fn a_trace_finds_the_first_differing_decision() {
    let steps: Vec<_> = (0..100).map(|index| Step::Adaptive(0, index % 9 == 0)).collect();
    let mut encoder = Encoder::new().traced();
    encode(&mut encoder, &steps);
    let (bytes, trace) = encoder.finish_with_trace();

    let mut faithful = Decoder::new(&bytes).following(&trace);
    decode(&mut faithful, &steps).unwrap();
    assert_eq!(faithful.divergence(), None);
    assert!(faithful.decode_plain().unwrap_err().to_string().contains("nothing more"));

    let (mut astray, mut wrong_steps) = (Decoder::new(&bytes).following(&trace), steps);
    wrong_steps[61] = Step::Adaptive(1, false);
    assert!(decode(&mut astray, &wrong_steps).unwrap_err().to_string().contains("at decision 61"));
    assert_eq!(astray.divergence(), Some(61));
}
