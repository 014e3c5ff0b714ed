//! What one cell says about the time.
//!
//! A list of `strptime` formats would need hundreds of entries for the spellings in real files.
//! So a cell is split into numbers and words here, and `jiff` then checks and converts the date.

use jiff::civil::{ISOWeekDate, Weekday};

use super::units::{DAY, HOUR, MINUTE, SECOND};

/// In English, German, French, Spanish, Italian, Dutch and Portuguese. Three letters are enough.
const MONTH_NAMES: [&str; 12] = [
    "january januar jänner janvier enero gennaio januari janeiro",
    "february februar février fevrier febrero febbraio februari fevereiro",
    "march märz mrz mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
];

/// A date and a time of day, of which any part may be absent.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Stamp {
    pub(super) year: Option<i16>,
    pub(super) month: Option<i8>,
    pub(super) day: Option<i8>,
    /// A date such as `01/02/2024`, whose order only the whole column can settle.
    pub(super) unordered: Option<Unordered>,
    /// The time since the date began. It may be a day or more.
    pub(super) clock: Option<i64>,
    /// How far the clock is ahead of UTC, in minutes.
    pub(super) offset: Option<i16>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Unordered {
    pub(super) first: i8,
    pub(super) second: i8,
    /// The year, unless the year has two digits and comes first.
    pub(super) third: Option<i16>,
    /// Whether it is written `1.2.2024`, which is usual only where the day comes first.
    pub(super) dotted: bool,
}

impl Stamp {
    /// Reads a date, a time of day or both. Of an interval it reads the start.
    pub fn parse(text: &str) -> Option<Self> {
        let mut parser = Parser { rest: text.trim(), ..Parser::default() };
        while text.len() <= 100 && parser.advance()? {}
        parser.finish()
    }

    /// Whether it has a day, a month or a year.
    pub fn has_date(self) -> bool {
        self.year.is_some() || self.month.is_some() || self.unordered.is_some()
    }

    /// Whether it has a year and no month.
    pub fn lacks_month(self) -> bool {
        self.year.is_some() && self.month.is_none() && self.clock.is_none()
    }

    /// Whether it has a clock that is not at midnight.
    pub fn has_time_of_day(self) -> bool {
        self.clock.is_some_and(|clock| clock % DAY != 0)
    }

    /// The parts of both. Their clocks add up, as hours and minutes do.
    pub fn and(self, other: Self) -> Self {
        let sum = self.clock.zip(other.clock).map(|(a, b)| a + b);
        Self {
            year: self.year.or(other.year),
            month: self.month.or(other.month),
            day: self.day.or(other.day),
            unordered: self.unordered.or(other.unordered),
            clock: sum.or(self.clock).or(other.clock),
            offset: self.offset.or(other.offset),
        }
    }
}

/// The year that two digits stand for, as in POSIX. A longer year is unchanged.
pub(super) fn full_year(year: i16) -> i16 {
    match year {
        0..69 => 2000 + year,
        69..100 => 1900 + year,
        _ => year,
    }
}

#[derive(Default)]
struct Parser<'a> {
    rest: &'a str,
    stamp: Stamp,
    /// The numbers of the date, of which `count` are filled.
    numbers: [&'a str; 3],
    count: usize,
    dotted: bool,
    /// Whether a dash or a slash has followed a whole date.
    after_dash: bool,
    has_other_words: bool,
}

impl<'a> Parser<'a> {
    /// Reads one number, word or mark. `false` at the end, and `None` if this is no time.
    fn advance(&mut self) -> Option<bool> {
        match self.rest.chars().next() {
            None => Some(false),
            Some('0'..='9') => self.number(),
            Some(letter) if letter.is_alphabetic() => self.word(),
            Some(mark) => {
                self.rest = &self.rest[mark.len_utf8()..];
                self.mark(mark)
            }
        }
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        taken
    }

    /// The digits after one of `marks`, if these come next.
    fn digits_after(&mut self, marks: &[char]) -> Option<&'a str> {
        let rest = self.rest.strip_prefix(marks);
        self.rest = rest.filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))?;
        Some(self.take(|c| c.is_ascii_digit()))
    }

    fn has_whole_date(&self) -> bool {
        self.stamp.day.is_some() || self.count + usize::from(self.stamp.month.is_some()) >= 3
    }

    fn number(&mut self) -> Option<bool> {
        let digits = self.take(|c| c.is_ascii_digit());
        let (needs_clock, has_date) = (self.stamp.clock.is_none(), self.has_whole_date());
        match digits.len() {
            1..=2 if needs_clock && self.rest.starts_with(':') => self.clock(digits, &[':'])?,
            _ if has_date && self.after_dash => return Some(false),
            1..=2 if has_date && needs_clock => self.clock(digits, &['.', 'h'])?,
            4 | 6 if has_date && needs_clock => self.compact_clock(digits)?,
            8 | 10 | 12 | 14 if self.count == 0 => {
                (self.numbers, self.count) = ([&digits[..4], &digits[4..6], &digits[6..8]], 3);
                if digits.len() == 10 && self.rest.starts_with(':') {
                    self.clock(&digits[8..], &[':'])?;
                } else if digits.len() > 8 {
                    self.compact_clock(&digits[8..])?;
                }
            }
            1 | 2 | 4 if !has_date => {
                self.numbers[self.count] = digits;
                self.count += 1;
            }
            _ => return None,
        }
        Some(true)
    }

    /// Reads the minutes and seconds that follow `hours`, each after one of `marks`.
    fn clock(&mut self, hours: &str, marks: &[char]) -> Option<()> {
        let minutes = self.digits_after(marks);
        let seconds = minutes.and_then(|_| self.digits_after(marks));
        self.set_clock([Some(hours), minutes, seconds])
    }

    /// Reads `HH`, `HHMM` or `HHMMSS`.
    fn compact_clock(&mut self, digits: &str) -> Option<()> {
        self.set_clock([0, 2, 4].map(|start| digits.get(start..start + 2)))
    }

    fn set_clock(&mut self, parts: [Option<&str>; 3]) -> Option<()> {
        let [hours, minutes, seconds] = parts.map(|part| part.map_or(Some(0), |n| n.parse().ok()));
        let (hours, minutes, seconds): (i64, i64, i64) = (hours?, minutes?, seconds?);
        let fraction = parts[2].and_then(|_| self.digits_after(&['.', ','])).unwrap_or_default();
        let digits = fraction.bytes().zip([100, 10, 1]);
        let milliseconds: i64 = digits.map(|(digit, unit)| i64::from(digit - b'0') * unit).sum();
        // The day on which summer time ends has 25 hours, and a minute may have a leap second.
        (hours <= 25 && minutes < 60 && seconds <= 60).then_some(())?;
        self.stamp.clock = Some(hours * HOUR + minutes * MINUTE + seconds * SECOND + milliseconds);
        Some(())
    }

    fn word(&mut self) -> Option<bool> {
        let word = self.take(char::is_alphabetic);
        let is = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(word));
        let dotted_m = self.rest.get(..2).is_some_and(|next| next.eq_ignore_ascii_case(".m"));
        if is(&["am", "pm"]) || (is(&["a", "p"]) && dotted_m) {
            if self.stamp.clock.is_none() {
                self.count = self.count.checked_sub(1)?;
                self.set_clock([Some(self.numbers[self.count]), None, None])?;
            }
            let half = if word.starts_with(['p', 'P']) { 12 * HOUR } else { 0 };
            self.stamp.clock = self.stamp.clock.map(|clock| clock % (12 * HOUR) + half);
        } else if is(&["z", "utc", "gmt"]) {
            self.stamp.offset.get_or_insert(0);
        } else if is(&["w", "wk", "week", "kw", "cw"]) && !self.has_whole_date() {
            self.week()?;
        } else if is(&["to", "bis"]) {
            return Some(false);
        } else if let Some(month) = month(word).filter(|_| !self.has_whole_date()) {
            self.stamp.month = Some(month);
        } else {
            self.has_other_words = true;
        }
        Some(true)
    }

    /// Reads the rest of an ISO week date: `2024-W03-5`, `2024W035`, or `2024-W03` for its Monday.
    fn week(&mut self) -> Option<()> {
        let &[year] = &self.numbers[..self.count] else { return None };
        self.rest = self.rest.trim_start();
        let digits = self.take(|c| c.is_ascii_digit());
        let (week, day) = match digits.len() {
            3 => digits.split_at(2),
            _ => (digits, self.digits_after(&['-', '.', '/']).unwrap_or("1")),
        };
        let year = year.parse().ok().filter(|_| year.len() == 4)?;
        let day = Weekday::from_monday_one_offset(day.parse().ok()?).ok()?;
        let date = ISOWeekDate::new(year, week.parse().ok()?, day).ok()?.date();
        self.stamp.year = Some(date.year());
        self.stamp.month = Some(date.month());
        self.stamp.day = Some(date.day());
        self.count = 0;
        Some(())
    }

    fn mark(&mut self, mark: char) -> Option<bool> {
        let has_date = self.has_whole_date();
        let is_complete = self.stamp.clock.is_some() && (has_date || self.count == 0);
        let digit_follows = self.rest.starts_with(|c: char| c.is_ascii_digit());
        match mark {
            '+' | '-' if is_complete && digit_follows && (has_date || mark == '+') => {
                let digits = self.take(|c| c.is_ascii_digit());
                let (hours, minutes) = match digits.len() {
                    1..=2 => (digits, self.digits_after(&[':']).unwrap_or("0")),
                    4 => digits.split_at(2),
                    _ => return Some(false),
                };
                // What follows a dash may also be the date on which an interval ends.
                if self.digits_after(&['.', '/', '-']).is_none() {
                    let size =
                        60 * hours.parse::<i16>().ok()? + i16::from(minutes.parse::<u8>().ok()?);
                    self.stamp.offset = Some(if mark == '-' { -size } else { size });
                }
                return Some(false);
            }
            '-' | '–' | '/' | '~' | '[' if is_complete => return Some(false),
            '-' | '–' | '/' | '~' if has_date => self.after_dash = true,
            '-' | '+' if self.count == 0 && self.stamp == Stamp::default() => return None,
            '.' if self.count == 1 => self.dotted = true,
            _ => {}
        }
        Some(true)
    }

    fn finish(self) -> Option<Stamp> {
        let (mut stamp, long) = (self.stamp, |digits: &str| digits.len() == 4);
        if self.has_other_words && stamp.clock.is_none() && !self.has_whole_date() {
            return None;
        }
        let (year, month, day) = match (stamp.month.is_some(), &self.numbers[..self.count]) {
            (_, []) => return Some(stamp).filter(|_| stamp.has_date() || stamp.clock.is_some()),
            (true, &[year]) if long(year) => (Some(year), None, None),
            (true, &[day]) => (None, None, Some(day)),
            (true, &[year, day]) if long(year) => (Some(year), None, Some(day)),
            (true, &[day, year]) => (Some(year), None, Some(day)),
            (false, &[year, month, day]) if long(year) => (Some(year), Some(month), Some(day)),
            (false, &[year, month] | &[month, year]) if long(year) && !self.dotted => {
                (Some(year), Some(month), None)
            }
            (false, &[first, second, ref year @ ..])
                if self.count == 3 || stamp.clock.is_some() =>
            {
                let third = match year {
                    [year] if year.len() > 1 => Some(year.parse().ok()?),
                    [] => None,
                    _ => return None,
                };
                let (first, second) = (first.parse().ok()?, second.parse().ok()?);
                stamp.unordered = Some(Unordered { first, second, third, dotted: self.dotted });
                return Some(stamp).filter(|_| second <= 31 && first.min(second) <= 12);
            }
            _ => return None,
        };
        stamp.year = year.map(str::parse).transpose().ok()?.map(full_year);
        stamp.month = month.map(str::parse).transpose().ok()?.or(stamp.month);
        stamp.day = day.map(str::parse).transpose().ok()?;
        let is_valid = stamp.month.is_none_or(|month| (1..=12).contains(&month))
            && stamp.day.is_none_or(|day| (1..=31).contains(&day));
        is_valid.then_some(stamp)
    }
}

/// The month, from 1, that `word` names or abbreviates.
fn month(word: &str) -> Option<i8> {
    if word.len() < 3 {
        return None;
    }
    let word = word.to_lowercase();
    let names = |list: &&str| list.split(' ').any(|name| name.starts_with(&word));
    MONTH_NAMES.iter().position(names).map(|index| index as i8 + 1)
}
