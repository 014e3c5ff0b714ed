//! What is fixed before the first round: who hears whom, and whose turn is when.

use easyo_model::Totals;

use super::medium::Address;
use super::node::Node;

#[derive(Debug, Clone, Default)]
pub(super) struct Schedule {
    /// For each node and each link that it disturbs: the port at that link's end.
    pub(super) listeners: Vec<Vec<Address>>,
    /// The nodes that update together. No two of a turn disturb the same link.
    pub(super) turns: Vec<Vec<usize>>,
    /// For each node, the rows that it disturbs.
    rows: Vec<Vec<usize>>,
}

impl Schedule {
    /// Hands each sender its own part of the problem, and nothing else.
    pub(super) fn build(&mut self, totals: &Totals, nodes: &mut [Node]) {
        let senders = totals.senders();
        self.listeners.resize_with(nodes.len(), Vec::new);
        self.rows.resize_with(nodes.len(), Vec::new);
        for sender in senders {
            let node = sender.node.index();
            nodes[node].begin(sender.weight, sender.price);
            self.listeners[node].clear();
            self.rows[node].clear();
        }
        for (index, row) in totals.rows().enumerate() {
            let owner = senders[row.owner].node.index();
            let first = nodes[owner].add_link(row.weight, row.gains);
            for (port, &sender) in (first..).zip(row.senders) {
                let node = senders[sender as usize].node.index();
                nodes[node].add_disturbed_link();
                self.listeners[node].push(Address { node: owner, port });
                self.rows[node].push(index);
            }
        }
        self.assign_turns(totals);
    }

    /// Greedy colouring: each turn takes every waiting node that shares no link with its others.
    fn assign_turns(&mut self, totals: &Totals) {
        let mut waiting: Vec<_> = totals.senders().iter().map(|s| s.node.index()).collect();
        let mut last_turn = vec![usize::MAX; totals.rows().len()];
        self.turns.clear();
        while !waiting.is_empty() {
            let turn = self.turns.len();
            let joins = |node: &mut usize| {
                let rows = &self.rows[*node];
                let free = rows.iter().all(|&row| last_turn[row] != turn);
                if free {
                    rows.iter().for_each(|&row| last_turn[row] = turn);
                }
                free
            };
            self.turns.push(waiting.extract_if(.., joins).collect());
        }
    }
}
