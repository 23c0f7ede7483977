use djvukit::ErrorKind;
use djvukit::entropy::range::{Adaptive, Bucketed, Decoder, Encoder, Fixed, Predictor, TOTAL, Terminator, Uniform};
use fastrand::Rng;

/// A predictor with whatever cumulative frequencies it is given.
struct Literal(Vec<u32>);

impl Predictor for Literal {
    fn alphabet_size(&self) -> usize {
        self.0.len() - 1
    }

    fn cumulative(&self, symbol: usize) -> u32 {
        self.0[symbol]
    }

    fn update(&mut self, _: usize) {}
}

fn random_predictor(seed: u64, size: usize) -> Box<dyn Predictor> {
    let mut rng = Rng::with_seed(seed);
    match seed % 4 {
        0 => Box::new(Uniform::new(size).unwrap()),
        1 => Box::new(Adaptive::new(size).unwrap()),
        2 => Box::new(Fixed::new(&(0..size).map(|_| rng.u32(..) >> rng.u8(..32) | 1).collect::<Vec<_>>()).unwrap()),
        _ => {
            let ends: Vec<_> = (1..=size).filter(|&end| end == size || rng.usize(..end) < 3).collect();
            Box::new(Bucketed::new(&ends).unwrap())
        }
    }
}

fn encode(predictor: &mut dyn Predictor, symbols: &[usize], terminator: Terminator) -> djvukit::Result<Vec<u8>> {
    let mut encoder = Encoder::new(terminator);
    symbols.iter().try_for_each(|&symbol| encoder.encode(predictor, symbol))?;
    encoder.finish()
}

fn decode(predictor: &mut dyn Predictor, bytes: &[u8], terminator: Terminator) -> djvukit::Result<Vec<usize>> {
    let mut decoder = Decoder::new(bytes, terminator)?;
    std::iter::from_fn(|| (!decoder.is_finished()).then(|| decoder.decode(predictor))).collect()
}

#[test]
fn every_predictor_round_trips() {
    let mut rng = Rng::with_seed(1);
    for seed in 0..400 {
        let size = [1, 2, 4096, rng.usize(1..300), rng.usize(1..4096)][rng.usize(..5)];
        let symbols: Vec<_> = (0..rng.usize(..2000)).map(|_| rng.usize(..size) >> rng.u8(..8)).collect();
        let terminator = [Terminator::TwoBytes, Terminator::ThreeBytes, Terminator::FourBytes][rng.usize(..3)];
        let bytes = encode(&mut *random_predictor(seed, size), &symbols, terminator).unwrap();
        assert_eq!(decode(&mut *random_predictor(seed, size), &bytes, terminator).unwrap(), symbols);
    }
}

#[test]
fn adaptive_predictors_come_near_the_entropy() {
    // Eight equally likely values of 64 take 3 bits each.
    let mut rng = Rng::with_seed(2);
    let symbols: Vec<_> = (0..40_000).map(|_| rng.usize(8..16)).collect();
    let predictors: [&mut dyn Predictor; 2] =
        [&mut Adaptive::new(64).unwrap(), &mut Bucketed::new(&[8, 16, 64]).unwrap()];
    for predictor in predictors {
        assert!((15_000..15_200).contains(&encode(predictor, &symbols, Terminator::None).unwrap().len()));
    }
}

#[test]
fn terminators_hold_the_count_little_endian() {
    let bytes = encode(&mut Uniform::new(2).unwrap(), &[0; 0x01_0203], Terminator::FourBytes).unwrap();
    assert!(bytes.ends_with(&[3, 2, 1, 0]));
}

#[test]
fn terminators_suffice_as_documented_and_fail_otherwise() {
    let skewed = |frequency| Literal(vec![0, frequency, TOTAL]);
    let counts = (0..600).chain([22_000, 23_000, 70_000]);
    for (terminator, frequency) in [(Terminator::None, 16), (Terminator::OneByte, 4008), (Terminator::TwoBytes, 4095)] {
        for symbols in counts.clone().map(|count| vec![0; count]) {
            let bytes = encode(&mut skewed(frequency), &symbols, terminator).unwrap();
            assert_eq!(decode(&mut skewed(frequency), &bytes, terminator).unwrap(), symbols);
        }
    }
    let error = encode(&mut skewed(4095), &[0; 256], Terminator::OneByte).unwrap_err();
    assert!(error.to_string().contains("terminator is too short"));
}

#[test]
fn broken_predictors_get_errors() {
    let faults = [
        (vec![0], 0, "ends before"),
        (vec![0, TOTAL], 1, "ends before"),
        (vec![0, 100, 4000], 0, "from 0 to 4096"),
        (vec![5, 100, TOTAL], 1, "from 0 to 4096"),
        (vec![0, 100, 100, TOTAL], 1, "no frequency"),
        (vec![0, 5000, TOTAL], 0, "out of order"),
        (vec![0, 3000, 1000, 2000, TOTAL], 0, "out of order"),
    ];
    for (cumulative, symbol, words) in faults {
        let error = Encoder::new(Terminator::None).encode(&mut Literal(cumulative), symbol).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidInput && error.to_string().contains(words), "{error}");
    }
    for cumulative in [vec![0], vec![0, 100, 4000], vec![0, 5000, TOTAL]] {
        let error = decode(&mut Literal(cumulative), &[9; 9], Terminator::None).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
    }
}

#[test]
fn impossible_predictors_are_refused() {
    assert!(Uniform::new(0).is_err() && Uniform::new(4097).is_err() && Adaptive::new(usize::MAX).is_err());
    assert!(Fixed::new(&[]).is_err() && Fixed::new(&[0, 0]).is_err());
    for ends in [&[][..], &[0, 4], &[4, 4], &[9000, 4], &[4, 4097]] {
        assert!(Bucketed::new(ends).is_err(), "{ends:?}");
    }
}

#[test]
fn arbitrary_bytes_end_in_symbols_or_damage() {
    let mut rng = Rng::with_seed(3);
    for seed in 0..2000 {
        let bytes: Vec<_> = (0..rng.usize(..20)).map(|_| [0xFF, rng.u8(..)][rng.usize(..2)]).collect();
        match decode(&mut *random_predictor(seed, 50), &bytes, Terminator::OneByte) {
            Ok(symbols) => assert!(symbols.iter().all(|&symbol| symbol < 50)),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Damaged),
        }
    }
}
