//! The representation of expressions, on which the header's inline functions depend.

use std::collections::{BTreeSet, HashSet};
use std::ffi::{CStr, c_char};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::{iter, ptr};

use crate::boundary::{c_string, lock};
use crate::expression::{DEEPEST, Expr};

const TAG: usize = 3;
const PAIR: usize = 0;
const OBJECT: usize = 1;
const SYMBOL: usize = 2;
const INTEGER: usize = 3;

/// A `miniexp_t`: an integer, or the address of a cell or a name, with a tag in its low two bits.
///
/// Whoever hands us one promises, by the header, that it came from us and is safe from the collector during the call.
/// Every `unsafe` block that follows a value rests on that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub(crate) struct Value(usize);

/// A place that holds a value, and that the collector may read from another thread.
#[derive(Default)]
#[repr(transparent)]
pub(super) struct Slot(AtomicUsize);

#[repr(C)]
pub(super) struct Pair {
    pub(super) car: Slot,
    pub(super) cdr: Slot,
    is_marked: AtomicBool,
}

struct Object {
    content: Content,
    is_marked: AtomicBool,
}

pub(super) enum Content {
    /// With a NUL after it.
    String(Box<[u8]>),
    Float(f64),
}

impl Slot {
    pub(super) fn new(value: Value) -> Self {
        Self(AtomicUsize::new(value.0))
    }

    pub(super) fn get(&self) -> Value {
        Value(self.0.load(Relaxed))
    }

    pub(super) fn set(&self, value: Value) {
        self.0.store(value.0, Relaxed);
    }
}

impl Content {
    pub(super) fn string(bytes: &[u8]) -> Self {
        Self::String([bytes, b"\0"].concat().into())
    }
}

impl Value {
    pub(crate) const NIL: Self = Self(0);
    /// Stands for "not yet" and for bad syntax.
    pub(crate) const DUMMY: Self = Self(SYMBOL);

    pub(super) fn integer(value: i32) -> Self {
        Self((value << 2) as usize | INTEGER)
    }

    /// Equal names give one address, for ever.
    pub(crate) fn symbol(name: impl AsRef<[u8]>) -> Self {
        static NAMES: Mutex<BTreeSet<&CStr>> = Mutex::new(BTreeSet::new());
        let (name, mut names) = (c_string(name), lock(&NAMES));
        let kept = names.get(&*name).copied().unwrap_or_else(|| {
            // Some room to spare lets the name start at a multiple of 4, which leaves the tag its bits.
            let bytes = name.as_bytes_with_nul();
            let room = vec![0; bytes.len() + TAG].leak();
            let start = room.as_ptr().addr().wrapping_neg() & TAG;
            room[start..][..bytes.len()].copy_from_slice(bytes);
            let kept = CStr::from_bytes_until_nul(&room[start..]).unwrap_or_default();
            names.insert(kept);
            kept
        });
        Self(kept.as_ptr().expose_provenance() | SYMBOL)
    }

    pub(super) fn new_pair(car: Self, cdr: Self) -> Self {
        let pair = Pair { car: Slot::new(car), cdr: Slot::new(cdr), is_marked: AtomicBool::new(false) };
        Self(Box::into_raw(Box::new(pair)).expose_provenance() | PAIR)
    }

    pub(super) fn new_object(content: Content) -> Self {
        let object = Object { content, is_marked: AtomicBool::new(false) };
        Self(Box::into_raw(Box::new(object)).expose_provenance() | OBJECT)
    }

    /// Null unless it has this tag.
    fn address<T>(self, tag: usize) -> *mut T {
        if self.0 & TAG == tag { ptr::with_exposed_provenance_mut(self.0 & !TAG) } else { ptr::null_mut() }
    }

    pub(super) fn pair(&self) -> Option<&Pair> {
        // SAFETY: only `new_pair` makes this tag, and the type's contract keeps the cell alive.
        unsafe { self.address::<Pair>(PAIR).as_ref() }
    }

    fn object(&self) -> Option<&Object> {
        // SAFETY: only `new_object` makes this tag, and the type's contract keeps the cell alive.
        unsafe { self.address::<Object>(OBJECT).as_ref() }
    }

    pub(super) fn content(&self) -> Option<&Content> {
        self.object().map(|object| &object.content)
    }

    /// The collector's mark, if it is a cell.
    pub(super) fn mark(&self) -> Option<&AtomicBool> {
        self.pair().map(|pair| &pair.is_marked).or_else(|| self.object().map(|object| &object.is_marked))
    }

    /// # Safety
    /// It is a cell, and is never used again.
    pub(super) unsafe fn free(self) {
        match self.0 & TAG {
            // SAFETY: the box is that of `new_pair`, and the caller gives it up.
            PAIR => drop(unsafe { Box::<Pair>::from_raw(self.address(PAIR)) }),
            // SAFETY: the box is that of `new_object`, and the caller gives it up.
            _ => drop(unsafe { Box::<Object>::from_raw(self.address(OBJECT)) }),
        }
    }

    pub(crate) fn name(self) -> Option<&'static CStr> {
        match self.address::<c_char>(SYMBOL) {
            _ if self == Self::DUMMY => Some(c"##(dummy)"),
            // SAFETY: only `symbol` makes this tag, from a string that is never freed.
            name => (!name.is_null()).then(|| unsafe { CStr::from_ptr(name) }),
        }
    }

    /// The bytes of a string, which a NUL follows.
    pub(super) fn bytes(&self) -> Option<&[u8]> {
        let Content::String(bytes) = self.content()? else { return None };
        Some(&bytes[..bytes.len() - 1])
    }

    /// Null unless it is a string.
    pub(crate) fn c_string(self) -> *const c_char {
        let Some(Content::String(bytes)) = self.content() else { return ptr::null() };
        bytes.as_ptr().cast()
    }

    pub(super) fn number(self) -> Option<f64> {
        match self.content() {
            Some(&Content::Float(value)) => Some(value),
            _ => (self.0 & TAG == INTEGER).then(|| f64::from(self.0 as i32 >> 2)),
        }
    }

    pub(crate) fn car(self) -> Self {
        self.pair().map_or(Self::NIL, |pair| pair.car.get())
    }

    pub(crate) fn cdr(self) -> Self {
        self.pair().map_or(Self::NIL, |pair| pair.cdr.get())
    }

    /// The pairs of a list. Those of a circle end once all have come, some of them twice.
    pub(super) fn pairs(self) -> impl Iterator<Item = Self> {
        let step = |&(pair, slow, count): &(Self, Self, usize)| {
            let slow = if count % 2 == 1 { slow.cdr() } else { slow };
            (pair.cdr() != slow).then(|| (pair.cdr(), slow, count + 1))
        };
        iter::successors(Some((self, self, 0)), step).map(|(pair, ..)| pair).take_while(|pair| pair.pair().is_some())
    }

    pub(crate) fn items(self) -> impl Iterator<Item = Self> {
        self.pairs().map(Self::car)
    }

    /// A copy as a tree, with the symbol `...` wherever it holds itself or nests too deep.
    pub(super) fn to_expr(self) -> Expr {
        self.to_expr_within(&mut HashSet::new())
    }

    fn to_expr_within(self, open: &mut HashSet<Self>) -> Expr {
        let atom = self
            .number()
            .map(|number| if self.content().is_some() { Expr::Float(number) } else { Expr::number(number) });
        let atom = atom.or_else(|| self.bytes().map(|bytes| Expr::String(bytes.to_vec())));
        if let Some(atom) = atom.or_else(|| self.name().map(|name| Expr::symbol(name.to_bytes()))) {
            return atom;
        }
        if open.len() > DEEPEST || !open.insert(self) {
            return Expr::symbol("...");
        }
        let mut items: Vec<_> = self.items().map(|item| item.to_expr_within(open)).collect();
        open.remove(&self);
        let tail = self.pairs().last().map_or(Self::NIL, Self::cdr);
        if tail == Self::NIL || tail.pair().is_some() {
            items.extend(tail.pair().map(|_| Expr::symbol("...")));
            return Expr::List(items);
        }
        items.push(tail.to_expr_within(open));
        Expr::Dotted(items)
    }
}
