//! The local searches on one group of a cover, with all other senders silent.

use super::super::scaled::Scaled;
use super::annealing::Annealing;
use super::settle::{Settler, State};
use super::window::Window;
use crate::power::dense::DenseLink;

/// The steps with which powers settle: roughly, and before Newton's method takes over.
const ROUGH_STEPS: u32 = 2;
const FINE_STEPS: u32 = 20;
/// Newton's method takes about this many nanoseconds for each pair of links that send.
const NEWTON_WORK: usize = 1000;

/// Powers are one for each of the group's links. A search returns `None` if it finds none that
/// are feasible.
#[derive(Debug, Clone)]
pub(in super::super) struct GroupSearch {
    window: Window,
    /// The links before the shares were applied, each with its sender's position in the group.
    links: Vec<(usize, DenseLink)>,
    annealing: Annealing,
    settler: Settler,
    work: u64,
}

impl GroupSearch {
    /// `nodes` are senders, in rising order.
    pub(in super::super) fn new(problem: &Scaled, nodes: &[usize]) -> Self {
        let mut inside = vec![false; problem.node_count()];
        nodes.iter().for_each(|&node| inside[node] = true);
        let mut window = Window::default();
        window.load_alone(problem, &inside);
        let member = |link: &DenseLink| nodes.partition_point(|&node| node < link.sender);
        let links = window.dense.links.iter().map(|link| (member(link), *link)).collect();
        Self {
            window,
            links,
            annealing: Annealing::default(),
            settler: Settler::default(),
            work: 0,
        }
    }

    /// Multiplies each member's weights and price by its share.
    pub(in super::super) fn set_shares(&mut self, shares: &[f64]) {
        for (link, (member, whole)) in self.window.dense.links.iter_mut().zip(&self.links) {
            link.weight = whole.weight * shares[*member];
            link.price = whole.price * shares[*member];
        }
    }

    /// What each member would earn with a full share.
    pub(in super::super) fn values(&self, powers: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; self.links.last().map_or(0, |last| last.0 + 1)];
        for (l, (member, link)) in self.links.iter().enumerate().filter(|&(l, _)| powers[l] > 0.0) {
            let rate = self.window.dense.sinr(l, powers).min(link.max_sinr).ln_1p();
            values[*member] += link.weight * rate - link.price * powers[l];
        }
        values
    }

    /// Takes a few steps from `powers`, which need not be feasible.
    pub(in super::super) fn settle(&mut self, powers: Vec<f64>) -> Option<Vec<f64>> {
        self.settle_in(powers, ROUGH_STEPS)
    }

    /// Goes all the way to a local optimum.
    pub(in super::super) fn polish(&mut self, powers: Vec<f64>) -> Option<Vec<f64>> {
        let mut powers = self.settle_in(powers, FINE_STEPS)?;
        self.window.polish(&mut powers);
        self.work +=
            (NEWTON_WORK * powers.iter().filter(|&&power| power > 0.0).count().pow(2)) as u64;
        Some(powers)
    }

    fn settle_in(&mut self, powers: Vec<f64>, steps: u32) -> Option<Vec<f64>> {
        let mut state = State::new(powers);
        let sending = self.settler.settle(&self.window, &mut state, steps);
        self.work += u64::from(steps) * (sending + 8).pow(2) as u64;
        state.value.is_finite().then_some(state.powers)
    }

    /// One run of annealing, from `start` or else from silence.
    pub(in super::super) fn anneal(
        &mut self,
        start: Option<&[f64]>,
        moves: u64,
    ) -> Option<Vec<f64>> {
        let start = start.map_or_else(|| vec![0.0; self.links.len()], <[f64]>::to_vec);
        self.annealing.begin(&self.window, start, moves);
        while self.annealing.is_running() {
            self.work += self.annealing.step(&self.window);
        }
        self.annealing.best().map(<[f64]>::to_vec)
    }

    /// About the time of the searches since the last call, in nanoseconds.
    pub(in super::super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}
