//! The public face of the ZP writer.

use std::convert::Infallible;
use std::ops::RangeInclusive;

use super::trace::{Decision, Kind};
use super::tree::code_byte;
use super::{Coder, Context, NumberTree, Table, Trace, Writer};
use crate::error::Result;

/// Turns decisions into the same bytes as DjVuLibre's ZP encoder. See the [module](super) for an example.
#[derive(Clone, Debug)]
pub struct Encoder<const TRACED: bool = false> {
    writer: Writer,
    table: Table,
    trace: Trace,
}

impl Encoder {
    /// An encoder with [DjVu's table](Table::djvu).
    pub fn new() -> Self {
        Self::with_table(&Table::djvu())
    }

    /// An encoder with another table.
    pub fn with_table(table: &Table) -> Self {
        Self { writer: Writer::new(), table: table.clone(), trace: Trace::default() }
    }

    /// Records every decision from here on in a [`Trace`].
    pub fn traced(self) -> Encoder<true> {
        Encoder { writer: self.writer, table: self.table, trace: self.trace }
    }
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Encoder<true> {
    /// Ends the stream, and returns its bytes and its trace.
    pub fn finish_with_trace(self) -> (Vec<u8>, Trace) {
        (self.writer.finish(), self.trace)
    }
}

impl<const TRACED: bool> Encoder<TRACED> {
    /// Codes a bit, and lets the context learn from it.
    #[inline]
    pub fn encode(&mut self, context: &mut Context, bit: bool) {
        self.record(Kind::Adaptive(context.0), bit);
        *context = self.adaptive(*context, bit);
    }

    /// Codes a bit with the context's present estimate.
    #[inline]
    pub fn encode_no_learn(&mut self, context: Context, bit: bool) {
        self.record(Kind::NoLearn(context.0), bit);
        self.adaptive(context, bit);
    }

    /// Codes a bit without a context, at a cost of one bit: the pass-through of BZZ.
    #[inline]
    pub fn encode_plain(&mut self, bit: bool) {
        self.record(Kind::Plain, bit);
        self.writer.code_plain(bit);
    }

    /// Codes a bit without a context, slightly favouring 0: the pass-through of IW44.
    #[inline]
    pub fn encode_wavelet(&mut self, bit: bool) {
        self.record(Kind::Wavelet, bit);
        self.writer.code_wavelet(bit);
    }

    /// Codes a byte from its top bit down, each bit in the context of those above it.
    ///
    /// ```
    /// use djvukit::entropy::zp::{Context, Decoder, Encoder};
    ///
    /// let mut encoder = Encoder::new();
    /// encoder.encode_byte(&mut [Context::new(); 255], b'Z');
    /// assert_eq!(Decoder::new(&encoder.finish()).decode_byte(&mut [Context::new(); 255])?, b'Z');
    /// # Ok::<(), djvukit::Error>(())
    /// ```
    #[inline]
    pub fn encode_byte(&mut self, tree: &mut [Context; 255], byte: u8) {
        let Ok(_) = code_byte::<Infallible>(tree, byte, |context, bit| {
            self.encode(context, bit);
            Ok(bit)
        });
    }

    /// Codes a number that both ends know to lie in `range`. Fails, coding nothing, if it does not.
    pub fn encode_number(&mut self, tree: &mut NumberTree, range: RangeInclusive<i64>, value: i64) -> Result<()> {
        let encode = |context: &mut Context, bit| {
            self.encode(context, bit);
            Ok(bit)
        };
        tree.code(range, value, encode).map(drop)
    }

    /// The bits coded so far. The finished stream is at most 3 bytes shorter or 1 byte longer.
    pub fn bits(&self) -> u64 {
        self.writer.shifts()
    }

    /// Ends the stream and returns its bytes.
    pub fn finish(self) -> Vec<u8> {
        self.writer.finish()
    }

    #[inline(always)]
    fn adaptive(&mut self, context: Context, bit: bool) -> Context {
        let mut estimate = self.table.transitions.of(context.0).current;
        self.writer.adaptive(&self.table.transitions, &mut estimate, bit);
        Context(estimate.state())
    }

    #[inline(always)]
    fn record(&mut self, kind: Kind, bit: bool) {
        if TRACED {
            self.trace.0.push(Decision(kind, bit));
        }
    }
}
