//! The `easyo-scenario/1` format. The JSON Schema is generated from these types, so their doc
//! comments are what editors show.

use schemars::JsonSchema;
use serde::Deserialize;

use super::gains_format::GainsSpec;
use super::trace_format::{TraceSpec, one};
use crate::input::document::{Limit, NumberOr, Word};

pub(super) const KIND: &str = "easyo-scenario";

/// A sensor network, its controller and a horizon. A parameter that is left out takes its value
/// in the built-in scenario `paper`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "EASYO scenario", extend("patternProperties" = {"^x-": {}}))]
pub(super) struct ScenarioSpec {
    /// The format and its version.
    #[serde(rename = "format")]
    #[schemars(extend("const" = "easyo-scenario/1"))]
    _format: Option<String>,
    /// The name in reports. Default: the file's name.
    pub(super) name: Option<Word>,
    /// How many slots to run.
    #[serde(default = "paper_slots")]
    #[schemars(range(min = 1))]
    pub(super) slots: u64,
    /// Decides fading, harvest and prices.
    #[serde(default = "one::<u64>")]
    pub(super) seed: u64,
    /// How long a slot lasts, as in `5min`. With it, the rows of traces are placed by their time.
    pub(super) slot_length: Option<Word>,
    /// The time of slot 0, as in `2024-06-01 00:00`. Default: each trace starts at its first row.
    pub(super) start: Option<Word>,
    #[serde(default)]
    pub(super) control: ControlSpec,
    #[serde(default)]
    pub(super) radio: RadioSpec,
    #[serde(default)]
    pub(super) defaults: Defaults,
    pub(super) nodes: Vec<NodeSpec>,
    pub(super) links: Vec<LinkSpec>,
    pub(super) flows: Vec<FlowSpec>,
}

fn paper_slots() -> u64 {
    100_000
}

/// Reads a key that may be left out, but not left empty: `v:` is a slip, not a wish for the default.
fn given<'de, D: serde::Deserializer<'de>, T: Deserialize<'de>>(
    value: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(value).map(Some)
}

/// Declares a struct whose keys after the `;` may be left out.
macro_rules! section {
    ($(#[$about:meta])* $name:ident {
        $($(#[$own_about:meta])* $own:ident: $own_type:ty,)* ;
        $($(#[$key_about:meta])* $key:ident: $type:ty,)*
    }) => {
        $(#[$about])*
        #[derive(Deserialize, JsonSchema)]
        #[serde(deny_unknown_fields)]
        pub(super) struct $name {
            $($(#[$own_about])* pub(super) $own: $own_type,)*
            $(
                $(#[$key_about])*
                #[serde(default, deserialize_with = "given", skip_serializing_if = "Option::is_none")]
                #[schemars(required)]
                pub(super) $key: Option<$type>,
            )*
        }
    };
}

section! {
    /// The controller's parameters.
    #[derive(Default)]
    ControlSpec {
        /// Under `lean`: the queue drop that a link needs. Default: derived from the scenario.
        margin: Option<f64>,
        /// Under `lean`: the weight of a hop toward the sink. Default: derived from the scenario.
        hop_bias: Option<f64>,
        ;
        /// V: larger values buy a better objective with longer queues and larger batteries.
        v: f64,
        /// w1: the weight of utility against cost, from 0 to 1.
        utility_weight: f64,
        /// w2: turns cost into units of utility.
        cost_scale: f64,
        /// δ: the rate per unit of power that batteries are sized for.
        delta: f64,
        /// The version of the algorithm.
        rules: RulesSpec,
        /// Which queues a node keeps.
        queues: QueuesSpec,
    }
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(super) enum QueuesSpec {
    /// One for each flow, as in the paper.
    Flow,
    /// One for each sink, shared by the flows that end there. Much faster when many do.
    Sink,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(super) enum RulesSpec {
    /// The paper's steps as they stand. Batteries may go negative.
    Literal,
    /// A node that could not pay for its worst slot sleeps.
    Guarded,
    /// `guarded` with short queues and no wasted power.
    Lean,
}

section! {
    /// What all links share.
    #[derive(Default)]
    RadioSpec {
        /// Nodes further than this from a receiver do not disturb it. Default: unlimited.
        interference_range: Option<Limit>,
        ;
        /// N0: the noise at a receiver.
        noise: f64,
        /// K: the processing gain.
        processing_gain: f64,
        /// The gain over a distance d is fading·d^(−exponent).
        path_loss_exponent: f64,
        /// X: the most data that a link carries in a slot.
        max_rate: f64,
        /// The factor on the path gain, drawn for each ordered pair and slot.
        fading: ProcessSpec,
        /// The formula for a link's rate.
        capacity: CapacitySpec,
        /// Measured path gains, in place of those from distances.
        gains: GainsSpec,
    }
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(super) enum CapacitySpec {
    /// ln(K·SINR), the paper's approximation. It makes the power problem convex.
    HighSinr,
    /// ln(1 + K·SINR).
    Shannon,
}

/// Values for every node or flow that does not give its own.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Defaults {
    pub(super) node: NodeDefaults,
    pub(super) flow: FlowDefaults,
}

/// Declares the keys that a node shares with `defaults.node`, once for both.
macro_rules! node_section {
    ($(#[$about:meta])* $name:ident { $($own:tt)* }) => {
        section! {
            $(#[$about])*
            $name {
                $($own)*;
                /// Where its energy comes from.
                supply: SupplySpec,
                /// Pmax: the limit on its total transmit power.
                max_power: f64,
                /// PR: the energy to receive one unit of data.
                receive_energy: f64,
                /// gmax: the most energy that it can buy in a slot.
                max_purchase: f64,
                /// The energy that it can harvest in a slot.
                harvest: ProcessSpec,
                /// The price of the first unit of energy bought. It may be negative.
                price: ProcessSpec,
                /// Buying g costs (price + price_slope·g)·g.
                price_slope: f64,
                /// The noise at its receiver, in place of the radio's.
                noise: f64,
                /// What its battery holds in slot 0.
                initial_energy: NumberOr<Charge>,
                /// The capacity of its battery: at least what it can spend in one slot. Default:
                /// the paper's size, which grows with V.
                battery: f64,
            }
        }
    };
}

node_section! {
    /// Values for every node that does not give its own.
    #[derive(Default)]
    NodeDefaults {}
}

node_section! {
    /// A sensor node.
    NodeSpec {
        /// What links and flows call it.
        id: Word,
        /// Two or three coordinates. With `radio.gains` they may be left out.
        #[schemars(length(min = 2, max = 3))]
        at: Option<Vec<f64>>,
    }
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(super) enum SupplySpec {
    /// Harvested only.
    Harvest,
    /// Bought only.
    Grid,
    /// Both.
    Mixed,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(super) enum Charge {
    /// The battery's capacity.
    Full,
}

section! {
    /// A directed radio link.
    LinkSpec {
        /// The sender's id.
        from: Word,
        /// The receiver's id.
        to: Word,
        /// Links interfere only on the same channel.
        #[serde(default = "one::<u32>")]
        channel: u32,
        ;
        /// K for this link, in place of the radio's.
        processing_gain: f64,
    }
}

/// Declares the keys that a flow shares with `defaults.flow`, once for both.
macro_rules! flow_section {
    ($(#[$about:meta])* $name:ident { $($own:tt)* }) => {
        section! {
            $(#[$about])*
            $name {
                $($own)*
                #[serde(default)]
                utility: UtilitySpec,
                ;
                /// rmax: the most data sensed in a slot.
                max_rate: f64,
                /// PS: the energy to sense one unit of data.
                sensing_energy: f64,
            }
        }
    };
}

flow_section! {
    /// Values for every flow that does not give its own.
    #[derive(Default)]
    FlowDefaults {}
}

flow_section! {
    /// Data that is sensed at one node and wanted at another.
    FlowSpec {
        /// The id of the node that senses it.
        source: Word,
        /// The id of the node where it leaves the network.
        sink: Word,
    }
}

section! {
    /// U(r) = weight·((1 + r)^(1−alpha) − 1)/(1 − alpha), or weight·ln(1 + r) at alpha = 1.
    #[derive(Default)]
    UtilitySpec {
        ;
        /// The slope at zero.
        weight: f64,
        /// 0 values throughput alone, and larger values favour fairness.
        alpha: f64,
    }
}

pub(super) type ProcessSpec = NumberOr<Varying>;

/// The keys of [`Varying`].
pub(super) const PROCESS_KINDS: [&str; 4] = ["uniform", "table", "rayleigh", "trace"];

/// A quantity that takes a new value in every slot.
#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(super) enum Varying {
    /// Independent and uniform on [low, high].
    Uniform([f64; 2]),
    /// Independent draws from a list.
    Table {
        values: Vec<f64>,
        /// How often each value is drawn, in proportion. Default: all alike.
        weights: Option<Vec<f64>>,
    },
    /// The power gain of Rayleigh fading, truncated.
    Rayleigh {
        /// The mean before truncation.
        mean: f64,
        /// The largest value.
        max: f64,
    },
    /// A column of a file. It repeats when a run outlasts it.
    Trace(Box<TraceSpec>),
}
