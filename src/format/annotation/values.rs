//! The small values of annotations, and their names in s-expressions.

use std::fmt;
use std::str::FromStr;

use crate::error::Error;
use crate::format::sexpr::{Dialect, Node, Reader};
use crate::limits::Limits;

/// An sRGB colour. It is displayed and parsed as `#RRGGBB`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Color {
    /// The red component.
    pub red: u8,
    /// The green component.
    pub green: u8,
    /// The blue component.
    pub blue: u8,
}

impl Color {
    /// The colour with these components.
    pub const fn new(red: u8, green: u8, blue: u8) -> Self {
        Self { red, green, blue }
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02X}{:02X}{:02X}", self.red, self.green, self.blue)
    }
}

impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let digits = text.strip_prefix('#').filter(|digits| digits.len() == 6 && !digits.starts_with('+'));
        let value = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let [_, red, green, blue] = value.ok_or_else(|| not_one_of(text, "#RRGGBB"))?.to_be_bytes();
        Ok(Self { red, green, blue })
    }
}

/// How large a viewer first shows the page. It is displayed and parsed by its name in DjVu.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Zoom {
    /// `stretch`: fills the window, whatever its shape.
    Stretch,
    /// `one2one`: one pixel of the screen for each of the page.
    OneToOne,
    /// `width`: as wide as the window.
    Width,
    /// `page`: the whole page fits.
    Page,
    /// `d150` and the like: a percentage of the printed size, from 1 to 999.
    Percent(u16),
}

impl fmt::Display for Zoom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stretch => "stretch",
            Self::OneToOne => "one2one",
            Self::Width => "width",
            Self::Page => "page",
            Self::Percent(percent) => return write!(f, "d{percent}"),
        })
    }
}

impl FromStr for Zoom {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let percent = text.strip_prefix('d').and_then(|digits| digits.parse().ok()).map(Self::Percent);
        let named =
            || [Self::Stretch, Self::OneToOne, Self::Width, Self::Page].into_iter().find(|z| z.to_string() == text);
        percent.or_else(named).ok_or_else(|| not_one_of(text, "stretch, one2one, width, page, or d and a percentage"))
    }
}

/// Defines an enum that is displayed and parsed by the names given.
macro_rules! keywords {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $keyword:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)*
        }

        impl $name {
            /// Its name in DjVu.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $keyword,)*
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name())
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                match text {
                    $($keyword => Ok(Self::$variant),)*
                    _ => Err(not_one_of(text, &[$($keyword),*].join(" or "))),
                }
            }
        }
    };
}

keywords! {
    /// Which layers a viewer first shows. It is displayed and parsed by its name in DjVu.
    DisplayMode {
        /// `color`: all of them.
        Color = "color",
        /// `bw`: the mask, in black.
        Black = "bw",
        /// `fore`: the foreground.
        Foreground = "fore",
        /// `back`: the background.
        Background = "back",
    }
}

keywords! {
    /// Where the page stands in a wider window.
    HorizontalAlign {
        /// `left`.
        Left = "left",
        /// `center`.
        Center = "center",
        /// `right`.
        Right = "right",
    }
}

keywords! {
    /// Where the page stands in a taller window.
    VerticalAlign {
        /// `top`.
        Top = "top",
        /// `center`.
        Center = "center",
        /// `bottom`.
        Bottom = "bottom",
    }
}

fn not_one_of(text: &str, expected: &str) -> Error {
    Error::invalid_input(format!("expected {expected}, found {text:?}"))
}

fn at(offset: usize, cause: impl fmt::Display) -> Error {
    Error::invalid_input(format!("at byte {offset} of the expression, {cause}"))
}

/// One well-formed s-expression, on one line.
///
/// ```
/// let header: djvukit::Expression = "( phead  \"left::Draft\" )".parse()?;
/// assert_eq!(header.as_str(), "(phead \"left::Draft\")");
/// assert!("(phead".parse::<djvukit::Expression>().is_err());
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expression(pub(super) String);

impl Expression {
    pub(super) fn of(node: &Node<'_>) -> Self {
        Self(node.to_string())
    }

    /// Its text, in which strings have C escapes.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl FromStr for Expression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut reader = Reader::new(text.as_bytes(), Dialect::New, Limits::new().annotation_depth);
        match (reader.next(), reader.next()) {
            (Some(Ok(node)), None) => Ok(Self::of(&node)),
            (Some(Err(fault)), _) | (_, Some(Err(fault))) => Err(at(fault.offset, fault.cause)),
            (_, Some(Ok(second))) => Err(at(second.offset, "a second s-expression begins")),
            (None, _) => Err(not_one_of(text, "an s-expression")),
        }
    }
}
