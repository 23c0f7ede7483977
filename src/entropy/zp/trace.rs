//! A record of an encoder's decisions, for finding where a decoder goes astray.

use std::fmt;

use crate::error::{Error, Result};

/// Every decision of a [traced](super::Encoder::traced) encoder, at three bytes each.
///
/// A decoder [that follows it](super::Decoder::following) fails at the first decision that
/// differs in kind, state or result. Coders without a trace are other types, and pay nothing.
///
/// ```
/// use djvukit::entropy::zp::{Context, Decoder, Encoder};
///
/// let mut encoder = Encoder::new().traced();
/// encoder.encode_plain(true);
/// encoder.encode(&mut Context::new(), true);
/// let (bytes, trace) = encoder.finish_with_trace();
///
/// let mut decoder = Decoder::new(&bytes).following(&trace);
/// decoder.decode_plain()?;
/// let error = decoder.decode_plain().unwrap_err();
/// assert!(error.to_string().contains("the encoder wrote an adaptive 1 in state 0"));
/// assert_eq!(decoder.divergence(), Some(1));
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trace(pub(super) Vec<Decision>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Decision(pub(super) Kind, pub(super) bool);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Adaptive(u8),
    NoLearn(u8),
    Plain,
    Wavelet,
}

impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bit = u8::from(self.1);
        match self.0 {
            Kind::Adaptive(state) => write!(f, "an adaptive {bit} in state {state}"),
            Kind::NoLearn(state) => write!(f, "a no-learn {bit} in state {state}"),
            Kind::Plain => write!(f, "a plain {bit}"),
            Kind::Wavelet => write!(f, "a wavelet {bit}"),
        }
    }
}

/// A decoder's place in a trace.
#[derive(Clone, Debug, Default)]
pub(super) struct Follower<'a> {
    expected: &'a [Decision],
    next: usize,
    pub(super) divergence: Option<usize>,
}

impl<'a> Follower<'a> {
    pub(super) fn new(trace: &'a Trace) -> Self {
        Self { expected: &trace.0, next: 0, divergence: None }
    }

    pub(super) fn check(&mut self, read: Decision) -> Result<()> {
        let index = self.next;
        self.next += 1;
        let written = match self.expected.get(index) {
            Some(&written) if written == read => return Ok(()),
            Some(written) => written.to_string(),
            None => "nothing more".into(),
        };
        self.divergence.get_or_insert(index);
        let message = format!("at decision {index} the encoder wrote {written}, but the decoder read {read}");
        Err(Error::invalid_input(message))
    }
}
