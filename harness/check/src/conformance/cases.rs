//! What each conformance case asks.

use easyo_model::Feature::{EnergyEfficiency, MaxMin, MinRate, OnOff, ProportionalFair, SelfGain};
use easyo_model::{Capacity, Feature};

use super::trial::{Checked, Trial};
use crate::draft::Draft;
use crate::field::Field;
use crate::random::Random;
use crate::steady;

pub(super) type Case = (&'static str, fn(&mut Trial) -> Checked);

const PLAIN: Field = Field::PLAIN;
/// Small enough that the global optimum is quickly proved.
const SMALL: Field = Field { nodes: 6, links_per_node: 2, ..PLAIN };
const NO_LIMIT: f64 = f64::INFINITY;
/// Units of weight, power and received signal.
const UNITS: [(f64, f64, f64); 3] = [(1e-9, 1.0, 1e-15), (1e9, 1e-6, 1.0), (1.0, 1e6, 1e9)];

pub(super) const CASES: &[Case] = &[
    ("no-links", |trial| trial.cold(no_links())),
    ("no-weight", |trial| trial.cold([no_weight()])),
    ("one-link", |trial| {
        // Under the limit, exactly at it, held by it, and with free energy.
        trial.cold([40.0, 6.0, 0.5, 0.0].map(one_link))
    }),
    ("zero-prices", |trial| trial.cold(dozen(Field { free: 1.0, ..PLAIN }))),
    ("zero-cross-gains", |trial| {
        let links =
            [(0, 3.0, 50.0, &[(1, 0.0)][..]), (1, 5.0, 20.0, &[(0, 0.0)]), (1, 1.0, 9.0, &[])];
        trial.cold([Draft::new(&[(2.0, 9.0), (2.0, 0.0)], &links)])
    }),
    ("silent-interferer", |trial| {
        let links = [(0, 3.0, 50.0, &[(1, 1e6), (2, 1e6)][..]), (1, 0.0, 20.0, &[(0, 4.0)])];
        trial.cold([Draft::new(&[(2.0, 9.0), (2.0, 0.0), (2.0, 0.0)], &links)])
    }),
    ("dead-links", |trial| trial.cold([dead_links()])),
    ("optimal-start", |trial| {
        // Full power is optimal here, and exactly stationary for the second problem.
        let links = [(0, 1.0, 50.0, &[(1, 1.0)][..]), (1, 1.0, 50.0, &[(0, 1.0)])];
        trial.cold([0.0, 0.5].map(|price| Draft::new(&[(1.0, price); 2], &links)))?;
        trial.warm([1; 3].map(|seed| draw(PLAIN, seed)))
    }),
    ("changing-network", |trial| trial.warm(sized(PLAIN, [9, 9, 3, 24, 1, 24, 24]))),
    ("other-units", |trial| trial.cold(in_other_units(draw(PLAIN, 2)))),
    ("noise-limited", |trial| trial.cold(dozen(Field { spacing_gain: 1e-3, ..PLAIN }))),
    ("interference-limited", |trial| trial.cold(dozen(Field { spacing_gain: 1e12, ..PLAIN }))),
    ("uneven-weights", |trial| trial.cold(dozen(Field { decades: 12.0, ..PLAIN }))),
    ("negligible-weights", |trial| {
        // A node that the objective cannot feel still needs a power that does not underflow.
        trial.cold(dozen(Field { decades: 90.0, spacing_gain: 1e12, ..PLAIN }))
    }),
    ("awkward", |trial| trial.family("awkward")),
    ("channels-20", |trial| trial.family("channels-20")),
    ("crowded-20", |trial| trial.family("crowded-20")),
    ("one-channel-20", |trial| trial.family("one-channel-20")),
    ("field-200", |trial| trial.family("field-200")),
    ("reset", |trial| trial.reset(draw(PLAIN, 3), draw(PLAIN, 4))),
    ("observer", |trial| trial.observer(draw(PLAIN, 5))),
    ("closed-loop", |trial| trial.closed_loop(&steady::system())),
    ("shannon-no-weight", |trial| {
        trial.cold(shannon(no_links().into_iter().chain([no_weight()]), NO_LIMIT))
    }),
    ("shannon-one-link", |trial| {
        // Too costly to use at all, under the power limit, held by it, and with free energy.
        let drafts = || [700.0, 40.0, 0.5, 0.0].map(one_link);
        trial.cold(shannon(drafts(), NO_LIMIT).chain(shannon(drafts(), 2.0)))
    }),
    ("shannon-dead-links", |trial| trial.cold([dead_links().shannon(NO_LIMIT)])),
    ("shannon-local-optima", |trial| {
        // Either sender alone is a local optimum, and so are both together. One alone is best.
        let pair = |weights: [f64; 2]| {
            let (a, b) = ([(1, 10.0)], [(0, 10.0)]);
            Draft::new(&[(1.0, 0.0); 2], &[(0, weights[0], 10.0, &a), (1, weights[1], 10.0, &b)])
        };
        trial.cold(shannon([[1.0, 1.0], [1.0, 1.05], [1.05, 1.0]].map(pair), NO_LIMIT))
    }),
    ("shannon-rate-limits", |trial| trial.cold(shannon(dozen(SMALL), 2.0))),
    ("shannon-no-limits", |trial| trial.cold(shannon(dozen(SMALL), NO_LIMIT))),
    ("shannon-zero-prices", |trial| trial.cold(shannon(dozen(Field { free: 1.0, ..SMALL }), 4.0))),
    ("shannon-changing-network", |trial| {
        trial.warm(shannon(sized(SMALL, [5, 5, 3, 8, 1, 8, 8]), NO_LIMIT))
    }),
    ("shannon-other-units", |trial| trial.cold(shannon(in_other_units(draw(SMALL, 2)), NO_LIMIT))),
    ("rayleigh-10", |trial| trial.family("rayleigh-10")),
    ("paper-shannon-20", |trial| trial.family("paper-shannon-20")),
    ("shannon-many-optima", |trial| trial.cold(many_optima())),
    ("shannon-large", |trial| {
        let large = |nodes| draw(Field { nodes, density: 8.0 / nodes as f64, ..SMALL }, 6);
        trial.cold(shannon([draw(SMALL, 6)], NO_LIMIT))?;
        trial.unless_global()?;
        trial.cold(shannon([24, 50, 120].map(large), NO_LIMIT))
    }),
    ("shannon-reset", |trial| {
        trial.reset(draw(SMALL, 3).shannon(NO_LIMIT), draw(SMALL, 4).shannon(NO_LIMIT))
    }),
    ("shannon-observer", |trial| trial.observer(draw(SMALL, 5).shannon(NO_LIMIT))),
    ("shannon-closed-loop", |trial| trial.closed_loop(&steady::with_capacity(Capacity::Shannon))),
    ("max-min", |trial| trial.cold(extended(&[MaxMin]))),
    ("proportional-fair", |trial| trial.cold(extended(&[ProportionalFair]))),
    ("energy-efficiency", |trial| trial.cold(extended(&[EnergyEfficiency]))),
    ("min-rate", |trial| trial.cold(extended(&[MinRate]))),
    ("on-off", |trial| trial.cold(extended(&[OnOff]))),
    ("self-gain", |trial| trial.cold(extended(&[SelfGain]))),
    ("max-min-with-self-gain", |trial| trial.cold(extended(&[MaxMin, SelfGain]))),
    ("on-off-with-min-rate", |trial| trial.cold(extended(&[OnOff, MinRate]))),
    ("energy-efficiency-with-min-rate", |trial| trial.cold(extended(&[EnergyEfficiency, MinRate]))),
];

fn no_links() -> [Draft; 2] {
    [Draft::new(&[(2.0, 1.0)], &[]), Draft::new(&[], &[])]
}

fn no_weight() -> Draft {
    Draft::new(&[(2.0, 1.0); 2], &[(0, 0.0, 50.0, &[(1, 1.0)])])
}

fn one_link(price: f64) -> Draft {
    Draft::new(&[(2.0, price)], &[(0, 12.0, 50.0, &[])])
}

/// One link has no gain, and one has a sender with no power.
fn dead_links() -> Draft {
    let links = [
        (0, 3.0, 0.0, &[(2, 1.0)][..]),
        (1, 2.0, 20.0, &[]),
        (2, 4.0, 30.0, &[(0, 5.0), (1, 5.0)]),
    ];
    Draft::new(&[(2.0, 1.0), (0.0, 1.0), (2.0, 7.0)], &links)
}

/// Networks of over ten nodes whose optimum is quickly proved. Their seeds were chosen because
/// local methods miss it, even with restarts or annealing.
fn many_optima() -> impl Iterator<Item = Draft> {
    let priced = Field { links_per_node: 1, free: 0.0, decades: 0.5, ..PLAIN };
    let dense = Field { density: 1.0, free: 1.0, ..priced };
    let branching = Field { links_per_node: 2, ..priced };
    let fields = [
        (priced, 12, 7),
        (priced, 12, 19),
        (priced, 16, 30),
        (dense, 12, 27),
        (dense, 16, 3),
        (branching, 12, 38),
        (branching, 16, 17),
    ];
    let fields = fields.map(|(field, nodes, seed)| draw(Field { nodes, ..field }, seed));
    let channels = [(12, 244), (16, 183), (21, 8)];
    let channels = channels.map(|(pairs, seed)| Draft::rayleigh(pairs, &mut Random::new(seed)));
    shannon(fields, NO_LIMIT).chain(channels)
}

fn draw(field: Field, seed: u64) -> Draft {
    field.draw(&mut Random::new(seed))
}

fn dozen(field: Field) -> impl Iterator<Item = Draft> {
    (0..12).map(move |seed| draw(field, seed))
}

fn sized(field: Field, sizes: [usize; 7]) -> impl Iterator<Item = Draft> {
    sizes.into_iter().zip(0..).map(move |(nodes, seed)| draw(Field { nodes, ..field }, seed))
}

fn in_other_units(draft: Draft) -> [Draft; 3] {
    UNITS.map(|(weight, power, signal)| draft.clone().rescaled(weight, power, signal))
}

/// Small problems with these `features`: pairs, and nodes with several links, prices and rate limits.
fn extended(features: &[Feature]) -> impl Iterator<Item = Draft> {
    let features = features.iter().copied().collect();
    (0..8).map(move |seed| {
        let random = &mut Random::new(seed);
        let plain = match seed % 4 {
            0 | 1 => Draft::rayleigh(5, random),
            2 => Field { nodes: 4, ..SMALL }.draw(random).shannon(NO_LIMIT),
            _ => Field { nodes: 4, ..SMALL }.draw(random).shannon(4.0),
        };
        plain.extended(features, random)
    })
}

fn shannon(drafts: impl IntoIterator<Item = Draft>, max_rate: f64) -> impl Iterator<Item = Draft> {
    drafts.into_iter().map(move |draft| draft.shannon(max_rate))
}
