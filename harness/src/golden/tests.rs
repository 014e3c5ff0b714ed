//! Measures the snapshots. With `INSTA_UPDATE=always`, as in `just bless`, it rewrites them.

use insta::{Comparator, Snapshot};
use rayon::prelude::*;

use super::*;
use crate::registry;
use crate::run::Simulation;
use crate::verify::quick_slots;

const SEEDS: u64 = 32;
/// Standard deviations over seeds. A run misses by this much less than once in a million.
const DEVIATIONS: f64 = 6.0;
/// A gap of 1e-6 allows powers to be off by about its square root.
const SOLVER_ALLOWANCE: f64 = 1e-3;
/// Probes are solved to a gradient near 1e-14; the rest allows for poor conditioning.
const PROBE_ALLOWANCE: f64 = 1e-8;

fn measure(scenario: &Scenario, horizons: &[u64]) -> Golden {
    let exact = |(name, value): (&str, f64)| {
        (name.to_owned(), Expected { value, tolerance: rounded(PROBE_ALLOWANCE * value.abs()) })
    };
    Golden {
        format: FORMAT.to_owned(),
        probes: Figures(probe(scenario).unwrap().into_iter().map(exact).collect()),
        horizons: horizons.iter().map(|&slots| (slots, over_seeds(scenario, slots))).collect(),
    }
}

fn over_seeds(scenario: &Scenario, slots: u64) -> Figures {
    let run = |index| {
        let mut scenario = scenario.clone();
        (scenario.seed, scenario.slots) = (scenario.seed + index, slots);
        let run = Simulation::new(&scenario, &mut registry::reference()).complete(|_| Ok(()));
        averages(&run.unwrap().summary)
    };
    let runs: Vec<_> = (0..SEEDS).into_par_iter().map(run).collect();
    let figure = |k: usize| {
        let (values, count) = (runs.iter().map(|run| run[k].1), SEEDS as f64);
        let value = values.clone().sum::<f64>() / count;
        let variance = values.map(|x| (x - value).powi(2)).sum::<f64>() / (count - 1.0);
        let tolerance = (DEVIATIONS * variance.sqrt()).max(SOLVER_ALLOWANCE * value.abs());
        (runs[0][k].0.to_owned(), Expected { value, tolerance: rounded(tolerance) })
    };
    Figures((0..runs[0].len()).map(figure).collect())
}

fn rounded(tolerance: f64) -> f64 {
    format!("{tolerance:.2e}").parse().unwrap()
}

/// What in `new` is not within the tolerances of `old`.
fn differences(old: &Golden, new: &Golden) -> Vec<String> {
    let compare = |old: &Figures, new: &Figures| {
        let values: Vec<_> = new.0.iter().map(|(name, new)| (name.as_str(), new.value)).collect();
        old.differences(&values, 0.0)
    };
    let none = Figures::default();
    let horizons =
        new.horizons.iter().map(|(slots, new)| (old.horizons.get(slots).unwrap_or(&none), new));
    horizons.chain([(&old.probes, &new.probes)]).flat_map(|(old, new)| compare(old, new)).collect()
}

#[derive(Clone)]
struct WithinTolerances;

impl Comparator for WithinTolerances {
    fn matches(&self, reference: &Snapshot, test: &Snapshot) -> bool {
        let read = |snapshot: &Snapshot| Golden::parse(&snapshot.as_text().unwrap().to_string());
        matches!((read(reference), read(test)), (Ok(old), Ok(new)) if differences(&old, &new).is_empty())
    }

    fn dyn_clone(&self) -> Box<dyn Comparator> {
        Box::new(self.clone())
    }
}

#[test]
fn snapshots_are_current() {
    let blessing = std::env::var("INSTA_UPDATE").is_ok_and(|update| update == "always");
    let mut settings = insta::Settings::new();
    settings.set_snapshot_path(concat!(env!("CARGO_MANIFEST_DIR"), "/../golden/snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    if !blessing {
        settings.set_comparator(Box::new(WithinTolerances));
    }
    for (name, _) in easyo_golden::SCENARIOS {
        let scenario = Scenario::load(name).unwrap();
        // The whole horizons take minutes, so `verify --full` alone checks those.
        let horizons = [quick_slots(&scenario), scenario.slots];
        let golden = measure(&scenario, &horizons[..if blessing { 2 } else { 1 }]);
        let json = serde_json::to_string_pretty(&golden).unwrap();
        settings.bind(|| insta::assert_snapshot!(*name, json));
    }
}

#[test]
fn the_probes_notice_a_change_of_one_part_in_a_thousand() {
    let golden = Golden::of(&Scenario::load("paper").unwrap()).unwrap().unwrap();
    let changed = |edit: &str| {
        let scenario =
            Scenario::load_with("paper", &[crate::scenario::Override::parse(edit).unwrap()]);
        golden.probes.differences(&probe(&scenario.unwrap()).unwrap(), 0.0)
    };
    assert_eq!(changed("control.v=1000"), [""; 0]);
    for edit in [
        "control.v=1001",
        "control.delta=2.002",
        "control.rules=literal",
        "radio.max_rate=2.002",
        "radio.noise=5.005e-13",
        "radio.processing_gain=100.1",
        "defaults.node.receive_energy=0.05005",
        "defaults.flow.sensing_energy=0.1001",
    ] {
        assert!(!changed(edit).is_empty(), "{edit} went unnoticed");
    }
}

#[test]
fn a_snapshot_of_another_format_is_refused() {
    let newer = r#"{"format": "easyo-golden/2", "probes": {}, "horizons": {}}"#;
    assert!(Golden::parse(newer).unwrap_err().contains("easyo-golden/2"));
}
