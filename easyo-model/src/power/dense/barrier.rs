//! Newton's method with logarithmic barriers, in the logarithms of the powers.
//!
//! With x = ln p and π_lk = G_lk·p_k/I_l, a link's s = ln SINR is concave in x:
//!
//! ```text
//! ∇s_l = e_l − π_l,    ∇²s_l = π_l·π_lᵀ − diag(π_l).
//! ```
//!
//! It maximises Σ φ_l(s_l) − Σ a·p + τ·Σ ln(1 − P_n) for ever smaller τ, where φ is a link's
//! utility with barriers for its least rate and its rate limit. Unlike methods that move one node
//! at a time, it does not stall where links must move together.

use super::algebra::{add_scaled, dot, outer_products, solve_by_cholesky};
use super::{Dense, DenseLink, LeastPowers};

/// τ falls by this factor from one stage to the next.
const SHRINK: f64 = 0.03;
/// The most Newton steps for one τ.
const STAGE_STEPS: u32 = 40;
/// A stage ends with a step that promises less than this many times τ.
const CENTRED: f64 = 1e-2;
/// No step changes the logarithm of a power by more than this.
const LONGEST_STEP: f64 = 4.0;
/// A step must gain this share of what its slope promises.
const SUFFICIENT_GAIN: f64 = 1e-2;
/// The most times that a step is halved.
const HALVINGS: i32 = 40;
/// The relative rounding error of the value. A smaller loss does not count against a step.
const VALUE_ROUNDING: f64 = 1e-14;
/// The share by which the Hessian's diagonal is raised, since it is singular without noise.
const RIDGE: f64 = 1e-13;
/// How far inside the limits and the least rates it tries to start, in this order.
const START_MARGINS: [f64; 5] = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10];

/// What a link's rate is worth, for each unit of weight.
#[derive(Debug, Clone, Copy)]
pub(in crate::power) enum Utility {
    /// The rate itself. The result is a local optimum.
    Rate,
    /// Its logarithm, which is concave in s. The result is the global optimum.
    LogRate,
}

/// A function of s, with its first two derivatives.
#[derive(Debug, Clone, Copy)]
struct Term {
    value: f64,
    slope: f64,
    bend: f64,
}

impl Utility {
    fn at(self, weight: f64, sinr: f64) -> Term {
        let rate = sinr.ln_1p();
        let slope = sinr / (1.0 + sinr);
        let bend = slope / (1.0 + sinr);
        let (value, slope, bend) = match self {
            Self::Rate => (rate, slope, bend),
            Self::LogRate => (rate.ln(), slope / rate, bend / rate - (slope / rate).powi(2)),
        };
        Term { value: weight * value, slope: weight * slope, bend: weight * bend }
    }

    /// φ. Its value is NaN or −∞ if the link misses its least rate.
    fn with_barriers(self, link: &DenseLink, sinr: f64, tau: f64) -> Term {
        let mut term = self.at(link.weight, sinr);
        if link.max_sinr.is_finite() {
            // min(v, limit) becomes the maximum over t of t + τ·ln(v − t) + τ·ln(limit − t).
            let limit = self.at(link.weight, link.max_sinr).value;
            let excess = term.value - limit;
            let far = 0.5 * (excess.hypot(2.0 * tau) + excess.abs());
            let near = tau + tau * tau / far;
            let far = tau + far;
            let under_value = if excess > 0.0 { far } else { near };
            let share = tau / under_value;
            term = Term {
                value: term.value.min(limit) - near + tau * (near * far).ln(),
                slope: share * term.slope,
                bend: share * term.bend - tau / (near * near + far * far) * term.slope.powi(2),
            };
        }
        if link.min_sinr > 0.0 {
            let margin = (sinr / link.min_sinr).ln();
            term.value += tau * margin.ln();
            term.slope += tau / margin;
            term.bend -= tau / (margin * margin);
        }
        term
    }
}

/// The method's state. Every link has power, and no node may be on/off.
#[derive(Debug, Clone)]
pub(in crate::power) struct Barrier {
    utility: Utility,
    powers: Vec<f64>,
    /// As the last Newton step predicted them. Near a constraint that is far more precise than
    /// working them out from the powers.
    slopes: Vec<f64>,
    tau: f64,
    /// The τ of the last step. A stage's first step takes its Hessian from there, and so follows
    /// the tangent of the path of maxima.
    last_tau: f64,
    stage_steps: u32,
}

impl Barrier {
    /// Starts near `powers`, which must be positive, at an objective that is about `accuracy`
    /// under the optimum. There is no start if the least rates leave no room.
    pub(in crate::power) fn new(
        problem: &Dense,
        utility: Utility,
        powers: &[f64],
        accuracy: f64,
    ) -> Option<Self> {
        if powers.is_empty() {
            return None;
        }
        let tau = accuracy / problem.len() as f64;
        START_MARGINS.into_iter().find_map(|margin| {
            let mut powers = powers.to_vec();
            let raised = |l: usize| problem.links[l].min_sinr * (1.0 + 2.0 * margin);
            if !LeastPowers::new(problem, raised).repair(problem, &mut powers) {
                return None;
            }
            powers.iter_mut().for_each(|power| *power *= 1.0 - margin);
            let start = Self {
                utility,
                slopes: vec![0.0; powers.len()],
                powers,
                tau,
                last_tau: tau,
                stage_steps: 0,
            };
            start.value(problem, &start.powers).is_finite().then_some(start)
        })
    }

    /// Powers that are strictly within all constraints.
    pub(in crate::power) fn powers(&self) -> &[f64] {
        &self.powers
    }

    /// About how much the barriers cost at the stage that it is in.
    pub(in crate::power) fn accuracy(&self) -> f64 {
        self.tau * self.powers.len() as f64
    }

    /// For each link, φ′: what a unit of its ln SINR is worth.
    pub(in crate::power) fn slopes(&self) -> &[f64] {
        &self.slopes
    }

    /// Takes one Newton step. Returns whether that ended a stage.
    pub(in crate::power) fn step(&mut self, problem: &Dense) -> bool {
        let shares = self.shares(problem);
        let gradient = self.gradient(problem, &shares);
        // The sum rate is not concave. Without its upward bends the step still ascends.
        let direction = [f64::INFINITY, 0.0].into_iter().find_map(|highest_bend| {
            solve_by_cholesky(self.negated_hessian(problem, &shares, highest_bend), &gradient)
        });
        if let Some(direction) = &direction {
            self.predict_slopes(problem, &shares, direction);
        }
        let is_first = std::mem::replace(&mut self.last_tau, self.tau) != self.tau;
        let promised = direction.and_then(|direction| self.advance(problem, &gradient, &direction));
        self.stage_steps += 1;
        let is_centred = promised.is_none_or(|gain| gain < CENTRED * self.tau);
        let ends = (is_centred && !is_first) || self.stage_steps == STAGE_STEPS;
        if ends {
            self.tau *= SHRINK;
            self.stage_steps = 0;
        }
        ends
    }

    fn predict_slopes(&mut self, problem: &Dense, shares: &[f64], direction: &[f64]) {
        for (l, shares) in shares.chunks_exact(problem.len()).enumerate() {
            let slope = self.term(problem, l, &self.powers, self.tau).slope;
            let bend = self.term(problem, l, &self.powers, self.last_tau).bend;
            self.slopes[l] = (slope + bend * (direction[l] - dot(shares, direction))).max(0.0);
        }
    }

    /// Returns the gain that the slope promised for the whole step, or `None` if no part gained.
    fn advance(&mut self, problem: &Dense, gradient: &[f64], direction: &[f64]) -> Option<f64> {
        let promised = dot(gradient, direction);
        let longest = direction.iter().fold(LONGEST_STEP, |most, step| most.max(step.abs()));
        let before = self.value(problem, &self.powers);
        let rounding = VALUE_ROUNDING * (1.0 + before.abs());
        self.powers = (0..HALVINGS).find_map(|halvings| {
            let length = LONGEST_STEP / longest * 0.5f64.powi(halvings);
            let moved = self.powers.iter().zip(direction);
            let trial: Vec<_> = moved.map(|(power, step)| power * (length * step).exp()).collect();
            let gain = self.value(problem, &trial) - before;
            (gain + rounding >= SUFFICIENT_GAIN * length * promised).then_some(trial)
        })?;
        Some(promised)
    }

    fn term(&self, problem: &Dense, link: usize, powers: &[f64], tau: f64) -> Term {
        self.utility.with_barriers(&problem.links[link], problem.sinr(link, powers), tau)
    }

    fn value(&self, problem: &Dense, powers: &[f64]) -> f64 {
        let links = problem.links.iter().enumerate().map(|(l, link)| {
            self.term(problem, l, powers, self.tau).value - link.price * powers[l]
        });
        let rooms = rooms(problem, powers).map(|(_, room)| self.tau * room.ln());
        links.chain(rooms).sum()
    }

    /// π, with a row for each link.
    fn shares(&self, problem: &Dense) -> Vec<f64> {
        let mut shares = Vec::with_capacity(problem.gains.len());
        for l in 0..problem.len() {
            let inverse = problem.interference(l, &self.powers).recip();
            shares.extend(problem.row(l).iter().zip(&self.powers).map(|(g, p)| g * p * inverse));
        }
        shares
    }

    fn gradient(&self, problem: &Dense, shares: &[f64]) -> Vec<f64> {
        let mut gradient = vec![0.0; problem.len()];
        for (l, shares) in shares.chunks_exact(problem.len()).enumerate() {
            let slope = self.term(problem, l, &self.powers, self.tau).slope;
            gradient[l] += slope - problem.links[l].price * self.powers[l];
            add_scaled(&mut gradient, -slope, shares);
        }
        for (own, room) in rooms(problem, &self.powers) {
            add_scaled(&mut gradient[own.clone()], -self.tau / room, &self.powers[own]);
        }
        gradient
    }

    /// The lower triangle of −∇², with no link's φ'' above `highest_bend`.
    fn negated_hessian(&self, problem: &Dense, shares: &[f64], highest_bend: f64) -> Vec<f64> {
        let size = problem.len();
        let terms: Vec<_> =
            (0..size).map(|l| self.term(problem, l, &self.powers, self.last_tau)).collect();
        let bend = |l: usize| terms[l].bend.min(highest_bend);
        let factors: Vec<_> = (0..size).map(|l| -bend(l) - terms[l].slope).collect();
        let mut matrix = outer_products(shares, &factors);
        for (k, row) in matrix.chunks_exact_mut(size).enumerate() {
            row[k] += problem.links[k].price * self.powers[k] - bend(k);
            add_scaled(&mut row[..=k], bend(k), &shares[k * size..]);
            for (l, shares) in shares.chunks_exact(size).enumerate() {
                row[k] += terms[l].slope * shares[k];
                if l <= k {
                    row[l] += bend(l) * shares[k];
                }
            }
        }
        for (own, room) in rooms(problem, &self.powers) {
            for k in own.clone() {
                let cost = self.last_tau / room * self.powers[k];
                let row = &mut matrix[k * size..][..=k];
                row[k] += cost;
                add_scaled(&mut row[own.start..], cost / room, &self.powers[own.start..]);
            }
        }
        for (k, row) in matrix.chunks_exact_mut(size).enumerate() {
            row[k] += RIDGE * (row[k].abs() + terms[k].slope);
        }
        matrix
    }
}

/// The links of each node, and the power that it has left.
fn rooms(problem: &Dense, powers: &[f64]) -> impl Iterator<Item = (std::ops::Range<usize>, f64)> {
    problem.senders().map(|own| (own.clone(), 1.0 - powers[own].iter().sum::<f64>()))
}
