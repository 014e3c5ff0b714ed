//! Numbers as people and spreadsheets write them.

use std::borrow::Cow;

/// The mark between a number's whole part and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize, schemars::JsonSchema)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// What a text is worth under each decimal mark. `1,234` has two values, and `1,5` has one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Readings {
    point: Option<f64>,
    comma: Option<f64>,
}

impl Readings {
    /// `None` if `text` is not a finite number under either mark.
    pub fn of(text: &str) -> Option<Self> {
        let text = plain(text.trim());
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            let number = text.parse().ok().filter(|number: &f64| number.is_finite());
            return number.map(|_| Self { point: number, comma: number });
        }
        let (point, comma) = (parse(&text, '.', ','), parse(&text, ',', '.'));
        point.or(comma).map(|_| Self { point, comma })
    }

    pub fn under(self, decimal: Decimal) -> Option<f64> {
        match decimal {
            Decimal::Point => self.point,
            Decimal::Comma => self.comma,
        }
    }

    /// The mark that the text must have been written with, if only one makes it a number.
    pub fn proves(self) -> Option<Decimal> {
        match (self.point, self.comma) {
            (Some(_), None) => Some(Decimal::Point),
            (None, Some(_)) => Some(Decimal::Comma),
            _ => None,
        }
    }

    /// The value, unless it depends on the mark.
    pub fn certain(self) -> Option<f64> {
        self.point.xor(self.comma).or(self.point.filter(|_| self.point == self.comma))
    }
}

/// Typeset minus signs, full-width digits and the accountant's `(5.00)` become plain.
fn plain(text: &str) -> Cow<'_, str> {
    let narrow = |c: char| match c {
        '−' | '–' | '‐' | '‑' => '-',
        '＋'..='９' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        _ => c,
    };
    // Without decimals, `(5)` is more likely a footnote.
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    match bracketed.filter(|size| size.contains(['.', ','])) {
        Some(size) => format!("-{size}").into(),
        None if text.is_ascii() => text.into(),
        None => text.chars().map(narrow).collect(),
    }
}

fn parse(text: &str, decimal: char, thousands: char) -> Option<f64> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == decimal) {
        return None;
    }
    let (whole, rest) =
        unsigned.split_at(unsigned.find([decimal, 'e', 'E']).unwrap_or(unsigned.len()));
    if rest.contains(thousands) || rest == "," {
        return None;
    }
    let digits: Cow<str> = match whole.chars().find(|c| !c.is_ascii_digit()) {
        None => whole.into(),
        Some(mark) if is_grouped(whole, mark, thousands, rest) => whole.replace(mark, "").into(),
        Some(_) => return None,
    };
    let size: f64 = if digits.len() == whole.len() && !rest.starts_with(',') {
        unsigned.parse().ok()?
    } else {
        format!("{digits}{}", rest.replacen(decimal, ".", 1)).parse().ok()?
    };
    size.is_finite().then_some(if text.starts_with('-') { -size } else { size })
}

/// Whether `mark` splits `whole` as digits are grouped: in threes, or in India's twos and a three.
fn is_grouped(whole: &str, mark: char, thousands: char, rest: &str) -> bool {
    if !whole
        .split(mark)
        .all(|group| !group.is_empty() && group.bytes().all(|b| b.is_ascii_digit()))
    {
        return false;
    }
    let sizes: Vec<usize> = whole.split(mark).map(str::len).collect();
    let in_groups = |size| {
        matches!(&sizes[..], [first, middle @ .., 3]
            if *first <= size && middle.iter().all(|&group| group == size))
    };
    let known =
        mark == thousands || [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'].contains(&mark);
    let bare = !whole.starts_with('0') && !rest.contains(['e', 'E']);
    mark == '_' || (known && bare && (in_groups(3) || (mark == ',' && in_groups(2))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_with_one_meaning_is_certain() {
        let cases = [
            ("1.022,27", 1022.27),
            ("1,022.27", 1022.27),
            ("1\u{202f}022,5", 1022.5),
            ("1'022.5", 1022.5),
            ("12,34,567", 1234567.0),
            ("0,125", 0.125),
            ("1234.567", 1234.567),
            ("−0,01", -0.01),
            ("(5.5)", -5.5),
            ("－５．５", -5.5),
            (" +.5 ", 0.5),
            ("5,0E-13", 5e-13),
            ("1.234e3", 1234.0),
            ("100_000", 1e5),
            ("007", 7.0),
        ];
        for (text, value) in cases {
            assert_eq!(Readings::of(text).and_then(Readings::certain), Some(value), "{text}");
        }
    }

    #[test]
    fn three_digits_after_a_mark_have_two_meanings() {
        let readings = Readings::of("1,234").unwrap();
        assert_eq!((readings.certain(), readings.proves()), (None, None));
        assert_eq!(readings.under(Decimal::Point), Some(1234.0));
        assert_eq!(readings.under(Decimal::Comma), Some(1.234));
    }

    #[test]
    fn dates_words_and_overflow_are_not_numbers() {
        let texts =
            ["01.01.2024", "12:00", "2024-01", "1 2", "1,2,3", "nan", "inf", "1e999", "-", "."];
        for text in texts.into_iter().chain(["", "--1", "(-1.5)", "(1)", "1,", "10²", "1e", "1__0"])
        {
            assert_eq!(Readings::of(text), None, "{text}");
        }
    }
}
