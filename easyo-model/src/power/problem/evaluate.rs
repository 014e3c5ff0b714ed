//! Whether powers are feasible, and what they are worth.

use super::PowerProblem;
use crate::Capacity;
use crate::power::objective::WeightedRate;
use crate::power::sum::Sum;

/// The share by which a node's total may miss its limit, since a sum of powers is rounded.
const POWER_SLACK: f64 = 1e-12;

/// Why a list of powers is not feasible for a problem.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages name every field")]
pub enum Infeasible {
    /// There is not one power for each link.
    #[error("{found} powers for {expected} links")]
    Length { expected: usize, found: usize },
    /// A power is negative, infinite or NaN.
    #[error("link {link} has power {power}")]
    Power { link: usize, power: f64 },
    /// A node's powers add up to more than its limit, beyond one part in 10¹².
    #[error("node {node} sends with power {total}, over its limit of {limit}")]
    OverLimit { node: usize, total: f64, limit: f64 },
    /// An on/off node's powers add up to neither 0 nor its limit, beyond one part in 10¹².
    #[error("node {node} sends with power {total}, which is neither 0 nor its limit of {limit}")]
    NeitherOnNorOff { node: usize, total: f64, limit: f64 },
    /// A link's SINR is under its [least](crate::PowerLink::least_sinr).
    #[error("link {link} has rate {rate}, under its min_rate of {min_rate}")]
    UnderMinRate { link: usize, rate: f64, min_rate: f64 },
}

impl PowerProblem {
    /// The objective of feasible `powers`. Under high-SINR capacity and under proportional
    /// fairness it is −∞ if a link with weight has no power.
    pub fn objective(&self, powers: &[f64]) -> Result<f64, Infeasible> {
        let mut totals = Vec::new();
        self.add_up_within_limits(powers, &mut totals)?;
        let mut sum = self.minus_cost(&totals);
        let weighted = self.links().zip(powers).filter(|(link, _)| link.weight > 0.0);
        if self.capacity == Capacity::Shannon {
            self.check_constraints(powers, &totals)?;
            let mut links = weighted.map(|(link, &power)| WeightedRate {
                weight: link.weight,
                rate: link.sinr(power, &totals).ln_1p().min(link.max_rate),
            });
            return Ok(self.objective.with_rules(|rules| rules.value(&mut links, sum)));
        }
        for (link, &power) in weighted {
            if power == 0.0 {
                return Ok(f64::NEG_INFINITY);
            }
            sum.add(link.weight * (link.gain.ln() + power.ln() - link.disturbance(&totals).ln()));
        }
        Ok(sum.value())
    }

    /// Each link's SINR. The powers must be numbers that are not negative, but need not be
    /// feasible.
    pub fn sinrs(&self, powers: &[f64]) -> Result<Vec<f64>, Infeasible> {
        let mut totals = Vec::new();
        self.add_up(powers, &mut totals)?;
        Ok(self.links().zip(powers).map(|(link, &power)| link.sinr(power, &totals)).collect())
    }

    /// Each link's rate in nats at its [SINR](Self::sinrs), up to its `max_rate`.
    pub fn rates(&self, powers: &[f64]) -> Result<Vec<f64>, Infeasible> {
        let links = self.links().zip(self.sinrs(powers)?);
        Ok(links.map(|(link, sinr)| self.capacity.rate(sinr).min(link.max_rate)).collect())
    }

    /// Writes the [`sinrs`](Self::sinrs) and the [`rates`](Self::rates), and returns the
    /// [`objective`](Self::objective), in one pass over the gains. `totals` is a buffer.
    ///
    /// The slices are also written if the only fault is a least rate or an on/off node.
    #[doc(hidden)]
    pub fn score(
        &self,
        powers: &[f64],
        totals: &mut Vec<f64>,
        sinrs: &mut [f64],
        rates: &mut [f64],
    ) -> Result<f64, Infeasible> {
        self.add_up_within_limits(powers, totals)?;
        for ((link, &power), sinr) in self.links().zip(powers).zip(&mut *sinrs) {
            *sinr = link.sinr(power, totals);
        }
        for ((link, &sinr), rate) in self.links.iter().zip(&*sinrs).zip(&mut *rates) {
            *rate = self.capacity.rate(sinr).min(link.max_rate);
        }
        if self.capacity != Capacity::Shannon {
            return self.objective(powers);
        }
        self.check_constraints(powers, totals)?;
        let weighted = self.links.iter().zip(&*rates).filter(|(link, _)| link.weight > 0.0);
        let mut links = weighted.map(|(link, &rate)| WeightedRate { weight: link.weight, rate });
        Ok(self.objective.with_rules(|rules| rules.value(&mut links, self.minus_cost(totals))))
    }

    /// −Σ a·P.
    fn minus_cost(&self, totals: &[f64]) -> Sum {
        let mut sum = Sum::default();
        self.nodes.iter().zip(totals).for_each(|(node, &total)| sum.add(-node.price * total));
        sum
    }

    /// The difference of objectives that is a gap of 1.
    ///
    /// | objective | unit |
    /// |---|---|
    /// | sum rate, proportional fairness | ΣW |
    /// | max-min | the least positive weight |
    /// | energy efficiency | ΣW/(circuit power + Σ a·Pmax) |
    pub fn gap_unit(&self) -> f64 {
        self.objective.with_rules(|rules| rules.gap_unit(self))
    }

    /// (optimum − objective)/[`gap_unit`](Self::gap_unit), or 0 when no link has weight. Pass an
    /// upper bound from a [`Certifier`](crate::Certifier) as the optimum, and the result is never
    /// below the true gap.
    pub fn gap(&self, optimum: f64, objective: f64) -> f64 {
        let unit = self.gap_unit();
        if unit > 0.0 { (optimum - objective) / unit } else { 0.0 }
    }

    /// Checks the on/off nodes and the least rates.
    fn check_constraints(&self, powers: &[f64], totals: &[f64]) -> Result<(), Infeasible> {
        for (index, (node, &total)) in self.nodes.iter().zip(totals).enumerate() {
            let limit = node.max_power;
            if node.on_off && total > 0.0 && total < limit * (1.0 - POWER_SLACK) {
                return Err(Infeasible::NeitherOnNorOff { node: index, total, limit });
            }
        }
        for (index, link) in self.links().enumerate().filter(|(_, link)| link.min_rate > 0.0) {
            let sinr = link.sinr(powers[index], totals);
            if sinr < link.least_sinr() {
                let min_rate = link.min_rate;
                return Err(Infeasible::UnderMinRate { link: index, rate: sinr.ln_1p(), min_rate });
            }
        }
        Ok(())
    }

    /// Sets `totals` to each node's total power, if `powers` are within the nodes' limits.
    pub(in crate::power) fn add_up_within_limits(
        &self,
        powers: &[f64],
        totals: &mut Vec<f64>,
    ) -> Result<(), Infeasible> {
        self.add_up(powers, totals)?;
        for (index, (node, &total)) in self.nodes.iter().zip(&*totals).enumerate() {
            if total > node.max_power * (1.0 + POWER_SLACK) {
                return Err(Infeasible::OverLimit { node: index, total, limit: node.max_power });
            }
        }
        Ok(())
    }

    /// Sets `totals` to each node's total power, if `powers` are non-negative numbers.
    pub(crate) fn add_up(&self, powers: &[f64], totals: &mut Vec<f64>) -> Result<(), Infeasible> {
        if powers.len() != self.links.len() {
            return Err(Infeasible::Length { expected: self.links.len(), found: powers.len() });
        }
        totals.clear();
        totals.resize(self.nodes.len(), 0.0);
        let totals = &mut totals[..];
        for (index, (link, &power)) in self.links.iter().zip(powers).enumerate() {
            if !(0.0..=f64::MAX).contains(&power) {
                return Err(Infeasible::Power { link: index, power });
            }
            totals[link.from.index()] += power;
        }
        Ok(())
    }
}
