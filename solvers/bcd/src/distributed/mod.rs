//! Block coordinate descent by nodes that know one another only through messages.

mod node;
mod plan;
mod post;

use easyo_model::{GapBound, Observer, Outcome, PowerProblem, PowerSolver, SolveError, Totals};

use self::node::Node;
use self::plan::Plan;
use self::post::{Address, Faults, Message, Post};

const MAX_CYCLES: u32 = 100_000;

/// The `bcd-distributed` backend: the paper's block coordinate descent, with no central optimiser.
///
/// A node holds its own weight and price, and the gains that its own links measure. In its turn,
/// each link that it disturbs reports what its power costs that link; it takes its exact best
/// power and announces it to those links. That exchange is a *round*. Nodes that disturb no link
/// in common share a round. Once every node has had its turn, all spend one more round coasting:
/// each carries on along its own last move, with a momentum that it decides alone.
///
/// Two things are not done by the nodes. The order of turns is drawn up beforehand, as a channel
/// plan is. And a referee who sees every power ends the rounds once [`GapBound`] proves the
/// tolerance; it tells the nodes nothing else. A real network would run a fixed number of rounds,
/// or add up that bound, which has one local term for each node.
///
/// Iterations are rounds. A message goes between one link and one of its interferers.
#[derive(Debug, Clone)]
pub struct DistributedBcd {
    tolerance: f64,
    /// By node id, so that each keeps its last level from slot to slot.
    nodes: Vec<Node>,
    plan: Plan,
    post: Post,
    /// The referee's view, which no node has.
    totals: Totals,
    bound: GapBound,
    levels: Vec<f64>,
}

impl Default for DistributedBcd {
    fn default() -> Self {
        let (nodes, plan, post, totals, bound, levels) = Default::default();
        Self { tolerance: 1e-6, nodes, plan, post, totals, bound, levels }
    }
}

impl DistributedBcd {
    /// Loses each message with probability `loss`, and delays each of the others by a number of
    /// rounds drawn evenly from 0 to `max_delay`. The same `seed` gives the same faults.
    #[must_use]
    pub fn with_faults(mut self, loss: f64, max_delay: u32, seed: u64) -> Self {
        self.post.faults = Some(Faults { loss, max_delay, seed });
        self
    }

    /// One round in which every node coasts, then one for each turn.
    fn cycle(&mut self, observer: &mut Observer) {
        self.post.next_round(&mut self.nodes);
        for index in 0..self.totals.senders().len() {
            let node = self.totals.senders()[index].node.index();
            self.nodes[node].coast();
            self.announce(node);
        }
        self.totals.senders().iter().for_each(|sender| self.nodes[sender.node.index()].recount());
        self.show(observer);

        for turn in 0..self.plan.turns.len() {
            self.post.next_round(&mut self.nodes);
            for member in 0..self.plan.turns[turn].len() {
                self.update(self.plan.turns[turn][member]);
            }
            self.show(observer);
        }
    }

    /// The links that `node` disturbs report to it, and it answers with its new level.
    fn update(&mut self, node: usize) {
        let round = self.post.round();
        for (port, from) in self.plan.listeners[node].iter().enumerate() {
            let report = self.nodes[from.node].report(from.port, round);
            self.post.send(&mut self.nodes, Address { node, port }, Message::Report(report));
        }
        self.nodes[node].update(round);
        self.announce(node);
    }

    fn announce(&mut self, node: usize) {
        let message = Message::Announcement(self.nodes[node].announce(self.post.round()));
        for &to in &self.plan.listeners[node] {
            self.post.send(&mut self.nodes, to, message);
        }
    }

    fn gather_levels(&mut self) {
        self.levels.clear();
        let senders = self.totals.senders().iter();
        self.levels.extend(senders.map(|sender| self.nodes[sender.node.index()].level()));
    }

    fn show(&mut self, observer: &mut Observer) {
        observer.record(self.post.round(), |powers| {
            self.gather_levels();
            self.totals.split(&self.levels, powers);
        });
    }
}

impl PowerSolver for DistributedBcd {
    fn name(&self) -> &str {
        "bcd-distributed"
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        self.totals.load(problem);
        self.bound.load(&self.totals);
        self.nodes.resize_with(problem.nodes().len(), Node::default);
        self.plan.draw_up(&self.totals, &mut self.nodes);
        self.post.restart();
        self.show(observer);

        let mut cycles = 0;
        let mut outcome = loop {
            self.gather_levels();
            if self.bound.at(&self.totals, &self.levels) <= self.tolerance {
                break Outcome::converged(self.post.round());
            }
            if cycles == MAX_CYCLES {
                break Outcome::stopped(self.post.round(), "round limit");
            }
            self.cycle(observer);
            cycles += 1;
        };
        self.totals.split(&self.levels, powers);
        outcome.messages = Some(self.post.sent());
        Ok(outcome)
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn set_tolerance(&mut self, gap: f64) {
        self.tolerance = gap;
    }

    fn reset(&mut self) {
        self.nodes.clear();
    }
}

#[cfg(test)]
mod tests;
