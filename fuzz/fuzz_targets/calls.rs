//! Sequences of calls to the C interface, on a document whose bytes arrive in pieces.
//!
//! The input chooses a sound document, and then each call with its arguments. The calls keep to the headers' contract,
//! but take numbers of any size. A panic ends the fuzzer, even one that the library would catch.

#![no_main]

use std::ffi::{c_char, c_int, c_uint, c_ulong, c_void};
use std::ptr::{null, null_mut};

use djvulibre as _;

type Handle = *mut c_void;

#[repr(C)]
struct Rect(c_int, c_int, c_uint, c_uint);

macro_rules! interface {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        unsafe extern "C" { $(fn $name($(_: $argument),*) $(-> $result)?;)* }
    };
}

interface! {
    free(Handle);
    ddjvu_context_create(*const c_char) -> Handle;
    ddjvu_context_release(Handle);
    ddjvu_cache_set_size(Handle, c_ulong);
    ddjvu_message_peek(Handle) -> Handle;
    ddjvu_message_wait(Handle) -> Handle;
    ddjvu_message_pop(Handle);
    ddjvu_job_status(Handle) -> c_int;
    ddjvu_job_stop(Handle);
    ddjvu_job_release(Handle);
    ddjvu_document_create(Handle, *const c_char, c_int) -> Handle;
    ddjvu_document_job(Handle) -> Handle;
    ddjvu_stream_write(Handle, c_int, *const u8, c_ulong);
    ddjvu_stream_close(Handle, c_int, c_int);
    ddjvu_document_check_pagedata(Handle, c_int) -> c_int;
    ddjvu_document_get_fileinfo_imp(Handle, c_int, *mut [usize; 8], c_uint) -> c_int;
    ddjvu_document_get_pageinfo_imp(Handle, c_int, *mut [usize; 8], c_uint) -> c_int;
    ddjvu_document_get_pagedump(Handle, c_int) -> Handle;
    ddjvu_document_get_filedump(Handle, c_int) -> Handle;
    ddjvu_document_get_outline(Handle) -> Handle;
    ddjvu_document_get_pagetext(Handle, c_int, *const c_char) -> Handle;
    ddjvu_document_get_pageanno(Handle, c_int) -> Handle;
    ddjvu_document_get_anno(Handle, c_int) -> Handle;
    ddjvu_anno_get_hyperlinks(Handle) -> Handle;
    ddjvu_miniexp_release(Handle, Handle);
    ddjvu_page_create_by_pageno(Handle, c_int) -> Handle;
    ddjvu_page_job(Handle) -> Handle;
    ddjvu_page_get_long_description(Handle) -> Handle;
    ddjvu_page_set_rotation(Handle, c_int);
    ddjvu_page_render(Handle, c_int, &Rect, &Rect, Handle, c_ulong, *mut u8) -> c_int;
    ddjvu_thumbnail_status(Handle, c_int, c_int) -> c_int;
    ddjvu_thumbnail_render(Handle, c_int, &mut c_int, &mut c_int, Handle, c_ulong, *mut u8) -> c_int;
    ddjvu_format_create(c_int, c_int, *mut c_uint) -> Handle;
    ddjvu_format_release(Handle);
    ddjvu_format_set_row_order(Handle, c_int);
    ddjvu_format_set_y_direction(Handle, c_int);
    ddjvu_format_set_ditherbits(Handle, c_int);
    ddjvu_format_set_gamma(Handle, f64);
    ddjvu_rectmapper_create(&mut Rect, &mut Rect) -> Handle;
    ddjvu_rectmapper_modify(Handle, c_int, c_int, c_int);
    ddjvu_rectmapper_release(Handle);
    ddjvu_map_rect(Handle, &mut Rect);
    ddjvu_unmap_rect(Handle, &mut Rect);
}

const DOCUMENTS: [&[u8]; 4] = [
    include_bytes!("../../testdata/book.djvu"),
    include_bytes!("../../testdata/layered.djvu"),
    include_bytes!("../../testdata/palette.djvu"),
    include_bytes!("../../testdata/rotations.djvu"),
];
const MOST_CALLS: usize = 40;
/// The sides of what is drawn, in pixels of up to four bytes.
const SIDE: usize = 48;
const DONE: c_int = 2;

struct Choices<'a>(&'a [u8]);

impl Choices<'_> {
    fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    /// Mostly small, and now and then of any size.
    fn number(&mut self) -> c_int {
        match self.byte() {
            small @ ..200 => c_int::from(small % 10) - 1,
            200..240 => 4 * c_int::from(self.byte()),
            _ => c_int::from_le_bytes([(); 4].map(|()| self.byte())),
        }
    }

    fn rect(&mut self) -> Rect {
        Rect(self.number(), self.number(), self.number() as c_uint, self.number() as c_uint)
    }
}

struct Client {
    context: Handle,
    document: Handle,
    page: Handle,
    format: Handle,
    unsent: &'static [u8],
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut choices = Choices(data);
    // SAFETY: each handle is null or alive, and each buffer has the size that its call is told.
    unsafe {
        let context = ddjvu_context_create(c"fuzz".as_ptr());
        let (document, unsent) =
            (ddjvu_document_create(context, null(), 1), DOCUMENTS[usize::from(choices.byte()) % 4]);
        let mut client =
            Client { context, document, page: null_mut(), format: ddjvu_format_create(1, 0, null_mut()), unsent };
        for _ in 0..MOST_CALLS.min(choices.0.len()) {
            client.call(&mut choices);
        }
        ddjvu_job_release(ddjvu_page_job(client.page));
        ddjvu_job_release(ddjvu_document_job(client.document));
        ddjvu_format_release(client.format);
        ddjvu_context_release(context);
    }
});

impl Client {
    unsafe fn call(&mut self, choices: &mut Choices<'_>) {
        let Self { context, document, page, format, .. } = *self;
        let (mut info, mut pixels, stride) = ([0; 8], [0; 4 * SIDE * SIDE], 4 * SIDE as c_ulong);
        // SAFETY: as above.
        unsafe {
            match (choices.byte() % 22, choices.number()) {
                (0, length) => self.send(length as usize),
                (1, _) => self.finish(),
                (2, stream) => ddjvu_stream_close(document, stream, choices.number()),
                (3, _) if !ddjvu_message_peek(context).is_null() => ddjvu_message_pop(context),
                (4, bytes) => ddjvu_cache_set_size(context, bytes as c_ulong),
                (5, 0) => ddjvu_job_stop(ddjvu_document_job(document)),
                (5, 1) => ddjvu_job_release(ddjvu_document_job(std::mem::take(&mut self.document))),
                (5, _) => ddjvu_job_stop(ddjvu_page_job(page)),
                (6, index) => _ = ddjvu_document_check_pagedata(document, index),
                (7, index) => {
                    _ = ddjvu_document_get_fileinfo_imp(document, index, &mut info, (choices.byte() % 65).into())
                }
                (8, index) => {
                    _ = ddjvu_document_get_pageinfo_imp(document, index, &mut info, (choices.byte() % 65).into())
                }
                (9, index) => [ddjvu_document_get_pagedump, ddjvu_document_get_filedump]
                    .iter()
                    .for_each(|dump| free(dump(document, index))),
                (10, _) => ddjvu_miniexp_release(document, ddjvu_document_get_outline(document)),
                (11, index) => {
                    let detail =
                        [null(), c"line".as_ptr(), c"char".as_ptr(), c"?".as_ptr()][usize::from(choices.byte()) % 4];
                    ddjvu_miniexp_release(document, ddjvu_document_get_pagetext(document, index, detail));
                }
                (12, index) => free(ddjvu_anno_get_hyperlinks(ddjvu_document_get_pageanno(document, index))),
                (13, compatible) => ddjvu_miniexp_release(document, ddjvu_document_get_anno(document, compatible)),
                (14, index) => {
                    self.page = ddjvu_page_create_by_pageno(document, index);
                    ddjvu_job_release(ddjvu_page_job(page));
                }
                (15, rotation) => {
                    ddjvu_page_set_rotation(page, rotation);
                    free(ddjvu_page_get_long_description(page));
                }
                (16, mode) => {
                    let (whole, Rect(x, y, width, height)) = (choices.rect(), choices.rect());
                    let part = Rect(x, y, width % SIDE as c_uint, height % SIDE as c_uint);
                    ddjvu_page_render(page, mode, &whole, &part, format, stride, pixels.as_mut_ptr());
                }
                (17, index) => _ = ddjvu_thumbnail_status(document, index, choices.number()),
                (18, index) => {
                    let [mut width, mut height] = [(); 2].map(|()| choices.number().min(SIDE as c_int));
                    ddjvu_thumbnail_render(
                        document,
                        index,
                        &mut width,
                        &mut height,
                        format,
                        stride,
                        pixels.as_mut_ptr(),
                    );
                }
                (19, style) => {
                    let mut arguments = [0; 216];
                    arguments[..4].fill_with(|| choices.number() as c_uint);
                    let count = [0, 3, 4, 216][usize::from(choices.byte()) % 4];
                    self.format = ddjvu_format_create(style, count, arguments.as_mut_ptr());
                    ddjvu_format_release(format);
                }
                (20, bits) => {
                    ddjvu_format_set_ditherbits(format, bits);
                    ddjvu_format_set_row_order(format, choices.number());
                    ddjvu_format_set_y_direction(format, choices.number());
                    ddjvu_format_set_gamma(format, f64::from(choices.number()) / f64::from(choices.number()));
                }
                (21, turns) => {
                    let mapper = ddjvu_rectmapper_create(&mut choices.rect(), &mut choices.rect());
                    ddjvu_rectmapper_modify(mapper, turns, choices.number(), choices.number());
                    ddjvu_map_rect(mapper, &mut choices.rect());
                    ddjvu_unmap_rect(mapper, &mut choices.rect());
                    ddjvu_rectmapper_release(mapper);
                }
                _ => {}
            }
        }
    }

    unsafe fn send(&mut self, length: usize) {
        let piece = self.unsent.split_off(..length.min(self.unsent.len())).unwrap_or_default();
        // SAFETY: the length is that of the piece.
        unsafe { ddjvu_stream_write(self.document, 0, piece.as_ptr(), piece.len() as c_ulong) };
    }

    /// Sends the rest. Then the document and the page must each come to an end, with a message to say so.
    unsafe fn finish(&mut self) {
        // SAFETY: the handles are null or alive.
        unsafe {
            self.send(usize::MAX);
            ddjvu_stream_close(self.document, 0, 0);
            for job in [ddjvu_document_job(self.document), ddjvu_page_job(self.page)] {
                while !self.document.is_null() && !job.is_null() && ddjvu_job_status(job) < DONE {
                    ddjvu_message_wait(self.context);
                    ddjvu_message_pop(self.context);
                }
            }
        }
    }
}
