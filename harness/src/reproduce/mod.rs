//! The paper's experiments, with each of its claims tested against the results.

mod claim;
mod closeup;
mod experiments;
mod parameters;
mod rules;
mod theorem;

use std::path::Path;

pub(crate) use claim::{Claim, claims_table};
use closeup::Closeup;
use experiments::Experiments;

use crate::Registry;
use crate::error::{Error, Result};
use crate::input::counted;
use crate::report::{self, Page, Plot, Sheet};
use crate::scenario::{Override, Scenario};

/// A part of the report.
struct Section {
    title: &'static str,
    introduction: String,
    plots: Vec<Plot>,
    tables: Vec<Sheet>,
    claims: Vec<Claim>,
}

/// Every claim with its verdict, and whether all the runs behind them passed their checks.
pub(crate) struct Reproduction {
    pub(crate) claims: Vec<Claim>,
    pub(crate) runs: Result<()>,
}

/// Runs the experiments on `paper` as changed by `fixed`, and writes the report to `out`.
pub(crate) fn reproduce(
    out: &Path,
    fixed: &[Override],
    seeds: usize,
    registry: &Registry,
) -> Result<Reproduction> {
    let paper = Scenario::load_with("paper", fixed)?;
    let (experiments, closeups) = rayon::join(
        || Experiments::run(out, fixed, seeds, registry),
        || Ok::<_, Error>((Closeup::run(&paper)?, rules::lowest_batteries(fixed)?)),
    );
    let (experiments, (closeup, lowest)) = (experiments?, closeups?);
    let sections = [
        theorem::against_v(&experiments)?,
        theorem::optimality(&experiments)?,
        closeup.traces(),
        closeup.convergence(registry)?,
        parameters::supply(&experiments),
        parameters::price(&experiments),
        parameters::utility_weight(&experiments),
        parameters::sensing(&experiments),
        rules::guard(&experiments, lowest),
        rules::delay(&experiments)?,
    ];

    let mut page = Page::new(out, "EASYO: the paper's experiments")?;
    let held = sections.iter().flat_map(|section| &section.claims).map(|claim| claim.holds);
    page.paragraph(&format!(
        "{} of the {} claims below hold. The paper is Xu, Zhang, Shi and Wang, “Energy Management \
         and Cross Layer Optimization for Wireless Sensor Network Powered by Heterogeneous Energy \
         Sources”; the wording and the test of each claim are ours. Each figure is a mean over {} \
         slots and {}, under the guarded rules unless it says otherwise. Error bars and ± give a 95% \
         interval. A trend holds if some step follows it and none goes against it; a step within \
         the intervals, or within {}%, counts as level.",
        held.clone().filter(|&holds| holds).count(),
        held.count(),
        paper.slots,
        counted(seeds, "seed"),
        100.0 * claim::LEVEL,
    ));
    page.heading("The network");
    page.paragraph(
        "The paper gives neither its map, its channel plan nor its processing gain. This network has \
         its counts and its named node types, so its trends can be tested but not its numbers.",
    );
    page.plots([report::map(paper.system.network())])?;
    let mut claims = Vec::new();
    for section in sections {
        page.heading(section.title);
        page.paragraph(&section.introduction);
        page.plots(section.plots)?;
        section.tables.iter().for_each(|table| page.table(table));
        section
            .claims
            .iter()
            .for_each(|claim| page.verdict(claim.holds, claim.claim, &claim.evidence));
        claims.extend(section.claims);
    }
    experiments.write_csv(out)?;
    Sheet::of_objects(&serde_json::json!(claims)).write_csv(&out.join("claims.csv"))?;
    crate::report::finish(page)?;
    Ok(Reproduction { claims, runs: experiments.verdict() })
}
