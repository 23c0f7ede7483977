//! Reading and printing through the program's own functions.

use std::ffi::{c_char, c_int, c_void};
use std::ptr;

use libc::FILE;

use super::Value;
use super::heap::heap;
use super::value::Content;
use crate::boundary::{c_string, guard};
use crate::expression::{Input, Outcome, Reader, Style};

unsafe extern "C" {
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdinp")]
    static stdin: *mut FILE;
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdoutp")]
    static stdout: *mut FILE;
}

/// A `miniexp_io_t`. Its functions may change it, so we never hold a reference to it across a call.
#[derive(Clone, Copy)]
#[repr(C)]
struct Io {
    puts: Option<unsafe extern "C" fn(*mut Io, *const c_char) -> c_int>,
    getc: Option<unsafe extern "C" fn(*mut Io) -> c_int>,
    ungetc: Option<unsafe extern "C" fn(*mut Io, c_int) -> c_int>,
    /// For our own functions, the input file and the output file. Null stands for the standard one.
    data: [*mut FILE; 4],
    flags: *mut c_int,
    unused: [*mut c_void; 4],
}

const STANDARD: Io = Io {
    puts: Some(put_to_file),
    getc: Some(get_from_file),
    ungetc: Some(unget_to_file),
    data: [ptr::null_mut(); 4],
    flags: &raw mut minilisp_print_7bits,
    unused: [ptr::null_mut(); 4],
};

#[unsafe(no_mangle)]
static mut minilisp_print_7bits: c_int = 0;
#[unsafe(no_mangle)]
static mut miniexp_io: Io = STANDARD;

/// # Safety
/// `io` is valid.
unsafe fn file(io: *mut Io, index: usize) -> *mut FILE {
    // SAFETY: the caller's promise, and the C library sets its streams before any of our code runs.
    unsafe { Some((*io).data[index]).filter(|file| !file.is_null()).unwrap_or([stdin, stdout][index]) }
}

unsafe extern "C" fn put_to_file(io: *mut Io, text: *const c_char) -> c_int {
    // SAFETY: the header asks for a string, and a structure whose files are open.
    unsafe { libc::fputs(text, file(io, 1)) }
}

unsafe extern "C" fn get_from_file(io: *mut Io) -> c_int {
    // SAFETY: the header asks for a structure whose files are open.
    unsafe { libc::fgetc(file(io, 0)) }
}

unsafe extern "C" fn unget_to_file(io: *mut Io, byte: c_int) -> c_int {
    // SAFETY: the header asks for a structure whose files are open.
    unsafe { libc::ungetc(byte, file(io, 0)) }
}

/// A `miniexp_io_t *` argument. By the header it has been initialised, and its functions may be called with it.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Channel(*mut Io);

impl Channel {
    const SHARED: Self = Self(&raw mut miniexp_io);

    fn get(self) -> Option<Io> {
        // SAFETY: the type's contract.
        unsafe { self.0.as_ref() }.copied()
    }

    fn change(self, change: impl FnOnce(&mut Io)) {
        // SAFETY: the type's contract.
        unsafe { self.0.as_mut() }.map(change);
    }

    /// `width` is `None` for one line.
    fn print(self, value: Value, width: Option<c_int>, end: &[u8]) -> Value {
        let Some(Io { puts: Some(puts), flags, .. }) = self.get() else { return value };
        // SAFETY: the type's contract covers the flags.
        let is_set = |bit: c_int| unsafe { flags.as_ref() }.is_some_and(|flags| flags & bit != 0);
        let style = Style {
            ascii: is_set(1),
            short_escapes: is_set(2),
            long_escapes: is_set(4),
            bars_near_numbers: is_set(0x20),
        };
        if let Some(text) = guard(None, || Some(c_string([&text_of(value, width, style), end].concat()))) {
            // SAFETY: the type's contract.
            unsafe { puts(self.0, text.as_ptr()) };
        }
        value
    }
}

fn text_of(value: Value, width: Option<c_int>, style: Style) -> Vec<u8> {
    let expr = value.to_expr();
    width.map_or_else(|| expr.flat(style), |width| expr.pretty(width.max(0) as usize, style))
}

/// A channel, and what its `fgetc` returned last if that has not been taken.
struct Lookahead(Channel, Option<c_int>);

impl Input for Lookahead {
    fn peek(&mut self) -> Option<u8> {
        let Self(channel, ahead) = self;
        // SAFETY: the channel's contract.
        let get = || channel.get().and_then(|io| io.getc).map_or(libc::EOF, |getc| unsafe { getc(channel.0) });
        Some(*ahead.get_or_insert_with(get)).filter(|&next| next != libc::EOF).map(|next| next as u8)
    }

    fn advance(&mut self) {
        self.1 = None;
    }
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_read_r(channel: Channel) -> Value {
    guard(Value::DUMMY, || {
        let mut reader = Reader::new(Lookahead(channel, None));
        let outcome = reader.read();
        let ahead = reader.input.1.filter(|&next| next != libc::EOF);
        if let Some((ungetc, next)) = channel.get().and_then(|io| io.ungetc).zip(ahead) {
            // SAFETY: the channel's contract.
            unsafe { ungetc(channel.0, next) };
        }
        if let Outcome::Read(expr) = outcome { heap().copy(&expr) } else { Value::DUMMY }
    })
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_read() -> Value {
    miniexp_read_r(Channel::SHARED)
}

/// Each way to print, through a given channel and through the shared one.
macro_rules! printers {
    ($($given:ident, $shared:ident ($($width:ident)?) => $end:literal;)+) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $given(channel: Channel, value: Value $(, $width: c_int)?) -> Value {
            channel.print(value, None $(.or(Some($width)))?, $end)
        }

        #[unsafe(no_mangle)]
        extern "C" fn $shared(value: Value $(, $width: c_int)?) -> Value {
            $given(Channel::SHARED, value $(, $width)?)
        }
    )+};
}

printers! {
    miniexp_prin_r, miniexp_prin() => b"";
    miniexp_print_r, miniexp_print() => b"\n";
    miniexp_pprin_r, miniexp_pprin(width) => b"";
    miniexp_pprint_r, miniexp_pprint(width) => b"\n";
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_pname(value: Value, width: c_int) -> Value {
    guard(Value::NIL, || {
        let text = text_of(value, (width > 0).then_some(width), Style::default());
        heap().object(Content::string(&text))
    })
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_io_init(io: Option<&mut std::mem::MaybeUninit<Io>>) {
    // SAFETY: the C library sets its streams before any of our code runs.
    let data = unsafe { [stdin, stdout, ptr::null_mut(), ptr::null_mut()] };
    io.map(|io| io.write(Io { data, ..STANDARD }));
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_io_set_input(channel: Channel, file: *mut FILE) {
    channel.change(|io| (io.getc, io.ungetc, io.data[0]) = (STANDARD.getc, STANDARD.ungetc, file));
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_io_set_output(channel: Channel, file: *mut FILE) {
    channel.change(|io| (io.puts, io.data[1]) = (STANDARD.puts, file));
}

#[unsafe(no_mangle)]
extern "C" fn minilisp_set_input(file: *mut FILE) {
    miniexp_io_set_input(Channel::SHARED, file);
}

#[unsafe(no_mangle)]
extern "C" fn minilisp_set_output(file: *mut FILE) {
    miniexp_io_set_output(Channel::SHARED, file);
}
