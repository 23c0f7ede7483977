//! The dates of metadata. DjVu's are those of RFC 3339, though converters from PDF often leave them in PDF's form.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Date {
    /// The year, and then two each for as many as are known of month, day, hour, minute and second.
    digits: String,
    /// Empty, `Z`, or such as `-02:00`.
    zone: String,
}

impl Date {
    /// Reads either form.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        const ZONE: [char; 3] = ['Z', '+', '-'];
        let text = text.trim();
        let (day, time) = match text.strip_prefix("D:") {
            Some(rest) => ("", rest),
            None => text
                .split_once(['T', ' '])
                .or(Some((text, "")))
                .filter(|(day, _)| day.split('-').zip([4, 2, 2]).all(|(part, length)| part.len() == length))?,
        };
        let (time, zone) = time.split_at(time.find(ZONE).unwrap_or(time.len()));
        let digits = day.replace('-', "") + &time.split('.').next()?.trim().replace(':', "");
        let zone = match zone.split_at_checked(1) {
            None => String::new(),
            Some(("Z", _)) => "Z".into(),
            Some((sign, offset)) => {
                let offset = format!("{:0<4}", offset.replace([':', '\''], ""));
                are_within(&offset, &[(0, 23), (0, 59)]).then(|| format!("{sign}{}:{}", &offset[..2], &offset[2..]))?
            }
        };
        let ranges = [(0, 99), (0, 99), (1, 12), (1, 31), (0, 23), (0, 59), (0, 59)];
        (digits.len() >= 4 && are_within(&digits, &ranges)).then_some(Self { digits, zone })
    }

    #[cfg(feature = "pdf")]
    pub(crate) fn to_pdf(&self) -> String {
        let zone =
            self.zone.split_once(':').map_or(self.zone.clone(), |(hours, minutes)| format!("{hours}'{minutes}'"));
        format!("D:{}{zone}", self.digits)
    }

    /// There a time has minutes, and only a time has a zone.
    pub(crate) fn to_xmp(&self) -> String {
        let mut text = self.digits[..4].to_string();
        for (separator, start) in "--T::".chars().zip((4..self.digits.len()).step_by(2)) {
            text.push(separator);
            text += &self.digits[start..start + 2];
        }
        match self.digits.len() {
            ..10 => text,
            10 => text + ":00" + &self.zone,
            _ => text + &self.zone,
        }
    }
}

/// Whether it is pairs of digits, each within its range.
fn are_within(digits: &str, ranges: &[(u8, u8)]) -> bool {
    let (pairs, odd) = digits.as_bytes().as_chunks();
    let fits = |(&[tens, ones], &(least, most)): (&[u8; 2], &(u8, u8))| {
        (least..=most).contains(&(10 * (tens - b'0') + (ones - b'0')))
    };
    digits.bytes().all(|byte| byte.is_ascii_digit())
        && odd.is_empty()
        && pairs.len() <= ranges.len()
        && pairs.iter().zip(ranges).all(fits)
}

#[cfg(test)]
mod tests {
    use super::Date;

    #[test]
    fn both_forms_are_read_and_nonsense_is_not() {
        for (text, expected) in [
            ("2009-05-01 10:20:30.5-02:00", "2009-05-01T10:20:30-02:00"),
            ("D:20090501102030+01'00'", "2009-05-01T10:20:30+01:00"),
            ("D:2009050110Z00'00'", "2009-05-01T10:00Z"),
            (" 1999 ", "1999"),
        ] {
            assert_eq!(Date::parse(text).unwrap().to_xmp(), expected);
        }
        for text in ["", "D:", "01-05-2009", "2009-13", "2009-1-2", "May 2009", "2009-05-01T10:20+é", "ééé"] {
            assert_eq!(Date::parse(text), None, "{text}");
        }
    }
}
