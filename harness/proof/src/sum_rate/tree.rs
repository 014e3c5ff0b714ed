//! The boxes of one group's branch and bound.
//!
//! After every step, the group's optimum is in one of the open boxes and is at most that box's
//! bound, or else it is at most `closed`. So no box can be lost: the proof can only split a box,
//! apply a rule to it, or close it at whatever bound it has.

use std::collections::VecDeque;
use std::io::BufRead;

use super::bound::Bound;
use super::group::Group;
use super::narrow::Narrowing;
use crate::{Reader, Result};

/// The most intervals that may be open at once, which is 1.6 GB.
const MOST_INTERVALS: usize = 100_000_000;

#[derive(Debug, Clone, Copy)]
pub(super) struct Interval {
    pub(super) low: f64,
    pub(super) high: f64,
}

/// A box. A power's high end under 1 also says that the power is not 1. The largest number under 1
/// stands for all powers under 1, a difference that the margins for rounding cover.
#[derive(Clone)]
pub(super) struct Region {
    /// For each link, p and I. The ends of I are called quiet and loud.
    pub(super) powers: Vec<Interval>,
    pub(super) interference: Vec<Interval>,
    /// For each sender, P, if the group has totals.
    pub(super) totals: Vec<Interval>,
    /// It is −∞ once the box is known not to hold the optimum.
    pub(super) bound: f64,
}

impl Region {
    /// Each sender's P.
    pub(super) fn totals(&mut self) -> &mut [Interval] {
        if self.totals.is_empty() { &mut self.powers } else { &mut self.totals }
    }
}

pub(super) struct Tree {
    group: Group,
    stacks: Vec<VecDeque<Region>>,
    open: usize,
    closed: f64,
    level: f64,
    /// The step before this one, if it was about the same box.
    last_rule: u8,
    narrowing: Narrowing,
    bound: Bound,
}

impl Tree {
    pub(super) const STEPS: &[u8] = b"NRBTKIPFCML";

    pub(super) fn new(group: Group) -> Self {
        let unit = Interval { low: 0.0, high: 1.0 };
        let mut stacks = vec![VecDeque::new(); 256];
        stacks[0].push_back(Region {
            powers: vec![unit; group.links.len()],
            interference: vec![Interval { low: 1.0, high: 1e150 }; group.links.len()],
            totals: vec![unit; if group.has_totals { group.senders.len() } else { 0 }],
            bound: group.ceiling * group.up,
        });
        let (closed, level) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        let (narrowing, bound) = (Narrowing::default(), Bound::new(&group));
        Self { group, stacks, open: 1, closed, level, last_rule: 0, narrowing, bound }
    }

    pub(super) fn bound(&self) -> f64 {
        let open = self.stacks.iter().flatten().map(|region| region.bound);
        open.fold(self.closed, f64::max).min(self.group.ceiling * self.group.up)
    }

    pub(super) fn forget_last_rule(&mut self) {
        self.last_rule = 0;
    }

    /// Applies the reader's step to the newest box of a stack.
    pub(super) fn apply(&mut self, stack: usize, reader: &mut Reader<impl BufRead>) -> Result<()> {
        let last_rule = std::mem::replace(&mut self.last_rule, reader.step());
        if reader.step() == b'L' {
            self.level = reader.number()?;
            return Ok(());
        } else if reader.step() == b'M' {
            let from = &mut self.stacks[usize::from(reader.bytes::<1>()?[0])];
            let Some(region) = from.pop_front() else {
                return reader.fail("there is no box to move");
            };
            self.stacks[stack].push_back(region);
            return Ok(());
        }
        let Some(region) = self.stacks[stack].back_mut() else {
            return reader.fail("no box is open");
        };
        let is_alive = region.bound > f64::NEG_INFINITY;
        match reader.step() {
            b'N' | b'R' if is_alive => {
                self.narrowing.narrow(&self.group, region, reader.step() == b'R')
            }
            b'K' if is_alive => self.narrowing.keep_stationary(&self.group, region),
            b'B' => {
                reader
                    .require(matches!(last_rule, b'N' | b'R'), "a bound must follow a narrowing")?;
                self.bound.read(&self.group, reader)?;
                if is_alive {
                    let bound = self.bound.evaluate(&self.group, region);
                    reader.require(bound.is_finite(), "the bound overflows")?;
                    region.bound = region.bound.min(bound);
                }
            }
            b'T' => {
                reader.require(last_rule == b'B', "a trim must follow a bound")?;
                self.closed = self.closed.max(self.level);
                if is_alive {
                    self.bound.trim(&self.group, region, self.level);
                }
            }
            b'C' => {
                self.closed = self.closed.max(region.bound);
                self.stacks[stack].pop_back();
                self.open -= 1;
            }
            b'I' | b'P' | b'F' => {
                self.open += 1;
                let intervals = self.open * (3 * region.powers.len() + 8);
                reader.require(intervals <= MOST_INTERVALS, "too many boxes are open")?;
                let lower = split(region, reader)?;
                self.stacks[stack].push_back(lower);
            }
            _ => {}
        }
        Ok(())
    }
}

/// Makes `upper` the upper half, and returns the lower half.
fn split(upper: &mut Region, reader: &mut Reader<impl BufRead>) -> Result<Region> {
    let mut lower = upper.clone();
    let (below, above) = match reader.step() {
        b'I' => (&mut lower.interference[..], &mut upper.interference[..]),
        _ => (lower.totals(), upper.totals()),
    };
    let index = reader.index(below.len())?;
    let at = if reader.step() == b'F' { 1.0 } else { reader.number()? };
    // A factor could not move a smaller number outwards.
    reader.require((1e-280..=1e150).contains(&at), "the split is out of range")?;
    let end = if reader.step() == b'F' { at.next_down() } else { at };
    below[index].high = below[index].high.min(end);
    above[index].low = above[index].low.max(at);
    Ok(lower)
}
