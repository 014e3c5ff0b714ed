//! The medium between nodes, which may lose and delay their messages.

use std::collections::BTreeMap;

use easyo_model::keyed_uniform;

use super::node::{Announcement, Node, Report};

/// A port of a node.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Address {
    pub(super) node: usize,
    pub(super) port: usize,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Message {
    Announcement(Announcement),
    Report(Report),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Faults {
    pub(super) loss: f64,
    pub(super) max_delay: u32,
    pub(super) seed: u64,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Medium {
    pub(super) faults: Option<Faults>,
    round: u32,
    sent: u64,
    /// Messages on their way, by the round in which they arrive.
    delayed: BTreeMap<u32, Vec<(Address, Message)>>,
}

impl Medium {
    pub(super) fn restart(&mut self) {
        *self = Self { faults: self.faults, ..Self::default() };
    }

    pub(super) fn round(&self) -> u32 {
        self.round
    }

    /// The messages sent so far, lost ones included.
    pub(super) fn sent(&self) -> u64 {
        self.sent
    }

    /// Starts the next round, and delivers what is due in it.
    pub(super) fn next_round(&mut self, nodes: &mut [Node]) {
        self.round += 1;
        for (to, message) in self.delayed.remove(&self.round).into_iter().flatten() {
            deliver(nodes, to, message);
        }
    }

    #[inline]
    pub(super) fn send(&mut self, nodes: &mut [Node], to: Address, message: Message) {
        self.sent += 1;
        match self.faults {
            None => deliver(nodes, to, message),
            Some(faults) => self.send_with(faults, nodes, to, message),
        }
    }

    fn send_with(&mut self, faults: Faults, nodes: &mut [Node], to: Address, message: Message) {
        let draw = |purpose| keyed_uniform(&[faults.seed, self.sent, purpose]);
        if draw(0) < faults.loss {
            return;
        }
        match (draw(1) * (f64::from(faults.max_delay) + 1.0)) as u32 {
            0 => deliver(nodes, to, message),
            delay => {
                let due = self.round.saturating_add(delay);
                self.delayed.entry(due).or_default().push((to, message));
            }
        }
    }
}

#[inline]
fn deliver(nodes: &mut [Node], to: Address, message: Message) {
    match message {
        Message::Announcement(message) => nodes[to.node].take_announcement(to.port, message),
        Message::Report(message) => nodes[to.node].take_report(to.port, message),
    }
}
