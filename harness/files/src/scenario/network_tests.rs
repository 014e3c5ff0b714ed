//! The keys for networks as they are built: gains, batteries, shared queues and capacity.

use easyo_model::{Capacity, LinkId, NodeId, Queues};

use super::{Override, Scenario};

const LINE: &str = "
nodes: [{id: a}, {id: b}, {id: c}]
links: [{from: a, to: b}, {from: b, to: c}]
flows: [{source: a, sink: c}, {source: b, sink: c}]
radio:
  processing_gain: 1
  gains:
    table: [[a, b, -60], [b, c, -70], [a, c, -90]]
";

fn load(changes: &[&str]) -> Result<Scenario, String> {
    let changes: Vec<_> = changes.iter().map(|change| Override::parse(change).unwrap()).collect();
    Scenario::from_text("line.yaml", LINE, &changes).map_err(|error| error.to_string())
}

#[test]
fn gains_come_from_a_table_a_matrix_or_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, content: &str| {
        std::fs::write(folder.path().join(name), content).unwrap();
        format!("radio.gains={{file: '{}'}}", folder.path().join(name).display())
    };
    for change in [
        "seed=1".to_owned(),
        "radio.gains={table: [[a, b, -50], [b, c, -60], [a, c, -80]], transmit_dbm: 10}".to_owned(),
        "radio.gains={matrix: [[0, 1e-6, 1e-9], [0, 0, 1e-7], [0, 0, 0]]}".to_owned(),
        "radio.gains={matrix: [[~, 60, 90], [~, ~, 70], [~, ~, ~]], unit: loss}".to_owned(),
        file("pairs.csv", "src,dst,rssi\na,b,-59\nb,c,-70\na,c,-90\na,b,-61\n"),
        file("matrix.txt", "0 -60 -90\n-inf 0 -70\n-inf -inf 0\n"),
    ] {
        let scenario = load(&[&change]).unwrap();
        let (network, second) = (scenario.system.network(), LinkId::new(1));
        let found = [
            network.gain(LinkId::new(0)),
            network.gain(second),
            network.interferers(second)[0].gain,
        ];
        assert_eq!(
            found.map(|gain| format!("{gain:.9e}")),
            [1e-6, 1e-7, 1e-9].map(|g| format!("{g:.9e}"))
        );
        assert_eq!(scenario.warnings, [""; 0], "{change}");
    }
    let warnings = load(&[&file("more.csv", "a,b,-60\nz,b,-70\n")]).unwrap().warnings;
    assert!(warnings[0].contains("1 id that no node has, such as `z`"), "{warnings:?}");
    assert!(warnings[1].contains("no gain from `b` to `c`"), "{warnings:?}");
    assert!(load(&[&file("other.csv", "x,y,-60\n")]).unwrap_err().contains("no gain is between"));
}

#[test]
fn mistakes_are_refused_with_their_place() {
    for (change, phrase) in [
        ("radio={noise: 1e-12}", "nodes.0: the key `at` is missing"),
        ("radio.interference_range=50", "nodes.0: the key `at` is missing"),
        ("radio.gains.table.1.0=z", "radio.gains.table.1.0: there is no node with the id `z`"),
        ("radio.gains.table.1.2=70", "set `radio.gains.unit`"),
        ("radio.gains.file=x.csv", "exactly one of"),
        (
            "radio.gains={matrix: [[0, -1, -1], [-1, 0], [-1, -1, 0]]}",
            "matrix.1: expected 3 values",
        ),
        ("radio.gains={table: [[a, b, 1e-6]], transmit_dbm: 3}", "applies only to `unit: dbm`"),
        ("defaults.node.battery=2", "defaults.node.battery: must be at least 2.4,"),
        ("nodes.2.battery=-1", "nodes.2.battery: must be at least 2.1,"),
    ] {
        let message = load(&[change]).unwrap_err();
        assert!(message.contains(phrase), "{message}");
    }
}

#[test]
fn each_key_reaches_the_model_and_the_fingerprint() {
    let changes = [
        "nodes.1.battery=50",
        "control.queues=sink",
        "radio.capacity=shannon",
        "radio.gains.table.2.2=-91",
    ];
    let system = load(&changes).unwrap().system;
    assert_eq!(system.bounds().battery[NodeId::new(1)], 50.0);
    assert_eq!(system.control().queues, Queues::Sink);
    assert_eq!(system.network().radio().capacity, Capacity::Shannon);
    let plain = load(&[]).unwrap().fingerprint();
    assert!(changes.iter().all(|change| load(&[change]).unwrap().fingerprint() != plain));

    let points = ["seed=5", "seed=0", changes[3]].map(|change| load(&[change]).unwrap());
    let prints = Scenario::point_fingerprints(&points);
    assert!(
        prints[0] == points[1].fingerprint() && prints[0] == prints[1] && prints[1] != prints[2]
    );
}
