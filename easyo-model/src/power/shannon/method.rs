//! The choice between the two ways of examining boxes.

use pulp::Arch;

use super::general::General;
use super::pairs::Pairs;
use super::point::Point;
use super::scaled::Scaled;
use super::split::Examined;

#[derive(Debug, Clone)]
pub(super) enum Method {
    Pairs(Pairs),
    General(General),
}

impl Method {
    pub(super) fn new(problem: &Scaled) -> Self {
        Pairs::new(problem, Arch::new())
            .map_or_else(|| Self::General(General::default()), Self::Pairs)
    }

    /// The box of all feasible powers.
    pub(super) fn root(&self, problem: &Scaled) -> Vec<f64> {
        match self {
            Self::Pairs(pairs) => pairs.root(),
            Self::General(_) => General::root(problem),
        }
    }

    /// Works on a box, whose bound is at most `inherited`, until that is at most `target` or it is
    /// better to split the box.
    pub(super) fn examine(
        &mut self,
        problem: &Scaled,
        cell: &mut [f64],
        inherited: f64,
        target: f64,
    ) -> Examined {
        match self {
            Self::Pairs(pairs) => pairs.examine(cell, inherited, target),
            Self::General(general) => general.examine(problem, cell, inherited, target),
        }
    }

    /// Sets `point` to feasible powers that look good in the last box that stayed open.
    pub(super) fn suggest(&self, problem: &Scaled, point: &mut Point) {
        match self {
            Self::Pairs(pairs) => pairs.suggest(problem, point),
            Self::General(general) => general.suggest(problem, point),
        }
    }

    /// How rarely the objective must be evaluated for that to be a small part of the work.
    pub(super) fn boxes_per_evaluation(&self) -> u64 {
        if matches!(self, Self::Pairs(_)) { 16 } else { 1 }
    }
}
