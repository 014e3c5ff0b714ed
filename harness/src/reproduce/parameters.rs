//! The experiments that vary supply, price, the weight of utility and the energy of sensing.

use super::claim::{Claim, Section, listed};
use super::experiments::{Curve, Experiment, Experiments, MIXES};
use crate::report::{Axis, Plot};
use crate::sweep::Metric;

pub(super) fn supply(experiments: &Experiments) -> Section {
    let [scarce, ample] = [Experiment::ScarceSupply, Experiment::AmpleSupply]
        .map(|experiment| experiments.curve(experiment, Metric::OBJECTIVE));
    let x = Axis::names("supply", MIXES.map(String::from).into());
    let plot = Plot::new(
        "supply",
        "paper: objective for each supply and size of harvest",
        x,
        Axis::from_zero("objective"),
    )
    .with([
        scarce.series("harvest up to 0.2", 1).bars(),
        ample.series("harvest up to 2", 0).bars(),
    ]);

    let case = |curve: &Curve, mix: usize, size: &str| {
        let objective = curve.marks[mix].1;
        (objective.mean, format!("{}{size}: {objective}", MIXES[mix]))
    };
    let grid = case(&ample, 1, "");
    let [harvest_low, mix_low] = [0, 2].map(|mix| case(&scarce, mix, ", up to 0.2"));
    let [harvest_high, mix_high] = [0, 2].map(|mix| case(&ample, mix, ", up to 2"));
    let compared =
        |claim, test: fn(&f64, &f64) -> bool, one: &(f64, String), others: &[&(f64, String)]| {
            let numbers =
                std::iter::once(one).chain(others.iter().copied()).map(|case| case.1.clone());
            Claim::new(claim, others.iter().all(|other| test(&one.0, &other.0)), listed(numbers))
        };
    let costs = experiments.curve(Experiment::AmpleSupply, Metric::COST);
    let bills = [0, 1, 2].map(|mix| case(&costs, mix, ""));
    let claims = vec![
        compared(
            "Scarce harvest alone does worst.",
            f64::lt,
            &harvest_low,
            &[&mix_low, &grid, &mix_high, &harvest_high],
        ),
        compared(
            "Ample harvest alone does best.",
            f64::gt,
            &harvest_high,
            &[&mix_high, &grid, &mix_low, &harvest_low],
        ),
        compared(
            "The grid alone loses to any use of ample harvest.",
            f64::lt,
            &grid,
            &[&mix_high, &harvest_high],
        ),
        compared(
            "The grid alone beats any reliance on scarce harvest.",
            f64::gt,
            &grid,
            &[&mix_low, &harvest_low],
        ),
        compared(
            "The grid alone has the highest bill.",
            f64::gt,
            &bills[1],
            &[&bills[2], &bills[0]],
        ),
    ];
    let introduction =
        "Every node harvests, every node buys, or each keeps the supply on the map.".to_owned();
    Section { title: "Supply", introduction, plots: vec![plot], tables: vec![], claims }
}

/// Utility, cost and the use of energy against the parameter on `x`.
fn plots(
    experiments: &Experiments,
    experiment: Experiment,
    name: &str,
    words: &str,
    x: &Axis,
) -> Vec<Plot> {
    let line = |metric, label, style| experiments.curve(experiment, metric).series(label, style);
    let plot = |key: &str, y| {
        let title = format!("paper: {key} against {words}");
        Plot::new(&format!("{name}-{key}"), title, x.clone(), Axis::from_zero(y))
    };
    [
        plot("utility", "utility").with([line(Metric::UTILITY, "", 0)]),
        plot("cost", "cost of energy").with([line(Metric::COST, "", 0)]),
        plot("energy", "energy in a slot").with([
            line(Metric::SPENT, "spent in all", 0),
            line(Metric::SENDING, "sending", 1),
            line(Metric::SENSING, "sensing", 2),
            line(Metric::BOUGHT, "bought", 3),
        ]),
    ]
    .map(Plot::with_ticks_at_markers)
    .into()
}

pub(super) fn price(experiments: &Experiments) -> Section {
    let curve = |metric| [experiments.curve(Experiment::Price, metric)];
    Section {
        title: "Price",
        introduction: "Prices are uniform between half the highest price and the highest."
            .to_owned(),
        plots: plots(
            experiments,
            Experiment::Price,
            "price",
            "the price of energy",
            &Axis::log("highest price").in_column("top price"),
        ),
        tables: vec![],
        claims: vec![
            Claim::rises("Dearer energy raises the bill.", &curve(Metric::COST)),
            Claim::falls(
                "Dearer energy makes the network spend less of it.",
                &curve(Metric::SPENT),
            ),
            Claim::falls("Dearer energy lowers utility.", &curve(Metric::UTILITY)),
        ],
    }
}

pub(super) fn utility_weight(experiments: &Experiments) -> Section {
    let curve = |metric| [experiments.curve(Experiment::UtilityWeight, metric)];
    Section {
        title: "Weight of utility",
        introduction: "The objective is w1·utility − (1 − w1)·w2·cost, where w1 is the weight of utility and w2 converts cost to the same unit.".to_owned(),
        plots: plots(experiments, Experiment::UtilityWeight, "weight", "the weight of utility", &Axis::linear("weight of utility, w1").in_column("w1")),
        tables: vec![],
        claims: vec![
            Claim::rises("More weight on utility raises utility.", &curve(Metric::UTILITY)),
            Claim::rises("More weight on utility raises the bill.", &curve(Metric::COST)),
        ],
    }
}

pub(super) fn sensing(experiments: &Experiments) -> Section {
    let curve = |metric| [experiments.curve(Experiment::Sensing, metric)];
    let x = Axis::from_zero("energy to sense one unit");
    Section {
        title: "Sensing energy",
        introduction: "The paper's values are only in its figure, so these four are ours."
            .to_owned(),
        plots: plots(experiments, Experiment::Sensing, "sensing", "the energy of sensing", &x),
        tables: vec![],
        claims: vec![
            Claim::rises(
                "Costlier sensing means more energy spent on sensing.",
                &curve(Metric::SENSING),
            ),
            Claim::falls(
                "Costlier sensing means less energy spent on sending.",
                &curve(Metric::SENDING),
            ),
            Claim::falls("Costlier sensing lowers utility.", &curve(Metric::UTILITY)),
        ],
    }
}
