//! Making expressions and taking them apart. Nothing here can panic.

use std::ffi::{CStr, c_char, c_int};
use std::ptr;

use super::Value;
use super::heap::heap;
use super::value::Content;
use crate::boundary::{Text, array, int};
use crate::expression::Expr;

#[unsafe(no_mangle)]
extern "C" fn miniexp_symbol(name: Text) -> Value {
    name.bytes().map_or(Value::DUMMY, Value::symbol)
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_to_name(value: Value) -> *const c_char {
    value.name().map_or(ptr::null(), CStr::as_ptr)
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_length(list: Value) -> c_int {
    let (length, last) = list.pairs().fold((0_usize, Value::NIL), |(length, _), pair| (length + 1, pair));
    if last.cdr().pair().is_some() { -1 } else { int(length) }
}

macro_rules! paths {
    ($($name:ident: $($step:ident).+;)+) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(list: Value) -> Value {
            list$(.$step())+
        }
    )+};
}

paths! {
    miniexp_caar: car.car;
    miniexp_cadr: cdr.car;
    miniexp_cdar: car.cdr;
    miniexp_cddr: cdr.cdr;
    miniexp_caddr: cdr.cdr.car;
    miniexp_cdddr: cdr.cdr.cdr;
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_nth(index: c_int, list: Value) -> Value {
    (0..index).try_fold(list, |rest, _| rest.pair().map(|pair| pair.cdr.get())).unwrap_or_default().car()
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_cons(car: Value, cdr: Value) -> Value {
    heap().cons(car, cdr)
}

// Pairs change only with the heap locked, or a collection on another thread could miss what is being moved.

#[unsafe(no_mangle)]
extern "C" fn miniexp_rplaca(pair: Value, car: Value) -> Value {
    let _heap = heap();
    pair.pair().map(|pair| pair.car.set(car)).map_or(Value::NIL, |()| car)
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_rplacd(pair: Value, cdr: Value) -> Value {
    let _heap = heap();
    pair.pair().map(|pair| pair.cdr.set(cdr)).map_or(Value::NIL, |()| cdr)
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_reverse(mut list: Value) -> Value {
    let (mut heap, mut reversed) = (heap(), Value::NIL);
    while let Some(pair) = list.pair() {
        let rest = pair.cdr.get();
        pair.cdr.set(reversed);
        (reversed, list) = (list, rest);
    }
    // The caller's variable now leads to the last pair alone.
    heap.hand_out(reversed)
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_classof(value: Value) -> Value {
    match value.content() {
        Some(Content::String(_)) => Value::symbol("string"),
        Some(Content::Float(_)) => Value::symbol("floatnum"),
        None => Value::NIL,
    }
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_isa(value: Value, class: Value) -> Value {
    if miniexp_classof(value) == class { class } else { Value::NIL }
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_stringp(value: Value) -> c_int {
    value.bytes().is_some().into()
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_to_str(value: Value) -> *const c_char {
    value.c_string()
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_to_lstr(value: Value, start: Option<&mut *const c_char>) -> usize {
    if let Some(start) = start {
        *start = value.c_string();
    }
    value.bytes().map_or(0, <[u8]>::len)
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_string(text: Text) -> Value {
    heap().object(Content::string(text.bytes().unwrap_or_default()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn miniexp_lstring(length: usize, bytes: *const u8) -> Value {
    // SAFETY: the header asks for that many bytes.
    heap().object(Content::string(unsafe { array(bytes, length) }))
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_substring(text: Text, most: c_int) -> Value {
    let bytes = text.bytes().unwrap_or_default();
    heap().object(Content::string(&bytes[..bytes.len().min(most.max(0) as usize)]))
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_concat(list: Value) -> Value {
    if miniexp_length(list) < 0 {
        return Value::NIL;
    }
    let mut joined = Vec::new();
    list.items().for_each(|item| joined.extend(item.bytes().unwrap_or_default()));
    heap().object(Content::string(&joined))
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_floatnump(value: Value) -> c_int {
    matches!(value.content(), Some(Content::Float(_))).into()
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_floatnum(number: f64) -> Value {
    heap().object(Content::Float(number))
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_doublep(value: Value) -> c_int {
    value.number().is_some().into()
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_to_double(value: Value) -> f64 {
    value.number().unwrap_or(0.0)
}

#[unsafe(no_mangle)]
extern "C" fn miniexp_double(number: f64) -> Value {
    heap().copy(&Expr::number(number))
}
