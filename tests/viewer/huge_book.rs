//! Opening a book that is far larger than memory.

use std::io;
use std::sync::Arc;

use djvukit::{Document, Source, View};

use crate::watched::Watched;
use crate::{bytes, first_page};

/// A bundle of 10,000 copies of one page, 100 kB apart, that is never in memory.
struct HugeBook {
    head: Vec<u8>,
    page: Vec<u8>,
}

impl HugeBook {
    const PAGES: u32 = 10_000;
    const SPACING: u32 = 108_000;

    fn new(page: Vec<u8>) -> Self {
        let mut listing = (page.len() as u32).to_be_bytes()[1..].repeat(Self::PAGES as usize);
        listing.extend([1].repeat(Self::PAGES as usize));
        listing.extend((0..Self::PAGES).flat_map(|index| format!("p{index}.djvu\0").into_bytes()));
        let mut directory = [&[0x81][..], &(Self::PAGES as u16).to_be_bytes()].concat();
        directory.extend((1..=Self::PAGES).flat_map(|number| (number * Self::SPACING).to_be_bytes()));
        let mut encoder = djvukit::codec::bzz::Encoder::new(directory);
        io::Write::write_all(&mut encoder, &listing).unwrap();
        let directory = encoder.finish().unwrap();
        let lengths = [(Self::PAGES + 1) * Self::SPACING - 12, directory.len() as u32].map(u32::to_be_bytes);
        Self { head: [b"AT&TFORM", &lengths[0][..], b"DJVMDIRM", &lengths[1], &directory].concat(), page }
    }
}

impl Source for HugeBook {
    fn size(&self) -> u64 {
        ((Self::PAGES + 1) * Self::SPACING).into()
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let part = if offset < Self::SPACING.into() { &self.head } else { &self.page };
        part.read_exact_at(offset % u64::from(Self::SPACING), buffer)
    }
}

#[test]
fn one_page_of_a_huge_book_reads_only_the_directory_and_that_page() {
    let book = HugeBook::new(bytes("layered.djvu")[4..].to_vec());
    let (head, start) = (book.head.len() as u64, u64::from(7001 * HugeBook::SPACING));
    let own = start..start + book.page.len() as u64;
    let source = Watched::new(book);
    assert!(source.size() > 1 << 30);

    let page = Document::from_source(Arc::clone(&source)).unwrap().page(7000).unwrap();
    assert!(*page.render(&View::native()).unwrap() == *first_page("layered.djvu").render(&View::native()).unwrap());
    let reads = source.take_reads();
    assert!(reads.iter().all(|read| read.end <= head || (own.start <= read.start && read.end <= own.end)));
    assert!(reads.iter().map(|read| read.end - read.start).sum::<u64>() < head + own.end - own.start + 500);
}
