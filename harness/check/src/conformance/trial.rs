//! The ways in which a conformance case can try a solver.

use easyo_model::format::ProblemSpec;
use easyo_model::{Controller, Observer, PowerProblem, PowerSolver, Promise, State, System};

use crate::checker::Checker;
use crate::draft::Draft;
use crate::miss::{Miss, MissKind, Step};
use crate::monitor::Monitor;
use crate::{Options, steady};

pub(super) type Checked = Result<(), Miss>;

/// One new solver, and the checks of its answers.
pub(super) struct Trial<'a> {
    pub(super) solver: &'a mut dyn PowerSolver,
    pub(super) checker: Checker,
    pub(super) options: &'a Options,
}

impl Trial<'_> {
    /// Solves each problem after a reset.
    pub(super) fn cold(&mut self, drafts: impl IntoIterator<Item = Draft>) -> Checked {
        self.each(true, drafts.into_iter().map(|draft| built(&draft)))
    }

    /// Solves the problems one after another, with no reset.
    pub(super) fn warm(&mut self, drafts: impl IntoIterator<Item = Draft>) -> Checked {
        self.each(false, drafts.into_iter().map(|draft| built(&draft)))
    }

    /// Solves each problem of a built-in family after a reset.
    pub(super) fn family(&mut self, name: &str) -> Checked {
        self.each(true, family(name).map(|(problem, _)| problem))
    }

    fn each(&mut self, cold: bool, problems: impl Iterator<Item = PowerProblem>) -> Checked {
        problems.zip(1..).try_for_each(|(problem, number)| {
            let solved = self.solve(Step { cold, problem });
            solved.map(drop).map_err(|miss| miss.at(format_args!("problem {number}")))
        })
    }

    fn solve(&mut self, step: Step) -> Result<Vec<f64>, Miss> {
        self.options.progress.advance(1).map_err(|stop| self.fault(stop.to_string()))?;
        self.checker.solve(self.solver, step).map_err(|miss| self.checker.with_history(miss))
    }

    fn fault(&mut self, cause: String) -> Miss {
        Miss { log: self.solver.diagnostics(), ..Miss::new(MissKind::Other, cause) }
    }

    /// Ends a case whose optima are too hard to prove, if the solver promises them. Ask after a
    /// solve, since an external program declares its promise in its reply.
    pub(super) fn unless_global(&mut self) -> Checked {
        match self.solver.promise() {
            Promise::Global => Err(Miss::new(MissKind::NotApplicable, "too large to prove")),
            _ => Ok(()),
        }
    }

    /// After a reset, nothing of the problem in `between` may show in the answer to `draft`. A
    /// solver that promises only feasible powers may answer at random.
    pub(super) fn reset(&mut self, draft: Draft, between: Draft) -> Checked {
        let first = self.solve(Step { cold: false, problem: built(&draft) })?;
        self.solve(Step { cold: false, problem: built(&between) })?;
        let again = self.solve(Step { cold: true, problem: built(&draft) })?;
        if again == first || self.solver.promise() == Promise::Feasible {
            return Ok(());
        }
        let cause = "a solve after `reset` differs from a new solver's first; if the method draws \
                     random numbers, reseed its generator in `reset`, or on a cold request";
        Err(self.fault(cause.to_owned()))
    }

    /// Reporting iterates is optional. But they must be feasible and in order, and spoil nothing.
    pub(super) fn observer(&mut self, draft: Draft) -> Checked {
        // A fault that shows without an observer is easier to replay, so look for that first.
        let problem = built(&draft);
        let (mut powers, mut iterates) = (vec![0.0; problem.links().len()], Vec::new());
        self.solve(Step { cold: true, problem: problem.clone() })?;
        self.solver.reset();
        let mut listen = |iteration: u32, write: &mut dyn FnMut(&mut [f64])| {
            let mut powers = vec![0.0; problem.links().len()];
            write(&mut powers);
            iterates.push((iteration, problem.objective(&powers).err()));
        };
        let solved = self.solver.solve_any(&problem, &mut powers, &mut Observer::new(&mut listen));
        let answer = solved.as_ref().map(|outcome| (&powers[..], &*outcome.status));
        let checked = self.checker.check(self.solver, Step { cold: true, problem }, answer);
        checked.map_err(|miss| miss.at("while it is observed"))?;
        if let Some((iteration, Some(fault))) = iterates.iter().find(|(_, fault)| fault.is_some()) {
            Err(self.fault(format!("iterate {iteration} is infeasible: {fault}")))
        } else if !iterates.is_sorted_by_key(|(iteration, _)| iteration) {
            Err(self.fault("the iterations are not numbered in order".into()))
        } else {
            Ok(())
        }
    }

    /// Lets the solver steer a small network, and certifies its answer in every slot.
    pub(super) fn closed_loop(&mut self, system: &System) -> Checked {
        let (mut controller, mut state) = (Controller::new(system, 1), State::initial(system));
        let mut monitor = Monitor::new(self.solver);
        monitor.certify(self.options);
        for _ in 0..steady::SLOTS {
            let decided = controller.decide(&state, &mut monitor);
            if let Some((slot, miss)) = monitor.first_miss.take() {
                return Err(miss.at(format_args!("slot {slot}")));
            }
            let decisions =
                decided.map_err(|error| Miss::new(MissKind::Other, error.to_string()))?;
            state.advance(system, decisions);
        }
        self.checker.tally.merge(monitor.tally().unwrap_or_default());
        Ok(())
    }
}

fn built(draft: &Draft) -> PowerProblem {
    draft.build().expect("the suite's problems are valid")
}

/// The problems of a built-in family, each with its optimum if that is known.
pub(crate) fn family(name: &str) -> impl Iterator<Item = (PowerProblem, Option<f64>)> {
    let mut families = easyo_golden::PROBLEMS.iter().chain(easyo_golden::SHANNON_PROBLEMS);
    let (_, lines) = families.find(|(known, _)| *known == name).expect("the family is built in");
    lines.lines().map(|line| {
        let spec: ProblemSpec = serde_json::from_str(line).expect("built-in problems are JSON");
        (spec.build().expect("built-in problems are valid"), spec.optimum)
    })
}
