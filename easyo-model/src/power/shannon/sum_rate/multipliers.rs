//! The choice of μ and λ. Any choice gives a true bound, so a poor one costs only time.
//!
//! In the relaxation a link mixes its best points on the two edges, so that its mean interference
//! is what the mixed powers cause. The best μ makes both points equally good.

use pulp::{Scalar, Simd};

use super::part::{LEAST_PRICE, Part};
use super::region::Region;
use super::term::{Choice, Term};
use super::vector::Vector;

/// How far a link's position moves in one pass, towards the interference that the powers cause.
const POSITION_STEP: f64 = 0.6;
/// A link counts as off if its two edges differ by less than this share of its weight. Its μ is
/// then exactly zero, which products skip.
const OFF: f64 = 1e-11;
/// An interval of interference is taken to be at least this wide, relatively, for its secant.
const LEAST_WIDTH: f64 = 1e-7;
/// With this, no product of multipliers, gains and interference overflows.
const LARGEST_MULTIPLIER: f64 = 1e50;
const LARGEST_COST: f64 = 1e210;
/// The search for a sender's λ stops when its links take the total to within this share.
const TOTAL_ACCURACY: f64 = 1e-6;
const COST_STEPS: u32 = 60;

/// Buffers for one part.
#[derive(Debug, Clone, Default)]
pub(super) struct Multipliers {
    /// For each link, its mixed power.
    pub(super) powers: Vec<f64>,
    totals: Vec<f64>,
    heard: Vec<f64>,
    secants: Vec<f64>,
    /// For each sender, its λ where that is not its cost c, and otherwise 0.
    pub(super) own_costs: Vec<f64>,
}

impl Multipliers {
    pub(super) fn new(part: &Part) -> Self {
        let for_links = || vec![0.0; part.link_places()];
        let for_senders = || vec![0.0; part.sender_places()];
        Self {
            powers: for_links(),
            totals: for_senders(),
            heard: for_links(),
            secants: for_links(),
            own_costs: for_senders(),
        }
    }

    /// Moves each μ towards its secant's slope. The move changes the costs and so that slope, and
    /// a full `step` would overshoot.
    #[inline(always)]
    pub(super) fn update<S: Simd>(&mut self, simd: S, part: &Part, region: &mut Region, step: f64) {
        for k in 0..part.link_places() / S::F64_LANES {
            let term = Term::load(simd, part, region, k);
            let position = Vector::load(simd, &region.positions, k);
            let at = term.quiet + (term.loud - term.quiet) * position;
            let mut side = Side { from: term.edge(term.quiet), to: term.edge(term.loud) };
            if let Some(corner) = term.limit_corner() {
                side.bend(corner, at);
            }
            if let Some(corner) = term.least_corner() {
                side.bend(corner, at);
            }
            let Side { from, to } = side;
            let fall = from.value - to.value;
            let width = (to.interference - from.interference).max(term.quiet * LEAST_WIDTH);
            let secant = (fall - term.weight * OFF).if_positive(fall / width, fall.all(0.0));
            secant.store(&mut self.secants, k);
            let share = ((at - from.interference) / width).at_least(0.0).at_most(1.0);
            (from.power + (to.power - from.power) * share).store(&mut self.powers, k);
        }
        let totals = sum_by_sender(part, &self.powers, &mut self.totals);
        part.gains.multiply(simd, totals, &mut self.heard);
        for k in 0..part.link_places() / S::F64_LANES {
            let Term { quiet, loud, multiplier, .. } = Term::load(simd, part, region, k);
            let heard = Vector::load(simd, &self.heard, k) + 1.0;
            let position = Vector::load(simd, &region.positions, k);
            let aim = ((heard - quiet) / (loud - quiet).at_least(1e-9)).at_least(0.0).at_most(1.0);
            (position + (aim - position) * POSITION_STEP).store(&mut region.positions, k);
            // μ must go past the secant where the powers cause interference outside the box.
            let secant = Vector::load(simd, &self.secants, k);
            let raised = secant.max(multiplier) * (heard.all(2.0) - loud / heard);
            let lowered = secant.min(multiplier) * (heard / quiet);
            let aim =
                (heard - loud).if_positive(raised, (quiet - heard).if_positive(lowered, secant));
            let moved = (multiplier + (aim - multiplier) * step).at_most(LARGEST_MULTIPLIER);
            let moved = secant.if_positive(moved.at_least(0.0), secant.all(0.0));
            moved.shortened().store(&mut region.multipliers, k);
        }
    }

    /// Sets the powers to the best ones at the box's costs and positions.
    pub(super) fn update_powers(&mut self, part: &Part, region: &Region) {
        for (l, power) in self.powers.iter_mut().enumerate() {
            let term = Term::load(Scalar, part, region, l);
            *power = term
                .edge(term.quiet + (term.loud - term.quiet) * region.positions[l])
                .power
                .largest();
        }
    }

    /// For a part with totals: gives each sender the λ nearest to its cost at which its links take
    /// a total that the box allows.
    pub(super) fn fit_totals(&mut self, part: &Part, region: &mut Region, sender_costs: &[f64]) {
        for (sender, links) in part.links_of.iter().enumerate() {
            let cost = sender_costs[sender];
            let wanted = demand(part, region, sender, cost).0;
            let total = wanted.max(region.total_low[sender]).min(region.total_high[sender]);
            self.own_costs[sender] = 0.0;
            if (total - wanted).abs() > TOTAL_ACCURACY * total {
                let bracket =
                    if total < wanted { (cost, LARGEST_COST) } else { (LEAST_PRICE, cost) };
                let own = cost_for(part, region, sender, total, bracket);
                self.own_costs[sender] = Vector::splat(Scalar, own).shortened().largest();
            }
            let own = self.own_costs[sender];
            region.costs[links.clone()].fill(if own > 0.0 { own } else { cost });
        }
    }
}

/// The side of a term's concave envelope over I that lies above a given interference.
struct Side<S: Simd> {
    from: Choice<S>,
    to: Choice<S>,
}

impl<S: Simd> Side<S> {
    /// If `corner` is above the side, keeps the half that `at` is under.
    #[inline(always)]
    fn bend(&mut self, corner: Choice<S>, at: Vector<S>) {
        let before = corner.interference - self.from.interference;
        let after = self.to.interference - corner.interference;
        let value = corner.value.at_least(-1e150);
        let height = (value - self.from.value) * after + (value - self.to.value) * before;
        let bends = height.min(before).min(after);
        let is_after = at - corner.interference;
        self.from = pick(bends.min(is_after), corner, self.from);
        self.to = pick(bends.min(is_after * -1.0), corner, self.to);
    }
}

#[inline(always)]
fn pick<S: Simd>(condition: Vector<S>, yes: Choice<S>, no: Choice<S>) -> Choice<S> {
    Choice {
        power: condition.if_positive(yes.power, no.power),
        interference: condition.if_positive(yes.interference, no.interference),
        value: condition.if_positive(yes.value, no.value),
    }
}

/// Each sender's sum of a list for links.
#[inline(always)]
pub(super) fn sum_by_sender<'a>(part: &Part, list: &'a [f64], sums: &'a mut [f64]) -> &'a [f64] {
    if !part.has_totals {
        return list;
    }
    for (sum, links) in sums.iter_mut().zip(&part.links_of) {
        *sum = list[links.clone()].iter().sum();
    }
    sums
}

/// The total that a sender's links take at this λ, and its derivative in 1/λ.
fn demand(part: &Part, region: &Region, sender: usize, cost: f64) -> (f64, f64) {
    let mut total = 0.0;
    let mut slope = 0.0;
    for l in part.links_of[sender].clone() {
        let term =
            Term { cost: Vector::splat(Scalar, cost), ..Term::load(Scalar, part, region, l) };
        let position = region.positions[l];
        for (share, at) in [(1.0 - position, term.quiet), (position, term.loud)] {
            let power = term.best_power(at).largest();
            let (least, most) = term.powers_at(at);
            total += share * power;
            if least.largest() < power && power < most.largest() {
                // The derivative in p of −ln λ, where λ is the term's slope.
                let self_gain = term.self_gain.map_or(0.0, Vector::largest);
                let heard = at.largest() + self_gain * power;
                let inverse_gain = part.inverse_gains[l];
                let fall = (1.0 + inverse_gain * self_gain) / (inverse_gain * heard + power)
                    + self_gain / heard;
                slope += share * cost / fall;
            }
        }
    }
    (total, slope)
}

/// The λ in a bracket at which a sender's links take `total`, by Newton's method on 1/λ.
fn cost_for(part: &Part, region: &Region, sender: usize, total: f64, bracket: (f64, f64)) -> f64 {
    let (mut cheap, mut dear) = bracket;
    if cheap == LEAST_PRICE && demand(part, region, sender, cheap).0 < total {
        return cheap;
    }
    let mut cost = region.costs[part.links_of[sender].start].max(cheap).min(dear);
    // Beyond this no link takes more than it must, and under the other all take what they can.
    let mut first_drop: f64 = LEAST_PRICE;
    let mut last_drop: f64 = LARGEST_COST;
    for l in part.links_of[sender].clone() {
        let term = Term::load(Scalar, part, region, l);
        let steepest = part.weights[l] / (part.inverse_gains[l] * region.quiet[l] + region.low[l]);
        first_drop = first_drop.max(steepest);
        last_drop = last_drop.min(term.slope(term.high, term.loud).largest());
        last_drop = last_drop.min(term.slope(term.high, term.quiet).largest());
    }
    dear = dear.min(first_drop).max(cheap);
    cheap = cheap.max(last_drop).min(dear);
    cost = cost.max(cheap).min(dear);
    for _ in 0..COST_STEPS {
        let (taken, slope) = demand(part, region, sender, cost);
        *(if taken > total { &mut cheap } else { &mut dear }) = cost;
        if (taken - total).abs() <= TOTAL_ACCURACY * total || dear <= cheap * (1.0 + TOTAL_ACCURACY)
        {
            break;
        }
        let newton = (cost.recip() + (total - taken) / slope).recip();
        cost = if cheap < newton && newton < dear { newton } else { cheap.sqrt() * dear.sqrt() };
    }
    cost
}
