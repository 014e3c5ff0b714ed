//! The flat observations and actions of `easyo.Env`, in which every value is from −1 to 1.

use easyo::model::{Action, Choice, Observation, PolicyError, Process, System};
use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::action::{Decision, numbers};

/// The scales of one scenario. Each unit is the value that is observed as 1.
#[pyclass(frozen, module = "easyo._native")]
pub(crate) struct Spaces {
    /// The queue that is observed as one half. A policy's queues have no bound.
    half_queue: f64,
    battery_units: Vec<f64>,
    harvest_units: Vec<f64>,
    price_units: Vec<f64>,
    gain_units: Vec<f64>,
    /// The index of the first flow of each of a node's queues.
    queue_flows: Vec<f64>,
    /// The agent's decisions, each with the values that an action of 1 stands for.
    decisions: Vec<(Decision, Vec<f64>)>,
    counts: Counts,
}

#[derive(Debug, PartialEq)]
struct Counts {
    nodes: usize,
    links: usize,
    flows: usize,
    queues: usize,
}

impl Counts {
    fn of(system: &System) -> Self {
        let network = system.network();
        Self {
            nodes: network.nodes().len(),
            links: network.links().len(),
            flows: network.flows().len(),
            queues: system.queue_flows().len(),
        }
    }
}

impl Spaces {
    pub(crate) fn new(system: &System, decides: &[String]) -> PyResult<Self> {
        let network = system.network();
        let nodes = network.nodes();
        let links = network.links();
        let largest = |process: &Process| process.range().0.abs().max(process.range().1.abs());
        let limits = |decision| match decision {
            Decision::Purchase => nodes.iter().map(|node| node.purchase_limit()).collect(),
            Decision::SourceRate => network.flows().iter().map(|flow| flow.max_rate).collect(),
            Decision::Flow => vec![(system.queue_flows().len() + 1) as f64; links.len()],
            Decision::Power => links.iter().map(|link| nodes[link.from].max_power).collect(),
        };
        let decisions = decides.iter().map(|key| {
            let decision = Decision::named(key)
                .map_err(|cause| PyValueError::new_err(format!("decides: {cause}")))?;
            Ok((decision, limits(decision)))
        });
        let best_fade = largest(&network.radio().fading);
        Ok(Self {
            half_queue: system.bounds().queue,
            battery_units: system.bounds().battery.to_vec(),
            harvest_units: nodes.iter().map(|node| largest(&node.harvest)).collect(),
            price_units: nodes.iter().map(|node| largest(&node.price)).collect(),
            gain_units: links.ids().map(|link| network.gain(link) * best_fade).collect(),
            queue_flows: system.queue_flows().iter().map(|flow| flow.index() as f64).collect(),
            decisions: decisions.collect::<PyResult<_>>()?,
            counts: Counts::of(system),
        })
    }

    /// Fails if an agent with these spaces cannot act in `system`.
    pub(crate) fn check_fits(&self, system: &System) -> Result<(), PolicyError> {
        if Counts::of(system) == self.counts {
            return Ok(());
        }
        let Counts { nodes, links, flows, queues } = self.counts;
        let cause = format!(
            "it is for a network of {nodes} nodes, {links} links, {flows} flows and {queues} queues at a node"
        );
        Err(PolicyError::Invalid { key: "the agent", cause })
    }

    /// In the order of [`observation_parts`](Self::observation_parts).
    pub(crate) fn observation<'py>(
        &self,
        py: Python<'py>,
        seen: &Observation,
    ) -> Bound<'py, PyArray1<f32>> {
        let scaled = |value: f64, unit: f64| {
            if unit > 0.0 { (value / unit).clamp(-1.0, 1.0) as f32 } else { 0.0 }
        };
        let state = seen.state();
        let Counts { nodes, links, queues, .. } = self.counts;
        let mut values = Vec::with_capacity(nodes * (queues + 3) + links);
        values.extend(state.queues().iter().map(|&queue| scaled(queue, queue + self.half_queue)));
        values.extend(
            state.energy().iter().zip(&self.battery_units).map(|(&held, &unit)| scaled(held, unit)),
        );
        values.extend(
            (0..)
                .zip(&self.harvest_units)
                .map(|(node, &unit)| scaled(seen.harvest(node.into()), unit)),
        );
        values.extend(
            (0..).zip(&self.price_units).map(|(node, &unit)| scaled(seen.price(node.into()), unit)),
        );
        values.extend(
            (0..).zip(&self.gain_units).map(|(link, &unit)| scaled(seen.gain(link.into()), unit)),
        );
        PyArray1::from_vec(py, values)
    }

    pub(crate) fn action(&self, flat: &Bound<PyAny>) -> Result<Action, PolicyError> {
        let size: usize = self.decisions.iter().map(|(_, limits)| limits.len()).sum();
        let flat = match numbers("its shape", flat)? {
            Choice::Each(values) if values.len() == size => values,
            _ => {
                return Err(PolicyError::Invalid {
                    key: "its shape",
                    cause: format!("must be ({size},)"),
                });
            }
        };
        let mut shares = flat.into_iter().map(|value| f64::midpoint(value.clamp(-1.0, 1.0), 1.0));
        let mut action = Action::default();
        for (decision, limits) in &self.decisions {
            let values = limits.iter().zip(&mut shares).map(|(limit, share)| match decision {
                Decision::Flow => self.flow(limit * share),
                _ => limit * share,
            });
            decision.set(&mut action, Choice::Each(values.collect()))?;
        }
        Ok(action)
    }

    /// From 0 to 1 stands for no flow, from 1 to 2 for the first queue, and so on. NaN stays NaN.
    fn flow(&self, place: f64) -> f64 {
        match (place as usize).min(self.queue_flows.len()) {
            _ if place.is_nan() => place,
            0 => -1.0,
            queue => self.queue_flows[queue - 1],
        }
    }
}

#[pymethods]
impl Spaces {
    /// The name and the length of each part of an observation.
    fn observation_parts(&self) -> [(&'static str, usize); 5] {
        let Counts { nodes, links, queues, .. } = self.counts;
        [
            ("queue", nodes * queues),
            ("battery", nodes),
            ("harvest", nodes),
            ("price", nodes),
            ("gain", links),
        ]
    }

    /// The same for an action.
    fn action_parts(&self) -> Vec<(&'static str, usize)> {
        self.decisions.iter().map(|(decision, limits)| (decision.key(), limits.len())).collect()
    }
}
