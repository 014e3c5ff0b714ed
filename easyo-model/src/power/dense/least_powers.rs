//! The least powers that give each link a target SINR.
//!
//! "SINR ≥ γ" is p ≥ γ·I/gain, which is linear in the powers: (1 − F)·p ≥ u, with F ≥ 0. If it has
//! a solution, 1 − F is an M-matrix. Its inverse is then not negative, elimination needs no
//! pivoting, and (1 − F)⁻¹·u is under every other solution.
//!
//! An on/off node disturbs with its full power however it shares it, so it counts as noise.

use super::{Dense, add_scaled, dot};

/// By how much it aims over the lowest SINR that counts as feasible: enough to reach the exact least
/// rate, and less for a problem that has no room for that.
pub(in crate::power) const SINR_MARGIN: f64 = 2e-9;
const NARROW_SINR_MARGIN: f64 = 1e-10;

/// The factors of 1 − F, for the links that have a target.
#[derive(Debug, Clone, Default)]
pub(in crate::power) struct LeastPowers {
    /// The position of each row's link.
    rows: Vec<usize>,
    /// For each row, γ/gain: the power that it needs for a unit of interference.
    needs: Vec<f64>,
    /// L under the diagonal, and U on and above it.
    factors: Vec<f64>,
    /// The first row whose pivot is not positive. No powers, however high, then meet the targets.
    failed_row: Option<usize>,
}

impl LeastPowers {
    /// Factors the constraints for one target for each link, 0 meaning none.
    pub(in crate::power) fn new(problem: &Dense, target: impl Fn(usize) -> f64) -> Self {
        let rows: Vec<_> = (0..problem.len()).filter(|&l| target(l) > 0.0).collect();
        let needs: Vec<_> =
            rows.iter().map(|&l| target(l) * problem.links[l].inverse_gain).collect();
        let size = rows.len();
        let mut factors = Vec::with_capacity(size * size);
        let mut failed_row = None;
        for (row, (&l, need)) in rows.iter().zip(&needs).enumerate() {
            let gains = problem.row(l);
            factors.extend(rows.iter().map(|&k| match (k == l, problem.links[k].on_off) {
                (true, _) => 1.0 - need * gains[k],
                (false, true) => 0.0,
                (false, false) => -need * gains[k],
            }));
            let (above, current) = factors.split_at_mut(row * size);
            for (column, pivot_row) in above.chunks_exact(size).enumerate() {
                let factor = current[column] / pivot_row[column];
                current[column] = factor;
                if factor != 0.0 {
                    add_scaled(&mut current[column + 1..], -factor, &pivot_row[column + 1..]);
                }
            }
            if current[row] <= 0.0 || current[row].is_nan() {
                failed_row = Some(row);
                break;
            }
        }
        Self { rows, needs, factors, failed_row }
    }

    /// Factors the constraints of the least rates.
    pub(in crate::power) fn for_least_rates(problem: &Dense) -> Self {
        let with = |margin: f64| Self::new(problem, |l| problem.links[l].min_sinr * (1.0 + margin));
        let exact = with(SINR_MARGIN);
        let has_room = exact.repair(problem, &mut vec![0.0; problem.len()]);
        if has_room { exact } else { with(NARROW_SINR_MARGIN) }
    }

    /// Moves `powers` to nearby ones that meet the targets and the limits, and that leave each
    /// on/off node on or off. Returns false if there are none with these nodes on.
    ///
    /// Each link keeps its power beyond what its target needs, as far as the limits allow. Silence
    /// therefore becomes the least powers.
    pub(in crate::power) fn repair(&self, problem: &Dense, powers: &mut [f64]) -> bool {
        if self.failed_row.is_some() {
            return false;
        }
        let least = self.least(problem, powers);
        let surplus = self.surplus(problem, powers);
        let mut share: f64 = 1.0;
        for own in problem.senders() {
            let room = 1.0 - least[own.clone()].iter().sum::<f64>();
            if room < 0.0 || room.is_nan() {
                return false;
            }
            share = share.min(room / surplus[own].iter().sum::<f64>());
        }
        for own in problem.senders() {
            let needed = |l: usize| least[l] + share * surplus[l];
            let mut padding = 0.0;
            if problem.links[own.start].on_off {
                let room = 1.0 - own.clone().map(needed).sum::<f64>();
                let spare: f64 = own.clone().map(|l| (powers[l] - needed(l)).max(0.0)).sum();
                padding = if spare > 0.0 { room.max(0.0) / spare } else { 0.0 };
            }
            own.for_each(|l| powers[l] = needed(l) + padding * (powers[l] - needed(l)).max(0.0));
        }
        true
    }

    /// The least powers, or `None` if the targets cannot be met at any power. They may be over the
    /// limits.
    fn unlimited(&self, problem: &Dense) -> Option<Vec<f64>> {
        self.failed_row.is_none().then(|| self.least(problem, &mut vec![0.0; problem.len()]))
    }

    /// A multiplier y ≥ 0 for each link's constraint p − γ·I/gain ≥ 0, such that no powers within
    /// the limits meet the weighted sum of the constraints, if the targets cannot be met.
    pub(in crate::power) fn multipliers(&self, problem: &Dense) -> Vec<f64> {
        let size = self.rows.len();
        let mut by_row = vec![0.0; size];
        if let Some(row) = self.failed_row {
            // This row of L⁻¹ gives that row of U, in which nothing is positive.
            by_row[row] = 1.0;
        } else if let Some(least) = self.unlimited(problem) {
            // y·(1 − F)·p is then the total of the node that needs most.
            let total = |own: &std::ops::Range<usize>| least[own.clone()].iter().sum::<f64>();
            let loudest = problem.senders().max_by(|a, b| total(a).total_cmp(&total(b)));
            for (row, upper) in self.factors.chunks_exact(size.max(1)).enumerate() {
                let is_own = loudest.as_ref().is_some_and(|own| own.contains(&self.rows[row]));
                let value = (by_row[row] + f64::from(is_own)) / upper[row];
                by_row[row] = value;
                add_scaled(&mut by_row[row + 1..], -value, &upper[row + 1..]);
            }
        }
        for (row, lower) in self.factors.chunks_exact(size.max(1)).enumerate().rev() {
            let value = by_row[row];
            add_scaled(&mut by_row[..row], -value, &lower[..row]);
        }
        self.by_link(problem, &by_row)
    }

    /// Sets each on/off node that sends or has a target to full power, and returns the least
    /// powers against the noise and those nodes.
    fn least(&self, problem: &Dense, powers: &mut [f64]) -> Vec<f64> {
        let mut fixed = vec![0.0; powers.len()];
        for own in problem.senders().filter(|own| problem.links[own.start].on_off) {
            let has_target = own.clone().any(|l| self.rows.binary_search(&l).is_ok());
            let total: f64 = powers[own.clone()].iter().sum();
            let if_silent = if has_target { (own.len() as f64).recip() } else { 0.0 };
            for l in own {
                powers[l] = if total > 0.0 { powers[l] / total } else { if_silent };
                fixed[l] = powers[l];
            }
        }
        self.solve(problem, |l, need| need * (problem.links[l].noise + others(problem, l, &fixed)))
    }

    /// What must be added to the least powers so that each link keeps its surplus.
    fn surplus(&self, problem: &Dense, powers: &[f64]) -> Vec<f64> {
        let links = problem.links.iter().zip(powers);
        let mut free: Vec<_> = links.map(|(link, &p)| if link.on_off { 0.0 } else { p }).collect();
        self.rows.iter().for_each(|&l| free[l] = 0.0);
        let mut surplus = self.solve(problem, |l, need| {
            let own = (powers[l] - need * problem.interference(l, powers)).max(0.0);
            need * dot(problem.row(l), &free) + if problem.links[l].on_off { 0.0 } else { own }
        });
        add_scaled(&mut surplus, 1.0, &free);
        surplus
    }

    /// (1 − F)⁻¹ times the vector with an entry for each row's link and need.
    fn solve(&self, problem: &Dense, entry: impl Fn(usize, f64) -> f64) -> Vec<f64> {
        let mut by_row: Vec<_> =
            self.rows.iter().zip(&self.needs).map(|(&l, &need)| entry(l, need)).collect();
        let rows = self.factors.chunks_exact(self.rows.len().max(1)).enumerate();
        for (row, lower) in rows.clone() {
            by_row[row] -= dot(&lower[..row], &by_row[..row]);
        }
        for (row, upper) in rows.rev() {
            by_row[row] = (by_row[row] - dot(&upper[row + 1..], &by_row[row + 1..])) / upper[row];
        }
        self.by_link(problem, &by_row)
    }

    fn by_link(&self, problem: &Dense, by_row: &[f64]) -> Vec<f64> {
        let mut by_link = vec![0.0; problem.len()];
        self.rows.iter().zip(by_row).for_each(|(&l, &value)| by_link[l] = value);
        by_link
    }
}

/// The interference at `link` from all links but itself.
fn others(problem: &Dense, link: usize, powers: &[f64]) -> f64 {
    let row = problem.row(link);
    dot(&row[..link], &powers[..link]) + dot(&row[link + 1..], &powers[link + 1..])
}
