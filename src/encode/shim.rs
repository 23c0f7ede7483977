//! Holds the place of the JB2 encoder until it arrives.

pub(super) mod jb2 {
    use crate::{Bitmap, Error, Point, Result};

    pub(crate) struct Source<'a> {
        pub(crate) bitmap: &'a Bitmap,
        pub(crate) colored: bool,
    }
    pub(crate) struct Encoded {
        pub(crate) data: Vec<u8>,
        pub(crate) uses_dictionary: bool,
        pub(crate) seeds: Vec<Point>,
    }
    pub(crate) struct Batch {
        pub(crate) dictionary: Option<Vec<u8>>,
        pub(crate) pages: Vec<Encoded>,
    }
    pub(crate) struct Encoder;

    impl Encoder {
        pub(crate) fn new() -> Self {
            Self
        }
        pub(crate) fn lossy(self, _: bool) -> Self {
            self
        }
        pub(crate) fn fast(self, _: bool) -> Self {
            self
        }
        pub(crate) fn encode_batch(self, masks: &[Source]) -> Result<Batch> {
            if masks.is_empty() {
                Ok(Batch { dictionary: None, pages: Vec::new() })
            } else {
                Err(Error::unsupported("masks cannot be coded yet"))
            }
        }
    }
}
