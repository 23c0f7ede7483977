//! Segment headers, in the embedded organisation that PDF uses (T.88, 7.2).

use crate::entropy::mq::{Encoder, Termination};
use crate::geometry::Size;

#[derive(Clone, Copy)]
pub(super) enum SegmentKind {
    SymbolDictionary = 0,
    /// Drawn at once, and without loss.
    TextRegion = 7,
    PageInformation = 48,
}

pub(super) struct Segments {
    bytes: Vec<u8>,
    next_number: u8,
    /// 0 for segments that belong to no page.
    page: u8,
}

impl Segments {
    pub(super) fn global() -> Self {
        Self { bytes: Vec::new(), next_number: 0, page: 0 }
    }

    /// A blank page, whose segments are numbered after the global ones.
    pub(super) fn page(size: Size, globals: &[u8]) -> Self {
        const LOSSLESS: u8 = 1;
        let mut segments = Self { bytes: Vec::new(), next_number: globals.len() as u8, page: 1 };
        // The resolution is left unknown, and the page has no stripes.
        let fields = [&size_and_zeros(size)[..], &[LOSSLESS, 0, 0]].concat();
        segments.push(SegmentKind::PageInformation, &[], &fields);
        segments
    }

    /// Appends a segment whose header `fields` are followed by coded data, and returns its number.
    pub(super) fn push_coded(
        &mut self,
        kind: SegmentKind,
        inputs: &[u8],
        mut fields: Vec<u8>,
        mut encoder: Encoder,
    ) -> u8 {
        encoder.terminate(Termination::Jbig2);
        fields.extend(encoder.finish());
        self.push(kind, inputs, &fields)
    }

    /// There can be four `inputs` at most.
    fn push(&mut self, kind: SegmentKind, inputs: &[u8], data: &[u8]) -> u8 {
        let (number, count) = (self.next_number, inputs.len() as u8);
        let retained = ((1 << count) - 1) << 1 | u8::from(matches!(kind, SegmentKind::SymbolDictionary));
        self.bytes.extend(u32::from(number).to_be_bytes());
        self.bytes.extend([kind as u8, count << 5 | retained]);
        self.bytes.extend(inputs);
        self.bytes.push(self.page);
        self.bytes.extend((data.len() as u32).to_be_bytes());
        self.bytes.extend(data);
        self.next_number += 1;
        number
    }

    pub(super) fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

/// How the headers of both pages and regions start.
pub(super) fn size_and_zeros(size: Size) -> Vec<u8> {
    [size.width, size.height, 0, 0].map(u32::to_be_bytes).concat()
}
