//! Finds nodes by the ids that links, flows and gains call them.

use std::cell::OnceCell;
use std::collections::HashMap;

use easyo_model::{Node, NodeId};

use crate::error::suggestion;
use crate::input::document::{Fault, Tree, Word};
use crate::input::quoted;

pub(super) struct Ids<'a> {
    tree: &'a Tree,
    pub(super) nodes: &'a [Node],
    exact: HashMap<&'a str, NodeId>,
    /// By lower-case id; `None` where that fits several nodes. Few scenarios need it.
    any_case: OnceCell<HashMap<String, Option<NodeId>>>,
}

impl<'a> Ids<'a> {
    pub(super) fn new(nodes: &'a [Node], tree: &'a Tree) -> Result<Self, Fault> {
        let mut exact = HashMap::with_capacity(nodes.len());
        for (index, Node { name, .. }) in nodes.iter().enumerate() {
            // The model checks this too, but only after links have failed to find the lost id.
            if let Some(first) = exact.insert(name.as_str(), NodeId::new(index)) {
                let cause =
                    format!("duplicate id {}: nodes.{} has it too", quoted(name), first.index());
                return Err(tree.fault(&format!("nodes.{index}.id"), cause));
            }
        }
        Ok(Self { tree, nodes, exact, any_case: OnceCell::new() })
    }

    /// The node with this id, or else the only one that has it in another letter case.
    pub(super) fn get(&self, id: &str) -> Option<NodeId> {
        let index_any_case = || {
            let mut found = HashMap::new();
            for (name, &node) in &self.exact {
                found
                    .entry(name.to_lowercase())
                    .and_modify(|one| *one = None)
                    .or_insert(Some(node));
            }
            found
        };
        let any_case = || *self.any_case.get_or_init(index_any_case).get(&id.to_lowercase())?;
        self.exact.get(id).copied().or_else(any_case)
    }

    /// As [`get`](Self::get), with an error at the dotted `path` where `id` stands.
    pub(super) fn find(&self, Word(id): &Word, path: impl Fn() -> String) -> Result<NodeId, Fault> {
        self.get(id).ok_or_else(|| {
            // One number is no misspelling of another.
            let names = self.nodes.iter().map(|node| node.name.as_str());
            let hint =
                suggestion(id, names.filter(|_| id.len() < 100 && id.parse::<f64>().is_err()));
            self.tree.fault(&path(), format!("there is no node with the id {}{hint}", quoted(id)))
        })
    }
}
