//! A plan as commented YAML.

use std::fmt::Write;

use easyo_model::{Node, Radio};

use super::channels::{CHANNELS, Links};
use super::flows::MOST_HOPS;
use super::plan::{Plan, Propagation, Testbed, round_up};
use super::random::Stream;
use super::testbed::PROCESSING_GAIN;
use crate::input::document::yaml_scalar;

/// With the paper's radio, a link of this length still carries its full rate at low power.
const LONGEST_EASY_LINK: f64 = 1500.0;

/// All that goes into the file.
pub(super) struct Draft<'a> {
    pub(super) plan: &'a Plan<'a>,
    pub(super) links: Links,
    pub(super) flows: Vec<(usize, usize)>,
    /// Whether all flows go to one sink.
    pub(super) collect: bool,
    pub(super) seed: u64,
    /// What was assumed.
    pub(super) notes: &'a [String],
}

impl Draft<'_> {
    pub(super) fn yaml(&self) -> String {
        let mut yaml = String::new();
        self.write(&mut yaml).expect("a string takes any text");
        yaml.pop();
        yaml
    }

    fn write(&self, yaml: &mut String) -> std::fmt::Result {
        let ids: Vec<String> = self.plan.ids.iter().map(|id| yaml_scalar(id)).collect();
        yaml.push_str(&self.settings());
        self.write_nodes(yaml, &ids)?;
        match self.collect {
            true => writeln!(yaml, "# Every flow goes to one node.\nflows:")?,
            false => {
                writeln!(yaml, "# Each sink is at most {MOST_HOPS} hops from its source.\nflows:")?
            }
        }
        for &(source, sink) in &self.flows {
            writeln!(yaml, "  - {{source: {}, sink: {}}}", ids[source], ids[sink])?;
        }
        writeln!(
            yaml,
            "# Links are directed. Each has the quietest of {CHANNELS} channels.\nlinks:"
        )?;
        for (from, out) in ids.iter().zip(&self.links) {
            for &(to, channel) in out {
                writeln!(yaml, "  - {{from: {from}, to: {}, channel: {}}}", ids[to], channel + 1)?;
            }
        }
        match &self.plan.propagation {
            Propagation::Measured(testbed) => write_measured_radio(yaml, testbed, &ids),
            Propagation::Distance { .. } => Ok(()),
        }
    }

    fn write_nodes(&self, yaml: &mut String, ids: &[String]) -> std::fmt::Result {
        let raised = matches!(self.plan.propagation,
            Propagation::Distance { sites, .. } if sites.iter().any(|site| site.at[2] != 0.0));
        writeln!(yaml, "# Supplies are drawn at random: harvest, grid, or mixed (both).\nnodes:")?;
        for (index, id) in ids.iter().enumerate() {
            write!(yaml, "  - {{id: {id}")?;
            match &self.plan.propagation {
                Propagation::Distance { sites, .. } => {
                    write!(yaml, ", at: {:?}", &sites[index].at[..if raised { 3 } else { 2 }])?;
                }
                Propagation::Measured(testbed) => {
                    if let Some(dbm) = testbed.own_noise_dbm[index] {
                        write!(yaml, ", noise: {:?}", milliwatts(dbm))?;
                    }
                }
            }
            let supply = ["harvest", "grid", "mixed"][Stream::Supply.below(self.seed, index, 3)];
            writeln!(yaml, ", supply: {supply}}}")?;
        }
        Ok(())
    }

    fn settings(&self) -> String {
        let one_line =
            |text: &str| text.replace(|c: char| c.is_control() || c.is_whitespace(), " ");
        let (name, about, seed) =
            (yaml_scalar(&self.plan.name), one_line(&self.plan.about), self.seed);
        let notes: String = self
            .notes
            .iter()
            .flat_map(|note| ["# - ".to_owned(), one_line(note), "\n".to_owned()])
            .collect();
        let (control, rate) = if self.collect {
            // Half of what one link carries, since all data may have to cross a single link.
            let rate = round_up(0.5 * Radio::default().max_rate / self.flows.len() as f64);
            (COLLECTION, format!("{rate:?}  # small, so that near nodes leave room for far ones"))
        } else {
            (FEW_FLOWS, "3".to_owned())
        };
        let (radio, max_power, power) = match &self.plan.propagation {
            Propagation::Distance { interference_range, .. } => (
                distance_radio(self.plan.graph.length_at(1.0), *interference_range),
                2.0,
                "2".to_owned(),
            ),
            Propagation::Measured(Testbed { transmit_dbm, .. }) => {
                let power = milliwatts(*transmit_dbm);
                (String::new(), power, format!("{power:?}  # mW: {transmit_dbm} dBm"))
            }
        };
        let battery = if self.collect { self.small_battery(max_power) } else { String::new() };
        format!(
            "\
# Made by `easyo new`: {about}.
{notes}# A key that is left out takes its value in the built-in scenario `paper`.
format: easyo-scenario/1
name: {name}
slots: 10000
seed: {seed}
control:
{control}
{radio}defaults:
  node:
    max_power: {power}
{battery}    initial_energy: full  # so that data moves from the first slots
    # To follow a file: {{trace: {{file: sun.csv, column: GHI, scale: 0.005}}}}
    harvest: {{uniform: [0, 2]}}
    price: {{uniform: [0.5, 1]}}
  flow:
    max_rate: {rate}
    sensing_energy: 0.1
"
        )
    }

    /// The line for a battery of four times what a node can spend on its radio in a slot.
    ///
    /// Under collection most nodes spend very little. A battery of the paper's size would stay
    /// nearly full for thousands of slots, and energy would seem free. That flatters the objective,
    /// and slows the solver, because only prices keep one sender's power from affecting far ones.
    fn small_battery(&self, max_power: f64) -> String {
        let graph = &self.plan.graph;
        let degree =
            graph.neighbours.iter().chain(&graph.reversed().neighbours).map(Vec::len).max();
        let received = degree.unwrap_or(0) as f64 * Radio::default().max_rate;
        let most = max_power + Node::new("", [0.0; 3]).receive_energy * received;
        format!(
            "    battery: {:?}  # small, so that the price of energy soon settles\n",
            round_up(4.0 * most)
        )
    }
}

const FEW_FLOWS: &str =
    "  v: 1000  # larger: a better objective, but longer queues and larger batteries
  rules: guarded  # or lean, or literal";

const COLLECTION: &str =
    "  v: 100  # larger: energy is dearer, and far nodes wait longer for their first delivery
  rules: lean  # under the other rules, data travels only a few hops
  queues: sink  # one queue at each node, and not one for each flow";

fn distance_radio(longest_link: f64, range: f64) -> String {
    let (usual, stretch) = (Radio::default().noise, longest_link / LONGEST_EASY_LINK);
    let noise = if stretch > 1.0 {
        let lowered = round_up(usual / stretch.powi(4));
        format!("{lowered:.2e}  # lowered, so that the longest link carries data")
    } else {
        format!("{usual:.1e}")
    };
    format!(
        "\
radio:
  noise: {noise}
  path_loss_exponent: 4
  fading: {{uniform: [0.9, 1.1]}}
  interference_range: {range:?}  # senders further from a receiver do not disturb it
"
    )
}

/// This comes last in the file, because the table is long.
fn write_measured_radio(yaml: &mut String, testbed: &Testbed, ids: &[String]) -> std::fmt::Result {
    let (dbm, noise) = (testbed.noise_dbm, milliwatts(testbed.noise_dbm));
    write!(
        yaml,
        "\
radio:
  noise: {noise:?}  # mW: {dbm} dBm, where a node does not give its own
  processing_gain: {PROCESSING_GAIN}  # assumed: that of IEEE 802.15.4 at 2.4 GHz
  fading: {{uniform: [0.9, 1.1]}}
  gains:
    unit: db
    table:  # sender, receiver, gain; a pair that is not listed has no gain
"
    )?;
    for (from, out) in ids.iter().zip(&testbed.gains) {
        for &(to, gain) in out {
            writeln!(yaml, "      - [{from}, {}, {}]", ids[to], eight_digits(10.0 * gain.log10()))?;
        }
    }
    Ok(())
}

fn milliwatts(dbm: f64) -> f64 {
    eight_digits(10f64.powf(dbm / 10.0))
}

fn eight_digits(value: f64) -> f64 {
    format!("{value:.7e}").parse().unwrap_or(value)
}
