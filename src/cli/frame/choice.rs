//! Flags whose values are the library's own enums.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::named::{Named, parse};

/// The `value_parser` of such a flag. The help lists its values.
pub fn choice<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    choice_of(|_| true)
}

/// The same for a flag that offers only some of the values.
pub fn choice_of<T: Named + Send + Sync>(is_offered: fn(T) -> bool) -> impl TypedValueParser<Value = T> {
    let offered = T::NAMES.iter().filter(|(value, _)| is_offered(*value));
    let values = offered.map(|(_, spellings)| PossibleValue::new(spellings[0]).aliases(&spellings[1..]));
    PossibleValuesParser::new(values).try_map(|name| parse(&name))
}
