//! `easyo new`, measured gains and collection at one sink.

use crate::support::Folder;

const RSSI: &str = "\
src,dst,channel,rssi
1,2,11,-61
1,2,12,-63
2,1,11,-62
2,3,11,-70
3,2,11,-71
3,4,11,-66
4,3,11,-66
1,4,11,-104
";

#[test]
fn measured_gains_make_a_scenario_that_runs_and_says_what_was_assumed() {
    let folder = Folder::new();
    folder.write("rssi.csv", RSSI);
    let made = folder.easyo(&["new", "--gains", "rssi.csv"]).success();
    for phrase in ["averaged to 7 pairs", "assumed to be 0 dBm", "assumed to be -100 dBm"] {
        assert!(made.stderr.contains(phrase) && made.stdout.contains(phrase), "{}", made.stderr);
    }
    assert!(made.stdout.contains("- [1, 2, -62]"), "{}", made.stdout);
    folder.write("lab.yaml", made.stdout);
    let args = ["run", "lab.yaml", "--slots", "500", "--json", "--out", "lab"];
    let run = folder.easyo(&args).success().json();
    assert!(run["delivered"].as_f64().unwrap() > 1.0 && run["violations"] == 0, "{run}");
    assert!(folder.read("lab/report.html").contains("no positions"));

    let quiet = folder.easyo(&["new", "--gains", "rssi.csv", "--transmit-dbm", "-10"]).success();
    assert!(quiet.stdout.contains("- [1, 2, -52]") && quiet.stdout.contains("max_power: 0.1 "));
    folder.write("powers.csv", "src,dst,tx_power,rssi\n1,2,-10,-60\n2,1,0,-50\n");
    let powers = folder.easyo(&["new", "--gains", "powers.csv"]);
    powers.fails(0, &["`tx_power` is not used", "one power in --transmit-dbm"]);
    folder.easyo(&["new", "--gains", "rssi.csv", "--columns", "src,dst"]).fails(2, &["three"]);
    folder.easyo(&["new", "--grid", "9", "--noise-dbm", "-90"]).fails(2, &["--noise-dbm"]);
}

#[test]
fn coordinates_that_may_be_degrees_wait_for_the_flag_that_the_message_names() {
    let folder = Folder::new();
    folder.write("masts.csv", "a,60.0001,10.0001\nb,60.0011,10.0001\n");
    let new =
        |flags: &[&str]| folder.easyo(&[&["new", "--positions", "masts.csv"], flags].concat());
    new(&[]).fails(2, &["`--coordinates lon-lat`, `lat-lon` or `plane`"]);
    // A thousandth of a degree of latitude is 111 m.
    new(&["--coordinates", "lat-lon"]).fails(0, &["{id: b, at: [0.0, 111.195]"]);
    new(&["--coordinates", "plane"]).fails(0, &["{id: b, at: [60.0011, 10.0001]"]);
}

#[test]
fn under_collection_the_furthest_nodes_deliver_too() {
    let folder = Folder::new();
    folder
        .write("field.yaml", folder.easyo(&["new", "--grid", "144", "--collect"]).success().stdout);
    let args = ["run", "field.yaml", "--slots", "1000", "--delay", "--json"];
    let run = folder.easyo(&args).success().json();
    let flows = run["delay"]["flows"].as_array().unwrap();
    assert_eq!((flows.len(), run["violations"].as_u64()), (143, Some(0)));
    assert!(run["cost"].as_f64().unwrap() > 0.0, "the run lives on its initial energy");
    for flow in flows {
        assert!(flow["delivered"].as_f64().unwrap() > 0.9 / 143.0, "{flow}");
    }
}
