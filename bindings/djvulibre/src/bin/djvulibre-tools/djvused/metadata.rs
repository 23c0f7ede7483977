//! Metadata in the order in which DjVuLibre writes and prints it.
//!
//! That order shows in `print-meta` and in files, and looks arbitrary. Experiments on the stock program fit this rule:
//! keys fall into classes by a hash, a new key goes after the last of its class or else to the front, and when the
//! keys outnumber two thirds of the classes, the classes nearly double and all keys are placed again.

use std::collections::HashMap;

use djvukit::drop_in::Escapes;

const FIRST_CLASS_COUNT: u32 = 17;

pub(super) struct Metadata {
    values: HashMap<String, Vec<u8>>,
    order: Order,
}

/// The keys of each class, and the classes from the last in the order to the first.
struct Order {
    class_count: u32,
    groups: Vec<Vec<String>>,
    group_of_class: HashMap<u32, usize>,
}

impl Order {
    fn of(class_count: u32, keys: impl IntoIterator<Item = String>) -> Self {
        let mut order = Self { class_count, groups: Vec::new(), group_of_class: HashMap::new() };
        keys.into_iter().for_each(|key| order.place(key));
        order
    }

    fn place(&mut self, key: String) {
        let hash = key.bytes().fold(0_u32, |hash, byte| hash ^ hash << 6 ^ u32::from(byte));
        let group = *self.group_of_class.entry(hash % self.class_count).or_insert(self.groups.len());
        self.groups.resize(self.groups.len().max(group + 1), Vec::new());
        self.groups[group].push(key);
    }

    fn keys(&self) -> impl Iterator<Item = String> {
        self.groups.iter().rev().flatten().cloned()
    }
}

impl FromIterator<(String, Vec<u8>)> for Metadata {
    /// Of a key that is repeated, the last value counts.
    fn from_iter<I: IntoIterator<Item = (String, Vec<u8>)>>(entries: I) -> Self {
        let (mut values, mut order) = (HashMap::new(), Order::of(FIRST_CLASS_COUNT, []));
        for (key, value) in entries {
            if values.insert(key.clone(), value).is_none() {
                if 3 * (values.len() as u32 - 1) > 2 * order.class_count {
                    order = Order::of(2 * order.class_count - 1, order.keys());
                }
                order.place(key);
            }
        }
        Self { values, order }
    }
}

impl Metadata {
    /// `(metadata ...)` without the empty values, or nothing if there are no others.
    pub(super) fn to_form(&self) -> Vec<u8> {
        let mut entries = Vec::new();
        for key in self.order.keys().filter(|key| !self.values[key].is_empty()) {
            entries.extend(format!("\n\t({key} ").bytes());
            Escapes::Controls.quote(&self.values[&key], &mut entries);
            entries.push(b')');
        }
        if entries.is_empty() { entries } else { [b"(metadata", &entries[..], b" )\n"].concat() }
    }

    /// The lines of `print-meta`, for which the keys are placed once more.
    pub(super) fn to_lines(&self, escapes: Escapes) -> Vec<u8> {
        let mut lines = Vec::new();
        for key in Order::of(self.order.class_count, self.order.keys()).keys() {
            lines.extend(format!("{key}\t").bytes());
            escapes.quote(&self.values[&key], &mut lines);
            lines.push(b'\n');
        }
        lines
    }
}
