//! A network together with its controller's parameters.

use crate::error::{ModelError, Place};
use crate::{Bounds, Control, InitialEnergy, Network};

/// A network under a control, with the bounds that follow from the two.
#[derive(Debug, Clone)]
pub struct System {
    network: Network,
    control: Control,
    bounds: Bounds,
}

impl System {
    /// Checks the control, and that every battery can hold its initial energy.
    pub fn new(network: Network, control: Control) -> Result<Self, ModelError> {
        control.validate()?;
        let bounds = Bounds::new(&network, &control);
        for (id, node) in network.nodes().entries() {
            let capacity = bounds.battery[id];
            if let InitialEnergy::Amount(energy) = node.initial_energy
                && energy > capacity
            {
                let cause = format!("{energy} exceeds the battery's {capacity}; write `full`");
                return Err(Place::Node(id.index()).error("initial_energy", cause));
            }
        }
        Ok(Self { network, control, bounds })
    }

    /// The network.
    #[inline]
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The controller's parameters.
    #[inline]
    pub fn control(&self) -> &Control {
        &self.control
    }

    /// The constants of Theorem 1.
    #[inline]
    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }
}
