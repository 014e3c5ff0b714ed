//! Planted faults in backends and in the controller. `verify` must catch every one.

use easyo_model::{Capacity, Observer, Outcome, PowerProblem, PowerSolver, Promise, SolveError};

use super::tests::{case, rows};
use super::*;
use crate::broken::DECISION_FAULTS;
use crate::{Registry, registry};

/// What a planted fault can see.
struct Solve<'a> {
    problem: &'a PowerProblem,
    powers: &'a mut [f64],
    /// The solves before this one: in all, and since the last reset.
    count: u64,
    warm: u64,
    /// The powers of the last solve, even from before a reset.
    previous: &'a [f64],
}

impl Solve<'_> {
    fn scale_if(&mut self, condition: bool, factor: f64) {
        self.powers.iter_mut().filter(|_| condition).for_each(|power| *power *= factor);
    }

    /// Replaces the powers with the optimum of the problem with these weights on its links.
    fn reweigh(&mut self, weight: impl Fn(usize, f64) -> f64) {
        let links = self.problem.links().enumerate().map(|(index, mut link)| {
            link.weight = weight(index, link.weight);
            link
        });
        let other = PowerProblem::new(self.problem.nodes().to_vec(), links).unwrap();
        registry::reference().solve(&other, self.powers, &mut Observer::default()).unwrap();
    }
}

type Fault = fn(&mut Solve);

/// A name, and the fault in a backend that promises the high-SINR optimum.
const CONVEX_FAULTS: [(&str, Fault); 14] = [
    ("no power on one problem in 1,000", |s| s.scale_if(s.count % 1000 == 999, 0.0)),
    ("1% low after 250 warm solves", |s| s.scale_if(s.warm >= 250, 0.99)),
    ("no power after slot 250", |s| s.scale_if(s.count > 250, 0.0)),
    ("1% low in one slot", |s| s.scale_if(s.count == 1234, 0.99)),
    ("1% low when warm", |s| s.scale_if(s.warm > 0, 0.99)),
    ("1% low just after a reset", |s| s.scale_if(s.warm == 0, 0.99)),
    ("stale powers after a reset", |s| {
        let pairs = s.powers.iter_mut().zip(s.previous).filter(|_| s.warm == 0);
        pairs.for_each(|(power, &stale)| *power = power.min(stale));
    }),
    ("one node at half power", |s| {
        let pairs = s.powers.iter_mut().zip(s.problem.links());
        pairs.filter(|(_, link)| link.from.index() == 7).for_each(|(power, _)| *power *= 0.5);
    }),
    ("1% low on problems of one size", |s| s.scale_if(s.powers.len() == 44, 0.99)),
    ("over the limit by one part in 10⁹", |s| s.scale_if(true, 1.0 + 1e-9)),
    ("a wrong sign in a term of one weight", |s| {
        s.reweigh(|l, w| if l == 2 { (w - 1.0).abs() + 0.1 } else { w })
    }),
    ("two links swapped", |s| {
        if s.powers.len() > 1 && s.count % 100 == 0 {
            s.powers.swap(0, 1);
        }
    }),
    ("NaN, rarely", |s| s.scale_if(s.count == 1400, f64::NAN)),
    ("a panic, late", |s| assert!(s.count < 1490, "out of cones")),
];

/// A name, the backend that is spoilt, the promise that it then makes, and the fault.
const SHANNON_FAULTS: [(&str, &str, Promise, Fault); 6] = [
    ("the high-SINR optimum, called local", "newton", Promise::Local, |_| ()),
    ("the high-SINR optimum, 1% low, late", "newton", Promise::HighSinr, |s| {
        s.scale_if(s.count > 400, 0.99)
    }),
    ("a local optimum, 10% low, rarely", "pricing", Promise::Local, |s| {
        s.scale_if(s.count == 321, 0.9)
    }),
    ("no power, called local", "pricing", Promise::Local, |s| s.scale_if(s.count > 450, 0.0)),
    ("a global optimum, halved in one slot", "global", Promise::Global, |s| {
        s.scale_if(s.count == 300, 0.5)
    }),
    ("far over the limit, called feasible", "pricing", Promise::Feasible, |s| {
        s.scale_if(s.count == 300, 1e9)
    }),
];

struct Planted {
    solver: Box<dyn PowerSolver>,
    promise: Promise,
    fault: Fault,
    count: u64,
    warm: u64,
    previous: Vec<f64>,
}

impl PowerSolver for Planted {
    fn name(&self) -> &str {
        "planted"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        let outcome = self.solver.solve_any(problem, powers, observer)?;
        let (count, warm, previous) = (self.count, self.warm, &self.previous);
        (self.fault)(&mut Solve { problem, powers, count, warm, previous });
        (self.count, self.warm, self.previous) = (count + 1, warm + 1, powers.to_vec());
        Ok(outcome)
    }

    fn promise(&self) -> Promise {
        self.promise
    }

    fn tolerance(&self) -> f64 {
        self.solver.tolerance().max(1e-6)
    }

    fn reset(&mut self) {
        self.solver.reset();
        self.warm = 0;
    }
}

fn planted(name: &str, honest: &str, promise: Promise, fault: Fault) -> Backend {
    let honest = Registry::builtin().find(honest).unwrap();
    let make = move || {
        let solver = Box::new(honest.solver());
        Planted { solver, promise, fault, count: 0, warm: 0, previous: Vec::new() }
    };
    Backend::new("broken on purpose", make).labelled(name)
}

/// The last backend is honest, and must pass. Each of the others must fail with a replay.
fn assert_all_caught(scenario: &Scenario, backends: &[Backend]) {
    let rows = rows(case(scenario), backends);
    let (honest, faulty) = rows.split_last().unwrap();
    assert!(honest.passed, "{honest:?}");
    for row in faulty {
        assert!(!row.passed && row.checks.gaps == Verdict::Fail, "missed: {row:?}");
        let replays = |failure: &String| failure.contains("slot ") && failure.contains(" solve ");
        assert!(row.failures.iter().any(replays), "{row:?}");
    }
}

#[test]
fn every_fault_in_a_high_sinr_backend_is_caught() {
    let scenario = Scenario::load("weak-signal").unwrap().set("slots", 1500).unwrap();
    // Full batteries make energy cheap, so the power limit binds and a small excess shows.
    let scenario = scenario.set("defaults.node.initial_energy", "full").unwrap();
    let faults = CONVEX_FAULTS.into_iter().chain([("honest", (|_| ()) as Fault)]);
    let backends = faults.map(|(name, fault)| planted(name, "newton", Promise::HighSinr, fault));
    assert_all_caught(&scenario, &backends.collect::<Vec<_>>());
}

#[test]
fn every_fault_in_a_shannon_backend_is_caught() {
    let scenario = Scenario::load("shannon-paper").unwrap().set("slots", 500).unwrap();
    let faults = SHANNON_FAULTS.into_iter().chain([(
        "honest",
        "pricing",
        Promise::Local,
        (|_| ()) as Fault,
    )]);
    let backends =
        faults.map(|(name, honest, promise, fault)| planted(name, honest, promise, fault));
    assert_all_caught(&scenario, &backends.collect::<Vec<_>>());
}

/// Two links that drown each other. Either alone is a local optimum, and the heavier is the best.
#[test]
fn a_local_optimum_that_is_called_global_is_caught_by_the_bound() {
    let scenario = Scenario::parse(
        "
        slots: 300
        control: {v: 50, rules: lean}
        radio: {capacity: shannon, processing_gain: 1, max_rate: 30, fading: 1}
        defaults: {node: {initial_energy: full}}
        nodes: [{id: a, at: [0, 0]}, {id: b, at: [100, 0]}, {id: c, at: [99, 9]}, {id: d, at: [1, 9]}]
        links: [{from: a, to: b}, {from: c, to: d}]
        flows: [{source: a, sink: b}, {source: c, sink: d}]
        ",
    );
    let scenario =
        scenario.unwrap().set("control.margin", 0).unwrap().set("control.hop_bias", 0).unwrap();
    assert_eq!(scenario.system.network().radio().capacity, Capacity::Shannon);
    let first_alone: Fault = |s| {
        let alone = s.problem.links().take(1);
        let alone =
            PowerProblem::with_capacity(Capacity::Shannon, s.problem.nodes().to_vec(), alone);
        let (mut solver, count) = (registry::shannon_reference(), s.powers.len().min(1));
        s.powers.fill(0.0);
        solver.solve(&alone.unwrap(), &mut s.powers[..count], &mut Observer::default()).unwrap();
    };
    let backends = [Promise::Global, Promise::Local]
        .map(|promise| planted(promise.name(), "pricing", promise, first_alone));
    assert_all_caught(&scenario, &backends);
}

#[test]
fn every_fault_in_the_controller_is_caught() {
    let honest = Scenario::load("steady").unwrap();
    type SystemFault = fn(&mut Scenario);
    let faults: [(&str, SystemFault); 4] = [
        ("a wrong sign of σ in the link weights", |s| s.system.bounds_mut().sigma *= -1.0),
        ("batteries that are too large", |s| {
            s.system.bounds_mut().battery.iter_mut().for_each(|b| *b += 1.0)
        }),
        ("a queue bound that is too loose", |s| s.system.bounds_mut().queue *= 2.0),
        ("V off by 0.1%", |s| s.system = s.set("control.v", 187.187).unwrap().system),
    ];
    let by_name = DECISION_FAULTS.map(|(name, _)| (name, (|_| ()) as SystemFault));
    for (name, fault) in
        faults.into_iter().chain(by_name).chain([("honest", (|_| ()) as SystemFault)])
    {
        let mut scenario = honest.clone();
        name.clone_into(&mut scenario.name);
        fault(&mut scenario);
        let row = &rows(case(&scenario), &[Registry::builtin().find("newton").unwrap()])[0];
        assert_eq!(row.passed, name == "honest", "{row:?}");
    }
}
