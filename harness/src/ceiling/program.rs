//! The linear program, over the routes and the points of each curve that have been found so far.
//!
//! A flow's utility, a link's rate and a node's cost of buying are curves. The program mixes points
//! on each of them, as a policy does by sharing out its slots. Only the links and nodes of known
//! routes are in it, so its size follows the traffic and not the network.

use std::collections::{BTreeMap, BTreeSet};

use clarabel::solver::SolverStatus;
use easyo_model::{FlowId, LinkId, NodeId};
use good_lp::{DualValues, Expression, ProblemVariables, SolverModel, variable};

use super::market::{Market, Prices, Purchase, Response};

/// How many points of a utility or cost curve the program starts with.
const FIRST_POINTS: u32 = 8;

/// A constraint: what the columns use of something is at most its limit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Row {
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
    uses: Vec<(Row, f64)>,
}

pub(super) struct Program<'a> {
    market: &'a Market<'a>,
    idle: Prices,
    limits: BTreeMap<Row, f64>,
    columns: Vec<Column>,
    dropped: BTreeSet<Vec<Row>>,
}

pub(super) struct Solved {
    pub(super) value: f64,
    pub(super) prices: Prices,
    duals: BTreeMap<Row, f64>,
}

impl Solved {
    /// What one unit of `column` would gain at these prices.
    fn profit(&self, column: &Column) -> f64 {
        let price = |row: Row| match row {
            Row::Capacity(link) => self.prices.capacity[link],
            Row::Energy(node) => self.prices.energy[node],
            _ => self.duals.get(&row).copied().unwrap_or(0.0),
        };
        column.value - column.uses.iter().map(|&(row, amount)| price(row) * amount).sum::<f64>()
    }
}

impl<'a> Program<'a> {
    pub(super) fn new(market: &'a Market) -> Self {
        Self {
            market,
            idle: market.idle_prices(),
            limits: BTreeMap::new(),
            columns: Vec::new(),
            dropped: BTreeSet::new(),
        }
    }

    /// Adds every flow, with its route in `response`.
    pub(super) fn open(&mut self, response: &Response) {
        for (id, flow) in self.market.system.network().flows().entries() {
            self.limits.extend([(Row::Data(id), 0.0), (Row::FlowTime(id), 1.0)]);
            self.admit_node(flow.source);
            for point in 1..=FIRST_POINTS {
                let share = f64::from(point) / f64::from(FIRST_POINTS);
                self.columns.push(
                    self.sensing(id, (self.market.top_rate(id, 0.0).ln_1p() * share).exp_m1()),
                );
            }
            if let Some(route) = &response.route[id] {
                route.iter().for_each(|&link| self.admit_link(link));
                self.columns.push(self.routing(id, route));
            }
        }
    }

    /// Drops the routes that lose at the prices of `solved`: routes are what makes a solve slow. One
    /// that comes back stays, so that the search cannot go in circles.
    pub(super) fn prune(&mut self, solved: &Solved) {
        let loss = 1e-3 * self.unit();
        self.columns.retain(|column| {
            let is_route = matches!(column.uses.last(), Some((Row::Data(_), _)));
            let rows = || column.uses.iter().map(|&(row, _)| row).collect();
            !(is_route && solved.profit(column) < -loss && self.dropped.insert(rows()))
        });
    }

    /// The nonzero coefficients, which a solve's time roughly follows.
    pub(super) fn size(&self) -> usize {
        self.columns.iter().map(|column| column.uses.len()).sum()
    }

    /// What a flow is worth at most, on average.
    fn unit(&self) -> f64 {
        self.market.stake() / self.market.system.network().flows().len() as f64
    }

    /// Adds what in `response` would pay at the prices of `solved`, and says whether any would.
    pub(super) fn extend(&mut self, response: &Response, solved: &Solved) -> bool {
        let threshold = 0.1 * super::PRECISION * self.market.stake() / solved.duals.len() as f64;
        let before = self.columns.len();
        for &row in solved.duals.keys() {
            let (column, route): (_, &[LinkId]) = match row {
                Row::FlowTime(flow) => (self.sensing(flow, response.rate[flow]), &[]),
                Row::LinkTime(link) => (self.sending(link, response.power[link]), &[]),
                Row::NodeTime(node) => (buying(node, response.purchase[node]), &[]),
                Row::Data(flow) => match &response.route[flow] {
                    Some(route) => (self.routing(flow, route), route),
                    None => continue,
                },
                _ => continue,
            };
            if solved.profit(&column) > threshold && !self.columns.contains(&column) {
                route.iter().for_each(|&link| self.admit_link(link));
                self.columns.push(column);
            }
        }
        self.columns.len() > before
    }

    fn admit_node(&mut self, id: NodeId) {
        let (market, node) = (self.market, &self.market.system.network().nodes()[id]);
        if self.limits.insert(Row::Energy(id), market.world.income[id]).is_some() {
            return;
        }
        if node.purchase_limit() > 0.0 {
            self.limits.insert(Row::NodeTime(id), 1.0);
            let all = market.purchase(id, f64::INFINITY);
            // Energy worth twice the mean price is nearly always bought.
            let dear = 2.0 * (all.cost / all.amount).max(0.0);
            let worths = (0..FIRST_POINTS).map(|k| dear * f64::from(k) / f64::from(FIRST_POINTS));
            let mut plans: Vec<_> = worths.map(|worth| market.purchase(id, worth)).collect();
            plans.push(all);
            plans.dedup_by_key(|plan| plan.amount);
            let plans = plans.into_iter().filter(|plan| plan.amount > 0.0);
            self.columns.extend(plans.map(|plan| buying(id, plan)));
        }
    }

    fn admit_link(&mut self, id: LinkId) {
        if self.limits.insert(Row::Capacity(id), 0.0).is_some() {
            return;
        }
        let (network, channel) = (self.market.system.network(), &self.market.channels[id]);
        let link = &network.links()[id];
        self.admit_node(link.to);
        self.limits.insert(Row::LinkTime(id), 1.0);
        if self.market.can_pass_its_power_limit(link.from) {
            self.limits.insert(Row::Power(link.from), network.nodes()[link.from].max_power);
        }
        self.columns.push(self.sending(id, channel.full.min(1e3 * channel.thrifty)));
        if channel.thrifty < channel.full {
            self.columns.push(self.sending(id, channel.thrifty));
        }
    }

    fn sensing(&self, id: FlowId, rate: f64) -> Column {
        let flow = &self.market.system.network().flows()[id];
        let energy = (Row::Energy(flow.source), flow.sensing_energy * rate);
        let uses = vec![(Row::FlowTime(id), 1.0), (Row::Data(id), rate), energy];
        Column { value: self.market.worth(id, rate), uses }
    }

    fn routing(&self, flow: FlowId, route: &[LinkId]) -> Column {
        let network = self.market.system.network();
        let hops = route.iter().flat_map(|&link| {
            let to = network.links()[link].to;
            [(Row::Capacity(link), 1.0), (Row::Energy(to), network.nodes()[to].receive_energy)]
        });
        Column { value: 0.0, uses: hops.chain([(Row::Data(flow), -1.0)]).collect() }
    }

    fn sending(&self, link: LinkId, power: f64) -> Column {
        let from = self.market.system.network().links()[link].from;
        let uses = vec![
            (Row::LinkTime(link), 1.0),
            (Row::Capacity(link), -self.market.channels[link].rate(power)),
            (Row::Power(from), power),
            (Row::Energy(from), power),
        ];
        Column { value: 0.0, uses }
    }

    pub(super) fn solve(&self) -> Result<Solved, String> {
        let (value, duals) = self.optimise()?;
        let mut prices = self.idle.clone();
        prices.capacity.fill(0.0);
        for (&row, &dual) in &duals {
            match row {
                Row::Capacity(link) => prices.capacity[link] = dual,
                Row::Power(node) => prices.power[node] = dual,
                Row::Energy(node) => prices.energy[node] = dual,
                _ => {}
            }
        }
        self.market.raise_to_cost(&mut prices);
        // Nodes outside the program still take the energy that they are paid to take.
        let outside = prices.energy.ids().filter(|&node| !duals.contains_key(&Row::Energy(node)));
        let cost: f64 = outside.map(|node| self.market.purchase(node, 0.0).cost).sum();
        Ok(Solved { value: value - cost, prices, duals })
    }

    /// The program's value, and the price of each row.
    fn optimise(&self) -> Result<(f64, BTreeMap<Row, f64>), String> {
        // The solver's tolerances are absolute, so the objective and each row are brought near 1.
        let unit = self.unit();
        let (mut variables, mut objective) = (ProblemVariables::new(), Expression::default());
        let mut rows: BTreeMap<Row, (Expression, f64)> = BTreeMap::new();
        for column in &self.columns {
            let level = variables.add(variable().min(0));
            // A very costly column is counted in small units, or it would drown the rest.
            let scale = 1.0 / (-column.value / unit).max(1.0);
            objective.add_mul(scale * column.value / unit, level);
            let counts =
                |(row, amount): &&(Row, f64)| *amount != 0.0 && self.limits.contains_key(row);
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
    let uses = vec![(Row::NodeTime(node), 1.0), (Row::Energy(node), -plan.amount)];
    Column { value: -plan.cost, uses }
}
