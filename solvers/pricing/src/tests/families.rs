//! The quality of its answers on the built-in families.

use easyo_model::format::ProblemSpec;
use easyo_model::{Observer, PowerSolver};

use crate::Pricing;

#[test]
fn it_reaches_nearly_the_best_known_objective_on_every_family() {
    let mut solver = Pricing::default();
    for (name, lines) in easyo_golden::SHANNON_PROBLEMS {
        let shares = lines.lines().map(|line| {
            let spec: ProblemSpec = serde_json::from_str(line).unwrap();
            let problem = spec.build().unwrap();
            let mut powers = vec![0.0; problem.links().len()];
            solver.solve(&problem, &mut powers, &mut Observer::default()).unwrap();
            problem.objective(&powers).unwrap() / spec.best_known.unwrap()
        });
        let mean = shares.sum::<f64>() / lines.lines().count() as f64;
        assert!(mean >= 0.995, "{name}: {mean}");
    }
}
