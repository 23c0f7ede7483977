//! The names by which the command, the bindings and JSON know an enum's values.

use crate::error::{Error, Result};

/// An enum whose values have names.
pub(crate) trait Named: Copy + 'static {
    /// What a value is, as in "unknown pixel format".
    const SUBJECT: &'static str;
    /// Each value with its name, and then any other spellings.
    const NAMES: &'static [(Self, &'static [&'static str])];
}

/// Gives an enum `name()` and `FromStr`, from lines such as `Gray => "gray" | "grey"`.
macro_rules! named {
    ($kind:ty, $subject:literal, { $($value:ident => $name:literal $(| $alias:literal)*),+ $(,)? }) => {
        impl $kind {
            #[doc = concat!("Its name, which `parse` reads back in any letter case:", $(" `", $name, "`",)+ ".")]
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$value => $name,)+
                }
            }
        }

        impl $crate::named::Named for $kind {
            const SUBJECT: &'static str = $subject;
            const NAMES: &'static [(Self, &'static [&'static str])] = &[$((Self::$value, &[$name $(, $alias)*])),+];
        }

        impl std::str::FromStr for $kind {
            type Err = $crate::error::Error;

            fn from_str(name: &str) -> $crate::error::Result<Self> {
                $crate::named::parse(name)
            }
        }
    };
}

pub(crate) use named;

pub(crate) fn parse<T: Named>(name: &str) -> Result<T> {
    let is_meant = |spellings: &[&str]| spellings.iter().any(|spelling| spelling.eq_ignore_ascii_case(name.trim()));
    T::NAMES.iter().find(|(_, spellings)| is_meant(spellings)).map(|&(value, _)| value).ok_or_else(|| {
        let choices: Vec<_> = T::NAMES.iter().map(|(_, spellings)| spellings[0]).collect();
        Error::invalid_input(format!("unknown {} {name:?}: the choices are {}", T::SUBJECT, choices.join(", ")))
    })
}

#[cfg(test)]
mod tests {
    use crate::Layer;

    #[test]
    fn names_are_read_in_any_spelling_and_a_wrong_one_gets_the_choices() {
        assert_eq!(" Colour".parse::<Layer>().unwrap().name(), "color");
        let message = "ink".parse::<Layer>().unwrap_err().to_string();
        assert_eq!(message, r#"unknown layer "ink": the choices are color, black, mask, foreground, background"#);
    }
}
