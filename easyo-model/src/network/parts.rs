//! The descriptions that a network is built from. Each starts with the paper's values.

use crate::error::{LARGEST, ModelError, Place};
use crate::{Capacity, Gains, NodeId, Process, Utility};

/// Where a node's energy comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Supply {
    /// Harvested only (the paper's EH).
    Harvest,
    /// Bought only (EG).
    Grid,
    /// Both (ME).
    #[default]
    Mixed,
}

impl Supply {
    /// Whether such a node can harvest.
    #[inline]
    pub fn harvests(self) -> bool {
        self != Self::Grid
    }

    /// Whether such a node can buy.
    #[inline]
    pub fn buys(self) -> bool {
        self != Self::Harvest
    }

    /// The name that scenarios use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Harvest => "harvest",
            Self::Grid => "grid",
            Self::Mixed => "mixed",
        }
    }
}

/// What a battery holds in slot 0.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum InitialEnergy {
    /// This much.
    Amount(f64),
    /// Its capacity θ.
    Full,
}

/// A sensor node.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// The user's id for it.
    pub name: String,
    /// Its position. With [measured gains](Radio::gains), only the interference range uses it.
    pub at: [f64; 3],
    /// Where its energy comes from.
    pub supply: Supply,
    /// Pmax: the limit on its total transmit power.
    pub max_power: f64,
    /// PR: the energy to receive one unit of data.
    pub receive_energy: f64,
    /// gmax: the most energy that it can buy in a slot, if it buys.
    pub max_purchase: f64,
    /// h: the energy that it can harvest, if it harvests.
    pub harvest: Process,
    /// s: the price of the first unit bought. It may be negative.
    pub price: Process,
    /// Buying g costs (s + slope·g)·g.
    pub price_slope: f64,
    /// The noise at its receiver, in place of the radio's.
    pub noise: Option<f64>,
    /// What its battery holds in slot 0.
    pub initial_energy: InitialEnergy,
    /// θ: the capacity of its battery, which must be at least what it can spend in one slot.
    /// When `None` it has the paper's size, which grows with V.
    pub battery: Option<f64>,
}

impl Node {
    /// A mixed-supply node with an empty battery.
    pub fn new(name: impl Into<String>, at: [f64; 3]) -> Self {
        Self {
            name: name.into(),
            at,
            supply: Supply::default(),
            max_power: 2.0,
            receive_energy: 0.05,
            max_purchase: 2.0,
            harvest: Process::Uniform { low: 0.0, high: 2.0 },
            price: Process::Uniform { low: 0.5, high: 1.0 },
            price_slope: 0.0,
            noise: None,
            initial_energy: InitialEnergy::Amount(0.0),
            battery: None,
        }
    }

    /// The most that it can buy in a slot: zero if it is off the grid.
    #[inline]
    pub fn purchase_limit(&self) -> f64 {
        if self.supply.buys() { self.max_purchase } else { 0.0 }
    }

    /// The distance to `other`.
    pub fn distance(&self, other: &Node) -> f64 {
        distance(self.at, other.at)
    }

    pub(super) fn validate(&self, place: Place) -> Result<(), ModelError> {
        self.at.iter().try_for_each(|&coordinate| place.signed("at", coordinate))?;
        place.non_negative("max_power", self.max_power)?;
        place.non_negative("receive_energy", self.receive_energy)?;
        place.non_negative("max_purchase", self.max_purchase)?;
        place.non_negative("price_slope", self.price_slope)?;
        place.signed("battery", self.battery.unwrap_or(0.0))?;
        self.harvest.validate(place, "harvest", 0.0)?;
        self.price.validate(place, "price", -LARGEST)?;
        if let InitialEnergy::Amount(energy) = self.initial_energy {
            place.non_negative("initial_energy", energy)?;
        }
        self.noise.map_or(Ok(()), |noise| place.positive("noise", noise))
    }
}

#[inline]
pub(super) fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// A directed radio link.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The sender.
    pub from: NodeId,
    /// The receiver.
    pub to: NodeId,
    /// Links interfere only on the same channel.
    pub channel: u32,
    /// K for this link, in place of the radio's.
    pub processing_gain: Option<f64>,
}

impl Link {
    /// A link with the radio's processing gain.
    pub fn new(from: NodeId, to: NodeId, channel: u32) -> Self {
        Self { from, to, channel, processing_gain: None }
    }
}

/// Data sensed at one node and wanted at another (the paper's session).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// Where the data is sensed.
    pub source: NodeId,
    /// Where it leaves the network.
    pub sink: NodeId,
    /// rmax: the most data sensed in a slot.
    pub max_rate: f64,
    /// PS: the energy to sense one unit.
    pub sensing_energy: f64,
    /// What the data is worth.
    pub utility: Utility,
}

impl Flow {
    /// A flow with logarithmic utility.
    pub fn new(source: NodeId, sink: NodeId) -> Self {
        Self { source, sink, max_rate: 3.0, sensing_energy: 0.1, utility: Utility::default() }
    }

    pub(super) fn validate(&self, place: Place) -> Result<(), ModelError> {
        place.non_negative("max_rate", self.max_rate)?;
        place.non_negative("sensing_energy", self.sensing_energy)?;
        place.non_negative("utility.weight", self.utility.weight)?;
        place.non_negative("utility.alpha", self.utility.alpha)
    }
}

/// What all links share.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Radio {
    /// N0: the noise at a receiver.
    pub noise: f64,
    /// K: the processing gain.
    pub processing_gain: f64,
    /// The gain over a distance d is fading·d^(−exponent).
    pub path_loss_exponent: f64,
    /// X: the most data that a link carries in a slot.
    pub max_rate: f64,
    /// The factor on the path gain, drawn for each ordered pair and slot.
    pub fading: Process,
    /// Nodes further than this from a receiver do not disturb it. Unlimited when `None`.
    pub interference_range: Option<f64>,
    /// The formula for a link's rate.
    pub capacity: Capacity,
    /// Measured path gains, for links and interferers alike, in place of d^(−exponent).
    pub gains: Option<Gains>,
}

impl Default for Radio {
    fn default() -> Self {
        Self {
            noise: 5e-13,
            processing_gain: 100.0,
            path_loss_exponent: 4.0,
            max_rate: 2.0,
            fading: Process::Uniform { low: 0.9, high: 1.1 },
            interference_range: None,
            capacity: Capacity::default(),
            gains: None,
        }
    }
}

impl Radio {
    pub(super) fn validate(&self) -> Result<(), ModelError> {
        let place = Place::Radio;
        place.positive("noise", self.noise)?;
        place.non_negative("processing_gain", self.processing_gain)?;
        place.non_negative("path_loss_exponent", self.path_loss_exponent)?;
        place.positive("max_rate", self.max_rate)?;
        place.non_negative("interference_range", self.interference_range.unwrap_or(0.0))?;
        self.fading.validate(place, "fading", 0.0)
    }
}
