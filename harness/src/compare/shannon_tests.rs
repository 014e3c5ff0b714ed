//! The figures of Shannon problems, on inputs small enough to work out by hand.

use easyo_model::{NodeId, Objective, PowerLink, PowerNode, PowerProblem};

use super::input::Source;
use super::*;
use crate::judge::Optimum;
use crate::{Error, Registry};

/// Links that do not disturb each other, each with this SNR at its full power of 1.
fn apart(objective: Objective, snrs: &[f64], price: f64, min_rate: f64) -> PowerProblem {
    let link = |(node, &snr)| {
        PowerLink::new(NodeId::new(node), 1.0, snr, 1.0, &[]).with_min_rate(min_rate)
    };
    let nodes = vec![PowerNode::new(1.0, price); snrs.len()];
    PowerProblem::with_objective(objective, nodes, snrs.iter().enumerate().map(link)).unwrap()
}

fn free(snrs: &[f64]) -> PowerProblem {
    apart(Objective::SumRate, snrs, 0.0, 0.0)
}

/// Problems with a stored best value and bound, as those of `standard` have.
fn stored<const N: usize>(problems: [(PowerProblem, f64, f64); N]) -> Input {
    let mut input = Input::problems("mine", problems.iter().map(|one| one.0.clone()));
    let Source::Problems { kept, .. } = &mut input.parts[0].source else { panic!() };
    for (numbered, (_, best, bound)) in kept.iter_mut().zip(problems) {
        numbered.stored = Some(Optimum { best, bound });
    }
    input
}

fn scored(input: Input, powers: &[&[f64]]) -> crate::Result<Comparison> {
    let input = input.with_powers("model", powers.iter().map(|list| list.to_vec()).collect())?;
    run(&[input], &[], &Options::default())
}

#[track_caller]
fn near(found: Option<f64>, expected: f64) {
    assert!((found.unwrap() - expected).abs() < 1e-6, "{found:?} is not {expected}");
}

#[test]
fn a_papers_figures_are_in_bits_and_an_infeasible_answer_counts_as_zero() {
    let input = Input::problems("mine", [free(&[3.0, 15.0]), free(&[3.0, 7.0]), free(&[1.0, 1.0])]);
    let comparison = scored(input, &[&[1.0, 0.2], &[1.0, 1.0], &[2.0, 1.0]]).unwrap();
    let row = &comparison.results[0];
    // The sum rates are 4, 5 and 0 bits, where 6, 5 and 2 are best.
    near(row.mean_sum_rate, 3.0);
    near(row.sum_rate_margin, 4.302_652_7 * (7.0_f64 / 3.0).sqrt());
    near(row.share_of_best_found, (4.0 / 6.0 + 1.0) / 3.0);
    near(row.p5_link_rate, 0.0);
    near(Some(comparison.link_rates[0].percentiles[50]), 2.0);
    assert_eq!((row.solved, row.infeasible, row.median_seconds), (1, 1, None));
    assert_eq!((row.charged_seconds, row.mean_objective), (None, None));
    assert!(comparison.warnings[0].contains("first problem 2: infeasible answer: node 0"));
    let text = comparison.to_string();
    assert!(text.contains("55.55%") && text.contains("3.000 ± 6.573"), "{text}");
}

#[test]
fn the_share_is_of_the_best_known_value_and_a_loose_bound_only_widens_the_range() {
    let best = 4.0_f64.ln();
    let comparison = scored(stored([(free(&[3.0]), best, 3.0 * best)]), &[&[1.0]]).unwrap();
    assert_eq!((comparison.results[0].open, comparison.results[0].undecided), (1, 1));
    let text = comparison.to_string();
    assert!(text.contains("best known value is 100.00% for model"), "{text}");
    assert!(text.contains("; 1 open") && text.contains("33.3% to 100.0%"), "{text}");
}

#[test]
fn a_zero_optimum_has_no_share_and_an_answer_worse_than_silence_has_none_below_zero() {
    let priced = |snr| apart(Objective::SumRate, &[snr], 1.0, 0.0);
    let input = Input::problems("mine", [priced(0.5), priced(1.001), free(&[3.0])]);
    let comparison = scored(input, &[&[0.0], &[1.0], &[1.0]]).unwrap();
    assert_eq!((comparison.results[0].zero_optimum, comparison.results[0].solved), (1, 2));
    near(comparison.results[0].share_of_best_found, 0.5);
    assert!(comparison.to_string().contains("; 1 with a best value of zero"));

    let silent = scored(Input::problems("mine", [priced(0.5)]), &[&[0.0]]).unwrap();
    assert_eq!(silent.results[0].share_of_best_found, None);
    assert!(silent.to_string().contains("model solves 1 of 1"));
}

#[test]
fn a_negative_fair_objective_has_the_share_of_its_geometric_mean_rate() {
    let problem = apart(Objective::ProportionalFair, &[0.5, 0.5], 0.0, 0.0);
    let best = problem.objective(&[1.0, 1.0]).unwrap();
    assert!(best < 0.0);
    let comparison = scored(stored([(problem, best, best)]), &[&[1.0, 0.2]]).unwrap();
    near(comparison.results[0].share_of_best_found, (1.1_f64.ln() / 1.5_f64.ln()).sqrt());
    assert!(comparison.to_string().contains("mean objective"));
}

#[test]
fn a_missed_least_rate_is_infeasible_unless_the_problem_has_no_solution() {
    let floored = |snr| apart(Objective::SumRate, &[snr], 0.0, 1.0);
    let (best, none) = (4.0_f64.ln(), f64::NEG_INFINITY);
    let input = stored([
        (floored(3.0), best, best),
        (floored(3.0), best, best),
        (floored(1.0), none, none),
    ]);
    let comparison = scored(input, &[&[1.0], &[0.1], &[1.0]]).unwrap();
    let row = &comparison.results[0];
    assert_eq!((row.infeasible, row.no_solution, row.open, row.share_solved), (1, 1, 0, 0.5));
    near(row.share_of_best_found, 0.5);
    let solves = serde_json::json!(comparison.solves);
    assert_eq!([&solves[1]["status"], &solves[2]["status"]], ["infeasible", "no-solution"]);
    assert!(comparison.to_string().contains("; 1 with no solution"));
}

#[test]
fn beating_a_stored_value_is_news_and_beating_a_stored_bound_is_an_error() {
    let comparison = scored(stored([(free(&[3.0]), 1.0, 2.0)]), &[&[0.75]]).unwrap();
    near(comparison.results[0].share_of_best_found, 1.0);
    assert!(comparison.to_string().contains("model beat the best known value on 1 problem"));
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("improvements.csv");
    comparison.write(folder.path()).unwrap();
    assert!(std::fs::read_to_string(&file).unwrap().ends_with(",[0.75]\n"));

    let worse = scored(stored([(free(&[3.0]), 1.0, 2.0)]), &[&[0.5]]).unwrap();
    assert!(worse.improvements.is_empty());
    worse.write(folder.path()).unwrap();
    assert!(!file.exists());

    let refuted = scored(stored([(free(&[3.0]), 1.0, 1.1)]), &[&[1.0]]);
    assert!(matches!(refuted, Err(Error::Failed(text)) if text.contains("fault in easyo")));
}

#[test]
fn given_powers_follow_their_problems_across_sets_and_samples() {
    let name = "gaussian[pairs=[2,3],count=30]";
    let problems = crate::read_problems(name).unwrap();
    let backend = Registry::builtin().find("random-power").unwrap();
    let solutions = crate::solve(&problems, &backend, &crate::Options::default()).unwrap();
    let powers: Vec<_> = solutions.into_iter().map(|solution| solution.powers.unwrap()).collect();
    let input = || Input::load(name).unwrap();
    let options = Options { problems: Some(20), repeats: 1, ..Options::default() };
    let given = [input().with_powers("copy", powers.clone()).unwrap()];
    let comparison = run(&given, std::slice::from_ref(&backend), &options).unwrap();
    assert_eq!(comparison.results.len(), 4);
    for pair in comparison.results.chunks(2) {
        assert_eq!(pair[0].mean_sum_rate, pair[1].mean_sum_rate);
    }
    assert!(comparison.to_string().starts_with("Over 2 inputs, the mean share"));

    let too_few = input().with_powers("copy", powers[1..].to_vec()).unwrap_err();
    assert!(too_few.to_string().contains("59 lists of powers for 60 problems"));
    assert!(Input::load("paper").unwrap().with_powers("copy", Vec::new()).is_err());
    let namesake = [input().with_powers("random-power", powers).unwrap()];
    assert!(run(&namesake, &[backend], &options).is_err());
}

#[test]
fn a_relative_tolerance_is_a_share_of_the_objective() {
    let input = Input::problems("mine", [free(&[1e4])]).with_powers("model", vec![vec![0.95]]);
    let inputs = [input.unwrap()];
    let solved = |relative| {
        let options = Options { tolerances: vec![0.01], relative, ..Options::default() };
        let comparison = run(&inputs, &[], &options).unwrap();
        (comparison.results[0].solved, comparison.to_string().contains("tolerance 1%"))
    };
    assert_eq!([solved(false), solved(true)], [(0, false), (1, true)]);
}
