//! A failed check, in words.

use std::fmt;

use easyo_model::{FlowId, LinkId, Network, NodeId, Rules};

/// One of the things that must hold in every slot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Check {
    QueueBound,
    BatteryEmpty,
    BatteryFull,
    Reserve,
    Overdraft,
    SendingQueue,
    DataAvailable,
    SourceRate,
    PowerLimit,
    LinkRate,
    Harvest,
    Purchase,
    Cost,
    DataConserved,
    EnergyConserved,
    /// Transmissions are in the order of the links, with none twice.
    LinkOrder,
    /// The named bound of the controller equals the one that the audit derived.
    StatedBound(&'static str),
}

impl Check {
    /// What was measured, and the rule that it is held to.
    fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::QueueBound => ("queue", "Theorem 1 A"),
            Self::BatteryEmpty => ("battery", "Theorem 1 A"),
            Self::BatteryFull => ("battery with this slot's intake", "Theorem 1 A"),
            Self::Reserve => ("battery of a node that spends", "Theorem 1 C"),
            Self::Overdraft => ("energy spent", "energy availability"),
            Self::SendingQueue => ("queue that sends", "Theorem 1 D"),
            Self::DataAvailable => ("data sent", "data availability"),
            Self::SourceRate => ("source rate", "rate limit"),
            Self::PowerLimit => ("transmit power", "power limit"),
            Self::LinkRate => ("link rate", "link capacity"),
            Self::Harvest => ("harvest", "harvest on offer"),
            Self::Purchase => ("purchase", "purchase limit"),
            Self::Cost => ("cost", "price of the purchases"),
            Self::DataConserved => ("data", "conservation of data"),
            Self::EnergyConserved => ("battery", "conservation of energy"),
            Self::LinkOrder => ("link's index", "one transmission for each link, in order"),
            Self::StatedBound(name) => (name, "derived again from the network"),
        }
    }

    /// Whether `rules` are known to break it. The paper's own rules do not protect batteries.
    pub fn is_waived_by(self, rules: Rules) -> bool {
        rules == Rules::Literal
            && matches!(self, Self::BatteryEmpty | Self::Reserve | Self::Overdraft)
    }
}

/// What a check was made on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Network,
    Node(NodeId),
    Queue(NodeId, FlowId),
    Link(LinkId),
}

/// A check that failed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Breach {
    pub slot: u64,
    pub check: Check,
    pub subject: Subject,
    pub value: f64,
    /// The limit that `value` is on the wrong side of.
    pub bound: f64,
}

impl Breach {
    /// The slot, the node, the value and the bound, with nodes under their own names.
    pub fn describe(&self, network: &Network) -> impl fmt::Display {
        let Self { slot, value, bound, .. } = *self;
        let name = |node: NodeId| &network.nodes()[node].name;
        let subject = match self.subject {
            Subject::Network => "whole network".to_owned(),
            Subject::Node(node) => format!("node {}", name(node)),
            Subject::Queue(node, flow) => {
                let flow = &network.flows()[flow];
                format!("node {}, flow {} → {}", name(node), name(flow.source), name(flow.sink))
            }
            Subject::Link(link) => {
                let link = &network.links()[link];
                format!("node {}, link to {}", name(link.from), name(link.to))
            }
        };
        let (what, rule) = self.check.wording();
        let side = if value < bound { "under" } else { "over" };
        format!("slot {slot}, {subject}: {what} is {value:?}, {side} the bound {bound:?} ({rule})")
    }
}
