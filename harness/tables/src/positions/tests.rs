use super::*;
use crate::error::Result;
use crate::text::Text;

fn read(text: &str) -> Result<Positions> {
    Positions::parse("p.csv", &Text::decode("p.csv", text.into())?, None, None)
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
        ("a,0,0\nb,0,0\nc,0,-0", "all the nodes are in the same place"),
        ("a,47.3769,8.5417\nb,47.3781,8.5452", "which is the latitude? Say so with `--coordinates"),
        ("{\"nodes\": []}", "not GeoJSON"),
        ("id,x,y\n1,0,0\n2,NaN,1\n3,2,2", "line 3: column `x`: the coordinate is missing"),
        ("id,x,y\n1,0,0\n2,1,1\n3,inf,2", "line 4: column `x`: `inf` is not a finite number"),
        ("id,x,y\n1,0,0\n2,1,1\n3,one,two", "line 4: column `x`: `one` is not"),
        ("1 0 0\n2 1\n3 2 2", "line 2: expected 3 cells separated by spaces, but found 2"),
        ("x,y\n1,5,2,5\n3,5,4,5", "line 2: expected 2 cells separated by commas, but found 4"),
        ("lat,lon\n91,0\n0,0", "line 2: the latitude 91 is beyond ±90"),
        ("id,x\n1,0\n2,5", "column `x` has no second coordinate"),
        ("1 2 3 4 5\n2 3 4 5 6", "expected two or three columns of coordinates, but found 5"),
        ("id,x,y\n1,0,0", "but found 1"),
    ];
    for (text, phrase) in cases {
        let message = read(text).map(|positions| listed(&positions)).unwrap_err().to_string();
        assert!(message.starts_with("p.csv") && message.contains(phrase), "{text}: {message}");
    }
}

#[test]
fn what_pandas_adds_is_not_a_node_or_a_coordinate() {
    let numbered = read("0,1\n10.5,3\n200.5,40\n").unwrap();
    assert_eq!(listed(&numbered), "1[10.5, 3.0, 0.0]2[200.5, 40.0, 0.0]");
    for header in [",id,a,b", "Unnamed: 0,id,a,b", ",key,x,y", ",0,1,2"] {
        let positions = read(&format!("{header}\n0,7,0,0\n1,8,250,0\n")).unwrap();
        assert_eq!(listed(&positions), "7[0.0, 0.0, 0.0]8[250.0, 0.0, 0.0]", "{header}");
    }
    assert_eq!(listed(&read(",a,b\n0,5,6\n1,7,9\n").unwrap()), "0[5.0, 6.0, 0.0]1[7.0, 9.0, 0.0]");
    let saved_twice = read(",Unnamed: 0,a,b\n0,0,5,6\n1,1,7,9\n").unwrap();
    assert_eq!(listed(&saved_twice), "0[5.0, 6.0, 0.0]1[7.0, 9.0, 0.0]");
    assert_eq!(read("0 1 2\n1 5 5\n2 9 9\n").unwrap().sites.len(), 3);
    assert_eq!(
        listed(&read("id,x,y\n1,0,0\n1.0,5,0\n").unwrap()),
        "1[0.0, 0.0, 0.0]1.0[5.0, 0.0, 0.0]"
    );
}

#[test]
fn a_first_or_last_node_without_coordinates_is_not_dropped_in_silence() {
    for (rows, line) in [("a,,\nb,1,2\nc,5,5\n", "line 2"), ("b,1,2\nc,5,5\na,,\n", "line 4")] {
        let warnings = read(&format!("id,x,y\n{rows}")).unwrap().warnings;
        assert!(warnings.concat().contains(&format!("{line}: skipped `a`")), "{warnings:?}");
    }
}

#[test]
fn degrees_under_x_and_y_are_noticed() {
    let rows = "\n8.5417,47.3769\n8.5452,47.3781\n";
    let apart =
        |positions: &Positions| positions.sites[0].squared_distance(&positions.sites[1]).sqrt();
    let guessed = read(&format!("X,Y{rows}")).unwrap();
    assert!(
        (apart(&guessed) - 295.4).abs() < 0.5 && guessed.warnings[0].contains("look like degrees")
    );
    assert!(apart(&read(&format!("x (km),y (km){rows}")).unwrap()) < 0.01);
    let text = Text::decode("p.csv", rows.into()).unwrap();
    let stated =
        |coordinates| apart(&Positions::parse("p.csv", &text, None, Some(coordinates)).unwrap());
    assert!(stated(Coordinates::Plane) < 0.01 && (stated(Coordinates::LatLon) - 411.0).abs() < 1.0);
}

#[test]
fn absent_heights_are_filled_and_nodes_in_one_place_are_moved_apart() {
    for absent in [",NA", ",", ""] {
        let positions =
            read(&format!("id,x,y,z\na,0,0,4\nb,100,0,6\nc,100,0{absent}\nd,200,0,9\n")).unwrap();
        assert_eq!(positions.sites[2].at, [105.0, 0.0, 6.0]);
        assert!(
            positions.warnings[0]
                .contains("1 node (the first on line 4); the median of the others, 6,")
        );
        assert!(
            positions.warnings[1].contains("moved 1 node by about 5"),
            "{:?}",
            positions.warnings
        );
    }
}

#[test]
fn geojson_points_are_read_like_a_table() {
    let point = |name: &str, at: &str, altitude: &str| {
        let geometry = format!(r#"{{"type": "Point", "coordinates": [{at}]}}"#);
        format!(
            r#"{{"properties": {{"name": "{name}", "altitude": {altitude}}}, "geometry": {geometry}}}"#
        )
    };
    let features = [
        point("a", "10, 60, 5", "null"),
        point("b", "10, 60.001", "\"7\""),
        r#"{"geometry": null}"#.into(),
    ];
    let positions =
        read(&format!(r#"{{"type": "FeatureCollection", "features": [{}]}}"#, features.join(",")))
            .unwrap();
    assert_eq!(positions.sites, read("name,lon,lat,alt\na,10,60,5\nb,10,60.001,7").unwrap().sites);
    assert!(positions.warnings[0].contains("skipped 1 feature without a point"));
}

#[test]
fn an_index_that_starts_again_is_no_latitude() {
    for (height, stated) in [("", Some(Coordinates::LatLon)), ("", None), (",7", None)] {
        let row = |n: u32| format!("{}.0,35.00{n}17,-110.00{}47{height}\n", n % 3, 2 * n % 7);
        let text = Text::decode("p.csv", String::from_iter((0..6).map(row)).into()).unwrap();
        let positions = Positions::parse("p.csv", &text, None, stated).unwrap();
        let [east, north, _] = positions.sites[5].at;
        assert_eq!([east.round(), north.round()], [-273.0, 556.0]);
        assert!(positions.warnings[0].contains("column 1 was left out"));
    }
    let lattice = read("0,0.5,1.5\n1,0.5,1.5\n0,2.5,1.5\n1,2.5,1.5\n").unwrap();
    assert_eq!(lattice.sites[3].at, [1.0, 2.5, 1.5]);
}
