//! The work on one box of any problem: shrink it, find costs that make its bound tight, and choose
//! a split. The *relaxed problem* is the one with secants in place of the convex terms.

use super::conditions::{Conditions, Region};
use super::general_bound::{Bound, End};
use super::point::{Point, refill};
use super::scaled::Scaled;
use super::split::{Examined, Split};
use super::water::{self, Channel};

/// The buffers for examining boxes of any problem.
///
/// A box is six numbers for each node, stored in six runs: the four of a [`Region`], and then the
/// cost λ and the total power that were best for its parent's bound.
#[derive(Debug, Clone, Default)]
pub(super) struct General {
    conditions: Conditions,
    bound: Bound,
    channels: Vec<Channel>,
    /// Where each link's interference lies in its interval, from 0 to 1.
    positions: Vec<f64>,
    /// The links' powers at the maximum of the relaxed problem.
    powers: Vec<f64>,
    best_costs: Vec<f64>,
    scratch: Vec<f64>,
}

impl General {
    /// The box of all feasible powers.
    pub(super) fn root(problem: &Scaled) -> Vec<f64> {
        let nodes = problem.node_count();
        let high = (0..nodes).map(|n| if problem.links_of(n).is_empty() { 0.0 } else { 1.0 });
        let (zeros, infinite) = (vec![0.0; nodes], vec![f64::INFINITY; nodes]);
        [&zeros[..], &high.collect::<Vec<_>>(), &zeros, &infinite, &problem.prices, &zeros].concat()
    }

    /// Works on a box until its bound is at most `target`, or it is better to split it.
    pub(super) fn examine(
        &mut self,
        problem: &Scaled,
        cell: &mut [f64],
        inherited: f64,
        target: f64,
    ) -> Examined {
        let mut runs = cell.chunks_exact_mut(problem.node_count());
        let [low, high, low_level, high_level, costs, totals] =
            std::array::from_fn(|_| runs.next().expect("a box has six runs"));
        let mut region = Region { low, high, low_level, high_level };
        let mut examined = Examined::new(inherited);
        let mut last_bound = f64::INFINITY;
        self.conditions.start(problem);
        refill(&mut self.positions, problem.links.len(), 0.0);
        refill(&mut self.powers, problem.links.len(), 0.0);
        for round in 0.. {
            if !self.shrink(problem, &mut region) {
                return examined.ruled_out();
            }
            self.bound.set_box(problem, region.low, region.high, &self.conditions.powers);
            let bound = self.minimise(problem, &region, costs, totals, target);
            let gained = std::mem::replace(&mut last_bound, bound) - bound;
            examined.bound = examined.bound.min(bound);
            if bound <= target {
                return examined;
            }
            let trimmed = self.bound.trim(bound - target, region.low, region.high);
            examined.trimmed |= trimmed;
            if !trimmed || round == 3 || gained < 0.2 * (bound - target) {
                break;
            }
        }
        Examined { split: self.choose_split(problem, &region, costs), ..examined }
    }

    /// Sets `point` to feasible powers near the maximum of the last relaxed problem.
    pub(super) fn suggest(&self, problem: &Scaled, point: &mut Point) {
        for node in 0..problem.node_count() {
            let own = problem.links_of(node);
            let total: f64 = self.powers[own.clone()].iter().sum();
            own.for_each(|l| point.powers[l] = self.powers[l] / total.max(1.0));
            point.totals[node] = total.min(1.0);
        }
    }

    /// Applies the optimality conditions while they narrow the box quickly.
    fn shrink(&mut self, problem: &Scaled, region: &mut Region) -> bool {
        for sweep in 0..50 {
            self.scratch.clear();
            self.scratch.extend(region.high.iter().zip(&*region.low).map(|(high, low)| high - low));
            if !self.conditions.shrink(problem, region) {
                return false;
            }
            let narrowed = |n: usize| {
                let width = region.high[n] - region.low[n];
                width < 0.95 * self.scratch[n] && width > 1e-3 * region.high[n]
            };
            if sweep > 0 && !problem.senders().any(narrowed) {
                break;
            }
        }
        !problem.needs_a_full_power() || region.high.contains(&1.0)
    }

    /// Lowers the bound by changing `costs`, and leaves `self.bound` at the best of them.
    fn minimise(
        &mut self,
        problem: &Scaled,
        region: &Region,
        costs: &mut [f64],
        totals: &mut [f64],
        target: f64,
    ) -> f64 {
        for (n, total) in totals.iter_mut().enumerate() {
            *total = total.max(region.low[n]).min(region.high[n]);
        }
        let mut best = self.bound.at(problem, region.low, costs);
        costs.clone_into(&mut self.best_costs);
        let (mut step, mut stalls, mut at_best) = (1.0, 0, true);
        for _ in 0..30 {
            if best <= target || stalls == 3 {
                break;
            }
            self.reprice(problem, region, costs, totals, step);
            let bound = self.bound.at(problem, region.low, costs);
            stalls += u32::from(best - bound < 0.1 * (bound - target));
            at_best = bound < best;
            if at_best {
                best = bound;
                self.best_costs.copy_from_slice(costs);
            } else {
                step *= 0.5;
            }
        }
        if !at_best {
            costs.copy_from_slice(&self.best_costs);
            self.bound.at(problem, region.low, costs);
        }
        best
    }

    /// One sweep of interference pricing on the relaxed problem, in which a link is a mixture of
    /// its two ends. Each cost moves by the fraction `step` of the way to its new value.
    fn reprice(
        &mut self,
        problem: &Scaled,
        region: &Region,
        costs: &mut [f64],
        totals: &mut [f64],
        step: f64,
    ) {
        let Bound { spans, secants, .. } = &mut self.bound;
        for n in problem.senders() {
            let mut committed = 0.0;
            self.channels.clear();
            for l in problem.links_of(n) {
                let (span, weight) = (&spans[l], problem.links[l].weight);
                let above = problem.interference(l, totals) - span.interference;
                #[expect(clippy::manual_clamp, reason = "`clamp` would pass on the NaN of 0 / 0")]
                let position = (above / span.width).max(0.0).min(1.0);
                self.positions[l] = position;
                committed += span.quiet.least;
                let ends = [(1.0 - position, span.quiet), (position, span.loud)];
                let channels =
                    ends.iter().filter(|end| end.0 > 1e-12).map(|(share, end)| Channel {
                        weight: share * weight,
                        floor: share * (end.floor + end.least),
                        cap: share * (end.most - end.least).max(0.0),
                    });
                self.channels.extend(channels);
            }
            let mut cost = problem.prices[n] + problem.victims.dot(n, secants);
            let wanted = committed + water::demand(&self.channels, cost.recip());
            let total = wanted.max(region.low[n]).min(region.high[n]);
            if (total - wanted).abs() > 1e-12 * total {
                let level = water::level_for(&self.channels, (total - committed).max(0.0));
                cost = if total < wanted { cost.max(1.0 / level) } else { cost.min(1.0 / level) };
            }
            costs[n] += step * (cost.min(1e200) - costs[n]);
            totals[n] += step * (total - totals[n]);
            for l in problem.links_of(n) {
                let (span, weight) = (&spans[l], problem.links[l].weight);
                let [quiet, loud] = [span.quiet, span.loud].map(|end| end.best_power(weight, cost));
                self.powers[l] = quiet + self.positions[l] * (loud - quiet);
                let fall = value(span.quiet, weight, costs[n]) - value(span.loud, weight, costs[n]);
                secants[l] = fall.max(0.0) / span.width.max(1e-100);
            }
        }
    }

    /// Splits the node that is responsible for most of the distance between the v_l and their secants.
    fn choose_split(&mut self, problem: &Scaled, region: &Region, costs: &[f64]) -> Option<Split> {
        if problem.needs_a_full_power()
            && let Some(split) = Split::at_limit(region.low, region.high)
        {
            return Some(split);
        }
        let spans = &self.bound.spans;
        self.scratch.clear();
        self.scratch.extend(problem.links.iter().zip(spans).enumerate().map(
            |(l, (link, span))| {
                let v = |end: End| value(end, link.weight, costs[link.sender]);
                let (quiet, loud) = (v(span.quiet), v(span.loud));
                let error_at = |position: f64| {
                    let mix = |quiet: f64, loud: f64| quiet + position * (loud - quiet);
                    let (floor, most) = (
                        mix(span.quiet.floor, span.loud.floor),
                        mix(span.quiet.most, span.loud.most),
                    );
                    (mix(quiet, loud) - v(End { floor, most, ..span.quiet })).max(0.0)
                };
                let spread = span.width / (span.interference + span.width);
                let error = error_at(self.positions[l]) + 0.05 * error_at(0.4);
                (error + 1e-6 * link.weight * spread) / span.width.max(1e-100)
            },
        ));
        let width = |n: usize| region.high[n] - region.low[n];
        let scores = problem
            .senders()
            .filter(|&n| width(n) > 1e-12 * region.high[n])
            .map(|n| (width(n) * problem.victims.dot(n, &self.scratch), n));
        let (_, node) = scores.filter(|score| score.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0))?;

        // Cut where the interference at its main victim is at the geometric mean of its ends.
        let share = |&(l, gain): &(usize, f64)| gain * self.scratch[l];
        let victims = problem.victims.line(node).iter();
        let &(l, gain) = victims.max_by(|a, b| share(a).total_cmp(&share(b)))?;
        let growth = 1.0 + gain * width(node) / spans[l].interference;
        let at = region.low[node] + width(node) / (1.0 + growth.sqrt());
        Some(Split::new(node, problem.node_count() + node, at))
    }
}

#[inline]
fn value(end: End, weight: f64, cost: f64) -> f64 {
    let (earned, paid) = end.terms(weight, cost);
    earned - paid
}
