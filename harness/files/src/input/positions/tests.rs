use super::*;
use crate::input::text::Text;

fn read(text: &str) -> Result<Positions> {
    let text = Text::decode("p.csv", text.into())?;
    Positions::from_table(&Table::parse("p.csv".to_owned(), &text, Purpose::Positions, None)?)
}

fn listed(positions: &Positions) -> String {
    positions.sites.iter().map(|site| format!("{}{:?}", site.id, site.at)).collect()
}

#[test]
fn every_layout_gives_the_same_sites() {
    let layouts = [
        "1 0.5 20\n2 4 21.5\n3 9 0\n",
        "  1   0,5  20 \n  2 \t 4  21,5\n\n  3   9  0",
        "0.5,20\n4,21.5\n9,0",
        "Survey, room A\n\n1,0.5,20\n2,4,21.5\n3,9,0",
        "1 0.5 20\n2 4 21.5\n3 9 0\n\n(c) 2024 the lab, room 7",
        "1.0,0.5,20\n2.0,4,21.5\n3.0,9,0",
        "Lab 4, ground floor\n\nNode ID;X (m);Y (m);\n1;0,5;20;\n2;4;21,5;\n3;9;0;\n;;;\nSurveyed in May",
        "# id x y\n1 0.5 20\n# 7 7 7\n2 4 21.5\n3 9 0",
        "node  x (m)  y (m)\n1 0.5 20\n2 4 21.5\n3 9 0",
        "pos_y,battery,pos_x,id\n20,7,0.5,1\n21.5,7,4,2\n0,7,9,3",
        "id,x,y,z\n-,m,m,m\n1,0.5,20,0\n2,4,21.5,0\n3,9,0,0",
        "\"id\", \"x\", \"y\"\n\"1\", \"0,5\", \"20\"\n\"2\", \"4\", \"21,5\"\n\"3\", \"9\", \"0\"",
        "Nummer\tRechts\tHoch\n1\t0,5\t20\n2\t4\t21,5\n3\t9\t0",
        "| id | x | y |\n|---|---|---|\n| 1 | 0.5 | 20 |\n| 2 | 4 | 21.5 |\n| 3 | 9 | 0 |",
    ];
    for text in layouts {
        let positions = read(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!(
            listed(&positions),
            "1[0.5, 20.0, 0.0]2[4.0, 21.5, 0.0]3[9.0, 0.0, 0.0]",
            "{text}"
        );
        assert_eq!(positions.warnings, [""; 0], "{text}");
    }
}

#[test]
fn ids_may_be_text_and_nodes_may_differ_only_in_height() {
    let cases = [
        ("mac,x,y,z\r\n0a-1b,1,2,3\r\nfe-00,1,2,4\r\n", "0a-1b[1.0, 2.0, 3.0]fe-00[1.0, 2.0, 4.0]"),
        ("sink 0 0\n1 5 5\n2 9 9", "sink[0.0, 0.0, 0.0]1[5.0, 5.0, 0.0]2[9.0, 9.0, 0.0]"),
        ("1.5 2 3\n4 5 6", "1[1.5, 2.0, 3.0]2[4.0, 5.0, 6.0]"),
        ("1,2,Ann\n3,4,Max", "Ann[1.0, 2.0, 0.0]Max[3.0, 4.0, 0.0]"),
        ("name,x,y\nAnn,1,2\nMax,3,4", "Ann[1.0, 2.0, 0.0]Max[3.0, 4.0, 0.0]"),
    ];
    for (text, sites) in cases {
        assert_eq!(listed(&read(text).unwrap()), sites);
    }
}

#[test]
fn degrees_become_metres() {
    let sites = read("id,lat,lon\na,60,10\nb,60.001,10\nc,60,10.001").unwrap().sites;
    assert!(
        (sites[1].at[1] - 111.19).abs() < 0.01 && (sites[2].at[0] - 55.6).abs() < 0.01,
        "{sites:?}"
    );
}

#[test]
fn a_guess_is_told() {
    let cases = [
        ("0 0 3\n0 10 3\n10 0 3\n10 10 3", "read as x, y and z"),
        ("100 0 3\n250 10 3", "read as id, x and y"),
        ("id,x,y\n1,0,0\n2,5,5\nTotal,5,5", "line 4: skipped `Total 5 5`"),
    ];
    for (text, phrase) in cases {
        let warnings = read(text).unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].contains(phrase), "{text}: {warnings:?}");
    }
}

#[test]
fn wrong_positions_are_named_by_line() {
    let cases = [
        ("1 0 0\n2 1 1\n3 2 2\n2 3 3", "line 4: duplicate id `2`: line 2"),
        ("a,0,0\nb,1,1\nc,0,-0", "line 3: node `c` is in the same place as the one on line 1"),
        ("id,x,y\n1,0,0\n2,NaN,1\n3,2,2", "line 3: column `x`: the coordinate is missing"),
        ("id,x,y\n1,0,0\n2,1,1\n3,inf,2", "line 4: column `x`: `inf` is not a finite number"),
        ("id,x,y\n1,0,0\n2,1,1\n3,one,two", "line 4: column `x`: `one` is not"),
        ("1 0 0\n2 1\n3 2 2", "line 2: expected 3 cells parted by spaces, but found 2"),
        ("x,y\n1,5,2,5\n3,5,4,5", "line 2: expected 2 cells parted by commas, but found 4"),
        ("lat,lon\n91,0\n0,0", "line 2: column `lat`: 91.0 is beyond ±90"),
        ("id,x\n1,0\n2,5", "column `x` has no second coordinate"),
        ("1 2 3 4 5\n2 3 4 5 6", "expected two or three columns of coordinates, but found 5"),
        ("id,x,y\n1,0,0", "but found 1"),
    ];
    for (text, phrase) in cases {
        let message = read(text).map(|positions| listed(&positions)).unwrap_err().to_string();
        assert!(message.starts_with("p.csv") && message.contains(phrase), "{text}: {message}");
    }
}
