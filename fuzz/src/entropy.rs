//! The arithmetic coders. Any bytes decode to some decisions, which must survive a round trip.

use djvukit::Result;
use djvukit::entropy::{mq, range, zp};

use super::wrap::Dice;

/// The first byte says which kinds of decision are mixed.
pub fn zp(data: &[u8]) {
    let Some((&kinds, stream)) = data.split_first() else { return };
    let mut encoder = zp::Encoder::new();
    let values = zp_decisions(kinds, stream, 2000, &mut encoder);
    assert_eq!(zp_decisions(kinds, &encoder.finish(), values.len(), &mut zp::Encoder::new()), values);
}

/// Decodes up to `most` decisions, and writes each to `encoder`.
fn zp_decisions(kinds: u8, stream: &[u8], most: usize, encoder: &mut zp::Encoder) -> Vec<i64> {
    let (mut decoder, mut dice) = (zp::Decoder::new(stream), Dice::new(&[kinds]));
    let mut contexts = [[zp::Context::new(); 255]; 2];
    let mut trees = [zp::NumberTree::new(), zp::NumberTree::new()];
    let mut decide = || -> Result<i64> {
        let ([reading, writing], index) = (&mut contexts, dice.below(4) as usize);
        let kind = dice.below(6);
        let mut bit = |bit: bool, write: &mut dyn FnMut(&mut zp::Encoder, bool)| {
            write(encoder, bit);
            Ok(bit.into())
        };
        match if kinds >> kind & 1 == 0 { 0 } else { kind } {
            0 => {
                bit(decoder.decode(&mut reading[index])?, &mut |encoder, bit| encoder.encode(&mut writing[index], bit))
            }
            1 => bit(decoder.decode_no_learn(reading[index])?, &mut |encoder, bit| {
                encoder.encode_no_learn(writing[index], bit);
            }),
            2 => bit(decoder.decode_plain()?, &mut zp::Encoder::encode_plain),
            3 => bit(decoder.decode_wavelet()?, &mut zp::Encoder::encode_wavelet),
            4 => decoder.decode_byte(reading).inspect(|&byte| encoder.encode_byte(writing, byte)).map(i64::from),
            _ => {
                let range = [0..=0, -5..=300, 7..=1 << 40, i64::MIN..=i64::MAX][index].clone();
                let number = decoder.decode_number(&mut trees[0], range.clone())?;
                encoder.encode_number(&mut trees[1], range, number).expect("a decoded number is in range");
                Ok(number)
            }
        }
    };
    (0..most).map_while(|_| decide().ok()).collect()
}

/// The first byte chooses the terminations and the predictor.
pub fn mq_range(data: &[u8]) {
    let Some((&choice, stream)) = data.split_first() else { return };
    let dice = &mut Dice::new(&[choice]);
    mq_round_trip(dice, stream);
    let size = dice.pick(&[1, 2, 3, 256, 1000]);
    match dice.below(4) {
        0 => range_round_trip(dice, stream, || range::Adaptive::new(size)),
        1 => range_round_trip(dice, stream, || range::Uniform::new(size)),
        2 => range_round_trip(dice, stream, || range::Bucketed::new(&[1, 4, 4 + size])),
        _ => range_round_trip(dice, stream, || {
            range::Fixed::new(&stream.iter().take(size).map(|&byte| u32::from(byte).pow(4)).collect::<Vec<_>>())
        }),
    }
}

fn mq_round_trip(dice: &mut Dice, stream: &[u8]) {
    use mq::Termination::{Easy, Full, Jbig2, NearOptimal, Predictable};
    let decode = |stream: &[u8], count: usize| -> Vec<bool> {
        let (mut decoder, mut contexts) = (mq::Decoder::new(stream), [mq::Context::new(); 3]);
        let bits = (0..count).map(|index| decoder.decode(&mut contexts[index % 3])).collect();
        _ = decoder.check_predictable();
        bits
    };
    let bits = decode(stream, 9 * stream.len());
    let (mut encoder, mut contexts) = (mq::Encoder::new(), [mq::Context::new(); 3]);
    bits.iter().enumerate().for_each(|(index, &bit)| encoder.encode(&mut contexts[index % 3], bit));
    let segment = encoder.terminate(dice.pick(&[Full, NearOptimal, Easy, Predictable, Jbig2]));
    assert_eq!(decode(&encoder.finish()[segment.range()], bits.len()), bits);
}

fn range_round_trip<P: range::Predictor>(dice: &mut Dice, stream: &[u8], predictor: impl Fn() -> Result<P>) {
    use range::Terminator::{FourBytes, None, OneByte, ThreeBytes, TwoBytes};
    let terminator = dice.pick(&[None, OneByte, TwoBytes, ThreeBytes, FourBytes]);
    let decode = |stream: &[u8], most: usize| -> Result<Vec<usize>> {
        let (mut decoder, mut predictor) = (range::Decoder::new(stream, terminator)?, predictor()?);
        Ok((0..most).map_while(|_| decoder.decode(&mut predictor).ok()).collect())
    };
    let Ok(symbols) = decode(stream, 500) else { return };
    let (mut encoder, mut predictor) = (range::Encoder::new(terminator), predictor().unwrap());
    symbols.iter().for_each(|&symbol| encoder.encode(&mut predictor, symbol).unwrap());
    // A short terminator cannot count a long run of cheap symbols, and the encoder says so.
    let Ok(stream) = encoder.finish() else { return };
    assert_eq!(decode(&stream, symbols.len()).unwrap(), symbols);
}
