//! `easyo verify` in a user's own CI.

use crate::support::Folder;

const SCENARIO: &str = "\
slots: 300
control: {v: 20}
defaults: {node: {initial_energy: full, harvest: {trace: {file: sun.csv}}}}
nodes: [{id: a, at: [0, 0]}, {id: b, at: [300, 0]}]
links: [{from: a, to: b}]
flows: [{source: a, sink: b}]
";

fn blessed() -> Folder {
    let folder = Folder::new();
    folder.write("my.yaml", SCENARIO);
    folder.write("sun.csv", "sun\n0.5\n1.5\n");
    assert_eq!(verify(&folder, &[]).success().json()["checks"]["golden"], "skipped");
    verify(&folder, &["--bless"]).fails(0, &["wrote my.yaml.snap", "no sender disturbed another"]);
    folder
}

fn verify(folder: &Folder, flags: &[&str]) -> crate::support::Ended {
    folder.easyo(&[&["verify", "my.yaml", "--solver", "bcd", "--json"], flags].concat())
}

#[test]
fn a_blessed_scenario_passes_however_it_is_laid_out() {
    let folder = blessed();
    let moved = SCENARIO.replace("{from: a, to: b}", "{to: b, from: a}").replace("20", "20.0");
    folder.write("my.yaml", format!("# A comment\n{moved}"));
    folder.write("sun.csv", "sun\r\n0.5\r\n1.5\r\n");
    assert_eq!(verify(&folder, &[]).success().json()["checks"]["golden"], "pass");
    let changed = verify(&folder, &["--v", "30"]).fails(0, &["snapshot is not checked"]);
    assert_eq!(changed.json()["checks"]["golden"], "skipped");
}

#[test]
fn a_changed_scenario_trace_or_result_fails_with_what_differs() {
    let folder = blessed();
    folder.write("my.yaml", SCENARIO.replace("v: 20", "v: 21"));
    verify(&folder, &[]).fails(1, &["control.v was 20, and is now 21", "my.yaml --bless"]);
    verify(&folder, &["--bless"]).success();

    folder.write("sun.csv", "sun\n0.5\n1.6\n");
    verify(&folder, &[]).fails(1, &["the digest of sun.csv was"]);
    verify(&folder, &["--bless"]).success();

    let mut snapshot: serde_json::Value =
        serde_json::from_str(&folder.read("my.yaml.snap")).unwrap();
    snapshot["horizons"]["300"]["backlog"]["value"] = 1000.into();
    folder.write("my.yaml.snap", snapshot.to_string());
    verify(&folder, &[]).fails(1, &["backlog is", "the snapshot has 1000.0"]);
    folder.write("my.yaml.snap", "{");
    verify(&folder, &[]).fails(1, &["my.yaml.snap cannot be read"]);
}

#[test]
fn a_built_in_scenario_cannot_be_blessed_here() {
    Folder::new().easyo(&["verify", "steady", "--bless"]).fails(2, &["just bless"]);
}

#[test]
fn junit_has_a_case_for_each_row_and_keeps_text_as_text() {
    let folder = Folder::new();
    let solvers = "newton,pricing,exec:echo '<&\">' >&2";
    folder.easyo(&["verify", "steady", "--solver", solvers, "--junit", "out.xml"]).fails(1, &[]);
    let xml = folder.read("out.xml");
    let counts = ["<testcase ", "<failure ", "<skipped "].map(|tag| xml.matches(tag).count());
    // The fourth case says that nothing was checked of `pricing`.
    assert_eq!(counts, [4, 2, 1], "{xml}");
    assert!(xml.contains("&lt;&amp;&quot;&gt;") && !xml.contains("<&"), "{xml}");
}
