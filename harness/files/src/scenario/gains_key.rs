//! The key `radio.gains`: measured gains, written in the scenario or taken from a file.

use easyo_model::{Gains, Network, NodeId};

use super::cache::Cache;
use super::gains::{self, GainFormat, Measurements, Samples, Unit};
use super::gains_format::GainsSpec;
use super::ids::Ids;
use super::processes::Processes;
use crate::input::document::{Fault, Tree, Word};
use crate::input::{counted, quoted};

const KEY: &str = "radio.gains";

impl GainsSpec {
    pub(super) fn build(
        &self,
        tree: &Tree,
        ids: &Ids,
        processes: &mut Processes,
        cache: &Cache,
    ) -> Result<Gains, Fault> {
        let format = GainFormat {
            unit: self.unit,
            transmit_dbm: self.transmit_dbm,
            reverse: self.reverse.unwrap_or_default(),
            columns: self.columns.clone().map(|columns| columns.map(|Word(name)| name)),
            decimal: self.decimal,
        };
        let setting = |key: &str| format!("`{KEY}.{key}`");
        let fault = |key: &str, cause: String| tree.fault(&format!("{KEY}.{key}"), cause);
        let measured = match (&self.table, &self.matrix, &self.file) {
            (Some(rows), None, None) => {
                let samples = table(rows, ids)?;
                samples.average(&format, setting).map_err(|cause| fault("table", cause))?.into()
            }
            (None, Some(rows), None) => {
                let samples = matrix(rows, ids, tree)?;
                samples.average(&format, setting).map_err(|cause| fault("matrix", cause))?.into()
            }
            (None, None, Some(file)) => {
                let path = processes.file(&format!("{KEY}.file"), file);
                let read = cache.get(format!("{path:?} {format:?}"), || {
                    let measured = gains::read(&path, &format, setting)?;
                    let bytes = 40 * measured.gains.len();
                    Ok((measured, bytes))
                });
                read.map_err(|error| fault("file", error.to_string()))?
            }
            _ => return Err(tree.fault(KEY, "give exactly one of `table`, `matrix` and `file`")),
        };
        if self.transmit_dbm.is_some() && measured.unit != Unit::Dbm {
            let cause = format!("applies only to `unit: dbm`, but {}", measured.about);
            return Err(fault("transmit_dbm", cause));
        }
        let mut warnings = measured.warnings.clone();
        let gains =
            match_nodes(&measured, ids, &mut warnings).map_err(|cause| tree.fault(KEY, cause))?;
        processes.warnings.extend(warnings.iter().map(|warning| format!("{KEY}: {warning}")));
        Ok(gains)
    }
}

fn table(rows: &[(Word, Word, f64)], ids: &Ids) -> Result<Samples, Fault> {
    let mut samples = Samples::default();
    samples.source = "the table".to_owned();
    for (index, (from, to, value)) in rows.iter().enumerate() {
        let mut end = |id, place| {
            let node = ids.find(id, || format!("{KEY}.table.{index}.{place}"))?;
            Ok::<_, Fault>(samples.node(&ids.nodes[node.index()].name))
        };
        let (from, to) = (end(from, 0)?, end(to, 1)?);
        samples.add(from, to, *value);
    }
    Ok(samples)
}

fn matrix(rows: &[Vec<Option<f64>>], ids: &Ids, tree: &Tree) -> Result<Samples, Fault> {
    let (mut samples, count) = (Samples::default(), ids.nodes.len());
    samples.source = "the matrix".to_owned();
    let check = |path: String, found: usize, what| {
        let cause =
            format!("expected {}, one for each node, but found {found}", counted(count, what));
        if found == count { Ok(()) } else { Err(tree.fault(&path, cause)) }
    };
    check(format!("{KEY}.matrix"), rows.len(), "row")?;
    let indices: Vec<_> = ids.nodes.iter().map(|node| samples.node(&node.name)).collect();
    for (&from, row) in indices.iter().zip(rows) {
        check(format!("{KEY}.matrix.{from}"), row.len(), "value")?;
        for (&to, value) in indices.iter().zip(row) {
            value.iter().for_each(|&value| samples.add(from, to, value));
        }
    }
    Ok(samples)
}

/// The gains between the scenario's nodes. A file may cover more nodes than the scenario uses.
fn match_nodes(
    measured: &Measurements,
    ids: &Ids,
    warnings: &mut Vec<String>,
) -> Result<Gains, String> {
    let (count, own) = (measured.ids.len(), ids.nodes.len());
    let nodes: Vec<Option<NodeId>> = match measured.has_ids {
        true => measured.ids.iter().map(|id| ids.get(id)).collect(),
        false if count == own => (0..count).map(|index| Some(NodeId::new(index))).collect(),
        false => {
            return Err(format!(
                "the matrix has {count} rows and no ids, but there are {own} nodes"
            ));
        }
    };
    let pairs = measured.gains.iter();
    let gains =
        Gains::new(pairs.filter_map(|(&(from, to), &gain)| Some((nodes[from]?, nodes[to]?, gain))));
    let gains = gains.map_err(|error| error.cause)?;
    if let Some(first) = nodes.iter().position(Option::is_none) {
        let (strangers, first) =
            (nodes.iter().filter(|node| node.is_none()), quoted(&measured.ids[first]));
        let strangers =
            format!("{} that no node has, such as {first}", counted(strangers.count(), "id"));
        if gains.iter().len() == 0 {
            return Err(format!("no gain is between two of the nodes: the file has {strangers}"));
        }
        warnings.push(format!("left out the gains of {strangers}"));
    }
    if !measured.noise_dbm.is_empty() {
        warnings.push(
            "the file's noise floors are not used; `easyo new --gains` writes them into a scenario"
                .to_owned(),
        );
    }
    Ok(gains)
}

/// A warning about links whose pair has no measured gain.
pub(super) fn links_without_gain(network: &Network) -> Option<String> {
    let gains = network.radio().gains.as_ref()?;
    let mut silent =
        network.links().entries().filter(|(_, link)| gains.get(link.from, link.to) == 0.0);
    let (id, link) = silent.next()?;
    let [from, to] = [link.from, link.to].map(|node| quoted(&network.nodes()[node].name));
    let others = match silent.count() {
        0 => String::new(),
        count => format!(" (so too for {})", counted(count, "other link")),
    };
    Some(format!(
        "links.{}: {KEY} has no gain from {from} to {to}, so it carries nothing{others}",
        id.index()
    ))
}
