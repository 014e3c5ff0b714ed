use easyo_model::{Controller, Network, State};

use super::*;

fn load(yaml: &str) -> Scenario {
    Scenario::from_text("new.yaml", yaml, &[]).unwrap()
}

fn on(places: &[(&str, [f64; 3])], range: Option<f64>) -> Result<String> {
    let sites = places.iter().map(|&(id, at)| Site { id: id.to_owned(), at }).collect();
    let positions = Positions { sites, about: "x, y".to_owned(), warnings: Vec::new() };
    let choices = Choices { range, seed: 1, ..Choices::default() };
    Ok(scenario(Source::Positions(Path::new("lab.csv"), &positions), choices, &|_| ())?.yaml)
}

fn is_connected(network: &Network) -> bool {
    let mut reached = vec![false; network.nodes().len()];
    let mut frontier = vec![0];
    while let Some(node) = frontier.pop() {
        if !std::mem::replace(&mut reached[node], true) {
            let out = network.links().iter().filter(|link| link.from.index() == node);
            frontier.extend(out.map(|link| link.to.index()));
        }
    }
    reached.iter().all(|&reached| reached)
}

/// Whether any flow has a queue beyond its source within a hundred slots.
fn moves_data(scenario: &Scenario) -> bool {
    let (system, mut solver) = (&scenario.system, easyo_newton::Newton::default());
    let (mut controller, mut state) = (Controller::new(system, 1), State::initial(system));
    for _ in 0..100 {
        let decisions = controller.decide(&state, &mut solver).unwrap();
        state.advance(system, decisions);
    }
    state.queues().iter().filter(|&&queue| queue > 0.0).count() > system.network().flows().len()
}

#[test]
fn a_grid_of_any_count_is_connected_and_moves_data() {
    for nodes in (2..=27).chain([200]) {
        let scenario = load(&grid(nodes, None, nodes as u64).unwrap());
        let network = scenario.system.network();
        assert_eq!((network.nodes().len(), scenario.warnings.len()), (nodes, 0));
        assert!(is_connected(network), "{nodes}");
        assert!(nodes < 4 || moves_data(&scenario), "{nodes}");
        assert!(network.flow_hops().iter().all(|&hops| hops <= flows::MOST_HOPS));
    }
}

#[test]
fn a_grid_is_alike_at_every_size() {
    for nodes in [200, 2000] {
        let scenario = load(&grid(nodes, None, 1).unwrap());
        let (network, links) = (scenario.system.network(), scenario.system.network().links());
        let heard: usize = links.ids().map(|link| network.interferers(link).len()).sum();
        let (degree, heard) =
            (links.len() as f64 / nodes as f64, heard as f64 / links.len() as f64);
        assert!((3.6..=4.0).contains(&degree) && (7.0..=10.0).contains(&heard), "{degree} {heard}");
        assert_eq!(network.flows().len(), 6);
    }
}

#[test]
fn the_seed_decides_positions_supplies_and_flows() {
    assert_eq!(grid(30, None, 1).unwrap(), grid(30, None, 1).unwrap());
    let [a, b] = [1, 2].map(|seed| load(&grid(30, None, seed).unwrap()).system.network().clone());
    assert_ne!(a.nodes().map(|node| node.at), b.nodes().map(|node| node.at));
    assert_ne!(a.nodes().map(|node| node.supply), b.nodes().map(|node| node.supply));
    assert_ne!(a.flows(), b.flows());
}

#[test]
fn distant_clusters_are_joined_and_degree_is_limited() {
    let names: Vec<String> = (0..60).map(|index| index.to_string()).collect();
    let place =
        |index: usize| [(index % 5 + index / 30 * 9000) as f64, (index % 30 / 5) as f64, 0.0];
    let places: Vec<_> =
        names.iter().enumerate().map(|(index, id)| (id.as_str(), place(index))).collect();
    let scenario = load(&on(&places, None).unwrap());
    let network = scenario.system.network();
    assert!(is_connected(network) && moves_data(&scenario));
    assert_eq!(scenario.system.bounds().turnover, 2.0 * graph::MAX_DEGREE as f64);
    assert!(network.radio().noise < 1e-15);

    let message = on(&places, Some(5.0)).unwrap_err().to_string();
    assert!(message.contains("give at least 9000"), "{message}");
    assert!(on(&places, Some(9000.0)).is_ok());
}

#[test]
fn any_id_survives_the_yaml() {
    let ids = [
        "007",
        "7",
        "1e3",
        "1.10",
        "null",
        "a: b",
        "<&\"'>",
        "=1+1",
        "*x",
        "é\u{a0}#,]",
        "a\nb",
        "-1",
    ];
    let places: Vec<_> = (0..).zip(ids).map(|(x, id)| (id, [f64::from(x), 0.0, 1e-7])).collect();
    let scenario = load(&on(&places, None).unwrap());
    assert_eq!(*scenario.system.network().nodes().map(|node| node.name.clone()), ids);
}

#[test]
fn collection_goes_to_the_centre_from_every_other_node() {
    let scenario = load(&collection(225, 1).unwrap());
    let network = scenario.system.network();
    assert_eq!((network.flows().len(), scenario.warnings.len()), (224, 0));
    assert!(network.flows().iter().all(|flow| flow.sink.index() == 7 * 15 + 7));
    assert_eq!(State::initial(&scenario.system).queues().len(), 225);
}

fn from_gains(table: &str, levels: Levels, collect: bool) -> Result<Generated> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, table).unwrap();
    let measured = crate::scenario::gains::read(file.path(), &Default::default(), str::to_owned)?;
    let choices = Choices { collect, ..Choices::default() };
    scenario(Source::Gains(file.path(), &measured, levels), choices, &|_| ())
}

#[test]
fn a_testbed_has_links_only_where_the_signal_is_above_the_noise() {
    let table = "gain 10 2 -70\ngain 2 10 -72\ngain 2 3 -80\ngain 3 2 -95\ngain 4 3 -120\n\
                 noise 2 -90 4\n";
    let links = |generated: &Generated| {
        let network = load(&generated.yaml).system.network().clone();
        let name = |node| &network.nodes()[node].name;
        network.links().map(|link| format!("{}>{}", name(link.from), name(link.to))).join(" ")
    };
    let plain = from_gains(table, Levels::default(), false).unwrap();
    assert_eq!(links(&plain), "2>3 2>10 10>2");
    assert!(plain.notes[1].contains("from the file for 1 node, and otherwise assumed to be -100"));
    assert!(plain.warnings[0].contains("no link for 1 node, such as `4`"));

    let louder = Levels { transmit_dbm: Some(10.0), noise_dbm: None };
    let collection = from_gains(table, louder, true).unwrap();
    assert_eq!(links(&collection), "2>3 2>10 3>2 10>2");
    assert!(collection.warnings[1].contains("no flow from 1 node"));
    let network = load(&collection.yaml).system.network().clone();
    assert_eq!(
        (network.nodes()[0.into()].noise, network.nodes()[0.into()].max_power),
        (Some(1e-9), 10.0)
    );
    assert!(network.flows().iter().all(|flow| flow.sink.index() == 0));

    let deaf = Levels { transmit_dbm: None, noise_dbm: Some(-50.0) };
    assert!(from_gains(table, deaf, true).unwrap_err().to_string().contains("above the noise"));
}
