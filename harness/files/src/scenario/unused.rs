//! Warnings about changes, such as those of `--set`, whose key nothing in the scenario reads.

use easyo_model::{Network, Supply};

use super::Override;
use crate::input::document::{Tree, Value};
use crate::input::{quoted, same_name};

/// `tree` has the changes in it, and `network` was built from it.
pub(super) fn warnings(overrides: &[Override], tree: &Tree, network: &Network) -> Vec<String> {
    let warning = |edit: &Override| {
        let reason = reason(edit.key(), tree, network)?;
        Some(format!("setting {} changes nothing, because {reason}", quoted(edit.key())))
    };
    overrides.iter().filter_map(warning).collect()
}

fn reason(key: &str, tree: &Tree, network: &Network) -> Option<String> {
    let key = key.to_lowercase().replace('-', "_");
    let steps: Vec<&str> = key.split('.').map(str::trim).collect();
    let all_are = |supply| network.nodes().iter().all(|node| node.supply == supply);
    let all_have = |list, key: &str| match tree.at(list).map(|list| &list.value) {
        Some(Value::List(items)) => !items.is_empty() && items.iter().all(|item| has(item, key)),
        _ => false,
    };
    let each = |item: &str, key: &str| {
        format!("every {item} has its own `{key}`; set `{item}s.*.{key}` instead")
    };
    Some(match steps[..] {
        ["defaults", "node", key, ..] if all_have("nodes", key) => each("node", key),
        // A flow's `utility` takes from the default whatever it leaves out.
        ["defaults", "flow", "utility"] => return None,
        ["defaults", "flow", ref key @ ..] if all_have("flows", &key.join(".")) => {
            each("flow", &key.join("."))
        }
        ["radio", key @ "noise"] if network.nodes().iter().all(|node| node.noise.is_some()) => {
            each("node", key)
        }
        ["radio", key @ "processing_gain"] if all_have("links", key) => each("link", key),
        ["radio", "path_loss_exponent"] if network.radio().gains.is_some() => {
            "`radio.gains` gives the gains".to_owned()
        }
        ["defaults" | "nodes", _, "harvest", ..] if all_are(Supply::Grid) => {
            "no node harvests where every supply is `grid`".to_owned()
        }
        ["defaults" | "nodes", _, "price", ..] if all_are(Supply::Harvest) => {
            "no node buys energy where every supply is `harvest`".to_owned()
        }
        _ => return None,
    })
}

/// Whether `item` gives a value at the dotted `path`.
fn has(item: &Tree, path: &str) -> bool {
    let found = path.split('.').try_fold(item, |tree, step| match &tree.value {
        Value::Map(entries) => entries.iter().find(|e| same_name(&e.0, step)).map(|e| &e.1),
        _ => None,
    });
    found.is_some_and(|tree| tree.value != Value::Null)
}

#[cfg(test)]
mod tests {
    use crate::Scenario;

    #[test]
    fn a_key_that_nothing_reads_is_named_with_the_reason() {
        let paper = Scenario::load("paper").unwrap();
        for (changes, phrase) in [
            ("defaults.node.supply=grid", "set `nodes.*.supply` instead"),
            ("flows.*.utility.alpha=2 defaults.flow.utility.alpha=3", "`flows.*.utility.alpha`"),
            ("nodes.*.noise=1e-12 radio.noise=1", "every node has its own `noise`"),
            ("links.*.processing_gain=9 radio.processing_gain=8", "every link has its own"),
            ("nodes.*.supply=grid nodes.0.harvest=1", "no node harvests"),
            ("nodes.*.supply=harvest defaults.node.price=1", "no node buys"),
            ("nodes.0.max_power=1 defaults.node.max_power=3", ""),
            ("flows.*.utility.alpha=2 defaults.flow.utility={weight:3}", ""),
            ("nodes.*.supply=harvest nodes.0.harvest=1 radio.noise=1e-12", ""),
        ] {
            let changed = changes.split(' ').fold(paper.clone(), |scenario, change| {
                let (key, value) = change.split_once('=').unwrap();
                scenario.set(key, value.replace(':', ": ")).unwrap()
            });
            let said = changed.warnings.concat();
            assert!(said.contains(phrase), "{changes}: {said}");
            assert_eq!(said.contains("changes nothing"), !phrase.is_empty(), "{changes}: {said}");
        }
    }
}
