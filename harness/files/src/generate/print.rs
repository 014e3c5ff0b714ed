//! A plan as commented YAML.

use easyo_model::Radio;

use super::channels::{CHANNELS, Links};
use super::flows::MOST_HOPS;
use super::{Plan, Stream, round_up};
use crate::input::document::yaml_scalar;

/// With the paper's radio, a link of this length still carries its full rate at low power.
const LONGEST_EASY_LINK: f64 = 1500.0;

pub(super) fn yaml(plan: &Plan, links: &Links, flows: &[(usize, usize)], seed: u64) -> String {
    let ids: Vec<String> = plan.sites.iter().map(|site| yaml_scalar(&site.id)).collect();
    let raised = plan.sites.iter().any(|site| site.at[2] != 0.0);
    let mut yaml = settings(plan, seed);

    yaml += "# Supplies are drawn at random: harvest, grid, or mixed (both).\nnodes:\n";
    for (index, (site, id)) in plan.sites.iter().zip(&ids).enumerate() {
        let at = &site.at[..if raised { 3 } else { 2 }];
        let supply = ["harvest", "grid", "mixed"][Stream::Supply.below(seed, index, 3)];
        yaml += &format!("  - {{id: {id}, at: {at:?}, supply: {supply}}}\n");
    }
    yaml += &format!("# Each sink is at most {MOST_HOPS} hops from its source.\nflows:\n");
    for &(source, sink) in flows {
        yaml += &format!("  - {{source: {}, sink: {}}}\n", ids[source], ids[sink]);
    }
    yaml += &format!("# Links are directed. Each has the quietest of {CHANNELS} channels.\nlinks:");
    for (from, out) in ids.iter().zip(links) {
        for &(to, channel) in out {
            yaml += &format!("\n  - {{from: {from}, to: {}, channel: {}}}", ids[to], channel + 1);
        }
    }
    yaml
}

fn settings(plan: &Plan, seed: u64) -> String {
    let (name, range) = (yaml_scalar(&plan.name), plan.interference_range);
    let about = plan.about.replace(|c: char| c.is_control() || c.is_whitespace(), " ");
    let (usual, stretch) = (Radio::default().noise, plan.graph.length_at(1.0) / LONGEST_EASY_LINK);
    let noise = if stretch > 1.0 {
        format!(
            "{:.2e}  # lowered, so that the longest link carries data",
            round_up(usual / stretch.powi(4))
        )
    } else {
        format!("{usual:.1e}")
    };
    format!(
        "\
# Made by `easyo new`: {about}.
# A key that is left out takes its value in the built-in scenario `paper`.
format: easyo-scenario/1
name: {name}
slots: 10000
seed: {seed}
control:
  v: 1000  # larger: a better objective, but longer queues and larger batteries
  rules: guarded  # or lean, or literal
radio:
  noise: {noise}
  path_loss_exponent: 4
  fading: {{uniform: [0.9, 1.1]}}
  interference_range: {range:?}  # senders further from a receiver do not disturb it
defaults:
  node:
    max_power: 2
    initial_energy: full  # so that data moves from the first slots
    # To follow a file: {{trace: {{file: sun.csv, column: GHI, scale: 0.005}}}}
    harvest: {{uniform: [0, 2]}}
    price: {{uniform: [0.5, 1]}}
  flow:
    max_rate: 3
    sensing_energy: 0.1
"
    )
}
