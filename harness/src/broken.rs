//! Deliberately broken backends and controllers, with which tests show that each check can fail.

use easyo_files::Scenario;
use easyo_model::{Decisions, Observer, Outcome, PowerProblem, PowerSolver, SolveError};

use easyo_check::Backend;
use easyo_check::judge::reference;

type Fault = fn(&mut [f64]) -> Result<(), SolveError>;

/// Solves properly, spoils the answer, and still says that it converged.
struct Broken<S>(S, Fault);

impl<S: PowerSolver> PowerSolver for Broken<S> {
    fn name(&self) -> &str {
        "broken"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        let outcome = self.0.solve(problem, powers, observer)?;
        self.1(powers).map(|()| outcome)
    }

    fn reset(&mut self) {
        self.0.reset();
    }
}

/// A backend whose answers pass through `fault`.
pub(crate) fn broken(fault: Fault) -> Backend {
    Backend::new("broken on purpose", move || Broken(reference(), fault))
}

/// The fault of multiplying every power by `factor`.
pub(crate) fn scale(powers: &mut [f64], factor: f64) -> Result<(), SolveError> {
    powers.iter_mut().for_each(|power| *power *= factor);
    Ok(())
}

/// Faults in the controller's decisions, given the slot. A scenario that has the name of one
/// runs with that fault.
pub(crate) const DECISION_FAULTS: [(&str, DecisionFault); 4] = [
    ("a rate above the capacity, rarely", |slot, decisions| {
        decisions
            .transmissions
            .iter_mut()
            .filter(|_| slot == 151)
            .for_each(|sent| sent.power *= 1e-3);
    }),
    ("more harvest than is on offer, late", |slot, decisions| {
        decisions.harvest.iter_mut().filter(|_| slot == 199).for_each(|harvest| *harvest += 1e-6);
    }),
    ("purchases that are not paid for", |_, decisions| decisions.cost = 0.0),
    ("source rates that are 1% too low", |_, decisions| {
        decisions.source_rate.iter_mut().for_each(|rate| *rate *= 0.99);
    }),
];

type DecisionFault = fn(u64, &mut Decisions);

pub(crate) fn with_planted_fault<'a>(
    scenario: &Scenario,
    slot: u64,
    decisions: &'a Decisions,
) -> &'a Decisions {
    let Some((_, fault)) = DECISION_FAULTS.iter().find(|(name, _)| *name == scenario.name) else {
        return decisions;
    };
    let spoilt = Box::leak(Box::new(decisions.clone()));
    fault(slot, spoilt);
    spoilt
}
