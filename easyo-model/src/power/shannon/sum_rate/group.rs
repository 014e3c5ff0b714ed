//! One group of a cover, with the good powers that are known for it.

use super::super::local_search::GroupSearch;
use super::super::scaled::Scaled;

/// The most powers that a group remembers.
const REMEMBERED: usize = 48;

/// Powers for a group's links, and what each member earns with them before its share is applied.
#[derive(Debug, Clone)]
struct Known {
    powers: Vec<f64>,
    values: Vec<f64>,
}

#[derive(Debug, Clone)]
pub(super) struct Group {
    /// In rising order.
    pub(super) nodes: Vec<usize>,
    /// For each of them, its share from 0 to 1.
    pub(super) shares: Vec<f64>,
    search: GroupSearch,
    known: Vec<Known>,
    /// About the time of its local searches so far, in nanoseconds.
    pub(super) work: u64,
}

impl Group {
    /// It starts from each of `starts`, which gives the power of each of the problem's links.
    pub(super) fn new(
        problem: &Scaled,
        members: Vec<(usize, f64)>,
        starts: impl Iterator<Item = impl Fn(usize) -> f64>,
    ) -> Self {
        let (nodes, shares): (Vec<_>, _) = members.into_iter().unzip();
        let search = GroupSearch::new(problem, &nodes);
        let work = 10 * (problem.size() * nodes.len() / problem.node_count()) as u64;
        let mut group = Self { nodes, shares, search, known: Vec::new(), work };
        for start in starts {
            let links = group.nodes.iter().flat_map(|&node| problem.links_of(node));
            group.settle(links.map(start).collect());
        }
        group
    }

    /// The same group with other members. It keeps its best powers as far as they apply.
    pub(super) fn with_members(&mut self, problem: &Scaled, members: Vec<(usize, f64)>) -> Self {
        self.sort();
        let links: Vec<_> = self.nodes.iter().flat_map(|&node| problem.links_of(node)).collect();
        let links = &links;
        let starts = self.known.iter().take(REMEMBERED / 4).map(|known| {
            move |l: usize| links.binary_search(&l).map_or(0.0, |position| known.powers[position])
        });
        let mut group = Self::new(problem, members, starts);
        group.work += self.work;
        group
    }

    fn value(&self, known: &Known) -> f64 {
        known.values.iter().zip(&self.shares).map(|(value, share)| value * share).sum()
    }

    /// The objective of its best powers, or −∞ if it knows none that are feasible.
    pub(super) fn best_value(&self) -> f64 {
        self.known.iter().map(|known| self.value(known)).fold(f64::NEG_INFINITY, f64::max)
    }

    pub(super) fn best_powers(&mut self) -> Option<Vec<f64>> {
        self.sort();
        self.known.first().map(|known| known.powers.clone())
    }

    fn sort(&mut self) {
        let mut known = std::mem::take(&mut self.known);
        known.sort_by_cached_key(|known| std::cmp::Reverse((self.value(known) * 1e12) as i64));
        known.truncate(REMEMBERED);
        self.known = known;
    }

    fn remember(&mut self, powers: Option<Vec<f64>>) {
        self.work += self.search.take_work();
        let Some(powers) = powers else { return };
        let known = Known { values: self.search.values(&powers), powers };
        if self.value(&known) > self.best_value() + 1e-9 || self.known.len() < REMEMBERED / 4 {
            self.known.push(known);
        }
    }

    /// Looks for better powers near these, which need not be feasible.
    pub(super) fn settle(&mut self, powers: Vec<f64>) {
        self.search.set_shares(&self.shares);
        let settled = self.search.settle(powers);
        self.remember(settled);
    }

    /// The same, to the last digits.
    pub(super) fn polish(&mut self, powers: Option<&[f64]>) {
        self.sort();
        let start = powers.or(self.known.first().map(|known| &known.powers[..]));
        let Some(start) = start.map(<[f64]>::to_vec) else { return };
        self.search.set_shares(&self.shares);
        let polished = self.search.polish(start);
        self.remember(polished);
    }

    /// Anneals from its best powers.
    pub(super) fn anneal(&mut self, moves: u64) {
        self.sort();
        self.search.set_shares(&self.shares);
        let best = self.search.anneal(self.known.first().map(|known| &known.powers[..]), moves);
        self.remember(best);
    }

    /// What each member earns, as a mean over the powers that are within about `softness` of the
    /// best. That is the derivative of a smoothed optimum in the member's share.
    pub(super) fn marginal_values(&self, softness: f64) -> Vec<f64> {
        let best = self.best_value();
        let mut values = vec![0.0; self.nodes.len()];
        let mut total = 0.0;
        for known in &self.known {
            let weight = ((self.value(known) - best) / softness).exp();
            total += weight;
            values.iter_mut().zip(&known.values).for_each(|(sum, value)| *sum += weight * value);
        }
        values.iter_mut().for_each(|value| *value /= total);
        values
    }
}
