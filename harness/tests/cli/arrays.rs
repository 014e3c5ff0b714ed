//! Gains and powers from NumPy and MATLAB.

use crate::support::{Ended, Folder};

/// `gains.npy` has two matrices, and `gains.mat` the first of them with a noise of 0.001.
fn easyo(line: &str) -> Ended {
    let folder = Folder::new();
    folder.write("gains.mat", include_bytes!("../arrays/gains.mat"));
    folder.write("gains.npy", include_bytes!("../arrays/gains.npy"));
    folder.write("powers.npy", include_bytes!("../arrays/powers.npy"));
    folder.easyo(&Vec::from_iter(line.split(' ')))
}

#[test]
fn solve_reads_gains_and_says_how() {
    for (input, note) in [
        ("gains.mat --noise 0.001", "`G` (3×3), as [receiver, sender]; the noise is 0.001"),
        ("gains.mat:G --noise noise --max-power pmax", "the power limit `pmax` (1×1)"),
        ("gains.npy --noise 1e-3", "(2×3×3), as [problem, receiver, sender]"),
    ] {
        let ended = easyo(&format!("solve {input} --solver global --json")).fails(0, &[note]);
        let objective = ended.json_lines()[0]["objective"].as_f64().unwrap();
        assert!((objective - 6.217).abs() < 1e-3, "{input}: {objective}");
    }
}

#[test]
fn solve_scores_given_powers_under_the_stated_axes() {
    let objective = |axes| {
        let flags = "--noise 0.001 --powers powers.npy --json --axes";
        let said = ["the powers are the array (2×3), as [problem, link]", "powers.npy missed"];
        let ended = easyo(&format!("solve gains.npy {flags} {axes}")).fails(1, &said);
        ended.json_lines()[0]["objective"].as_f64().unwrap()
    };
    let sum_rate = |first: f64, third: f64| {
        (0.5 / (0.001 + first * 0.1)).ln_1p() + (0.01 / (0.001 + third)).ln_1p()
    };
    assert!((objective("receiver,sender") - sum_rate(0.01, 0.05)).abs() < 1e-6);
    assert!((objective("sender,receiver") - sum_rate(0.05, 0.01)).abs() < 1e-6);
}

#[test]
fn compare_ranks_given_powers_with_the_backends() {
    let line = "compare gains.npy --noise 0.001 --powers powers.npy --solver global --json";
    let results =
        easyo(line).fails(0, &["as [problem, receiver, sender]"]).json()["results"].take();
    let share = |solver: &str| {
        let row = results.as_array().unwrap().iter().find(|row| row["solver"] == solver).unwrap();
        row["share_of_best_found"].as_f64().unwrap()
    };
    assert!(share("powers.npy") < 0.99 && share("global") > 0.999, "{results}");
}

#[test]
fn flags_that_would_do_nothing_are_refused() {
    for (line, cause) in [
        ("solve rayleigh-10 --noise 1", "only for gains in a .npy"),
        ("compare paper --axes sender,receiver", "only for gains in a .npy"),
        ("solve gains.npy --powers powers.npy --solver wmmse", "cannot be used with"),
        ("solve gains.npy --powers p.csv", "p.csv is not a .npy"),
        ("solve rayleigh-10 --powers powers.npy", "cannot be the powers of 30 problems of 10"),
        ("solve gaussian[pairs=[2,3]] --powers powers.npy", "differ in size"),
        ("compare gains.npy gains.mat --powers powers.npy", "needs one input"),
        ("solve gains.npy --noise -90", "not decibels"),
    ] {
        easyo(line).fails(2, &[cause]);
    }
}
