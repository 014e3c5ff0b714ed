//! What a column's name and a sample of its cells say about whether it tells the time.

use std::collections::HashSet;

use super::part::{TimePart, leading_number};
use super::stamp::Stamp;
use super::units::{HOUR, MINUTE, SECOND};
use crate::table::{Kind, Row, Table};

/// What a sample of one column shows.
pub(super) struct Profile {
    pub(super) column: usize,
    /// Its name in lower case, and the words of that.
    name: String,
    words: Vec<String>,
    /// One of its cells, if most are dates or times. It has a clock if any of them has.
    pub(super) stamp: Option<Stamp>,
    /// The least and the greatest number, if most cells have one.
    range: Option<(f64, f64)>,
    pub(super) is_whole: bool,
    /// Whether it has many rows, and no two with the same text.
    pub(super) is_distinct: bool,
    /// Whether its first numbers go up, or down, by one.
    counts: bool,
}

impl Profile {
    pub(super) fn new(table: &Table, sample: &[Row], column: usize) -> Self {
        let name = table.name(column).to_lowercase();
        let words = words(table.name(column));
        let cells = || sample.iter().map(|row| row.cell(column));
        let is_most = |count: usize| 2 * count > sample.len();
        let is_number = table.kind(column) == Kind::Number;
        let numbers: Vec<f64> = cells().filter_map(leading_number).collect();
        let range = numbers.iter().fold((f64::MAX, f64::MIN), |(a, b), &n| (a.min(n), b.max(n)));
        // A number such as 20240131 is a date only if all the others are.
        let could_be_dates = !is_number || (range.0 >= 1e7 && cells().all(|c| !c.contains('.')));
        let stamps: Vec<Stamp> =
            cells().filter(|_| could_be_dates).filter_map(Stamp::parse).collect();
        let is_dates = match is_number {
            true => {
                stamps.iter().filter(|s| matches!(s.year, Some(1900..2100))).count()
                    == numbers.len()
            }
            false => is_most(stamps.len()),
        };
        let stamp = stamps.iter().find(|stamp| stamp.clock.is_some()).or(stamps.first());
        // Spreadsheets write midnight in every row of a column of dates.
        let midnights =
            stamps.iter().all(|stamp| stamp.has_date() && stamp.clock.unwrap_or(0) == 0);
        let stamp =
            stamp.map(|&stamp| Stamp { clock: stamp.clock.filter(|_| !midnights), ..stamp });
        Self {
            column,
            name,
            words,
            stamp: stamp.filter(|_| is_dates),
            range: Some(range).filter(|_| is_most(numbers.len()) && !is_dates),
            is_whole: numbers.iter().all(|number| number.fract() == 0.0),
            counts: numbers.windows(2).take(12).all(|pair| (pair[1] - pair[0]).abs() == 1.0),
            is_distinct: sample.len() > 2 && cells().collect::<HashSet<_>>().len() == sample.len(),
        }
    }

    /// Whether the name is one of `names`, but for words that only qualify it.
    pub(super) fn is_called(&self, names: &str) -> bool {
        const QUALIFIERS: &str = "utc gmt local lst cet est cst mst pst of the day opr delivery \
                                  trading settlement start end ending beginning";
        let among = |list: &str, word: &str| list.split(' ').any(|known| known == word);
        // `day` qualifies in `hour of day`, but not in `day of year`.
        let qualifies =
            |word: &str| among(QUALIFIERS, word) && !(word == "day" && self.words[0] == word);
        let mut own = self.words.iter().filter(|word| !qualifies(word));
        let word = own.next().or(self.words.last());
        // A name with a number, such as `h2`, is something else.
        !self.name.contains(|c: char| c.is_ascii_digit())
            && (among(names, &self.words.concat())
                || (word.is_some_and(|word| among(names, word)) && own.next().is_none()))
    }

    pub(super) fn has_word(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.name.contains(word))
    }

    /// The minutes ahead of UTC that a name such as `time (UTC)` or `Date Time, GMT-05:00` gives.
    pub(super) fn zone(&self) -> Option<i16> {
        let (before, after) = self.name.rsplit_once("utc").or(self.name.rsplit_once("gmt"))?;
        let after = after.trim_start();
        let Some(size) = after.strip_prefix(['+', '-', '−', '–']) else {
            // `GMT 05:00` has lost its sign.
            return (!after.starts_with(|c: char| c.is_ascii_digit())).then_some(0);
        };
        let size = size.trim_start();
        let size = size.split(|c: char| !c.is_ascii_digit() && c != ':' && c != '.').next()?;
        let (hours, minutes) = match size.split_once(':') {
            Some(parts) => parts,
            None if size.is_empty() => return Some(0),
            None if size.len() > 2 && !size.contains('.') => size.split_at(size.len() - 2),
            None => (size, "0"),
        };
        let minutes = 60.0 * hours.parse::<f64>().ok()? + minutes.parse::<f64>().ok()?;
        // In the zone database, `Etc/GMT+5` is five hours behind.
        let is_ahead = after.starts_with('+') != before.ends_with("etc/");
        (minutes <= 14.0 * 60.0).then_some(if is_ahead { minutes } else { -minutes } as i16)
    }

    pub(super) fn is_utc(&self) -> bool {
        self.has_word(&["utc", "gmt"])
            || self.stamp.is_some_and(|stamp| stamp.offset.is_some())
            || matches!(self.whole_time(false, false), Some(TimePart::Unix(_)))
    }

    /// `SETTLEMENTDATE` is the Australian market's name for the end of an interval.
    pub(super) fn names_end(&self) -> bool {
        let is_end = |word: &String| ["end", "ending", "bis", "until"].contains(&word.as_str());
        self.words.iter().any(is_end)
            || self.has_word(&["endtime", "enddate", "periodend", "hourending"])
            || (self.name == "settlementdate" && self.stamp.is_some_and(|s| s.clock.is_some()))
    }

    pub(super) fn within(&self, least: f64, most: f64) -> bool {
        self.range.is_some_and(|range| least <= range.0 && range.1 <= most)
    }

    /// How to read the column, if it holds dates or counts the time from some origin.
    pub(super) fn whole_time(&self, named: bool, headerless: bool) -> Option<TimePart> {
        if let Some(stamp) = self.stamp {
            return stamp.has_date().then_some(TimePart::Text);
        }
        let is_time = named
            || self.has_word(&["time", "date", "datum", "zeit", "epoch", "unix", "utc"])
            || self.is_called("t ts dt")
            || (headerless && self.column == 0);
        // From 1985 to 2100, in seconds, milliseconds, microseconds or nanoseconds.
        let in_range = |unit: &f64| self.within(5e11 / unit, 4.1e12 / unit);
        let unix = [1e3, 1.0, 1e-3, 1e-6].into_iter().find(in_range).filter(|_| is_time);
        // Under the name `time`, whole numbers of this size are more likely to be seconds.
        let may_be_days = is_time && !self.is_whole && self.words.len() == 1;
        let serial = (self.has_word(&["date", "datum"]) && self.within(20_000.0, 80_000.0))
            || (may_be_days && self.within(36_000.0, 55_000.0));
        unix.map(TimePart::Unix).or(serial.then_some(TimePart::Serial))
    }

    /// How to read the column as the time of day, in a table that `has_date` or not.
    pub(super) fn time_of_day(&self, named: bool, has_date: bool) -> Option<TimePart> {
        if let Some(stamp) = self.stamp {
            return (!stamp.has_date()).then_some(TimePart::Text);
        }
        let (least, most) = self.range.filter(|range| range.0 >= 0.0)?;
        let hours = self.is_called("hour hr hh he hora stunde heure ora uur hourending")
            || (has_date && (named || self.is_called("h hours")));
        let periods = has_date && self.is_called("period interval periodo sp settlementperiod");
        let is_clock = hours || self.is_called("time hhmm hrmn uhrzeit");
        if has_date && is_clock && self.is_whole && (100.0..=2400.0).contains(&most) {
            Some(TimePart::HoursMinutes)
        } else if hours && !(has_date && most > 25.0) {
            let first = i64::from(
                least >= 1.0 && self.is_whole && (most >= 24.0 || least == 1.0 && self.names_end()),
            );
            Some(TimePart::Count { unit: HOUR, first })
        } else {
            TimePart::periods(least.min(1.0), most).filter(|_| periods || hours)
        }
    }

    /// How to read a column of any name as the time of day, if it counts the periods of a day.
    pub(super) fn period_of_day(&self) -> Option<TimePart> {
        let (least, most) = self.range.filter(|range| self.counts && range.0 >= 0.0)?;
        TimePart::periods(least, most)
    }

    /// How to read the column as the time since the full hour, if it numbers the parts of an hour.
    pub(super) fn period_of_hour(&self) -> Option<TimePart> {
        let (least, most) = self.range.filter(|_| self.is_called("interval period quarter"))?;
        let divides = least == 1.0 && [2.0, 4.0, 6.0, 12.0].contains(&most);
        divides.then(|| TimePart::Count { unit: HOUR / most as i64, first: 1 })
    }

    /// How to read the column as the time since the start, if its name gives the unit.
    pub(super) fn elapsed(&self, named: bool) -> Option<TimePart> {
        let units =
            [("ms", 1), ("s sec seconds", SECOND), ("min minutes", MINUTE), ("h hours", HOUR)];
        let is_time = named
            || self.words.first().is_some_and(|w| ["t", "time", "elapsed"].contains(&w.as_str()));
        let last = self.words.last().map_or("", String::as_str);
        let unit = units.iter().find(|(names, _)| names.split(' ').any(|name| name == last));
        let unit = unit.map(|(_, unit)| *unit).or(named.then_some(SECOND)).filter(|_| is_time)?;
        self.range.map(|_| TimePart::Count { unit, first: 0 })
    }
}

/// The words of a name such as `delivery_hour` or `DeliveryHour`, in lower case.
fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let continues = |a: &char, b: &char| {
        a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase())
    };
    let words = letters.chunk_by(continues).filter(|word| word[0].is_alphabetic());
    words.map(|word| String::from_iter(word).to_lowercase()).collect()
}
