//! Variables, which keep expressions from the collector, and the collector's switches. Nothing here can panic.

use std::ffi::c_int;
use std::io::Write;
use std::mem::MaybeUninit;

use super::Value;
use super::heap::heap;
use super::value::Slot;

/// A `minivar_t`. C++ programs lay it out themselves, with room for two links that we have no use for.
#[derive(Default)]
#[repr(C)]
struct Variable {
    value: Slot,
    unused: [usize; 2],
}

#[unsafe(no_mangle)]
extern "C" fn minivar_alloc() -> *mut Variable {
    let variable = Box::into_raw(Box::new(MaybeUninit::<Variable>::uninit())).cast();
    // SAFETY: the box is new, and stays until `minivar_free`.
    unsafe { construct(variable, Value::NIL) };
    variable
}

#[unsafe(no_mangle)]
unsafe extern "C" fn minivar_free(variable: *mut Variable) {
    if !variable.is_null() {
        destroy(variable);
        // SAFETY: the header asks for a pointer from `minivar_alloc`, which is not used again.
        drop(unsafe { Box::from_raw(variable) });
    }
}

#[unsafe(no_mangle)]
extern "C" fn minivar_pointer(variable: *mut Variable) -> *mut Value {
    variable.cast()
}

/// # Safety
/// There is room for a variable at `this`, until [`destroy`] is called for it.
unsafe fn construct(this: *mut Variable, value: Value) {
    // SAFETY: the caller's promise. The slot is the first field.
    unsafe {
        this.write(Variable { value: Slot::new(value), ..Variable::default() });
        heap().remember(this.cast());
    }
}

fn destroy(this: *mut Variable) {
    heap().forget(this.cast());
}

/// The constructors and the destructor of the C++ class, under the names that the Itanium ABI gives them.
macro_rules! class_members {
    ($module:ident: $empty:literal, $holding:literal, $copy:literal, $destructor:literal) => {
        mod $module {
            use super::{Value, Variable, construct, destroy};

            #[unsafe(export_name = $empty)]
            unsafe extern "C" fn empty(this: *mut Variable) {
                // SAFETY: C++ gives a constructor its room, and calls the destructor before taking it back.
                unsafe { construct(this, Value::NIL) }
            }

            #[unsafe(export_name = $holding)]
            unsafe extern "C" fn holding(this: *mut Variable, value: Value) {
                // SAFETY: as for `empty`.
                unsafe { construct(this, value) }
            }

            #[unsafe(export_name = $copy)]
            unsafe extern "C" fn copy(this: *mut Variable, other: &Variable) {
                // SAFETY: as for `empty`.
                unsafe { construct(this, other.value.get()) }
            }

            #[unsafe(export_name = $destructor)]
            extern "C" fn destructor(this: *mut Variable) {
                destroy(this);
            }
        }
    };
}

class_members!(complete: "_ZN9minivar_tC1Ev", "_ZN9minivar_tC1EP9miniexp_s", "_ZN9minivar_tC1ERKS_", "_ZN9minivar_tD1Ev");
class_members!(base: "_ZN9minivar_tC2Ev", "_ZN9minivar_tC2EP9miniexp_s", "_ZN9minivar_tC2ERKS_", "_ZN9minivar_tD2Ev");

#[unsafe(no_mangle)]
extern "C" fn minilisp_acquire_gc_lock(value: Value) -> Value {
    heap().locks += 1;
    value
}

#[unsafe(no_mangle)]
extern "C" fn minilisp_release_gc_lock(value: Value) -> Value {
    let mut heap = heap();
    heap.locks = heap.locks.saturating_sub(1);
    heap.hand_out(value)
}

#[unsafe(no_mangle)]
extern "C" fn minilisp_gc() {
    let mut heap = heap();
    heap.is_asked_for = true;
    if heap.locks == 0 {
        heap.collect();
    }
}

#[unsafe(no_mangle)]
extern "C" fn minilisp_debug(is_on: c_int) {
    heap().is_eager = is_on != 0;
}

#[unsafe(no_mangle)]
extern "C" fn minilisp_info() {
    // There is no one to tell of a failure.
    let _ = writeln!(std::io::stdout(), "{}", heap().describe());
}

/// What is still reachable stays, since other parts of the process may use this library too.
#[unsafe(no_mangle)]
extern "C" fn minilisp_finish() {
    minilisp_gc();
}
