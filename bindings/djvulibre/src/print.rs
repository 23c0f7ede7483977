//! The options of `djvups`, which `ddjvu_document_print` takes too.

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::str::FromStr;

use djvukit::drop_in::postscript::{Booklet, Converter, Level, Orientation, Sides};
use djvukit::export::pdf::Report;
use djvukit::{Document, Job, Layer};

/// DjVuLibre makes an EPS figure as many points wide as the page has hundredths of an inch.
const EPS_ZOOM: f64 = 100.0 / 72.0;

/// How to print a document.
#[derive(Clone, Debug)]
pub struct Settings {
    lists: Vec<String>,
    converter: Converter,
}

impl Settings {
    /// Reads options such as `-page=1-4`, with one hyphen or two. The error names the one at fault.
    pub fn parse(options: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, String> {
        let mut draft = Draft { gamma: 2.2, ..Draft::default() };
        for option in options {
            draft.read(option.as_ref()).map_err(|cause| format!("{}: {cause}", option.as_ref()))?;
        }
        let Draft { lists, mut converter, booklet, sides, is_eps, has_device_colors, gamma } = draft;
        if let Some(sides) = sides {
            converter = converter.booklet(booklet.sides(sides));
        }
        if has_device_colors {
            converter = converter.device_colors(gamma);
        }
        Ok(Self { lists, converter: if is_eps { converter.eps(true).zoom(Some(EPS_ZOOM)) } else { converter } })
    }

    /// The pages that are printed, counting from 0.
    pub fn pages(&self, document: &Document) -> Result<Vec<usize>, String> {
        let list = if self.lists.is_empty() { "1-$".into() } else { self.lists.join(",") };
        crate::pages::parse(&list, document.page_count())
    }

    /// Writes the PostScript, and flushes `out`.
    pub fn write(&self, document: &Document, job: &Job, out: impl Write) -> djvukit::Result<Report> {
        let pages = self.pages(document).map_err(|cause| io::Error::new(io::ErrorKind::InvalidInput, cause))?;
        self.converter.clone().job(job).write(document, pages, out)
    }
}

/// Options that count only together may come in any order.
#[derive(Default)]
struct Draft {
    lists: Vec<String>,
    converter: Converter,
    booklet: Booklet,
    sides: Option<Sides>,
    is_eps: bool,
    has_device_colors: bool,
    gamma: f64,
}

impl Draft {
    fn read(&mut self, option: &str) -> Result<(), String> {
        let option = option.strip_prefix("--").or(option.strip_prefix('-')).ok_or("an option starts with a hyphen")?;
        let (name, value) = option.split_once('=').unwrap_or((option, ""));
        let is_yes = || if value.is_empty() { Ok(true) } else { choice(value, [("yes", true), ("no", false)]) };
        let converter = self.converter.clone();
        match name {
            "page" | "pages" => self.lists.extend((!value.is_empty()).then(|| value.into())),
            "format" => self.is_eps = choice(value, [("ps", false), ("eps", true)])?,
            "level" => {
                self.converter =
                    converter.level(choice(value, [("1", Level::One), ("2", Level::Two), ("3", Level::Three)])?)
            }
            "orient" | "orientation" => {
                use Orientation::{Auto, Landscape, Portrait};
                self.converter = converter.orientation(choice(
                    value,
                    [("auto a", Auto), ("portrait p", Portrait), ("landscape l", Landscape)],
                )?);
            }
            "mode" => {
                use Layer::{Background, Black, Color, Foreground};
                let modes = [
                    ("color c", Color),
                    ("black bw", Black),
                    ("foreground fore", Foreground),
                    ("background back", Background),
                ];
                self.converter = converter.layer(choice(value, modes)?);
            }
            "zoom" if matches!(value, "auto" | "fit" | "fit_page") => self.converter = converter.zoom(None),
            "zoom" => self.converter = converter.zoom(Some(f64::from(number(value, 25..=2400)?) / 100.0)),
            "color" => self.converter = converter.gray(!is_yes()?),
            "gray" | "grayscale" if value.is_empty() => self.converter = converter.gray(true),
            "colormatch" | "srgb" => self.has_device_colors = !is_yes()?,
            "gamma" => self.gamma = number(value, 0.3..=5.0)?,
            "copies" => self.converter = converter.copies(number(value, 1..=999_999)?),
            "frame" => self.converter = converter.frame(is_yes()?),
            "cropmarks" => self.converter = converter.crop_marks(is_yes()?),
            "booklet" if value.is_empty() => self.sides = Some(Sides::Both),
            "booklet" => {
                let sides = [("yes rectoverso", Sides::Both), ("recto", Sides::Front), ("verso", Sides::Back)];
                self.sides = if value == "no" { None } else { Some(choice(value, sides)?) };
            }
            "bookletmax" => self.booklet = self.booklet.most_pages(number(value, 0..=999_999)?),
            "bookletalign" => self.booklet = self.booklet.back_shift(number(value, -720..=720)?.into()),
            "bookletfold" => {
                let (base, growth) = value.split_once('+').unwrap_or((value, ""));
                if !base.is_empty() || growth.is_empty() {
                    self.booklet = self.booklet.fold(number(base, 0..=720)?.into());
                }
                if !growth.is_empty() {
                    self.booklet = self.booklet.fold_growth(f64::from(number(growth, 0..=9999)?) / 1000.0);
                }
            }
            _ => return Err("printing has no such option".into()),
        }
        Ok(())
    }
}

/// Each choice has its spellings, with spaces between them.
fn choice<T: Copy, const COUNT: usize>(value: &str, choices: [(&str, T); COUNT]) -> Result<T, String> {
    let found = choices.iter().find(|(spellings, _)| spellings.split(' ').any(|spelling| spelling == value));
    let names = choices.map(|(spellings, _)| spellings.split(' ').next().unwrap_or_default());
    found.map(|&(_, choice)| choice).ok_or_else(|| format!("the choices are {}", names.join(", ")))
}

fn number<T: FromStr + PartialOrd + std::fmt::Display>(value: &str, range: RangeInclusive<T>) -> Result<T, String> {
    let number = value.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("it takes a number from {} to {}", range.start(), range.end()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_names_the_option_and_what_it_takes() {
        let error = |option| Settings::parse(["--level=3", option]).unwrap_err();
        assert_eq!(error("-zoom=10"), "-zoom=10: it takes a number from 25 to 2400");
        assert_eq!(error("--mode=red"), "--mode=red: the choices are color, black, foreground, background");
        assert_eq!(error("-text"), "-text: printing has no such option");
    }
}
