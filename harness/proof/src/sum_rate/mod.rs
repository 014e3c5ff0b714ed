//! The bound on a weighted sum rate under Shannon capacity, from covers.
//!
//! A *cover* is a list of groups of senders, in which a sender's shares add up to at most 1. The
//! objective is then at most the sum over the groups of what their members earn, times their
//! shares, plus what the links earn for the shares that no group has. A group's part is at most its
//! optimum without the interference from outside it. A link's part is at most its rate at full
//! power with no interference. The whole problem is a cover with one group.
//!
//! Values are in units where ΣW, each power limit and each link's noise are 1.

mod bound;
mod gains;
mod group;
mod narrow;
mod tree;

use std::io::BufRead;

use group::{FULL_SHARE, Group};
use tree::Tree;

use crate::{Problem, Reader, Result};

/// Reads steps up to the first that is not its own, and returns the lowest bound of any cover.
pub(crate) fn check(problem: &Problem, reader: &mut Reader<impl BufRead>) -> Result<f64> {
    let total_weight: f64 = problem.links.iter().map(|link| link.weight).sum();
    let unit = if total_weight > 0.0 { total_weight } else { 1.0 };
    let ceiling = |link: &crate::Link| {
        let sinr = link.gain * problem.nodes[link.from].max_power / link.noise;
        link.weight / unit
            * (sinr / (1.0 + link.self_gain * problem.nodes[link.from].max_power / link.noise))
                .ln_1p()
                .min(link.max_rate)
    };
    let ceilings: Vec<_> = problem.links.iter().map(ceiling).collect();
    // The steps of two covers may be mixed.
    let mut covers = [Cover::new(problem), Cover::new(problem)];
    let (mut selected, mut stack) = (0, 0);
    let mut bound = f64::INFINITY;
    loop {
        match reader.step() {
            b'W' => {
                [selected, stack] = reader.bytes()?.map(usize::from);
                reader.require(selected < covers.len(), "there is no such cover")?;
                covers[selected].tree.iter_mut().for_each(Tree::forget_last_rule);
            }
            b'V' => {
                bound = bound.min(covers[selected].bound(&ceilings));
                covers[selected] = Cover::new(problem);
            }
            b'G' => covers[selected].begin(Group::read(problem, unit, reader)?, reader)?,
            tag if Tree::STEPS.contains(&tag) => match &mut covers[selected].tree {
                Some(tree) => tree.apply(stack, reader)?,
                None => return reader.fail("the cover has no group yet"),
            },
            _ => break,
        }
        reader.next_step()?;
    }
    let bound = covers.iter().fold(bound, |bound, cover| bound.min(cover.bound(&ceilings)));

    // Scaling rounds the data, and the sums above are rounded. Moving feasible powers onto their
    // limits changes a rate by at most 2e-12, and an on/off node's cost by that share.
    let count = problem.links.len() + problem.nodes.len() + 32;
    let has_on_off = problem.nodes.iter().any(|node| node.on_off);
    let rounding = 4.0 * f64::EPSILON * count as f64 + if has_on_off { 2e-12 } else { 0.0 };
    let error = 2e-12 + rounding * (1.0 + 2.0 * ceilings.iter().sum::<f64>());
    if bound == f64::NEG_INFINITY {
        return Ok(bound);
    }
    Ok((bound + error * (1.0 + (-bound).max(0.0))) * total_weight)
}

struct Cover {
    /// For each node and each link, the sum of its shares in the groups so far.
    node_shares: Vec<u32>,
    link_shares: Vec<u32>,
    /// The sum of the bounds of the groups before the last, and the search of the last.
    earlier: f64,
    tree: Option<Tree>,
}

impl Cover {
    fn new(problem: &Problem) -> Self {
        let node_shares = vec![0; problem.nodes.len()];
        Self { node_shares, link_shares: vec![0; problem.links.len()], earlier: 0.0, tree: None }
    }

    fn begin(&mut self, group: Group, reader: &Reader<impl BufRead>) -> Result<()> {
        for sender in &group.senders {
            self.node_shares[sender.node] += sender.share;
            let is_within = self.node_shares[sender.node] <= FULL_SHARE;
            reader.require(is_within, "a node's shares add up to more than 1")?;
            for link in &group.links[sender.links.clone()] {
                self.link_shares[link.origin] += sender.share;
            }
        }
        let last = self.tree.replace(Tree::new(group));
        self.earlier = self.with_group(last.as_ref());
        Ok(())
    }

    /// The sum is rounded up, since a cover can have any number of groups.
    fn with_group(&self, tree: Option<&Tree>) -> f64 {
        let sum = self.earlier + tree.map_or(0.0, Tree::bound);
        if sum.is_finite() { sum.next_up() } else { sum }
    }

    fn bound(&self, ceilings: &[f64]) -> f64 {
        let left = |&share: &u32| f64::from(FULL_SHARE - share) / f64::from(FULL_SHARE);
        let uncovered = self.link_shares.iter().map(left).zip(ceilings);
        self.with_group(self.tree.as_ref())
            + uncovered.map(|(left, ceiling)| left * ceiling).sum::<f64>()
    }
}
