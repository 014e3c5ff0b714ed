//! From the values in a table to one linear gain for each ordered pair of nodes.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use schemars::JsonSchema;
use serde::Deserialize;

use crate::input::number::Decimal;
use crate::input::{counted, quoted};

const MAX_PAIRS: usize = 4_000_000;
/// The loss in dB over a few centimetres. A column `loss` with less counts lost packets.
const LEAST_PATH_LOSS: f64 = 20.0;

/// What the values of a table of gains are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Unit {
    /// The path gain in dB, such as -70
    Db,
    /// The received power (RSSI) in dBm
    Dbm,
    /// The path loss in dB, such as 70
    Loss,
    /// Received power divided by transmitted power, such as 1e-7
    Linear,
}

/// The gain from b to a, where only that from a to b is listed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, JsonSchema)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Reverse {
    /// There is none
    #[default]
    Zero,
    /// It is the same
    Same,
}

/// What the user has said about a table of gains. The rest is inferred.
#[derive(Debug, Clone, Default)]
pub struct GainFormat {
    pub unit: Option<Unit>,
    /// The transmit power at which received powers were measured. Default: 0 dBm.
    pub transmit_dbm: Option<f64>,
    pub reverse: Reverse,
    /// The columns of the sender, the receiver and the value.
    pub columns: Option<[String; 3]>,
    pub decimal: Option<Decimal>,
}

/// The gains between the nodes of a testbed.
#[derive(Debug)]
pub struct Measurements {
    pub ids: Vec<String>,
    /// False for a matrix without labels, whose nodes are numbered from 1.
    pub has_ids: bool,
    /// The positive linear gains, by sender and receiver as indices into `ids`.
    pub gains: BTreeMap<(usize, usize), f64>,
    /// The noise floor of the nodes for which the file gives one.
    pub noise_dbm: BTreeMap<usize, f64>,
    pub unit: Unit,
    /// How the values were read, in words.
    pub about: String,
    pub warnings: Vec<String>,
}

/// The values as they stand in a table, before their unit is known.
#[derive(Default)]
pub(in crate::scenario) struct Samples {
    ids: Vec<String>,
    indices: HashMap<String, usize>,
    values: Vec<(usize, usize, f64)>,
    /// The pairs that are known to have no link.
    silent: BTreeSet<(usize, usize)>,
    pub(super) noise_dbm: BTreeMap<usize, f64>,
    pub(super) unlabelled: bool,
    /// What holds the values, such as "column `rssi`". Its words hint at their unit.
    pub(in crate::scenario) source: String,
    pub(super) warnings: Vec<String>,
}

impl Samples {
    /// The index of the node called `id`, which is added if it is new.
    pub(in crate::scenario) fn node(&mut self, id: &str) -> usize {
        self.indices.get(id).copied().unwrap_or_else(|| {
            self.indices.insert(id.to_owned(), self.ids.len());
            self.ids.push(id.to_owned());
            self.ids.len() - 1
        })
    }

    /// Adds a value, unless it is from a node to itself.
    pub(in crate::scenario) fn add(&mut self, from: usize, to: usize, value: f64) {
        self.values.extend((from != to).then_some((from, to, value)));
    }

    /// Leaves out the values of these `pairs`, with a warning that says `why`.
    pub(super) fn silence(&mut self, pairs: BTreeSet<(usize, usize)>, why: &str) {
        let dropped = self.values.extract_if(.., |&mut (from, to, _)| pairs.contains(&(from, to)));
        let dropped: BTreeSet<_> = dropped.map(|(from, to, _)| (from, to)).collect();
        if let Some(&(from, to)) = dropped.first() {
            self.warnings.push(format!(
                "left out {} that {why}, such as from {} to {}",
                counted(dropped.len(), "pair"),
                quoted(&self.ids[from]),
                quoted(&self.ids[to])
            ));
        }
        self.silent = pairs;
    }

    /// Averages each pair's values in their own unit. `setting` turns the name of a scenario's key
    /// into what the user should write, which may be a flag.
    pub(in crate::scenario) fn average(
        mut self,
        format: &GainFormat,
        setting: fn(&str) -> String,
    ) -> Result<Measurements, String> {
        self.drop_values("such as -999", |value| value <= -999.0);
        let unit = match format.unit {
            Some(unit) => unit,
            None => self.infer_unit(format).ok_or_else(|| {
                let (source, unit) = (&self.source, setting("unit"));
                format!(
                    "cannot tell the unit of {source}; set {unit} to db, dbm, loss or linear \
                     (a share of packets delivered is not a gain)"
                )
            })?,
        };
        if unit != Unit::Linear {
            self.drop_values("of exactly 0", |value| value == 0.0);
            self.drop_values("such as 999", |value| value >= 999.0);
        }
        let mut sums: BTreeMap<_, (f64, f64)> = BTreeMap::new();
        for &(from, to, value) in &self.values {
            let pair = || format!("from {} to {}", quoted(&self.ids[from]), quoted(&self.ids[to]));
            let gain = linear(value, unit, format);
            if !(0.0..=1e30).contains(&gain) || (unit != Unit::Linear && gain > 1.0) {
                let (meaning, unit) = (describe(unit, format), setting("unit"));
                return Err(format!(
                    "the value {value} {} cannot be {meaning}; check {unit}",
                    pair()
                ));
            }
            let (sum, count) = sums.entry((from, to)).or_default();
            (*sum, *count) = (*sum + value, *count + 1.0);
        }
        let mut about = format!("{} read as {}", self.source, describe(unit, format));
        if sums.len() < self.values.len() {
            let rows = self.values.len();
            about += &format!(", and {rows} values averaged to {}", counted(sums.len(), "pair"));
        }
        let means = sums.into_iter().map(|(pair, (sum, n))| (pair, linear(sum / n, unit, format)));
        let mut gains: BTreeMap<_, _> = means.collect();
        if format.reverse == Reverse::Same {
            for ((from, to), gain) in gains.clone() {
                gains.entry((to, from)).or_insert(gain);
            }
        }
        gains.retain(|pair, gain| *gain > 0.0 && !self.silent.contains(pair));
        if !(1..=MAX_PAIRS).contains(&gains.len()) {
            let found = gains.len();
            return Err(format!(
                "expected from 1 to {MAX_PAIRS} pairs with a gain, but found {found}"
            ));
        }
        let Self { ids, noise_dbm, unlabelled, warnings, .. } = self;
        Ok(Measurements { ids, has_ids: !unlabelled, gains, noise_dbm, unit, about, warnings })
    }

    /// Removes the values that stand for no signal, with a warning that says `which` they are.
    fn drop_values(&mut self, which: &str, is_code: fn(f64) -> bool) {
        let count = self.values.len();
        self.values.retain(|&(_, _, value)| !is_code(value));
        if self.values.len() < count {
            let dropped = counted(count - self.values.len(), "value");
            self.warnings.push(format!("took {dropped} {which} to mean no signal"));
        }
    }

    /// The unit, if the values and the name of their column leave no doubt.
    fn infer_unit(&self, format: &GainFormat) -> Option<Unit> {
        let name = self.source.to_lowercase();
        let says = |words: &[&str]| words.iter().any(|word| name.contains(word));
        let all = |fits: fn(f64) -> bool| self.values.iter().all(|&(_, _, value)| fits(value));
        if names_a_share(&name) {
            None
        } else if says(&["rss", "dbm"]) {
            // A positive RSSI is a raw register value, with an offset that depends on the radio.
            all(|value| value <= 0.0).then_some(Unit::Dbm)
        } else if all(|value| value <= 0.0) {
            let is_power = format.transmit_dbm.is_some() && !says(&["gain", "loss"]);
            Some(if is_power { Unit::Dbm } else { Unit::Db })
        } else if says(&["loss", "attenuation"]) {
            let least = if says(&["db", "path", "attenuation"]) { 1.0 } else { LEAST_PATH_LOSS };
            let fits = |&(_, _, value): &(_, _, f64)| value == 0.0 || value > least;
            self.values.iter().all(fits).then_some(Unit::Loss)
        } else {
            // Values near 1 are more often the shares of packets that arrived.
            let fits = all(|value| (0.0..=0.1).contains(&value))
                || (says(&["gain"]) && all(|value| (0.0..=1.0).contains(&value)));
            (fits && !says(&["db"])).then_some(Unit::Linear)
        }
    }
}

/// Whether `name`, in lower case, is that of a share or a count of packets, such as `loss_pct`.
pub(super) fn names_a_share(name: &str) -> bool {
    let says = |words: &[&str]| words.iter().any(|word| name.contains(word));
    says(&["%", "pct", "percent", "rate", "ratio", "prob", "count", "packet", "pkt", "frame"])
        && !says(&["rss", "gain", "db", "path", "signal", "attenuation"])
}

fn linear(value: f64, unit: Unit, format: &GainFormat) -> f64 {
    let decibels = match unit {
        Unit::Linear => return value,
        Unit::Db => value,
        Unit::Dbm => value - format.transmit_dbm.unwrap_or(0.0),
        Unit::Loss => -value,
    };
    10f64.powf(decibels / 10.0)
}

fn describe(unit: Unit, format: &GainFormat) -> String {
    match unit {
        Unit::Db => "a path gain in dB".to_owned(),
        Unit::Dbm => {
            format!("dBm received from a sender at {} dBm", format.transmit_dbm.unwrap_or(0.0))
        }
        Unit::Loss => "a path loss in dB".to_owned(),
        Unit::Linear => "a linear gain".to_owned(),
    }
}
