use super::*;
use crate::error::Result;
use crate::series::{Selection, Series};
use crate::table::{Purpose, TableFile, TableOptions};
use crate::text::Text;

/// Reads a table with the columns `header`, then `v`, which counts the rows from 1.
fn read_as(header: &str, times: &[impl AsRef<str>], selection: Selection) -> Result<Series> {
    let rows = times.iter().zip(1..).map(|(time, value)| format!("{};{value}\n", time.as_ref()));
    read_text(format!("{header};v\n{}", rows.collect::<String>()), selection)
}

fn read_text(text: String, selection: Selection) -> Result<Series> {
    let text = Text::decode("t.csv", text.into())?;
    let file = TableFile::parse("t.csv", &text, Purpose::Series, TableOptions::default())?;
    let selection = Selection { column: Some("v".to_owned()), ..selection };
    Series::read(&selection.cells(&file)?, &selection)
}

#[track_caller]
fn read(header: &str, times: &[impl AsRef<str>]) -> Series {
    read_as(header, times, Selection::default()).unwrap()
}

/// Rows on `date` at the `clocks`, which have spaces between them.
fn on(date: &str, clocks: &str) -> Vec<String> {
    clocks.split(' ').map(|clock| format!("{date} {clock}")).collect()
}

fn placed(series: &Series, length: &str, start: Option<&str>) -> Result<Vec<f64>> {
    let (length, start) =
        (parse_duration(length).unwrap(), start.map(|text| Start::parse(text).unwrap()));
    Ok(series.place(&series.values, length, start.as_ref(), 100_000)?.unwrap().iter().collect())
}

fn warnings(series: &Series) -> String {
    series.warnings(false).join("\n")
}

#[test]
fn every_spelling_gives_the_same_times() {
    let spellings = [
        ("time", "2024-01-31T23:00:00Z", "2024-02-01T00:00:00.000Z"),
        ("time", "2024-02-01 00:00+01:00", "2024-02-01 01:00:00 +0100"),
        ("time", "2024-01-31T15:00:00-08:00", "2024-01-31T16:00:00-08:00[America/Vancouver]"),
        ("time", "31.01.2024 23:00", "1.2.2024 0.00"),
        ("time", "31/01/24 23:00", "01/02/24 00:00"),
        ("time", "1/31/2024 11:00:00 PM", "2/1/2024 12:00 a.m."),
        ("time", "Wed, 31 Jan 2024 11pm", "Thu Feb 1 00:00:00 2024"),
        ("Zeit", "31. Jänner 2024, 23:00 Uhr", "01-FEB-24 00:00"),
        ("time", "2024年1月31日 23:00", "2024/02/01"),
        ("time", "20240131:2300", "20240201T000000"),
        ("MESS_DATUM", "2024013123", "2024020100"),
        ("MESS_DATUM", "2024013123:00", "2024020100:00"),
        ("MTU", "31.01.2024 23:00 - 01.02.2024 00:00", "01.02.2024 00:00-01.02.2024 01:00 (CET)"),
        ("interval", "2024-01-31T23:00Z/2024-02-01T00:00Z", "2024-02-01T00:00Z/PT1H"),
        ("timestamp", "1706742000", "1706745600"),
        ("epoch", "1706742000000", "1706745600000"),
        ("Date", "45322,958333", "45323"),
        ("time", "45322.958333", "45323"),
        ("date;time", "2024-01-31;23:00-00:00", "2024-02-01;00:00 - 01:00"),
        ("date;time", "01/31/2024;24:00", "02/01/2024;01:00"),
        ("date;time", "2024-01-31;2300", "2024-02-01;0"),
        ("date;hour", "2024-01-31;23", "2024-02-01;0"),
        ("date;Hours", "2024-01-31;23 - 00", "2024-02-01;00 - 01"),
        ("DeliveryDate;DeliveryHour", "2024-01-31;24", "2024-02-01;1"),
        ("Date;Hour (PST)", "2024-01-31;2400", "2024-02-01;0100"),
        ("OPR_DT;OPR_HR", "2024-01-31;24", "2024-02-01;1"),
        ("YEAR;MO;DY;HR;Minute", "2024;1;31;23;0", "2024;2;1;0;0"),
        ("year;doy;hour", "2024;31;23", "2024;32;0"),
        ("DayOfYear;Year;hour of day", "31;2024;23", "32;2024;0"),
        ("period_end", "2024-02-01 00:00", "2024-02-01 01:00"),
        ("local;HourUTC", "2024-02-01 00:00;2024-01-31 23:00", "2024-02-01 01:00;2024-02-01 00:00"),
        ("issued;valid", "2024-01-30 12:00;2024-01-31 23:00", "2024-01-30 12:00;2024-02-01 00:00"),
    ];
    for (header, first, second) in spellings {
        let series = read(header, &[first, second]);
        let span = series.timeline.as_ref().map(Timeline::span);
        assert_eq!(
            span,
            Some(["2024-01-31 23:00", "2024-02-01 00:00"].map(String::from)),
            "{first}"
        );
        assert_eq!(warnings(&series), "", "{first}");
    }
    for other in ["14-15-92-00", "1.2.3", "7-8", "May-be", "2024Q1"] {
        assert_eq!(Stamp::parse(other), None, "{other}");
    }
}

#[test]
fn rows_are_put_in_order_unless_the_user_says_not_to() {
    let reversed = on("2025-03-04", "03:00 02:00 01:00 00:00");
    let series = read("time", &reversed);
    assert!(series.values == [4.0, 3.0, 2.0, 1.0] && warnings(&series).contains("were reversed"));
    for times in [on("2025-03-04", "02:00 00:00 03:00 01:00"), on("", "02:00 00:00 03:00 01:00")] {
        let series = read("time", &times);
        assert!(series.values == [2.0, 4.0, 1.0, 3.0] && warnings(&series).contains("were sorted"));
    }
    let kept =
        read_as("time", &reversed, Selection { order: RowOrder::File, ..Selection::default() })
            .unwrap();
    assert_eq!(warnings(&kept), "");
    assert_eq!(placed(&kept, "30min", None).unwrap()[..3], [1.0, 1.0, 2.0]);
    let untimed = Selection { time: Some("none".to_owned()), ..Selection::default() };
    assert!(read_as("time", &reversed, untimed).unwrap().timeline.is_none());
    let named = Selection { time: Some("n".to_owned()), ..Selection::default() };
    assert_eq!(read_as("n", &["60", "0", "30"], named).unwrap().values, [2.0, 3.0, 1.0]);
}

#[test]
fn times_that_only_seem_out_of_order_stay_as_they_are() {
    let cases = [
        (
            "date;time",
            vec!["01/31/1988;23:00".into(), "01/31/1988;24:00".into(), "02/01/1980;01:00".into()],
        ),
        ("time", on("2024-10-27", "01:00 02:00 02:00 03:00")),
        ("time", on("2024-10-27", "01:30 02:00 02:30 02:00 02:30 03:00")),
        ("time", on("2024-03-31", "00:00 01:00 03:00 04:00")),
        ("time", on("", "22:00 23:00 00:00 01:00")),
        ("time", on("", "00:00 12:00 00:00 12:00")),
        ("month;day", ["12;30", "12;31", "1;1", "1;2"].map(String::from).into()),
    ];
    for (header, times) in cases {
        let series = read(header, &times);
        let step = duration_text(series.timeline.as_ref().unwrap().step().unwrap());
        assert!(series.values.is_sorted() && warnings(&series).is_empty(), "{times:?}: {series:?}");
        assert_eq!(placed(&series, &step, None).unwrap(), series.values, "{times:?}");
    }
    let newest_first = read("time", &on("2024-10-27", "03:00 02:00 02:00 01:00"));
    assert_eq!(placed(&newest_first, "1h", None).unwrap(), [4.0, 3.0, 2.0, 1.0]);
    let one_after_another = read("time", &on("2024-06-01", "10:00 11:00 12:00 10:00 11:00 12:00"));
    assert!(
        one_after_another.values.is_sorted() && warnings(&one_after_another).contains("repeat")
    );
    assert!(placed(&one_after_another, "1h", None).unwrap_err().0.contains("with `where`"));
}

#[test]
fn numbered_periods_divide_a_day_or_an_hour() {
    let step = |header, times: Vec<String>| {
        let timeline = read(header, &times).timeline.unwrap();
        (duration_text(timeline.step().unwrap()), timeline.span()[0].clone())
    };
    let halves = (0..96).map(|row| format!("2024-01-{};{}", 13 + row / 48, 1 + row % 48));
    assert_eq!(step("date;code", halves.collect()), ("30min".into(), "2024-01-13 00:00".into()));
    let quarters = (0..96).map(|row| format!("2024-01-13;{};{}", 1 + row / 4, 1 + row % 4));
    let found = step("date;hour;interval", quarters.collect());
    assert_eq!(found, ("15min".into(), "2024-01-13 00:00".into()));
}

#[test]
fn midnight_may_close_the_day_under_whose_date_it_stands() {
    let times = [on("2024-01-13", "22:00 23:00 00:00"), on("2024-01-14", "01:00")].concat();
    let series = read("time", &times);
    assert!(series.values.is_sorted() && warnings(&series).is_empty(), "{series:?}");
    assert_eq!(series.timeline.unwrap().span(), ["2024-01-13 21:00", "2024-01-14 00:00"]);
}

#[test]
fn gaps_and_changes_of_step_are_named_and_placed() {
    let gap = read("time", &on("2025-06-01", "10:00 11:00 14:00 15:00"));
    assert!(
        warnings(&gap)
            .contains("after line 3: there are no rows for 2025-06-01 12:00 and 2025-06-01 13:00")
    );
    assert_eq!(placed(&gap, "1h", None).unwrap(), [1.0, 2.0, 2.0, 2.0, 3.0, 4.0]);
    assert_eq!(placed(&gap, "4h", None).unwrap(), [1.75, 3.5]);
    assert_eq!(
        placed(&gap, "90min", None).unwrap(),
        [1.0 + 1.0 / 3.0, 2.0, 2.0 + 1.0 / 3.0, 3.0 + 2.0 / 3.0]
    );

    let change = read("time", &on("2025-10-01", "10:00 11:00 12:00 12:15 12:30 12:45"));
    assert!(warnings(&change).contains("from 1h to 15min at 2025-10-01 12:00, on line 4"));
    assert_eq!(placed(&change, "1h", None).unwrap(), [1.0, 2.0, 4.5]);

    let twice = read("time", &on("2025-06-01", "10:00 11:00 11:00 12:00"));
    assert!(warnings(&twice).contains("line 4 repeats the time"));
    assert_eq!(placed(&twice, "1h", None).unwrap(), [1.0, 2.5, 4.0]);

    let months = read("month", &["2023-12", "2024-01", "2024-02"]);
    assert_eq!(
        (warnings(&months), placed(&months, "1d", None).unwrap().len()),
        (String::new(), 91)
    );
}

#[test]
fn an_empty_row_for_the_skipped_hour_takes_no_time() {
    let spring = "time;v\n2023-03-26 00:00;1\n2023-03-26 01:00;2\n2023-03-26 02:00;\n\
        2023-03-26 03:00;3\n2023-03-26 04:00;4\n";
    let autumn = "2023-10-29 01:00;5\n2023-10-29 02:00;6\n2023-10-29 02:00;7\n2023-10-29 03:00;8\n";
    let first = |text: String| {
        placed(&read_text(text, Selection::default()).unwrap(), "1h", None).unwrap()[..4].to_vec()
    };
    assert_eq!(first(format!("{spring}{autumn}")), [1.0, 2.0, 3.0, 4.0]);
    // Nothing else shows that this clock changes, so the row is a missing value.
    assert_eq!(first(spring.to_owned()), [1.0, 2.0, 2.0, 3.0]);
}

#[test]
fn a_start_is_found_on_the_files_own_clock() {
    let spring = read("time", &on("2024-03-31", "00:00 01:00 03:00 04:00"));
    assert_eq!(placed(&spring, "1h", Some("2024-03-31 03:00")).unwrap(), [3.0, 4.0]);
    assert_eq!(placed(&spring, "1h", Some("00:30")).unwrap(), [1.5, 2.5, 3.5, 4.0]);
    for outside in ["2023-03-31", "2024-03-31 05:00"] {
        assert!(
            placed(&spring, "1h", Some(outside)).unwrap_err().0.contains("is outside the trace")
        );
    }
    let with_offset = read("time", &on("2024-01-01", "01:00+01:00 02:00+01:00"));
    assert_eq!(placed(&with_offset, "1h", Some("2024-01-01 03:00+02:00")).unwrap(), [2.0]);

    let typical: Vec<_> =
        (1..=12).map(|month| format!("{}-{month:02}-01", 1990 + month % 5)).collect();
    let days = placed(&read("date", &typical), "1d", Some("2030-12-31")).unwrap();
    assert_eq!((days.len(), days[0], days[1]), (365, 12.0, 1.0));
    assert!(Start::parse("01/02/2024").unwrap_err().contains("cannot be told apart"));
}

#[test]
fn day_and_month_that_cannot_be_told_apart_are_not_guessed() {
    let dates = ["01/02/2024", "02/01/2024", "03/01/2024"];
    let series = read("date", &dates);
    assert!(series.values.is_sorted() && warnings(&series).contains("cannot be told apart"));
    assert!(placed(&series, "1d", None).unwrap_err().0.contains("`--dates day-first`"));
    let day_first = Selection { dates: Some(DateOrder::DayFirst), ..Selection::default() };
    assert_eq!(read_as("date", &dates, day_first).unwrap().values, [2.0, 3.0, 1.0]);
    assert_eq!(read("Date (DD/MM/YYYY)", &dates).values, [2.0, 3.0, 1.0]);
    let over_midnight = read("time", &["01/02/2024 23:00", "01/03/2024 00:00", "01/03/2024 01:00"]);
    assert_eq!(over_midnight.timeline.unwrap().span()[0], "2024-01-02 23:00");
}

#[test]
fn a_bad_time_or_duration_is_named() {
    let series = read("time", &["2024-02-28", "2024-02-29", "2024-02-30"]);
    assert!(warnings(&series).contains("`2024-02-30` on line 4 is not a valid time"));
    assert!(placed(&series, "1h", None).unwrap_err().0.contains("line 4"));
    assert!(
        placed(&read("time", &on("", "00:00 06:00")), "7ms", None).unwrap_err().0.contains("limit")
    );
    for (text, milliseconds) in
        [("5min", 300_000), ("1 Hour", 3_600_000), ("0.1s", 100), ("PT1M", 60_000)]
    {
        assert_eq!(parse_duration(text), Ok(milliseconds));
    }
    assert!(
        ["5", "0s", "-1h", "1 month", "1us", "5M"].iter().all(|text| parse_duration(text).is_err())
    );
}

#[test]
fn a_zone_in_the_header_places_a_start_that_has_an_offset() {
    let rows = on("2024-06-13", "10:00 11:00 12:00 13:00");
    for (header, noon) in [
        ("Date Time, GMT-05:00", "12:00-05:00"),
        ("Date Time, GMT-05:00", "17:00Z"),
        ("Date Time, GMT-05:00", "12:00"),
        ("Date Time, GMT 05:00", "12:00-05:00"),
        ("time (UTC+1)", "11:00Z"),
        ("time UTC +0530", "06:30Z"),
        ("time [UTC−3.5]", "15:30Z"),
        ("time Etc/GMT+5", "17:00Z"),
        ("UTC-time", "14:00+02:00"),
    ] {
        let slots = placed(&read(header, &rows), "1h", Some(&format!("2024-06-13 {noon}")));
        assert_eq!(slots, Ok(vec![3.0, 4.0]), "{header}, {noon}");
    }
}

#[test]
fn a_weather_file_gives_its_zone() {
    let titles = "LOCATION,Town, East,-,XXX,made up,0,45.0,-75.0,-5.0,100\nDATA PERIODS,1,1\n";
    let rows = (10..14).map(|hour| format!("2021,6,1,{hour},60,?9,{hour}.5\n"));
    let text = Text::decode("t.epw", format!("{titles}{}", String::from_iter(rows)).into());
    let file = TableFile::parse("t.epw", &text.unwrap(), Purpose::Series, TableOptions::default());
    let selection = Selection { column: Some("7".to_owned()), ..Selection::default() };
    let series = Series::read(&selection.cells(&file.unwrap()).unwrap(), &selection).unwrap();
    for start in ["2021-06-01 11:00", "2021-06-01 11:00-05:00", "2021-06-01 16:00Z"] {
        assert_eq!(placed(&series, "1h", Some(start)), Ok(vec![12.5, 13.5]), "{start}");
    }
}

#[test]
fn a_week_is_no_month() {
    for (text, date) in [
        ("2024-W03-5", Some("2024-01-19")),
        ("2024W035", Some("2024-01-19")),
        ("2024-W03", Some("2024-01-15")),
        ("2024 KW 3", Some("2024-01-15")),
        ("2020-W53-7T06:30+01:00", Some("2021-01-03 06:30+01:00")),
        ("2024-W53-1", None),
        ("2024-W03-8", None),
        ("24-W03-5", None),
        ("W03-5-2024", None),
    ] {
        assert_eq!(Stamp::parse(text), date.map(|date| Stamp::parse(date).unwrap()), "{text}");
    }
    let days = read("date", &["2024-W03-6", "2024-W03-7", "2024-W04-1"]);
    assert_eq!(placed(&days, "24h", Some("2024-01-21")), Ok(vec![2.0, 3.0]));
}

#[test]
fn named_columns_without_a_header_are_read_in_order() {
    for (before, after, time, step) in [
        ("2021 3 9 12", "", "1,2,3,4,5", "1min"),
        ("2021 3 9 12 0", "", "1,2,3,4,5,6", "1s"),
        ("2021 3 9 12", " 0", "1,2,3,4,5,6", "1min"),
        ("2021 68 12", "", "1,2,3,4", "1min"),
        ("2021-03-09 12", "", "1,2,3", "1min"),
    ] {
        let rows = (0..4).map(|n| format!("{before} {n}{after} 4{n}0\n").replace(' ', ";"));
        let text = Text::decode("t.txt", String::from_iter(rows).into()).unwrap();
        let file = TableFile::parse("t.txt", &text, Purpose::Series, TableOptions::default());
        let column = Some((time.split(',').count() + 1).to_string());
        let selection = Selection { column, time: Some(time.to_owned()), ..Selection::default() };
        let series = Series::read(&selection.cells(&file.unwrap()).unwrap(), &selection).unwrap();
        let slots = placed(&series, step, Some("2021-03-09 12:00"));
        assert_eq!(slots, Ok(vec![400.0, 410.0, 420.0, 430.0]), "{before}");
    }
}

#[test]
fn interleaved_series_are_not_averaged_into_slots() {
    let rows = |keys: [&str; 2]| {
        let hours = on("2024-05-01", "00:00 01:00 02:00");
        Vec::from_iter(hours.iter().flat_map(|hour| keys.map(|key| format!("{hour};{key}"))))
    };
    for (header, keys) in [("time;zone", ["north", "south"]), ("time;station_id", ["17", "18"])] {
        let refusal = placed(&read(header, &rows(keys)), "1h", None).unwrap_err();
        assert!(refusal.to_string().contains("choose one with `where`"), "{refusal}");
    }
    let repeats = read("time;temperature", &rows(["17", "18"]));
    assert_eq!(placed(&repeats, "1h", None), Ok(vec![1.5, 3.5, 5.5]));
}
