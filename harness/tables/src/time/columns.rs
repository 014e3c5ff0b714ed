//! Which columns of a table tell the time.

use std::collections::HashSet;

use super::part::TimePart;
use super::profile::Profile;
use super::stamp::Stamp;
use super::units::{HOUR, SECOND};
use crate::table::{Publisher, Row, Table};

/// How many rows are looked at to learn what a column holds.
const SAMPLE: usize = 400;

/// One way to put the time of a row together.
type Parts<'a> = Vec<(&'a Profile, TimePart)>;

/// The columns that together give the time of a row.
#[derive(Debug, Clone, Default)]
pub struct TimeColumns {
    pub parts: Vec<(usize, TimePart)>,
    /// What the file says once for all rows.
    pub(super) shared: Stamp,
    /// Whether a time marks the end of its row, and not the start.
    pub marks_end: bool,
    /// How many minutes the times are ahead of UTC, if the file says so once for all rows.
    pub(super) zone: Option<i16>,
}

impl TimeColumns {
    /// The best choice among the `columns` of `table`, which has these `rows`. If the user has
    /// `named` the columns, they need not look like times.
    pub fn find(table: &Table, rows: &[Row], columns: &[usize], named: bool) -> Option<Self> {
        if let Some(known) = table.publisher().filter(|_| !named) {
            return Some(Self::of_publisher(known, rows));
        }
        // The first rows show how times follow each other, and the others show their range.
        let others = rows.iter().skip(SAMPLE).step_by((rows.len() / SAMPLE) | 1);
        let sample: Vec<Row> = rows.iter().take(SAMPLE).chain(others).copied().collect();
        let profiles: Vec<_> = columns.iter().map(|&c| Profile::new(table, &sample, c)).collect();
        let mut choices = choices(&profiles, named, table.header().is_none());
        if named {
            choices.retain(|parts| parts.len() == columns.len());
        }
        // The date on which a forecast was made, say, is the same in many rows.
        let distinct = |parts: &Parts| {
            let cells = |row: &Row<'_>| parts.iter().map(|(p, _)| row.cell(p.column)).collect();
            sample.iter().map(cells).collect::<HashSet<String>>().len()
        };
        let counts: Vec<usize> = choices.iter().map(distinct).collect();
        let most = *counts.iter().max().filter(|&&most| most > 1 || named || rows.len() == 1)?;
        let varied = choices.iter().zip(counts).filter(|(_, count)| 4 * count >= 3 * most);
        let (parts, _) = varied.min_by_key(|(parts, count)| {
            let is_utc = parts.iter().any(|(profile, _)| profile.is_utc());
            (!is_utc, parts[0].0.names_end(), most - count > 4, parts[0].0.column)
        })?;
        // Hours that are counted from 1 are already read as starts.
        let ends = |(profile, part): &(&Profile, TimePart)| {
            profile.names_end() && !matches!(part, TimePart::Count { first: 1, .. })
        };
        Some(Self {
            parts: parts.iter().map(|(profile, part)| (profile.column, *part)).collect(),
            shared: Stamp::default(),
            marks_end: parts.iter().any(ends),
            zone: match table.publisher() {
                Some(Publisher::EnergyPlus { zone }) => zone,
                // A date column called `UTC` does not undo the offset in the name of the hour's.
                _ => parts.iter().filter_map(|(p, _)| p.zone()).max_by_key(|zone| zone.abs()),
            },
        })
    }

    fn of_publisher(publisher: Publisher, rows: &[Row]) -> Self {
        use TimePart::{Count, Day, HoursMinutes, Month, Year};
        match publisher {
            Publisher::EnergyPlus { zone } => {
                let mut parts = vec![Year, Month, Day, Count { unit: HOUR, first: 1 }];
                // Hourly files give the minute as 0 or as 60.
                let has_minutes = rows.iter().any(|row| row.cell(4) != rows[0].cell(4));
                parts.extend(has_minutes.then_some(TimePart::MINUTES));
                let parts = parts.into_iter().enumerate().collect();
                Self { parts, marks_end: has_minutes, zone, ..Self::default() }
            }
            Publisher::Srml { year } => Self {
                parts: vec![(0, TimePart::DAYS), (1, HoursMinutes)],
                shared: Stamp { year: Some(year), ..Stamp::default() },
                marks_end: true,
                zone: None,
            },
        }
    }

    /// The stamp of `row`, or the column that holds no time.
    pub fn read(&self, row: Row) -> Result<Stamp, usize> {
        self.parts.iter().try_fold(self.shared, |stamp, &(column, part)| {
            Ok(stamp.and(part.read(row.cell(column)).ok_or(column)?))
        })
    }
}

/// Every way to put the time of a row together.
fn choices(profiles: &[Profile], named: bool, headerless: bool) -> Vec<Parts<'_>> {
    let whole = profiles.iter().filter_map(|p| Some(vec![(p, p.whole_time(named, headerless)?)]));
    let mut dates: Vec<Parts> = date_in_parts(profiles, named, headerless).into_iter().collect();
    dates.extend(whole.take(8));
    if dates.is_empty() {
        dates.push(Vec::new());
    }
    let mut choices = Vec::new();
    for date in dates {
        let is_free =
            |profile: &&Profile| date.iter().all(|(used, _)| used.column != profile.column);
        let has_clock = date.iter().any(|(profile, part)| {
            matches!(part, TimePart::Unix(_)) || profile.stamp.is_some_and(|s| s.clock.is_some())
        });
        // Without a header, the hour is the column after the day.
        let is_next = |profile: &Profile| headerless && date.len() == 3 && profile.column == 3;
        let clocks = profiles.iter().filter(is_free).filter(|_| !has_clock).filter_map(|profile| {
            Some((profile, profile.time_of_day(named || is_next(profile), !date.is_empty())?))
        });
        let (mut clocks, first_choice): (Parts, _) = (clocks.take(4).collect(), choices.len());
        if clocks.is_empty() && !has_clock && !date.is_empty() {
            let mut free = profiles.iter().filter(is_free);
            clocks.extend(free.find_map(|profile| Some((profile, profile.period_of_day()?))));
        }
        for (profile, part) in clocks {
            let mut parts = [&date[..], &[(profile, part)]].concat();
            if matches!(part, TimePart::Count { unit: HOUR, .. }) {
                let seconds = TimePart::Count { unit: SECOND, first: 0 };
                for (names, part) in
                    [("minute min mi mn", TimePart::MINUTES), ("second sec", seconds)]
                {
                    let found = profiles.iter().find(|p| p.is_called(names) && p.within(0.0, 60.0));
                    parts.extend(found.filter(|found| found.is_whole).map(|found| (found, part)));
                }
                if parts.len() == date.len() + 1 {
                    parts.extend(profiles.iter().find_map(|p| Some((p, p.period_of_hour()?))));
                }
                // Of the columns that a user names, those after the hour are minutes and seconds.
                if named && parts.len() == date.len() + 1 {
                    let later = profiles.iter().skip_while(|p| p.column != profile.column).skip(1);
                    let later = later.filter(is_free).take_while(|p| p.within(0.0, 60.0));
                    parts.extend(later.zip([TimePart::MINUTES, seconds]));
                }
            }
            choices.push(parts);
        }
        // Dates that are all different need no time of day, which may be that of the sunrise.
        let is_enough = date.first().is_some_and(|(profile, _)| profile.is_distinct);
        choices.insert(if is_enough { first_choice } else { choices.len() }, date);
    }
    choices.retain(|parts| !parts.is_empty());
    if choices.is_empty() {
        choices.extend(profiles.iter().filter_map(|p| Some(vec![(p, p.elapsed(named)?)])));
    }
    choices
}

/// A date in separate columns, known by their names or else by their position.
fn date_in_parts(profiles: &[Profile], named: bool, headerless: bool) -> Option<Parts<'_>> {
    let called = |names, most| profiles.iter().find(|p| p.is_called(names) && p.within(0.0, most));
    let year = called("year yr yyyy yy jahr año ano année anno jaar", 2200.0);
    let month_names = "month mo mon mm monat mes mois mese maand";
    let in_words = || {
        profiles.iter().find(|p| p.is_called(month_names) && p.stamp.is_some_and(|s| !s.has_year()))
    };
    let month = called(month_names, 12.0).filter(|month| month.is_whole).or_else(in_words);
    let day_names = "day dayofmonth dy dd tag dia día jour giorno dag";
    let day_of_year = || called("doy dayofyear yday", 366.0).or(called(day_names, 1e5));
    let parts = match (month, profiles) {
        (Some(_), _) => [
            (year, TimePart::Year),
            (month, TimePart::Month),
            (called(day_names, 31.0), TimePart::Day),
        ],
        (None, [year, month, day, ..])
            if (named || headerless)
                && [(year, 1900.0, 2200.0), (month, 1.0, 12.0), (day, 1.0, 31.0)]
                    .iter()
                    .all(|(p, least, most)| p.is_whole && p.within(*least, *most)) =>
        {
            [
                (Some(year), TimePart::Year),
                (Some(month), TimePart::Month),
                (Some(day), TimePart::Day),
            ]
        }
        (None, [year, day, ..])
            if named
                && headerless
                && year.is_whole
                && year.within(1900.0, 2200.0)
                && day.within(1.0, 367.0)
                && !day.within(1.0, 12.0) =>
        {
            [(Some(year), TimePart::Year), (Some(day), TimePart::DAYS), (None, TimePart::Day)]
        }
        (None, _) => {
            [(year, TimePart::Year), (day_of_year(), TimePart::DAYS), (None, TimePart::Day)]
        }
    };
    let parts: Parts = parts.into_iter().filter_map(|(found, part)| Some((found?, part))).collect();
    Some(parts).filter(|parts| !parts.is_empty())
}
