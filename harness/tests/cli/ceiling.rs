//! `easyo ceiling`.

use crate::support::Folder;

#[test]
fn ceilings_match_an_independent_implementation() {
    let (harvest, scarce) = ("nodes.*.supply=harvest", "nodes.*.harvest={uniform: [0, 0.2]}");
    let references: [(&str, &[&str], f64); 9] = [
        ("paper", &[], 4.791),
        ("paper", &[harvest, scarce], 2.415),
        ("paper", &[scarce], 3.781),
        ("paper", &["nodes.*.supply=grid"], 4.444),
        ("paper", &[harvest], 4.991),
        ("paper", &["nodes.*.price={uniform: [5, 10]}"], 3.012),
        ("paper", &["control.utility_weight=0.3"], 2.146),
        ("paper", &["flows.*.sensing_energy=0.5"], 3.760),
        ("weak-signal", &[], 2.836),
    ];
    let folder = Folder::new();
    for (scenario, changes, reference) in references {
        // That implementation takes the best fade in every slot.
        let mut args = vec!["ceiling", scenario, "--json", "--set", "radio.fading=1.1"];
        args.extend(changes.iter().flat_map(|change| ["--set", change]));
        let found = folder.easyo(&args).success().json();
        assert!((found["ceiling"].as_f64().unwrap() - reference).abs() < 0.005, "{found}");
        assert!(found["slack"].as_f64().unwrap() < 1e-4, "{found}");
    }
}

#[test]
fn limits_that_stand_for_no_limit_give_the_ceiling_of_ample_ones() {
    for key in ["nodes.*.max_purchase", "flows.*.max_rate", "nodes.*.max_power"] {
        let [ample, endless] = ["100", "1e9"].map(|limit| {
            let change = format!("{key}={limit}");
            let args = [
                "ceiling",
                "paper",
                "--set",
                "nodes.*.price_slope=0.3",
                "--set",
                &change,
                "--json",
            ];
            Folder::new().easyo(&args).success().json()["ceiling"].as_f64().unwrap()
        });
        assert!((ample - endless).abs() < 1e-4, "{key}: {ample} against {endless}");
    }
}

#[test]
fn a_network_that_can_carry_nothing_has_a_ceiling_of_zero() {
    for change in ["radio.fading=0", "nodes.*.max_power=0", "flows.*.max_rate=0"] {
        let found = Folder::new().easyo(&["ceiling", "paper", "--set", change, "--json"]).success();
        let ceiling = found.json()["ceiling"].as_f64().unwrap();
        assert!((0.0..1e-6).contains(&ceiling), "{change}: {ceiling}");
    }
}

#[test]
fn extreme_scales_are_solved() {
    let ceiling = |changes: &[&str]| {
        let mut args = vec!["ceiling", "paper", "--json", "--set", "nodes.*.supply=grid"];
        args.extend(changes.iter().flat_map(|change| ["--set", change]));
        let ended = Folder::new().easyo(&args).success();
        assert!(!ended.stderr.contains("not solved"), "{}", ended.stderr);
        ended.json()["ceiling"].as_f64().unwrap()
    };
    // Each of the 20 nodes takes 2 units whenever it is paid to, and the utility hardly counts.
    let tiny = ceiling(&["control.utility_weight=1e-12", "nodes.*.price={uniform: [-1, 1]}"]);
    assert!((tiny - 20.0 * 2.0 * 0.25 * 0.5).abs() < 1e-8, "{tiny}");
    let huge = ceiling(&["nodes.*.price=-1e10"]);
    assert!((huge / (20.0 * 2.0 * 1e10 * 0.2) - 1.0).abs() < 1e-9, "{huge}");
}
