//! One backend in a comparison: its solver, and its record of hanging or crashing.

use std::collections::HashMap;
use std::ops::Range;
use std::time::Instant;

use easyo_model::{PowerSolver, Tolerance};

use super::case::{Case, Judged};
use super::convergence::Convergence;
use super::record::{Solve, Start};
use crate::error::Result;
use crate::{Backend, Progress};

/// A backend whose median solve of a sequence is longer than this is not asked to repeat it.
pub(super) const REPEAT_UNDER_SECONDS: f64 = 0.02;
/// Watching can cost many solves, so it ends after this long on one input from one kind of start.
const WATCH_SECONDS: f64 = 0.1;
/// A backend is dropped once it has hung or crashed on this many problems…
const SLOW_BREAKDOWNS: u32 = 2;
/// …taking this long over each,
const SLOW_SECONDS: f64 = 0.5;
/// or on this many in a row, however quickly.
const BREAKDOWNS_IN_A_ROW: u32 = 10;

pub(super) struct Runner<'a> {
    pub(super) backend: &'a Backend,
    solver: Box<dyn PowerSolver>,
    progress: &'a Progress,
    /// The cases of this input that it broke down on. They are not put to it again.
    broken: HashMap<usize, Judged>,
    slow_breakdowns: u32,
    breakdowns_in_a_row: u32,
}

impl<'a> Runner<'a> {
    pub(super) fn new(backend: &'a Backend, progress: &'a Progress) -> Self {
        Self {
            backend,
            solver: Box::new(backend.solver()),
            progress,
            broken: HashMap::new(),
            slow_breakdowns: 0,
            breakdowns_in_a_row: 0,
        }
    }

    /// Starts on new cases or a new tolerance, with an untimed solve.
    pub(super) fn begin(&mut self, cases: &[Case]) -> Result<()> {
        // The judge itself tells `global` of a relative tolerance. Other backends keep their own.
        if let Tolerance::Gap(gap) = cases[0].certified.tolerance() {
            self.solver.set_tolerance(gap);
        }
        self.broken.clear();
        self.pass(cases, 0..1, Start::Cold).map(drop)
    }

    fn is_dropped(&self) -> bool {
        self.slow_breakdowns >= SLOW_BREAKDOWNS || self.breakdowns_in_a_row >= BREAKDOWNS_IN_A_ROW
    }

    /// Solves a sequence in order. A warm pass returns nothing for the first, which it starts from.
    pub(super) fn pass(
        &mut self,
        cases: &[Case],
        sequence: Range<usize>,
        start: Start,
    ) -> Result<Vec<(usize, Judged)>> {
        let mut solves = Vec::new();
        for index in sequence.clone() {
            self.progress.check()?;
            let cold = start == Start::Cold || index == sequence.start;
            if cold {
                self.solver.reset();
            }
            let judged = self.solve(index, &cases[index]);
            solves.extend((cold == (start == Start::Cold)).then_some((index, judged)));
        }
        Ok(solves)
    }

    fn solve(&mut self, index: usize, case: &Case) -> Judged {
        if let Some(judged) = self.broken.get(&index) {
            return judged.clone();
        }
        if self.is_dropped() {
            return Judged::default();
        }
        let judged = case.solve(self.solver.as_mut());
        if judged.broke_down {
            self.slow_breakdowns += u32::from(judged.solve.seconds >= Some(SLOW_SECONDS));
            self.breakdowns_in_a_row += 1;
            self.broken.insert(index, judged.clone());
        } else {
            self.breakdowns_in_a_row = 0;
        }
        judged
    }

    /// An external program's iterates all arrive with its answer, so they have no times.
    pub(super) fn times_its_iterates(&self) -> bool {
        self.backend.command().is_none()
    }

    /// For the cases that there was time to watch, the share of a solve's time that passes until
    /// an iterate is first within the tolerance.
    pub(super) fn accepted_shares(
        &mut self,
        cases: &[Case],
        start: Start,
        repeats: usize,
    ) -> Result<HashMap<usize, f64>> {
        if !self.times_its_iterates() || !self.broken.is_empty() || self.is_dropped() {
            return Ok(HashMap::new());
        }
        let (mut times, began) = (HashMap::<usize, [f64; 2]>::new(), Instant::now());
        let repeated = cases.iter().enumerate().collect::<Vec<_>>();
        let repeated = repeated.chunk_by(|a, b| a.1.sequence == b.1.sequence);
        for &(index, case) in
            repeated.flat_map(|cases| std::iter::repeat_n(cases, repeats)).flatten()
        {
            self.progress.check()?;
            if case.is_shannon()
                || !times.is_empty() && began.elapsed().as_secs_f64() > WATCH_SECONDS
            {
                break;
            }
            let cold = start == Start::Cold || index == case.sequence;
            if cold {
                self.solver.reset();
            }
            if cold != (start == Start::Cold) {
                self.solve(index, case);
            } else if let Some(new) =
                self.watch(case, case.allowed_gap()).split_at(case.allowed_gap())
            {
                // Each part of the solve counts with its least disturbed time.
                let least = times.entry(index).or_insert(new);
                *least = [least[0].min(new[0]), least[1].min(new[1])];
            } else if began.elapsed().as_secs_f64() > WATCH_SECONDS {
                break;
            }
        }
        let share = |[before, after]: [f64; 2]| before.max(1e-9) / (before.max(1e-9) + after);
        Ok(times.into_iter().map(|(index, parts)| (index, share(parts))).collect())
    }

    /// The iterates behind the cold `solve` of `case`, from the least disturbed of the repeats.
    pub(super) fn curve(
        &mut self,
        case: &Case,
        solve: &Solve,
        repeats: usize,
    ) -> Option<Convergence> {
        let seconds = solve.seconds.filter(|_| solve.gap.is_some() && !self.is_dropped())?;
        let began = Instant::now();
        let wanted =
            (0..repeats).take_while(|&n| n == 0 || began.elapsed().as_secs_f64() < WATCH_SECONDS);
        let watched = wanted.map(|_| {
            self.solver.reset();
            self.watch(case, 0.0)
        });
        Some(watched.min_by(|a, b| a.seconds().total_cmp(&b.seconds()))?.ending_at(seconds))
    }

    fn watch(&mut self, case: &Case, enough: f64) -> Convergence {
        Convergence::watch(self.solver.as_mut(), &case.certified, enough)
    }
}
