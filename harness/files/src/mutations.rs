//! Every reader, on damaged copies of good files. It may accept or refuse one, but must not panic,
//! pass on a number that is not finite, or fail to name the file.

use std::path::Path;

use easyo_model::keyed_uniform;

use crate::error::Result;
use crate::generate::{self, Choices};
use crate::input::positions::Positions;
use crate::input::series::{Selection, Series};
use crate::input::table::{Purpose, TableFile, TableOptions};
use crate::input::text::Text;
use crate::problem_file;
use crate::scenario::{Override, Scenario};

const SAMPLES: [&str; 6] = [
    "x-a: &a {supply: grid}\nslots: 1e3\nradio: {fading: {table: {values: [1, 2], weights: [1, 3]}}}\n\
     nodes:\n  - {id: a, at: [0, 0], <<: *a}\n  - id: 2\n    at: [30, 0]\n    harvest: {uniform: [0, 2]}\n\
     links: [{from: a, to: 2, channel: 1}]\nflows: [{source: a, sink: 2, utility: {alpha: 2}}]\n",
    r#"{"format":"easyo-power/1","nodes":[{"max_power":2,"price":1},{"max_power":2,"price":0}],
"links":[{"from":0,"weight":12,"gain":1e-8,"noise":5e-13,"interference":[{"node":1,"gain":2e-12}]}]}"#,
    "Site: 7\n\ntime;zone;v\n;;€\n1.1.2024;\"N\";1.022,5\n1.1.2024;S;-\n2.1.2024;N;-3\nTotal;;9\n",
    "# id x y\n1 0.5 20\n2 4 21.5\n3 9 0\n",
    "mac,lat,lon,z\r\n0a-1b,45.1,5.7,3\r\nfe-00,45.1,5.7,4\r\n",
    "nodes.*.price={rayleigh: {mean: 1, max: 3}},2",
];

const SPLICES: [&[u8]; 24] = [
    b"\n",
    b"\r",
    b"\t",
    b" ",
    b",",
    b";",
    b"\"",
    b"#",
    b"-",
    b".",
    b"0",
    b"[",
    b"{",
    b"}",
    b": ",
    b"*a",
    b"1e308",
    b"1e-320",
    b".nan",
    b"18446744073709551616",
    b"\0",
    b"\xff\xfe",
    b"\xe2\x82\xac",
    b"\xc3",
];

/// Gives `bytes` to every reader, and says of each whether it accepted them.
fn read_every_way(bytes: &[u8]) -> [bool; 5] {
    let accepted = |result: Result<()>| {
        result
            .map_err(|error| assert!(error.to_string().starts_with("the-file"), "{error}"))
            .is_ok()
    };
    let Ok(text) = Text::decode("the-file", bytes.into()) else { return [false; 5] };
    let file = TableFile::parse("the-file", &text, Purpose::Series, TableOptions::default());
    let series = file.and_then(|file| {
        let selection = Selection { column: Some("3".to_owned()), ..Selection::default() };
        let series = Series::read(&selection.cells(&file)?, &selection)?;
        series.warnings(false);
        if let Ok(Some(slots)) = series.place(&series.values, 3_600_000, None, 1000) {
            assert!(slots.values.iter().all(|value| value.is_finite()));
        }
        assert!(series.mean().is_finite());
        Ok(())
    });
    let positions = Positions::parse("the-file", &text, None, None).and_then(|positions| {
        let choices = Choices { seed: 1, ..Choices::default() };
        let source = generate::Source::Positions(Path::new("the-file"), &positions);
        generate::scenario(source, choices, &|_| ()).map(drop)
    });
    let scenario = Scenario::from_text("the-file", &text.content, &[]).map(|scenario| {
        assert!(scenario.system.bounds().battery.iter().all(|size| size.is_finite()))
    });
    let problems = problem_file::parse("the-file", &text.content).map(drop);
    let edited = Override::parse_list(&text.content)
        .and_then(|edits| Scenario::from_text("the-file", SAMPLES[0], &edits));
    [accepted(series), accepted(positions), accepted(scenario), accepted(problems), edited.is_ok()]
}

#[test]
fn no_reader_panics_on_a_damaged_file() {
    let mut accepted = [0; 5];
    for round in 0..3000 {
        let mut bytes = SAMPLES[round % SAMPLES.len()].as_bytes().to_vec();
        for change in 0..=round / SAMPLES.len() % 3 {
            let draw = |key, count: usize| {
                (keyed_uniform(&[round as u64, change as u64, key]) * count as f64) as usize
            };
            // Half of the changes fall on a digit, where they more often leave the syntax whole.
            let places: Vec<_> = (0..bytes.len())
                .filter(|&at| draw(4, 2) == 0 || bytes[at].is_ascii_digit())
                .collect();
            let start = places.get(draw(0, places.len())).copied().unwrap_or(0);
            let length = draw(1, 8).saturating_sub(3);
            let piece = match draw(2, 4) {
                0 => bytes[draw(3, bytes.len())..].iter().copied().take(20).collect(),
                _ => SPLICES[draw(3, SPLICES.len())].to_vec(),
            };
            bytes.splice(start..bytes.len().min(start + length), piece);
        }
        let verdicts = std::panic::catch_unwind(|| read_every_way(&bytes));
        let verdicts = verdicts.unwrap_or_else(|_| panic!("on \"{}\"", bytes.escape_ascii()));
        accepted
            .iter_mut()
            .zip(verdicts)
            .for_each(|(count, verdict)| *count += usize::from(verdict));
    }
    // Damage that no reader survived would test only their first lines.
    assert!(accepted.iter().all(|&count| count >= 10), "{accepted:?}");
}
