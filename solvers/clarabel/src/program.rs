//! The power problem as a conic program.

use clarabel::algebra::CscMatrix;
use clarabel::solver::SupportedConeT::{self, ExponentialConeT, NonnegativeConeT};
use easyo_model::Totals;

/// A share below this is scaled as if it were this, since it may grow.
const SMALLEST_SCALED_SHARE: f64 = 1e-6;

/// Clarabel's form: minimise costᵀx subject to offsets − matrix·x in the cones.
///
/// The unknowns are measured from a `centre`, so that they are small numbers. With
/// y_n = ln(u_n/centre_n), the shares π at the centre, and t_l the logarithm of a row's
/// disturbance over its value there:
///
/// ```text
/// minimise   Σ_n (price_n·centre_n·v_n − weight_n·y_n) + Σ_l weight_l·t_l
/// subject to y_n ≤ −ln centre_n
///            exp(y_n) ≤ v_n
///            exp(y_a − t_l + ln(π_la/s_la)) ≤ z_la
///            exp(−t_l + ln π_l0) ≤ 1 − Σ_a s_la·z_la
/// ```
///
/// The scale s = √π splits a small share evenly between a cone's primal and dual, and the cost is
/// multiplied so that a row's weight is near 1. Each saves iterations.
pub(crate) struct Program {
    pub(crate) cost: Vec<f64>,
    /// The cost that a gap of 1 has.
    pub(crate) cost_unit: f64,
    /// How many times the true gap Clarabel's duality gap may safely be.
    pub(crate) slack: f64,
    pub(crate) matrix: CscMatrix<f64>,
    pub(crate) offsets: Vec<f64>,
    pub(crate) cones: Vec<SupportedConeT<f64>>,
}

impl Program {
    /// The first unknowns are the y_n, in the order of the senders.
    pub(crate) fn new(totals: &Totals, centre: &[f64]) -> Self {
        let mut builder = Builder::default();
        for (sender, level) in totals.senders().iter().zip(centre) {
            let y = builder.unknown(-sender.weight);
            // A price of at least the weight keeps the level under its limit unaided.
            if sender.price < sender.weight {
                builder.entry(-level.ln(), &[(y, -1.0)]);
            }
        }
        let limits = builder.offsets.len();
        builder.cones.push(NonnegativeConeT(limits));

        for (y, (sender, level)) in totals.senders().iter().zip(centre).enumerate() {
            if sender.price > 0.0 {
                let v = builder.unknown(sender.price * level);
                builder.exponential((0.0, &[(y, 1.0)]), (0.0, &[(v, 1.0)]));
            }
        }

        let mut parts = Vec::new();
        for row in totals.rows() {
            let log_disturbance = row.disturbance(centre).ln();
            let t = builder.unknown(row.weight);
            parts.clear();
            for (y, gain) in row.senders.iter().map(|&y| y as usize).zip(row.gains) {
                let log_share = gain.ln() + centre[y].ln() - log_disturbance;
                let log_scale = log_share.max(SMALLEST_SCALED_SHARE.ln()) / 2.0;
                let z = builder.unknown(0.0);
                let exponent = [(y, 1.0), (t, -1.0)];
                builder.exponential((log_share - log_scale, &exponent), (0.0, &[(z, 1.0)]));
                parts.push((z, -log_scale.exp()));
            }
            builder.exponential((-log_disturbance, &[(t, -1.0)]), (1.0, &parts));
        }

        let Builder { mut cost, rows, columns, values, offsets, cones } = builder;
        let cost_unit = 2.0 * totals.rows().len() as f64;
        let slack = slack(totals, offsets.len(), limits);
        cost.iter_mut().for_each(|cost| *cost *= cost_unit);
        let matrix = CscMatrix::new_from_triplets(offsets.len(), cost.len(), rows, columns, values);
        Self { cost, cost_unit, slack, matrix, offsets, cones }
    }
}

/// An interior-point method spreads its duality gap evenly over the `entries` of its cones. The
/// part on the power `limits` is lost objective. The rest is room inside the cones, which costs
/// little while no single row carries much of the weight. The factors come from random problems.
fn slack(totals: &Totals, entries: usize, limits: usize) -> f64 {
    let heaviest = totals.rows().map(|row| row.weight).fold(0.0, f64::max);
    let rows_that_matter = heaviest.recip().min(totals.rows().len() as f64);
    let entries_for_each_limit = entries as f64 / (limits + 1) as f64;
    (0.5 * rows_that_matter).min(0.4 * entries_for_each_limit).min(30.0)
}

/// A constant, and unknowns with their coefficients.
type Affine<'a> = (f64, &'a [(usize, f64)]);

#[derive(Default)]
struct Builder {
    cost: Vec<f64>,
    rows: Vec<usize>,
    columns: Vec<usize>,
    values: Vec<f64>,
    offsets: Vec<f64>,
    cones: Vec<SupportedConeT<f64>>,
}

impl Builder {
    fn unknown(&mut self, cost: f64) -> usize {
        self.cost.push(cost);
        self.cost.len() - 1
    }

    /// Appends `constant` + Σ coefficient·unknown to the vector that lies in the cones.
    fn entry(&mut self, constant: f64, terms: &[(usize, f64)]) {
        for &(unknown, coefficient) in terms {
            self.rows.push(self.offsets.len());
            self.columns.push(unknown);
            self.values.push(-coefficient);
        }
        self.offsets.push(constant);
    }

    /// Requires exp(`exponent`) ≤ `limit`. Clarabel's cone (x, y, z) means y·exp(x/y) ≤ z.
    fn exponential(&mut self, exponent: Affine, limit: Affine) {
        self.entry(exponent.0, exponent.1);
        self.entry(1.0, &[]);
        self.entry(limit.0, limit.1);
        self.cones.push(ExponentialConeT());
    }
}
