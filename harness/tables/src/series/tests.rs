use super::*;
use crate::error::Result;
use crate::table::{Purpose, TableFile, TableOptions};
use crate::text::Text;

fn read_as(text: &str, header: Option<bool>, selection: &Selection) -> Result<Series> {
    let (text, options) =
        (Text::decode("t.csv", text.into())?, TableOptions { header, decimal: None });
    let file = TableFile::parse("t.csv", &text, Purpose::Series, options)?;
    Series::read(&selection.cells(&file)?, selection)
}

/// `choice` is a column, a filter such as `zone=N`, or nothing.
fn select(choice: &str) -> Selection {
    match choice.split_once('=') {
        Some((name, value)) => {
            Selection { filters: vec![(name.into(), value.into())], ..Selection::default() }
        }
        None => Selection {
            column: Some(choice.into()).filter(|_| !choice.is_empty()),
            ..Selection::default()
        },
    }
}

#[track_caller]
fn read(text: &str, choice: &str) -> Series {
    read_as(text, None, &select(choice)).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn refusal(text: &str, choice: &str) -> String {
    read_as(text, None, &select(choice)).unwrap_err().to_string()
}

fn says(series: &Series, phrase: &str) -> bool {
    series.warnings(false).iter().any(|warning| warning.contains(phrase))
}

fn joined(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

#[test]
fn tabs_that_only_line_columns_up_hold_no_cells() {
    let aligned = "Title\t\t\n\tHour\t\tSMALL HYDRO\tSUN\t\t\n\t1\t\t5\t\t7\n\t2\t\t123456789\t8\n\t3\t\t5\t\t9\n";
    assert_eq!(read(aligned, "SUN").values, [7.0, 8.0, 9.0]);
    assert_eq!(read("1\t\t7\n123456789\t8\n3\t\t9\n", "2").values, [7.0, 8.0, 9.0]);
    let with_holes = read("a\tb\tc\n1\t\t7\n2\t5\t\n3\t\t9\n", "c");
    assert_eq!((with_holes.values, with_holes.missing), (vec![7.0, 9.0], vec![3]));
    assert_eq!(read("\ta\tb\n0\t\t7\n1\t\t8\n", "b").values, [7.0, 8.0]);
}

#[test]
fn rows_padded_to_the_width_of_their_metadata_keep_their_header() {
    let text = "Source,Id,City,Lat,Lon,Sun Units,Wind Units,Heat Units\nSat,77,-,12.3,-4.5,w/m2,m/s,c\n\
                Year,Hour,Sun,,,,,\n2020,0,7,,,,,\n2020,1,8,,,,,\n2020,2,9,,,,,\n";
    let series = read(text, "Sun");
    assert_eq!((series.warnings(false), series.values), (vec![], vec![7.0, 8.0, 9.0]));
    assert!(refusal(text, "Lat").contains("there is no column `Lat`"));
}

#[test]
fn a_header_of_numbers_is_not_data() {
    let cases = [
        ("0,1\n10.5,7\n200.5,8\n", "1", false),
        (",0\n0,7\n1,8\n", "", false),
        (",Unnamed: 0,sun\n0,0,7\n1,1,8\n", "", false),
        (",0,1\n0,5,7\n1,6,8\n", "1", false),
        ("site,2023,2024\na,5,7\nb,6,8\n", "2024", false),
        ("0\n7.0\n8.0\n", "", true),
        ("0,1\n50,7\n20,8\n", "1", true),
        ("10,40\n5.5,7.0\n6.5,8.0\n", "40", true),
        ("90001\t2018\t1000\t0\n1\t1\t7\t12\n1\t2\t8\t12\n", "3", false),
        ("7001\t300\t1\n1\t5\t7\n2\t6\t8\n", "3", true),
    ];
    for (text, column, is_guess) in cases {
        let series = read(text, column);
        assert_eq!(says(&series, "this row of numbers"), is_guess, "{text}");
        assert_eq!(
            read_as(text, Some(true), &select(column)).unwrap().values,
            [7.0, 8.0],
            "{text}"
        );
        assert_eq!(series.values.len(), if text.starts_with("0\n") { 3 } else { 2 }, "{text}");
    }
    assert!(says(&read("0,1\n10.5,7\n200.5,8\n", "1"), "that of column number 2"));
    assert_eq!(read("0,1\n1,7.5\n2,8.5\n", "2").values, [1.0, 7.5, 8.5]);
    assert_eq!(
        read_as("0,1\n50,7\n20,8\n", Some(false), &select("2")).unwrap().values,
        [1.0, 7.0, 8.0]
    );
}

#[test]
fn of_several_tables_the_one_with_the_column_is_read() {
    let tables = [
        "time,heat,sun\n01:00,1,7\n02:00,2,8\n",
        "time,heat,wind\n01:00,3,5\n02:00,4,6\n03:00,5,7\n",
        "day,most\n2024-01-13,9\n2024-01-14,10\n",
    ];
    for between in ["", "\n", "\nAnother table\n"] {
        let text = format!("lat,lon\n52.5,13.4\n\n{}", tables.join(between));
        assert_eq!(read(&text, "sun").values, [7.0, 8.0]);
        assert_eq!(read(&text, "most").values, [9.0, 10.0]);
        assert!(
            read(&text, "wind").warnings(false).is_empty()
                && says(&read(&text, "2"), "table 2 of 3")
        );
        assert!(
            refusal(&text, "heat")
                .contains("2 tables have the column `heat`; choose one with `--table`")
        );
        let second = Selection { table: Some(2), ..select("heat") };
        assert_eq!(read_as(&text, None, &second).unwrap().values, [3.0, 4.0, 5.0]);
    }
}

#[test]
fn a_series_may_run_across_the_page() {
    let months = "PARAMETER,YEAR,JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC,ANN\n\
                  SUN,2022,2,3,4,5,6,7,8,7,6,5,4,3,5\nWIND,2022,9,9,9,9,9,9,9,9,9,9,9,9,9\nSUN,2021,1,2,3,4,5,6,7,6,5,4,3,2,4\n";
    for choice in ["PARAMETER=SUN", "sun"] {
        let series = read(months, choice);
        assert_eq!((series.values.len(), series.mean(), series.values[0]), (24, 4.5, 1.0));
        assert_eq!(series.timeline.unwrap().span(), ["2021-01-01 00:00", "2022-12-01 00:00"]);
    }
    assert!(refusal(months, "").contains("choose one by column `PARAMETER` (`SUN`, `WIND`)"));
    assert_eq!(read(months, "JAN").values.len(), 3);

    let (hours, later) = (joined(1..=24, ";"), joined(31..=54, ",5;"));
    let labelled =
        format!("Market;Issued today\n\n;{hours};\nPrice (€);{later},5;\nVolume;{later};\n");
    assert_eq!(read(&labelled, "Price (€)").mean(), 43.0);
    let days =
        format!("Date;H{};H25\n13.01.2024;{hours};\n14.01.2024;{hours};\n", joined(1..=24, ";H"));
    let series = read(&days, "");
    assert_eq!((series.values.len(), series.missing.len()), (48, 0));
    assert_eq!(series.timeline.unwrap().span()[1], "2024-01-14 23:00");

    assert_eq!(read("sun,7,9,8\nwind,1,5,2\n", "sun").values, [7.0, 9.0, 8.0]);
    assert_eq!(
        read("time,00:00,01:00,02:00\nsun,7,9,8\nwind,1,5,2\n", "sun").values,
        [7.0, 9.0, 8.0]
    );
    assert_eq!(read("7.5,9,8\n", "").values, [7.5, 9.0, 8.0]);
    let sensors = format!("time;{hours}\n01:00;{later}\n02:00;{later}\n");
    assert!(refusal(&sensors, "").contains("say which `column`"));
}

#[test]
fn an_empty_row_is_a_missing_value_and_a_dash_under_the_name_is_a_unit() {
    assert_eq!(read("sun\n100\n\n300\n400\n\n", "sun").missing, [3]);
    assert_eq!(read("a,b\n1,2\n,\n3,4\n", "b").missing, [3]);
    assert_eq!(read("sun\n\n100\n\n300\n\n400\n", "sun").missing, [0; 0]);
    assert_eq!(read("sun\n-\n100\n300\n", "sun").missing, [0; 0]);
    assert_eq!(read("sun\n-\n100\n-\n300\n", "sun").missing, [2, 4]);
}

#[test]
fn a_weather_file_has_its_own_codes_and_names() {
    let row =
        |hour, sun| format!("2021,6,1,{hour},60,?9,18.0,9.0,55,100100,9999,9999,330,{sun},300\n");
    let titles = "LOCATION,Town,-,XXX,made up,0,45.0,8.0,1.0,100\nDATA PERIODS,1,1,Data,Sunday, 6/ 1, 6/ 1\n";
    let text = format!("{titles}{}{}{}", row(10, 400), row(11, 9999), row(12, 700));
    for column in ["14", "global horizontal radiation"] {
        let series = read(&text, column);
        assert_eq!((series.mean(), series.missing), (550.0, vec![4]));
        assert_eq!(series.timeline.unwrap().span(), ["2021-06-01 09:00", "2021-06-01 11:00"]);
    }
    assert!(says(&read("sun\n400\n9999\n", ""), "9999 was taken as a real value"));
}

#[test]
fn where_keeps_the_spelling_of_its_value() {
    let text = "id,v\n1.1,5\n1.10,7\n1.1,6\n1.10,8\n";
    let series =
        read_as(text, None, &Selection { column: Some("v".into()), ..select("id=1.10") }).unwrap();
    assert!(series.values == [7.0, 8.0] && says(&series, "left out `1.1`"));
}
