//! The restricted master problem: the linear program over the routes and the points of each curve that have been found so far.
//!
//! A flow's utility, a link's rate and a node's cost of buying are curves. The program mixes points
//! on each of them, as a policy does by sharing out its slots. Only the links and nodes of known
//! routes are in it, so its size follows the traffic and not the network.

use std::collections::{BTreeMap, BTreeSet};

use clarabel::solver::SolverStatus;
use easyo_model::{FlowId, LinkId, NodeId};
use good_lp::{DualValues, Expression, ProblemVariables, SolverModel, variable};

use super::dual::{Dual, Evaluation, Prices};
use super::link::Sending;
use super::purchase::Purchase;

/// The search stops when the bound is this near the program's value, as a share of [`Dual::scale`].
pub(super) const PRECISION: f64 = 1e-6;
/// How many points of a utility or cost curve the program starts with.
const FIRST_POINTS: u32 = 8;

/// A constraint: what the columns use of something is at most its limit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Constraint {
    /// Data sensed, less data routed.
    Data(FlowId),
    /// Data routed, less the link's rate.
    Capacity(LinkId),
    Power(NodeId),
    /// Energy spent, less energy bought.
    Energy(NodeId),
    /// The shares of the slots that the points of one curve take.
    FlowTime(FlowId),
    LinkTime(LinkId),
    NodeTime(NodeId),
}

/// An activity: what one unit of it adds to the objective, and what it uses.
#[derive(PartialEq)]
struct Column {
    value: f64,
    uses: Vec<(Constraint, f64)>,
}

pub(super) struct Master<'a> {
    dual: &'a Dual<'a>,
    idle: Prices,
    limits: BTreeMap<Constraint, f64>,
    columns: Vec<Column>,
    dropped: BTreeSet<Vec<Constraint>>,
}

pub(super) struct Solution {
    pub(super) value: f64,
    pub(super) prices: Prices,
    duals: BTreeMap<Constraint, f64>,
}

impl Solution {
    /// The reduced cost: what one unit of `column` would gain at these prices.
    fn profit(&self, column: &Column) -> f64 {
        let price = |row: Constraint| match row {
            Constraint::Capacity(link) => self.prices.capacity[link],
            Constraint::Energy(node) => self.prices.energy[node],
            _ => self.duals.get(&row).copied().unwrap_or(0.0),
        };
        column.value - column.uses.iter().map(|&(row, amount)| price(row) * amount).sum::<f64>()
    }
}

impl<'a> Master<'a> {
    /// Starts with every flow, on its route in `evaluation`.
    pub(super) fn new(dual: &'a Dual, evaluation: &Evaluation) -> Self {
        let mut master = Self {
            dual,
            idle: dual.idle_prices(),
            limits: BTreeMap::new(),
            columns: Vec::new(),
            dropped: BTreeSet::new(),
        };
        master.add_flows(evaluation);
        master
    }

    fn add_flows(&mut self, evaluation: &Evaluation) {
        for (id, flow) in self.dual.system.network().flows().entries() {
            self.limits.extend([(Constraint::Data(id), 0.0), (Constraint::FlowTime(id), 1.0)]);
            self.add_node(flow.source);
            for point in 1..=FIRST_POINTS {
                let share = f64::from(point) / f64::from(FIRST_POINTS);
                self.columns
                    .push(self.sensing(id, (self.dual.max_rate(id, 0.0).ln_1p() * share).exp_m1()));
            }
            if let Some(route) = &evaluation.route[id] {
                route.iter().for_each(|&link| self.add_link(link));
                self.columns.push(self.routing(id, route));
            }
        }
    }

    /// Drops the routes that make a loss at the prices of `solution`, since routes are what makes a
    /// solve slow. A route is dropped at most once, so that the search cannot cycle.
    pub(super) fn prune(&mut self, solution: &Solution) {
        let loss = 1e-3 * self.unit();
        self.columns.retain(|column| {
            let is_route = matches!(column.uses.last(), Some((Constraint::Data(_), _)));
            let rows = || column.uses.iter().map(|&(row, _)| row).collect();
            !(is_route && solution.profit(column) < -loss && self.dropped.insert(rows()))
        });
    }

    /// The nonzero coefficients, which a solve's time roughly follows.
    pub(super) fn size(&self) -> usize {
        self.columns.iter().map(|column| column.uses.len()).sum()
    }

    /// The mean over the flows of their highest utility.
    fn unit(&self) -> f64 {
        self.dual.scale / self.dual.system.network().flows().len() as f64
    }

    /// Adds what in `evaluation` would pay at the prices of `solution`, and says whether any would.
    pub(super) fn extend(&mut self, evaluation: &Evaluation, solution: &Solution) -> bool {
        let threshold = 0.1 * PRECISION * self.dual.scale / solution.duals.len() as f64;
        let before = self.columns.len();
        for &row in solution.duals.keys() {
            let (column, route): (_, &[LinkId]) = match row {
                Constraint::FlowTime(flow) => (self.sensing(flow, evaluation.rate[flow]), &[]),
                Constraint::LinkTime(link) => (self.sending(link, evaluation.sending[link]), &[]),
                Constraint::NodeTime(node) => (buying(node, evaluation.purchase[node]), &[]),
                Constraint::Data(flow) => match &evaluation.route[flow] {
                    Some(route) => (self.routing(flow, route), route),
                    None => continue,
                },
                _ => continue,
            };
            if solution.profit(&column) > threshold && !self.columns.contains(&column) {
                route.iter().for_each(|&link| self.add_link(link));
                self.columns.push(column);
            }
        }
        self.columns.len() > before
    }

    fn add_node(&mut self, id: NodeId) {
        let (dual, node) = (self.dual, &self.dual.system.network().nodes()[id]);
        if self.limits.insert(Constraint::Energy(id), dual.income[id]).is_some() {
            return;
        }
        if node.purchase_limit() > 0.0 {
            self.limits.insert(Constraint::NodeTime(id), 1.0);
            let all = dual.purchase(id, f64::INFINITY);
            // Energy worth twice the mean price is nearly always bought.
            let highest = 2.0 * (all.cost / all.amount).max(0.0);
            let values =
                (0..FIRST_POINTS).map(|k| highest * f64::from(k) / f64::from(FIRST_POINTS));
            let mut plans: Vec<_> = values.map(|value| dual.purchase(id, value)).collect();
            plans.push(all);
            plans.dedup_by_key(|plan| plan.amount);
            let plans = plans.into_iter().filter(|plan| plan.amount > 0.0);
            self.columns.extend(plans.map(|plan| buying(id, plan)));
        }
    }

    fn add_link(&mut self, id: LinkId) {
        if self.limits.insert(Constraint::Capacity(id), 0.0).is_some() {
            return;
        }
        let (network, curve) = (self.dual.system.network(), &self.dual.links[id]);
        let link = &network.links()[id];
        self.add_node(link.to);
        self.limits.insert(Constraint::LinkTime(id), 1.0);
        if self.dual.can_exceed_power_limit(link.from) {
            self.limits.insert(Constraint::Power(link.from), network.nodes()[link.from].max_power);
        }
        // From using only the best fades, sparingly, to using nearly all at the full rate.
        let mut points =
            Vec::from([1.01, 3.0, 1e3].map(|ratio| curve.best(ratio * curve.least_energy)));
        points.dedup();
        for point in points.into_iter().filter(|point| point.rate > 0.0) {
            self.columns.push(self.sending(id, point));
        }
    }

    fn sensing(&self, id: FlowId, rate: f64) -> Column {
        let flow = &self.dual.system.network().flows()[id];
        let energy = (Constraint::Energy(flow.source), flow.sensing_energy * rate);
        let uses = vec![(Constraint::FlowTime(id), 1.0), (Constraint::Data(id), rate), energy];
        Column { value: self.dual.utility(id, rate), uses }
    }

    fn routing(&self, flow: FlowId, route: &[LinkId]) -> Column {
        let network = self.dual.system.network();
        let hops = route.iter().flat_map(|&link| {
            let to = network.links()[link].to;
            [
                (Constraint::Capacity(link), 1.0),
                (Constraint::Energy(to), network.nodes()[to].receive_energy),
            ]
        });
        Column { value: 0.0, uses: hops.chain([(Constraint::Data(flow), -1.0)]).collect() }
    }

    fn sending(&self, link: LinkId, Sending { power, rate }: Sending) -> Column {
        let from = self.dual.system.network().links()[link].from;
        let uses = vec![
            (Constraint::LinkTime(link), 1.0),
            (Constraint::Capacity(link), -rate),
            (Constraint::Power(from), power),
            (Constraint::Energy(from), power),
        ];
        Column { value: 0.0, uses }
    }

    pub(super) fn solve(&self) -> Result<Solution, String> {
        let (value, duals) = self.optimise()?;
        let mut prices = self.idle.clone();
        prices.capacity.fill(0.0);
        for (&row, &price) in &duals {
            match row {
                Constraint::Capacity(link) => prices.capacity[link] = price,
                Constraint::Power(node) => prices.power[node] = price,
                Constraint::Energy(node) => prices.energy[node] = price,
                _ => {}
            }
        }
        self.dual.raise_to_cost(&mut prices);
        Ok(Solution { value, prices, duals })
    }

    /// The program's value, and the price of each row.
    fn optimise(&self) -> Result<(f64, BTreeMap<Constraint, f64>), String> {
        // The solver's tolerances are absolute, so the objective and each row are brought near 1.
        let unit = self.unit();
        let (mut variables, mut objective) = (ProblemVariables::new(), Expression::default());
        let mut rows: BTreeMap<Constraint, (Expression, f64)> = BTreeMap::new();
        for column in &self.columns {
            let level = variables.add(variable().min(0));
            // A very costly column is counted in small units, so that it does not dominate the rest.
            let scale = 1.0 / (-column.value / unit).max(1.0);
            objective.add_mul(scale * column.value / unit, level);
            let counts = |(row, amount): &&(Constraint, f64)| {
                *amount != 0.0 && self.limits.contains_key(row)
            };
            for &(row, amount) in column.uses.iter().filter(counts) {
                let (used, size) = rows.entry(row).or_default();
                used.add_mul(scale * amount, level);
                *size = size.max(scale * amount.abs());
            }
        }
        let mut model = variables.maximise(&objective).using(good_lp::clarabel);
        // Rough prices cost little, since they are only a guess at the best bound.
        let tolerance = 1e-7;
        model
            .settings()
            .tol_gap_abs(tolerance)
            .tol_gap_rel(tolerance)
            .tol_feas(tolerance)
            .iterative_refinement_enable(false);
        let constraints = rows.into_iter().map(|(row, (used, size))| {
            let size = size.max(self.limits[&row]);
            (row, size, model.add_constraint((used / size).leq(self.limits[&row] / size)))
        });
        let constraints: Vec<_> = constraints.collect();

        let solution = model.solve().map_err(|error| error.to_string())?;
        let (status, value) = (solution.inner().status, -solution.inner().obj_val * unit);
        if !matches!(status, SolverStatus::Solved | SolverStatus::AlmostSolved) {
            return Err(format!("Clarabel ended with {status:?}"));
        }
        let mut duals: BTreeMap<_, _> = self.limits.keys().map(|&row| (row, 0.0)).collect();
        for (row, size, constraint) in constraints {
            duals.insert(row, ((&solution).dual(constraint) * unit / size).max(0.0));
        }
        Ok((value, duals))
    }
}

fn buying(node: NodeId, plan: Purchase) -> Column {
    let uses = vec![(Constraint::NodeTime(node), 1.0), (Constraint::Energy(node), -plan.amount)];
    Column { value: -plan.cost, uses }
}
