//! Writes JSON. `serde_json` would add a twentieth to the download.

pub trait ToJson {
    fn write(&self, out: &mut String);

    fn stringify(&self) -> String {
        let mut out = String::new();
        self.write(&mut out);
        out
    }
}

/// A value that is written already.
pub struct Json(pub String);

impl Json {
    pub fn object(fields: &[(&str, &dyn ToJson)]) -> Self {
        let mut out = String::from("{");
        for (index, (key, value)) in fields.iter().enumerate() {
            out.push_str(separator(index));
            key.write(&mut out);
            out.push(':');
            value.write(&mut out);
        }
        Self(out + "}")
    }
}

#[macro_export]
macro_rules! object {
    ($($key:literal: $value:expr),* $(,)?) => {
        $crate::Json::object(&[$(($key, &$value)),*])
    };
}

fn separator(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}

impl ToJson for Json {
    fn write(&self, out: &mut String) {
        out.push_str(&self.0);
    }
}

impl ToJson for str {
    fn write(&self, out: &mut String) {
        out.push('"');
        for character in self.chars() {
            match character {
                '"' | '\\' | ..' ' => out.push_str(&format!("\\u{:04x}", u32::from(character))),
                _ => out.push(character),
            }
        }
        out.push('"');
    }
}

impl<T: ToJson> ToJson for [T] {
    fn write(&self, out: &mut String) {
        out.push('[');
        for (index, item) in self.iter().enumerate() {
            out.push_str(separator(index));
            item.write(out);
        }
        out.push(']');
    }
}

impl<T: ToJson> ToJson for Option<T> {
    fn write(&self, out: &mut String) {
        match self {
            Some(value) => value.write(out),
            None => out.push_str("null"),
        }
    }
}

macro_rules! by_display {
    ($($kind:ty),*) => {$(
        impl ToJson for $kind {
            fn write(&self, out: &mut String) {
                out.push_str(&self.to_string());
            }
        }
    )*};
}

by_display!(bool, u8, i32, u32, u64, usize);

macro_rules! by_deref {
    ($([$($generics:tt)*] $pointer:ty),*) => {$(
        impl<$($generics)*> ToJson for $pointer {
            fn write(&self, out: &mut String) {
                (**self).write(out);
            }
        }
    )*};
}

by_deref!([] String, [T: ToJson] Vec<T>, [T: ToJson + ?Sized] &T);
