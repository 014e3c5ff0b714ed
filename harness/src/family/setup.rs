//! One drawn network.

use std::sync::Arc;

use super::geometry::Point;
use super::random::Random;

/// Why a family's parameters allow no network.
pub(super) type Refusal = &'static str;

type Draw = dyn Fn(&mut Random) -> Result<Setup, Refusal> + Send + Sync;

/// The way to draw a network of a known size.
#[derive(Clone)]
pub(super) struct Design {
    pub(super) links: usize,
    pub(super) draw: Arc<Draw>,
}

impl Design {
    pub(super) fn new(
        links: usize,
        draw: impl Fn(&mut Random) -> Result<Setup, Refusal> + Send + Sync + 'static,
    ) -> Self {
        Self { links, draw: Arc::new(draw) }
    }
}

/// Where the radios of a problem stand, as `[x, y]`. The unit is the metre, but `ad-hoc` has none.
///
/// Both lists have an entry for each link, so a base station is listed once for each of its users.
/// In `cell-free` every access point receives every link, and `receivers` lists the access points.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Positions {
    /// Each link's sender.
    pub senders: Vec<[f64; 2]>,
    /// Each link's receiver.
    pub receivers: Vec<[f64; 2]>,
}

impl Positions {
    pub(super) fn new(senders: &[Point], receivers: &[Point]) -> Self {
        let pairs = |points: &[Point]| points.iter().map(|point| [point.x, point.y]).collect();
        Self { senders: pairs(senders), receivers: pairs(receivers) }
    }
}

/// Links that each have a sender of their own.
pub(super) struct Setup {
    /// Power gains, with a row for each receiver and a column for each sender.
    pub(super) gain: Vec<Vec<f64>>,
    /// One value for all links, or one for each.
    pub(super) noise: Vec<f64>,
    /// Likewise.
    pub(super) self_gain: Vec<f64>,
    pub(super) max_power: f64,
    /// In nats.
    pub(super) max_rate: f64,
    pub(super) positions: Option<Positions>,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            gain: Vec::new(),
            noise: vec![1.0],
            self_gain: vec![0.0],
            max_power: 1.0,
            max_rate: f64::INFINITY,
            positions: None,
        }
    }
}

/// The `gain` at each squared distance, with a row for each receiver and a column for each sender.
pub(super) fn gains(
    receivers: &[Point],
    senders: &[Point],
    mut gain: impl FnMut(f64) -> f64,
) -> Vec<Vec<f64>> {
    let row = |receiver: &Point| {
        senders.iter().map(|&sender| gain(receiver.squared_distance(sender))).collect()
    };
    receivers.iter().map(row).collect()
}

/// For each link, the item that belongs to its cell.
pub(super) fn by_link<T: Clone>(by_cell: &[T], cell_of_link: &[usize]) -> Vec<T> {
    cell_of_link.iter().map(|&cell| by_cell[cell].clone()).collect()
}
