use djvukit::entropy::mq::{Context, Decoder, Encoder, LengthMethod, Segment, Termination};
use fastrand::Rng;

use crate::{digits, hex, lines, vectors};

type Pass = Vec<(usize, bool)>;

const TERMINATIONS: [(&str, Termination); 5] = [
    ("full", Termination::Full),
    ("near-optimal", Termination::NearOptimal),
    ("easy", Termination::Easy),
    ("predictable", Termination::Predictable),
    ("jbig2", Termination::Jbig2),
];

const METHODS: [(&str, LengthMethod); 3] =
    [("lazy", LengthMethod::Lazy), ("lazy-good", LengthMethod::LazyGood), ("near-optimal", LengthMethod::NearOptimal)];

/// One segment, with a mark after each pass.
fn encode(contexts: &[Context], passes: &[Pass], termination: Termination) -> (Vec<u8>, Segment) {
    let (mut encoder, mut contexts) = (Encoder::new(), contexts.to_vec());
    for pass in passes {
        encoder.encode_batch(&mut contexts, pass.iter().copied()).unwrap();
        encoder.mark();
    }
    let segment = encoder.terminate(termination);
    (encoder.finish(), segment)
}

fn decodes(decoder: &mut Decoder, contexts: &mut [Context], decisions: &[(usize, bool)]) -> bool {
    let (indices, bits): (Vec<_>, Vec<_>) = decisions.iter().copied().unzip();
    decoder.decode_batch(contexts, indices).unwrap() == bits
}

fn assert_lengths_suffice(contexts: &[Context], passes: &[Pass], bytes: &[u8], segment: &Segment) {
    for (_, method) in METHODS {
        for (pass, &length) in segment.lengths(method).iter().enumerate() {
            let mut decoder = Decoder::new(&bytes[..length]);
            assert!(decodes(&mut decoder, &mut contexts.to_vec(), &passes[..=pass].concat()), "{method:?} {bytes:x?}");
        }
    }
}

#[test]
fn vectors_hold_in_both_directions() {
    let (mut contexts, mut passes, mut checked) = (Vec::new(), Vec::<Pass>::new(), 0);
    for line in lines(&vectors("mq.txt")) {
        let context = |state: &String| Context::with_state(state.parse().unwrap(), false).unwrap();
        match &*line[0] {
            "case" => passes.clear(),
            "initial" => contexts = line[1..].iter().map(context).collect(),
            "pass" => passes.push(digits(&line[1]).zip(digits(&line[2]).map(|bit| bit == 1)).collect()),
            name => {
                let (_, termination) = TERMINATIONS.into_iter().find(|(known, _)| *known == name).unwrap();
                let (bytes, segment) = encode(&contexts, &passes, termination);
                assert_eq!(bytes, hex(&line[1]), "{line:?}");
                for ((name, method), expected) in METHODS.iter().zip(&line[2..]) {
                    // For the last pass the vectors give the whole segment.
                    let lengths = segment.lengths(*method)[..passes.len() - 1].iter().copied().chain([bytes.len()]);
                    let lengths: Vec<_> = lengths.map(|length| length.to_string()).collect();
                    assert_eq!(&format!("{name}={}", lengths.join(",")), expected, "{line:?}");
                }
                assert_lengths_suffice(&contexts, &passes, &bytes, &segment);
                checked += 1;
            }
        }
    }
    assert_eq!(checked, 240);
}

fn random_contexts(rng: &mut Rng) -> Vec<Context> {
    (0..4).map(|_| Context::with_state(rng.u8(..47), rng.bool()).unwrap()).collect()
}

fn random_pass(rng: &mut Rng, longest: usize) -> Pass {
    let ones = rng.f32().powi(3);
    (0..rng.usize(..longest)).map(|_| (rng.usize(..4), rng.f32() < ones)).collect()
}

#[test]
fn every_reported_length_suffices() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..3000 {
        let contexts = random_contexts(&mut rng);
        let passes: Vec<_> = (0..6).map(|_| random_pass(&mut rng, 25)).collect();
        for (_, termination) in TERMINATIONS {
            let (bytes, segment) = encode(&contexts, &passes, termination);
            assert_lengths_suffice(&contexts, &passes, &bytes, &segment);
            assert!(bytes.last() != Some(&0xFF));
        }
    }
}

#[test]
fn segments_share_a_buffer_and_contexts() {
    let mut rng = Rng::with_seed(2);
    let (mut encoder, mut contexts) = (Encoder::new(), random_contexts(&mut rng));
    let initial = contexts.clone();
    let mut segments = Vec::new();
    for (_, termination) in TERMINATIONS.iter().cycle().take(500) {
        let pass = random_pass(&mut rng, 60);
        encoder.encode_batch(&mut contexts, pass.iter().copied()).unwrap();
        segments.push((pass, encoder.terminate(*termination).range()));
    }
    encoder.encode(&mut contexts[0], true);
    let bytes = encoder.finish();
    segments.push((vec![(0, true)], segments[499].1.end..bytes.len()));

    assert_ne!(contexts, initial);
    Context::reset_all(&mut contexts);
    assert_eq!(contexts, initial);
    for (pass, range) in segments {
        assert!(decodes(&mut Decoder::new(&bytes[range]), &mut contexts, &pass));
    }
}

#[test]
fn runs_equal_single_symbols() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..100 {
        let initial = random_contexts(&mut rng)[0];
        let runs: Vec<_> = (0..10).map(|_| (rng.bool(), rng.usize(..100_000) >> rng.u8(..20))).collect();
        let (mut by_runs, mut singly, mut contexts) = (Encoder::new(), Encoder::new(), [initial; 3]);
        for &(bit, count) in &runs {
            by_runs.encode_run(&mut contexts[0], bit, count);
            by_runs.encode(&mut contexts[0], !bit);
            (0..=count).for_each(|index| singly.encode(&mut contexts[1], bit == (index < count)));
        }
        let bytes = by_runs.finish();
        assert_eq!(bytes, singly.finish());
        let mut decoder = Decoder::new(&bytes);
        for (bit, count) in runs {
            assert_eq!(decoder.decode_run(&mut contexts[2], bit, count / 2), count / 2);
            assert_eq!(decoder.decode_run(&mut contexts[2], bit, usize::MAX), count - count / 2);
        }
        assert_eq!(contexts, [contexts[0]; 3]);
    }
}

#[test]
fn predictable_termination_passes_sound_segments_and_reports_most_damage() {
    let mut rng = Rng::with_seed(4);
    let (mut damaged, mut reported) = (0, 0);
    for _ in 0..10_000 {
        let (contexts, pass) = (random_contexts(&mut rng), random_pass(&mut rng, 200));
        let (mut bytes, _) = encode(&contexts, std::slice::from_ref(&pass), Termination::Predictable);
        let passes_check = |bytes: &[u8]| {
            let mut decoder = Decoder::new(bytes);
            decodes(&mut decoder, &mut contexts.clone(), &pass);
            decoder.check_predictable().is_ok()
        };
        assert!(passes_check(&bytes), "{bytes:x?}");
        if bytes.len() > 8 {
            bytes[rng.usize(..4)] ^= 1 << rng.u8(..8);
            damaged += 1;
            reported += usize::from(!passes_check(&bytes));
        }
    }
    assert!(reported > damaged * 9 / 10, "{reported} of {damaged}");
}

#[test]
fn any_bytes_decode() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..2000 {
        let bytes: Vec<_> = (0..rng.usize(..30)).map(|_| [0xFF, 0x8F, rng.u8(..)][rng.usize(..3)]).collect();
        let (mut decoder, mut contexts) = (Decoder::new(&bytes), random_contexts(&mut rng));
        assert!(decoder.decode_run(&mut contexts[0], rng.bool(), 50) <= 50);
        assert_eq!(decoder.decode_batch(&mut contexts, (0..4).cycle().take(300)).unwrap().len(), 300);
    }
}

#[test]
fn wrong_states_and_indices_are_refused() {
    assert!(Context::with_state(47, false).is_err());
    assert!(Encoder::new().encode_batch(&mut [Context::new()], [(1, true)]).is_err());
    assert!(Decoder::new(&[]).decode_batch(&mut [Context::new()], [1]).is_err());
}
