//! What the YAML parser would misread, and large files.

use super::Scenario;

const PAIR: &str = "
nodes: [{id: a, at: [0, 0]}, {id: b, at: [300, 0]}]
links: [{from: a, to: b}]
flows: {source: a, sink: b}
";

#[test]
fn an_alias_means_the_latest_anchor_of_its_name() {
    let anchors = "x-a: &sun 2\nx-b: &early [*sun, 3] # &sun\nx-c: &sun 0.01\nx-d: &tariff 5\nname: R &sun D\n";
    let defaults = "defaults: {node: {harvest: *sun, price: {uniform: *early}}}";
    let scenario = Scenario::parse(&format!("{anchors}{defaults}{PAIR}")).unwrap();
    let node = scenario.system.network().nodes().first().unwrap();
    assert_eq!((node.harvest.range(), node.price.range()), ((0.01, 0.01), (2.0, 3.0)));
    assert_eq!(scenario.name, "R &sun D");
}

#[test]
fn ids_keep_their_spelling() {
    for ids in [["1.1", "1.10"], ["16", "0x10"], ["1e3", "1000"], ["True", "true"], ["7", "007"]] {
        let yaml =
            PAIR.replace(": a", &format!(": {}", ids[0])).replace(": b", &format!(": {}", ids[1]));
        let scenario = Scenario::parse(&yaml).unwrap().set("name", "2.50").unwrap();
        let names: Vec<_> =
            scenario.system.network().nodes().iter().map(|node| &node.name).collect();
        assert_eq!(
            (names, scenario.name.as_str()),
            (Vec::from_iter(&ids.map(String::from)), "2.50")
        );
    }
}

#[test]
fn only_a_limit_may_be_infinite() {
    let limited = Scenario::parse(PAIR).unwrap().set("radio.interference_range", 450).unwrap();
    for word in [".inf", "Infinity", "null"] {
        let unlimited = limited.set("radio.interference_range", word).unwrap();
        assert_eq!(unlimited.system.network().radio().interference_range, None);
    }
    assert!(
        limited.set("radio.interference_range", "-.inf").is_err()
            && limited.set("control.v", ".inf").is_err()
    );
}

#[test]
fn faults_in_and_after_a_long_list_have_their_lines() {
    let nodes: String =
        (1..=300).map(|id| format!("  - {{id: {id}, at: [{id}.5, 0]}}\n")).collect();
    let yaml = format!(
        "nodes:\n{nodes}links:\n  - {{from: 1, to: 2}}\nflows:\n  - {{source: 1, sink: 2}}\n"
    );
    assert_eq!(Scenario::parse(&yaml).unwrap().system.network().nodes().len(), 300);
    let cases = [
        ("id: 250,", "id: 250, max_power: -1,", "line 251: nodes.249.max_power"),
        ("id: 250,", "id: 250, ID: 2,", "line 251: duplicate key"),
        ("sink: 2", "sink: 999", "line 305: flows.0.sink"),
        ("to: 2}", "to: 2", "line 304: not valid YAML"),
    ];
    for (old, new, phrase) in cases {
        let message = Scenario::parse(&yaml.replace(old, new)).unwrap_err().to_string();
        assert!(message.contains(phrase), "{message}");
    }
}
