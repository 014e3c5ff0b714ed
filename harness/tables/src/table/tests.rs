use super::*;
use crate::error::Result;
use crate::series::{Selection, Series};
use crate::text::Text;

fn select(bytes: &[u8], column: &str, filters: &[(&str, &str)]) -> Result<Series> {
    let text = Text::decode("t.csv", bytes.into())?;
    let file = TableFile::parse("t.csv", &text, Purpose::Series, TableOptions::default())?;
    let filters =
        filters.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    let column = (!column.is_empty()).then(|| column.to_owned());
    let selection = Selection { column, filters, ..Selection::default() };
    Series::read(&selection.cells(&file)?, &selection)
}

/// The warnings that are not about times.
fn warnings(series: &Series) -> Vec<String> {
    let all = series.warnings(false).into_iter();
    all.filter(|warning| !warning.contains("a slot length")).collect()
}

#[track_caller]
fn read(text: &str, column: &str) -> Series {
    select(text.as_bytes(), column, &[]).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

#[test]
fn every_layout_gives_the_same_series() {
    let layouts = [
        "time,power\n01:00,1022.5\n02:00,-3\n24:00,0.25\n",
        "time,power\r01:00,1022.5\r\r02:00,-3\r\r\n  \n24:00,0.25",
        "sep=;\nTime; POWER ;;\n1.1.2024;1.022,5;;\n;;;\n2.1.2024;-3;;\n3.1.2024;0,25;;\n;;;",
        "\"time\", \"power\"\n\"1 Jan, 01:00\", \"1,022.5\"\n\"1 Jan, 02:00\", \"-3\"\n\"1 Jan, 03:00\", \"0.25\"",
        "time\tpower\n01:00\t1 022,5\n02:00\t−3\n03:00\t0,25",
        "day   time   power\n1 01:00 1022,5\n1 02:00 -3\n1 03:00 0,25",
        "power\n1022,5\n-3\n0,25",
        "Site power, hourly\n\npower\n1022.5\n-3\n0.25\n\nSource: the \"roof",
        "# logger 7\n# time,power\n01:00,1022.5\n02:00,-3\n03:00,0.25",
        // A station line with numbers above the header.
        "123456,\"NEW TOWN\",XX,-5.0\ndate,time,a,power,b\n1/1/1990,01:00,0,1022.5,A\n1/1/1990,02:00,0,-3,A\n2/1/1981,24:00,0,0.25,A",
        // Titles with tabs, and a legend below.
        "Latitude:\t12.3\nLongitude:\t-4.5\nHeight:\t6\nTilt:\t30\n\nTurn: 0 deg.\ntime,power,b\n20200101:0010,1022.5,1\n20200101:0110,-3,1\n20200101:0210,0.25,1\n\npower: at the plug (W)\n\nAgency (c), 2001-2020",
        // Metadata as a wider table of its own, and empty columns at the end.
        "Source,Id,Lat,Lon,Zone,Unit\nSat,77,12.3,-4.5,-7,W\nYear,Hour,power,,,\n2020,0,1022.5,,,\n2020,1,-3,,,\n2020,2,0.25,,,",
        "Logger,CR7,1234\nTIMESTAMP,RECORD,power\nTS,RN,W/m^2\n,,Avg\n2020-01-01 01:00,0,1022.5\n2020-01-01 02:00,1,-3\n2020-01-01 03:00,2,0.25",
        ",Roof,Roof\ntime,power,heat\n-,-,-\n01:00,1022.5,1\n02:00,-3,1\n03:00,0.25,1",
        "t,power\n01:00,1022.5\n02:00,-3\n03:00 (CEST),0.25",
        "Export, site A\npower\n1022,5\n-3,0\n0,25",
        "Export, site A\n\ntime power\n01:00 1022,5\n02:00 -3,0\n03:00 0,25",
        ",power\n0,1022.5\n1,-3\n2,0.25",
        "time,power,note\n01:00,1022.5,\"two\nlines; \"\"so\"\"\"\n02:00,-3\n03:00,0.25",
        "time,power\n01:00,1022.5\n\u{feff}time,power\n02:00,-3\n03:00,0.25\n\u{1a}",
        "```csv\ntime,power\n01:00,1022.5\n02:00,-3\n03:00,0.25\n```",
    ];
    for text in layouts {
        let series = read(text, "power");
        let (warnings, Series { values, missing, .. }) = (warnings(&series), series);
        assert_eq!(
            (values, missing, warnings),
            (vec![1022.5, -3.0, 0.25], vec![], vec![]),
            "{text}"
        );
    }
}

#[test]
fn every_encoding_gives_the_same_names() {
    let text = "Zeit;Größe [€]\r\n01:00;1,5\r\n02:00;2\r\n";
    let marked = format!("\u{feff}{text}");
    let encodings: [Vec<u8>; 8] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        [text.as_bytes(), b"\r\n\xa9 the agency"].concat(),
        text.replace('ö', "o\u{308}").into(),
    ];
    for bytes in encodings {
        assert_eq!(select(&bytes, "größe [€]", &[]).unwrap().values, [1.5, 2.0], "{bytes:?}");
    }
}

#[test]
fn a_column_is_found_by_number_or_as_the_only_one() {
    assert_eq!(read("1,5\n2,6", "2").values, [5.0, 6.0]);
    assert_eq!(read("1.234\n2.345", "").values, [1.234, 2.345]);
    assert_eq!(read("time,2,1\n01:00,5,7\n02:00,6,8", "1").values, [7.0, 8.0]);
    assert_eq!(read("a;b\n1.234;0,5\n2.345;1", "a").values, [1234.0, 2345.0]);
}

#[test]
fn metadata_in_the_shape_of_the_data_is_passed_over() {
    let hours: String = (0..9).map(|hour| format!("{hour},7\n")).collect();
    assert_eq!(read(&format!("lat,lon\n52.5,13.4\n\nhour,v\n{hours}"), "v").values, [7.0; 9]);
    assert_eq!(read(&format!("hour,v\n0,7\n\nhour,v\n{hours}"), "v").values, [7.0; 10]);
}

#[test]
fn missing_values_are_skipped_and_a_doubled_hour_is_kept() {
    let series = read(
        "t;v\n00:00;-\n01:00;1\n02:00;\n02:00;2\n02:00;3\n03:00;#N/A\n04:00;-9999\n05:00;n/e",
        "v",
    );
    assert_eq!(
        (series.values.clone(), series.missing.clone()),
        (vec![1.0, 2.0, 3.0], vec![2, 4, 7, 8, 9])
    );
    assert!(warnings(&series)[0].contains("-9999 was taken to mean a missing value"));
    assert_eq!(read("v\nNaN\n1\n\"\"\n2\n#N/A", "v").missing, [2, 4, 6]);
    assert_eq!(read("price\n-999\n-530\n20", "price").values, [-999.0, -530.0, 20.0]);
}

#[test]
fn where_chooses_among_interleaved_series() {
    let text = "time,zone,n,v\n01:00,N,1,1\n01:00,S,2,5\n02:00, n ,1.0,2\n02:00,S,2,6\n";
    for filter in [("Zone", "N"), ("n", "01")] {
        let series = select(text.as_bytes(), "v", &[filter]).unwrap();
        assert_eq!((warnings(&series), series.values), (vec![], vec![1.0, 2.0]));
    }
    assert!(warnings(&read(text, "v"))[0].contains("choose one with `where`"));
    let message = select(text.as_bytes(), "v", &[("zone", "W")]).unwrap_err().to_string();
    assert!(message.contains("no row has `W` in column `zone`, which holds `N`, `S`"), "{message}");
}

#[test]
fn a_line_that_might_be_data_is_never_dropped_in_silence() {
    let cases = [
        ("t,v\n01:00,1\n02:00,2\nTotal,3", 4),
        ("t,v\n01:00,1\n02:00,2\n\n,3", 5),
        ("t,v\n01:00,1\nSubtotal,1\n02:00,2", 3),
        ("site,v\na,1\nb,2\nSum:,3", 4),
        ("hour,v\n1,1\n2,2\nYhteensä,3", 4),
        ("zone,v\nN,off\nN,1\nN,2", 2),
        ("zone,v\nN,1\nN,2\nS,off", 4),
        ("zone,v\nN,1\nN,2\n\nRows,2", 5),
        ("\"zone\", \"v\"\n\"N\", \"1\"\n\"N\", \"2\"\n\n\"Rows\", \"222\"", 5),
        ("v\nabout 7\n1\n2", 2),
        ("v\n1\n2\n3 kW", 4),
    ];
    for (text, line) in cases {
        let series = read(text, "v");
        let (warnings, values) = (warnings(&series), series.values);
        assert_eq!(values, [1.0, 2.0], "{text}");
        assert!(warnings[0].starts_with(&format!("t.csv, line {line}: skipped")), "{warnings:?}");
    }
}

#[test]
fn what_is_wrong_or_ambiguous_is_named() {
    let cases: [(&[u8], &str); 15] = [
        (b"t;v\n01:00;1.234\n02:00;987", "line 2: column `v`: `1.234` is ambiguous"),
        (b"t\tv\n01:00\t1,234\n02:00\t2,345", "line 2: column `v`: `1,234` is ambiguous"),
        (
            b"t;v\n01:00;1,5\n02:00;2.5",
            "line 3: column `v`: `2.5` has another decimal mark than `1,5` on line 2",
        ),
        (
            b"t,v\n01:00,1\n02:00,2,5\n03:00,3",
            "line 3: expected 2 cells separated by commas, but found 3",
        ),
        (b"t,v\n01:00,1,5\n02:00,2,5", "line 2: expected 2 cells"),
        (b"t,v,w\n01:00,1,1\n02:00,2,2\n03:00,3", "line 4: expected 3 cells"),
        (b"t,v\n01:00,off\n02:00,2\n03:00,3", "line 2: column `v`: `off` is not a finite number"),
        (b"v\n1\noff\n2\n3", "line 3: column `v`: `off` is not"),
        (b"t,v\n01:00,1\n02:00,1e999", "line 3: column `v`: `1e999` is not"),
        (b"t,v,v\n01:00,1,2", "columns 2 and 3 are both called `v`"),
        (b"t,w\n01:00,1", "there is no column `v`\nThe columns are:\n   1  t\n   2  w"),
        (b"t,v,w\n01:00,-,1\n02:00,-,2", "column `v` has no values"),
        (b"t,v\n01:00,1\n\0\0\0", "line 3: a zero byte"),
        (b"PK\x03\x04", "save it as CSV"),
        (b"<!DOCTYPE html>\n404", "a web page"),
    ];
    for (bytes, phrase) in cases {
        let message = select(bytes, "v", &[]).unwrap_err().to_string();
        assert!(message.starts_with("t.csv") && message.contains(phrase), "{phrase}: {message}");
    }
}
