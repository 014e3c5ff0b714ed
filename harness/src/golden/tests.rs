//! Holds the built-in snapshots to today's behaviour. Under `just bless` it rewrites them.

use easyo_check::Progress;
use insta::{Comparator, Snapshot};

use super::measure::measure;
use super::snapshot::{Figures, Horizons};
use super::*;
use crate::scenario::Scenario;

fn stored(name: &str) -> Option<Golden> {
    match find(&Scenario::load(name).unwrap()).unwrap() {
        Found::Snapshot(golden) => Some(golden),
        _ => None,
    }
}

/// What in `new` is not within the tolerances of `old`.
fn differences(old: &Golden, new: &Golden) -> Vec<String> {
    let compare = |old: &Figures, new: &Figures| {
        let values: Vec<_> = new.0.iter().map(|(name, new)| (name.as_str(), new.value)).collect();
        old.differences(&values, 0.0)
    };
    let none = Figures::default();
    let horizons = |old: &Horizons, new: &Horizons| -> Vec<String> {
        new.iter().flat_map(|(slots, new)| compare(old.get(slots).unwrap_or(&none), new)).collect()
    };
    let shannon = horizons(&old.shannon_horizons, &new.shannon_horizons);
    [compare(&old.probes, &new.probes), horizons(&old.horizons, &new.horizons), shannon].concat()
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

/// What to give to insta. The full horizons take minutes, so they are left to `verify --full`
/// unless insta may write what it is given, which must then be whole.
fn candidate(scenario: &Scenario, stored: Option<Golden>, updating: bool) -> Golden {
    let lengths = [Horizon::Quick, Horizon::Full].map(|horizon| horizon.slots(scenario));
    let measured = |lengths| measure(scenario, lengths, &Progress::default()).unwrap();
    let Some(mut golden) = stored.filter(|_| !updating) else { return measured(&lengths) };
    let quick = measured(&lengths[..1]);
    if !differences(&golden, &quick).is_empty() {
        return measured(&lengths);
    }
    golden.probes = quick.probes;
    golden.horizons.extend(quick.horizons);
    golden.shannon_horizons.extend(quick.shannon_horizons);
    golden
}

#[test]
fn snapshots_are_current() {
    let updating = ["INSTA_UPDATE", "INSTA_FORCE_UPDATE"].iter().any(|name| {
        std::env::var(name).is_ok_and(|value| ["always", "1", "force"].contains(&value.as_str()))
    });
    let mut settings = insta::Settings::new();
    settings.set_snapshot_path(concat!(env!("CARGO_MANIFEST_DIR"), "/../golden/snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    if !updating {
        settings.set_comparator(Box::new(WithinTolerances));
    }
    for (name, _) in easyo_golden::SCENARIOS {
        let golden = candidate(&Scenario::load(name).unwrap(), stored(name), updating);
        let json = serde_json::to_string_pretty(&golden).unwrap();
        settings.bind(|| insta::assert_snapshot!(*name, json));
    }
}

#[test]
fn insta_is_never_given_a_snapshot_without_its_full_horizon() {
    let scenario = Scenario::load("steady").unwrap().set("slots", 10_100).unwrap();
    let whole = candidate(&scenario, None, true);
    assert_eq!(whole.horizons.keys().collect::<Vec<_>>(), [&10_000, &10_100]);
    assert_eq!(candidate(&scenario, Some(whole.clone()), false), whole);
}

#[test]
fn the_probes_notice_a_change_of_one_part_in_a_thousand() {
    let golden = stored("paper").unwrap();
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
    let newer = r#"{"format": "easyo-golden/3", "probes": {}, "horizons": {}}"#;
    assert!(Golden::parse(newer).unwrap_err().contains("easyo-golden/3"));
}
