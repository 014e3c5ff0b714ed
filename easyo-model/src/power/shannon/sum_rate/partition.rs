//! Which senders matter to each other, and a division of them into groups that cuts few such ties.

use super::super::point::Point;
use super::super::scaled::Scaled;
use crate::keyed_uniform;

/// The most ties that are kept for each link.
const TIES_PER_LINK: usize = 40;
/// A link that is off in the best powers still counts as having this rate, as it may come on.
const IDLE_RATE: f64 = 0.5;
/// Annealing tries about this many moves for each sender, and at most this many in all.
const MOVES_PER_SENDER: usize = 300;
const MOST_MOVES: usize = 600_000;
/// The first temperature, and the cost of a group that is one sender too large, as shares of the
/// sum of an average sender's ties.
const FIRST_TEMPERATURE: f64 = 0.15;
const CROWDING_COST: f64 = 0.03;

/// For each node, the senders that it is tied to, with about what the bound loses if they are in
/// different groups.
#[derive(Debug, Clone, Default)]
pub(super) struct Ties(pub(super) Vec<Vec<(usize, f64)>>);

impl Ties {
    /// `best` must have been evaluated.
    pub(super) fn new(problem: &Scaled, best: &Point) -> Self {
        let senders = problem.senders().count() as f64;
        let mean_total = best.totals.iter().sum::<f64>() / senders;
        let typical_total = if mean_total > 0.0 { mean_total } else { 1.0 };
        let rate = |l: usize| best.capacities[l].min(problem.links[l].max_rate);
        let worth = |l: usize| problem.links[l].weight * (IDLE_RATE + rate(l));
        let worths: Vec<f64> =
            (0..problem.node_count()).map(|node| problem.links_of(node).map(worth).sum()).collect();

        let mut ties = vec![Vec::new(); problem.node_count()];
        for (l, link) in problem.links.iter().enumerate() {
            let heard = problem.interferers.line(l).iter().filter(|by| worths[by.0] > 0.0);
            let harm = |&(node, gain): &(usize, f64)| {
                let lost =
                    (gain * (best.totals[node] + typical_total) / best.interference[l]).ln_1p();
                (node, lost.min(rate(l) + 1.0) * worth(l).sqrt() * worths[node].sqrt())
            };
            let mut harms: Vec<_> = heard.map(harm).collect();
            if harms.len() > TIES_PER_LINK {
                harms.select_nth_unstable_by(TIES_PER_LINK, |a, b| b.1.total_cmp(&a.1));
            }
            for &(node, harm) in harms.iter().take(TIES_PER_LINK) {
                ties[node].push((link.sender, harm));
                ties[link.sender].push((node, harm));
            }
        }
        for ties in &mut ties {
            ties.sort_by_key(|tie| tie.0);
            ties.dedup_by(|next, kept| {
                let is_same = next.0 == kept.0;
                kept.1 += if is_same { next.1 } else { 0.0 };
                is_same
            });
        }
        Self(ties)
    }

    /// The sum of a node's ties.
    pub(super) fn strength(&self, node: usize) -> f64 {
        self.0[node].iter().map(|tie| tie.1).sum()
    }

    /// About the time of a [`partition`](Self::partition), in nanoseconds.
    pub(super) fn work(&self, senders: usize) -> u64 {
        (100 * (MOVES_PER_SENDER * senders).min(MOST_MOVES)) as u64
    }

    /// Divides `senders` into at most `count` groups of about equal size.
    pub(super) fn partition(&self, senders: &[usize], count: usize, seed: u64) -> Vec<Vec<usize>> {
        let size = senders.len().div_ceil(count);
        let mut group_of = self.grow(senders, size, seed);
        self.anneal(senders, &mut group_of, size, seed);
        let mut groups = vec![Vec::new(); count];
        for &node in senders {
            groups[group_of[node]].push(node);
        }
        groups.retain(|group| !group.is_empty());
        groups
    }

    /// Fills one group after another, each time with the sender that is tied to it most.
    fn grow(&self, senders: &[usize], size: usize, seed: u64) -> Vec<usize> {
        let mut group_of = vec![usize::MAX; self.0.len()];
        let mut pulls = vec![0.0_f64; self.0.len()];
        let mut near: Vec<usize> = Vec::new();
        let start = (keyed_uniform(&[seed]) * senders.len() as f64) as usize;
        let mut others = senders.iter().cycle().skip(start).copied();
        for placed in 0..senders.len() {
            near.retain(|&node| group_of[node] == usize::MAX);
            let nearest = near.iter().copied().max_by(|&a, &b| pulls[a].total_cmp(&pulls[b]));
            let free = nearest.or_else(|| others.find(|&node| group_of[node] == usize::MAX));
            let node = free.expect("a sender is left");
            if placed % size == 0 {
                near.drain(..).for_each(|node| pulls[node] = 0.0);
            }
            group_of[node] = placed / size;
            for &(other, tie) in self.0[node].iter().filter(|tie| tie.1 > 0.0) {
                if pulls[other] == 0.0 {
                    near.push(other);
                }
                pulls[other] += tie;
            }
        }
        group_of
    }

    /// Moves single senders to the group of a neighbour.
    fn anneal(&self, senders: &[usize], group_of: &mut [usize], size: usize, seed: u64) {
        let mut sizes = vec![0; senders.len()];
        senders.iter().for_each(|&node| sizes[group_of[node]] += 1);
        let unit =
            senders.iter().map(|&node| self.strength(node)).sum::<f64>() / senders.len() as f64;
        let crowding =
            |members: usize| CROWDING_COST * unit * members.saturating_sub(size).pow(2) as f64;
        let moves = (MOVES_PER_SENDER * senders.len()).min(MOST_MOVES);
        for count in 0..moves {
            let node = senders[count % senders.len()];
            let draw = |which: u64| keyed_uniform(&[seed, count as u64, which]);
            let ties = &self.0[node];
            let Some(neighbour) = ties.get((draw(0) * ties.len() as f64) as usize) else {
                continue;
            };
            let (from, to) = (group_of[node], group_of[neighbour.0]);
            if from == to {
                continue;
            }
            let mut gain = crowding(sizes[from]) - crowding(sizes[from] - 1);
            gain += crowding(sizes[to]) - crowding(sizes[to] + 1);
            for &(other, tie) in ties {
                gain +=
                    tie * (f64::from(group_of[other] == to) - f64::from(group_of[other] == from));
            }
            let temperature =
                FIRST_TEMPERATURE * unit * (1.0 - count as f64 / moves as f64).powi(2);
            if gain > temperature * draw(1).ln() {
                group_of[node] = to;
                sizes[from] -= 1;
                sizes[to] += 1;
            }
        }
    }
}
