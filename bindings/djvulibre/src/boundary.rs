//! What every exported function needs: a fence for panics, and C's strings, heap and files.

use std::ffi::{CStr, CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{io, ptr};

/// Runs the body of an exported function. After a panic, the program gets `failed`.
pub(crate) fn guard<T>(failed: T, body: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or(failed)
}

/// As [`guard`], for a function that gives the same answer to a null handle.
pub(crate) fn with<H, T: Copy>(handle: Option<H>, failed: T, body: impl FnOnce(H) -> T) -> T {
    handle.map_or(failed, |handle| guard(failed, || body(handle)))
}

/// A panic on one thread must not make all later calls panic too.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A `const char *` argument. Only C makes one, and by the headers it is null, or ends with a NUL and outlasts the call.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Text(*const c_char);

impl Text {
    pub(crate) fn bytes(&self) -> Option<&[u8]> {
        // SAFETY: the type's contract.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) }.to_bytes())
    }
}

/// The items of an array argument. A null array or a negative count gives none.
///
/// # Safety
/// Otherwise `items` points to `count` values, which stay unchanged for `'a`.
pub(crate) unsafe fn array<'a, T>(items: *const T, count: impl TryInto<usize>) -> &'a [T] {
    match count.try_into() {
        // SAFETY: the caller's promise.
        Ok(count) if !items.is_null() => unsafe { std::slice::from_raw_parts(items, count) },
        _ => &[],
    }
}

/// The bytes before the first NUL, which is all that C would see.
pub(crate) fn c_string(bytes: impl AsRef<[u8]>) -> CString {
    CString::new(bytes.as_ref().split(|&byte| byte == 0).next().unwrap_or_default()).unwrap_or_default()
}

/// A copy on C's heap, with one zeroed item after it, for the program to `free`. Null if there is no memory.
pub(crate) fn terminated_copy<T: Copy>(items: &[T]) -> *mut T {
    // SAFETY: `calloc` takes any sizes.
    let copy = unsafe { libc::calloc(items.len() + 1, size_of::<T>()) }.cast::<T>();
    if !copy.is_null() {
        // SAFETY: the block is new, long enough, and aligned for any of C's types.
        unsafe { ptr::copy_nonoverlapping(items.as_ptr(), copy, items.len()) };
    }
    copy
}

/// A `FILE *` argument. Only C makes one, and by the headers it stays open for as long as we have a use for it.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct File(ptr::NonNull<libc::FILE>);

// SAFETY: stdio locks a stream for each call.
unsafe impl Send for File {}

impl io::Write for File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the type's contract, and the length is that of the slice.
        let written = unsafe { libc::fwrite(bytes.as_ptr().cast(), 1, bytes.len(), self.0.as_ptr()) };
        if written < bytes.len() { Err(io::Error::last_os_error()) } else { Ok(written) }
    }

    fn flush(&mut self) -> io::Result<()> {
        // SAFETY: the type's contract.
        if unsafe { libc::fflush(self.0.as_ptr()) } == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }
}

/// A count or a size as C's `int`, which holds all that a DjVu file can state.
pub(crate) fn int(value: impl TryInto<c_int>) -> c_int {
    value.try_into().unwrap_or(c_int::MAX)
}
