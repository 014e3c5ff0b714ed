//! The interface between the world and whatever makes its decisions.

use crate::{Draws, FlowId, Interferer, LinkId, Network, NodeId, SolveError, State, System};

/// A way of making the decisions of a slot.
///
/// It may make any of them. The scenario's rules make the others, given what it chose, so a policy
/// that chooses nothing is EASYO. It may remember earlier slots: each run gets a new one.
///
/// ```
/// use easyo_model::{Action, Choice, Observation, Policy, PolicyError};
///
/// struct BuyWhenCheap;
///
/// impl Policy for BuyWhenCheap {
///     fn name(&self) -> &str {
///         "buy-when-cheap"
///     }
///
///     fn decide(&mut self, seen: &Observation) -> Result<Action, PolicyError> {
///         let nodes = seen.system().network().nodes().entries();
///         let amounts =
///             nodes.map(|(id, node)| if seen.price(id) < 0.6 { node.purchase_limit() } else { 0.0 });
///         let mut action = Action::default();
///         action.purchase = Choice::Each(amounts.collect());
///         Ok(action)
///     }
/// }
/// ```
pub trait Policy {
    /// The name that `--policy` takes.
    fn name(&self) -> &str;

    /// What it asks for in this slot. The world cuts that to what is physically possible.
    fn decide(&mut self, seen: &Observation) -> Result<Action, PolicyError>;
}

impl<P: Policy + ?Sized> Policy for &mut P {
    fn name(&self) -> &str {
        (**self).name()
    }

    fn decide(&mut self, seen: &Observation) -> Result<Action, PolicyError> {
        (**self).decide(seen)
    }
}

/// What a policy knows at the start of a slot. It tells nothing of later slots.
#[derive(Clone, Copy)]
pub struct Observation<'a> {
    pub(crate) system: &'a System,
    pub(crate) state: &'a State,
    pub(crate) draws: Draws<'a>,
}

impl<'a> Observation<'a> {
    /// The network and the control parameters. A recorded series would give the future away, so
    /// each appears here as a uniform process over its range.
    pub fn system(&self) -> &'a System {
        self.system
    }

    /// The slot's number, the queues and the batteries.
    pub fn state(&self) -> &'a State {
        self.state
    }

    /// The energy that `node` can harvest in this slot. It can be spent from the next slot on.
    pub fn harvest(&self, node: NodeId) -> f64 {
        self.draws.harvest(node)
    }

    /// The price of the first unit that `node` buys in this slot.
    pub fn price(&self, node: NodeId) -> f64 {
        self.draws.price(node)
    }

    /// The gain of `link` in this slot, with its fading and its processing gain.
    pub fn gain(&self, link: LinkId) -> f64 {
        let path = self.system.network().path(link);
        path.gain * self.draws.fading(path.from, path.to)
    }

    /// The nodes that can disturb `link`, each with its gain to the receiver in this slot.
    pub fn interferers(&self, link: LinkId) -> impl Iterator<Item = Interferer> {
        let network = self.system.network();
        let receiver = network.path(link).to;
        let faded = move |by: &Interferer| by.gain * self.draws.fading(by.node, receiver);
        network.interferers(link).iter().map(move |by| Interferer::new(by.node, faded(by)))
    }
}

/// One decision, for all nodes, flows or links.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub enum Choice<T> {
    /// The scenario's rules decide.
    #[default]
    Rules,
    /// The same value for all.
    All(T),
    /// A value for each, in the network's order.
    Each(Vec<T>),
}

impl<T: Copy> Choice<T> {
    #[inline]
    pub(crate) fn is_made(&self) -> bool {
        !matches!(self, Self::Rules)
    }

    /// The value at `index`, unless the rules decide.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<T> {
        match self {
            Self::Rules => None,
            Self::All(value) => Some(*value),
            Self::Each(values) => Some(values[index]),
        }
    }

    /// Refuses a list that does not have `count` values, and any value in which `fault` finds one.
    fn check(
        &self,
        key: &'static str,
        count: usize,
        item: &str,
        fault: impl Fn(T) -> Option<String>,
    ) -> Result<(), PolicyError> {
        let cause = match self {
            Self::Rules => None,
            Self::All(value) => fault(*value).map(|fault| format!("the value {fault}")),
            Self::Each(values) if values.len() != count => Some(format!(
                "expected one value for each {item}, which is {count}, but found {}",
                values.len()
            )),
            Self::Each(values) => values.iter().enumerate().find_map(|(index, &value)| {
                fault(value).map(|fault| format!("the value for {item} {index} {fault}"))
            }),
        };
        cause.map_or(Ok(()), |cause| Err(PolicyError::Invalid { key, cause }))
    }
}

/// What a policy asks for in one slot. The default leaves everything to the rules.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Action {
    /// The energy that each node buys. The harvest fills the room that is left in its battery.
    pub purchase: Choice<f64>,
    /// The data that each flow senses.
    pub source_rate: Choice<f64>,
    /// The flow that each link serves, or `None` for a silent link. If the rules decide the power,
    /// they give some only where that flow has a positive weight.
    pub flow: Choice<Option<FlowId>>,
    /// The power on each link. A link that serves no flow stays silent, and spends nothing.
    pub power: Choice<f64>,
}

impl Action {
    /// Whether it leaves everything to the rules.
    #[inline]
    pub fn is_empty(&self) -> bool {
        let Self { purchase, source_rate, flow, power } = self;
        !(purchase.is_made() || source_rate.is_made() || flow.is_made() || power.is_made())
    }

    pub(crate) fn check(&self, network: &Network) -> Result<(), PolicyError> {
        let flows = network.flows().len();
        let links = network.links().len();
        let nan = |value: f64| value.is_nan().then(|| "is NaN".to_owned());
        let unknown = |flow: Option<FlowId>| {
            let index = flow.map(FlowId::index).filter(|&index| index >= flows)?;
            Some(format!("is {index}, but the flows are numbered from 0 to {}", flows - 1))
        };
        self.purchase.check("purchase", network.nodes().len(), "node", nan)?;
        self.source_rate.check("source_rate", flows, "flow", nan)?;
        self.flow.check("flow", links, "link", unknown)?;
        self.power.check("power", links, "link", nan)
    }
}

/// Why a policy gave no action that can be applied.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PolicyError {
    /// A part of its action has the wrong length, or a value without meaning.
    #[error("{key}: {cause}")]
    Invalid {
        /// The field of the [`Action`].
        key: &'static str,
        /// What is wrong with it.
        cause: String,
    },
    /// It broke down, with this message.
    #[error("{0}")]
    Failed(String),
}

/// Why a slot could not be decided.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum SlotError {
    /// The policy is at fault.
    #[error(transparent)]
    Policy(#[from] PolicyError),
    /// The backend is at fault.
    #[error(transparent)]
    Solver(#[from] SolveError),
}
