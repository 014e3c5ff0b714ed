//! A *cover*: groups of senders that may overlap, with shares that add up to 1 for each sender.
//!
//! The objective is the sum over the groups of what their members earn, times their shares.
//! Dropping the interference between groups only raises that, so the sum of the groups' optima is a
//! bound. This file looks for a cover where that sum is low. It starts from a partition and adds
//! each group's neighbours to it. Then it moves each sender's share towards the groups in which the
//! sender earns least, since those see most of its interference and of the harm that it does.
//! It estimates the optima by local search, so nothing here has to be right for the bound to hold.

use super::super::point::Point;
use super::super::scaled::Scaled;
use super::group::Group;
use super::part::{FULL_SHARE, Member};
use super::partition::Ties;
use super::threads;

/// The steps between two choices of members.
const STEPS_PER_CHOICE: u32 = 25;
/// The moves of annealing for each member: in a step, and at the start and the end.
const MOVES_IN_A_STEP: u64 = 1;
const MOVES_AT_THE_ENDS: u64 = 12;
/// Shares move this many times after each search for better powers,
const MOVES_OF_SHARES: u32 = 3;
/// by at most this much on a logarithmic scale.
const SHARE_STEP: f64 = 0.3;
/// Powers count towards a member's marginal value if they are within this rate of the best.
const SOFTNESS: f64 = 0.1;
/// A sender joins a group with this share, and leaves it with less.
const ENTRY_SHARE: f64 = 0.05;
/// A share can grow again from this.
const LEAST_SHARE: f64 = 0.01;
/// A sender that has just left a group is this much less likely to be chosen for it again.
const RETURN_PENALTY: f64 = 0.3;

#[derive(Debug, Clone)]
pub(super) struct Cover {
    pub(super) groups: Vec<Group>,
    /// The most members of a group, unless the partition gave it more.
    size: usize,
    steps: u32,
    steps_done: u32,
    /// The weight of an average link.
    unit: f64,
}

impl Cover {
    /// With no `steps` it stays a partition.
    pub(super) fn new(
        problem: &Scaled,
        partition: Vec<Vec<usize>>,
        best: &Point,
        size: usize,
        steps: u32,
    ) -> Self {
        let group = |nodes: Vec<usize>| {
            let members = nodes.into_iter().map(|node| (node, 1.0)).collect();
            Group::new(problem, members, std::iter::once(|l: usize| best.powers[l]))
        };
        let groups = partition.into_iter().map(group).collect();
        Self { groups, size, steps, steps_done: 0, unit: (problem.links.len() as f64).recip() }
    }

    /// Takes one step. Returns whether the cover is final.
    pub(super) fn improve(&mut self, problem: &Scaled, ties: &Ties) -> bool {
        if self.steps_done == self.steps {
            self.round_shares(problem);
            self.search_all(MOVES_AT_THE_ENDS, true);
            return true;
        }
        if self.steps_done.is_multiple_of(STEPS_PER_CHOICE) {
            self.choose_members(problem, ties);
        }
        let moves = if self.steps_done == 0 { MOVES_AT_THE_ENDS } else { MOVES_IN_A_STEP };
        self.search_all(moves, false);
        self.steps_done += 1;
        // The steps shrink towards the end, so that the shares settle.
        let left = f64::from(self.steps - self.steps_done) / f64::from(STEPS_PER_CHOICE);
        (0..MOVES_OF_SHARES).for_each(|_| self.move_shares(problem, (0.2 + left).min(1.0)));
        false
    }

    /// The sum of the groups' best known values. The bound that it can give is no lower.
    pub(super) fn value(&self) -> f64 {
        self.groups.iter().map(Group::best_value).sum()
    }

    /// About its time so far, in nanoseconds.
    pub(super) fn work(&self) -> u64 {
        self.groups.iter().map(|group| group.work).sum()
    }

    /// The members of a group of a final cover.
    pub(super) fn members(&self, group: usize) -> Vec<Member> {
        let Group { nodes, shares, .. } = &self.groups[group];
        let member =
            |(&node, share)| Member { node, share: (share * f64::from(FULL_SHARE)) as u16 };
        nodes.iter().zip(shares).map(member).collect()
    }

    fn search_all(&mut self, moves_per_member: u64, polish: bool) {
        let members: usize = self.groups.iter().map(|group| group.nodes.len()).sum();
        threads::for_each(&mut self.groups, 2000 * moves_per_member * members as u64, |group| {
            group.anneal(moves_per_member * group.nodes.len() as u64);
            if polish {
                group.polish(None);
            }
        });
    }

    /// Members with small shares make room for the senders that are tied most to a group.
    fn choose_members(&mut self, problem: &Scaled, ties: &Ties) {
        let largest = self.for_each_node(problem, f64::max);
        let mut pulls = vec![0.0; problem.node_count()];
        for group in &mut self.groups {
            let all = group.nodes.iter().copied().zip(group.shares.iter().copied());
            let stays = |&(node, share): &(usize, f64)| share >= ENTRY_SHARE.min(largest[node]);
            let mut members: Vec<_> = all.filter(stays).collect();
            let mut near = Vec::new();
            for &(node, share) in &members {
                for &(other, tie) in &ties.0[node] {
                    near.push(other);
                    pulls[other] += tie * share;
                }
            }
            let mut candidates = Vec::new();
            for node in near {
                let pull = std::mem::take(&mut pulls[node]);
                if pull > 0.0 && members.binary_search_by_key(&node, |member| member.0).is_err() {
                    let penalty = if group.nodes.contains(&node) { RETURN_PENALTY } else { 1.0 };
                    candidates.push((pull * penalty / ties.strength(node).sqrt(), node));
                }
            }
            candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
            candidates.truncate(self.size.saturating_sub(members.len()));
            members.extend(candidates.iter().map(|&(_, node)| (node, ENTRY_SHARE)));
            members.sort_by_key(|member| member.0);
            *group = group.with_members(problem, members);
        }
        self.normalise(problem);
    }

    /// A step of mirror descent on the sum of the groups' optima.
    fn move_shares(&mut self, problem: &Scaled, step: f64) {
        if !self.value().is_finite() {
            return;
        }
        let softness = SOFTNESS * step * self.unit;
        let values: Vec<_> =
            self.groups.iter().map(|group| group.marginal_values(softness)).collect();
        let mut largest = vec![0.0_f64; problem.node_count()];
        for (group, values) in self.groups.iter().zip(&values) {
            for (&node, value) in group.nodes.iter().zip(values) {
                largest[node] = largest[node].max(value.abs());
            }
        }
        for (group, values) in self.groups.iter_mut().zip(&values) {
            for ((share, &node), value) in group.shares.iter_mut().zip(&group.nodes).zip(values) {
                let relative = value / (largest[node] + 0.5 * self.unit);
                *share = share.max(LEAST_SHARE) * (-SHARE_STEP * step * relative).exp();
            }
        }
        self.normalise(problem);
    }

    fn normalise(&mut self, problem: &Scaled) {
        let sums = self.for_each_node(problem, |sum, share| sum + share);
        for group in &mut self.groups {
            group
                .shares
                .iter_mut()
                .zip(&group.nodes)
                .for_each(|(share, &node)| *share /= sums[node]);
        }
    }

    /// Drops the smallest shares, and makes the others whole multiples of 1/[`FULL_SHARE`] that
    /// add up to exactly 1. What is left over goes to a sender's largest share.
    fn round_shares(&mut self, problem: &Scaled) {
        let largest = self.for_each_node(problem, f64::max);
        let full = f64::from(FULL_SHARE);
        let rounded = |node: usize, share: f64| {
            if share < (2.0 * LEAST_SHARE).min(largest[node]) {
                0.0
            } else {
                (share * full).floor() / full
            }
        };
        let mut left_over = vec![1.0; problem.node_count()];
        for group in &self.groups {
            group
                .nodes
                .iter()
                .zip(&group.shares)
                .for_each(|(&n, &share)| left_over[n] -= rounded(n, share));
        }
        for group in &mut self.groups {
            let mut members = Vec::new();
            for (&node, &share) in group.nodes.iter().zip(&group.shares) {
                let extra =
                    if share == largest[node] { std::mem::take(&mut left_over[node]) } else { 0.0 };
                members.push((node, rounded(node, share) + extra));
            }
            members.retain(|member| member.1 > 0.0);
            *group = group.with_members(problem, members);
        }
        self.groups.retain(|group| !group.nodes.is_empty());
    }

    /// Folds each node's shares.
    fn for_each_node(&self, problem: &Scaled, fold: impl Fn(f64, f64) -> f64) -> Vec<f64> {
        let mut results = vec![0.0; problem.node_count()];
        for group in &self.groups {
            for (&node, &share) in group.nodes.iter().zip(&group.shares) {
                results[node] = fold(results[node], share);
            }
        }
        results
    }
}
