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
use crate::output::Guard;
use crate::report::{self, Page, Provenance, Table};
use crate::scenario::{Override, Scenario};
use crate::sweep::{Batch, Listener, TABLES};

/// The names of the report's plots.
const PLOTS: &str = "map v-objective v-backlog v-harvest-battery v-grid-battery v-mixed-battery \
    distance-to-ceiling queues batteries-harvest batteries-grid batteries-mixed bcd-convergence \
    bcd-distributed supply price-utility price-cost price-energy weight-utility weight-cost \
    weight-energy sensing-utility sensing-cost sensing-energy overdrafts lowest-battery \
    objective-against-delay";
const CLAIMS: &str = "claims.csv";

/// Every claim with its verdict, and the runs behind them.
pub(crate) struct Reproduction {
    pub(crate) claims: Vec<Claim>,
    pub(crate) runs: Batch,
}

/// Runs the experiments on `paper` as changed by `fixed`, and writes the report to `out`.
pub(crate) fn reproduce(
    out: &Path,
    fixed: &[Override],
    seeds: usize,
    registry: &Registry,
    listener: Listener,
) -> Result<Reproduction> {
    let paper = Scenario::load_with("paper", fixed)?;
    let tables = TABLES.into_iter().chain([CLAIMS]).map(String::from);
    let files = tables.chain(report::page_file_names(PLOTS.split_whitespace()));
    let out = &Guard::default().writes_folder(out, files)?;
    let (experiments, closeups) = rayon::join(
        || Experiments::run(out, fixed, seeds, registry, listener),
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

    let claims: Vec<Claim> = sections.iter().flat_map(|section| section.claims.clone()).collect();
    let failed: Vec<&Claim> = claims.iter().filter(|claim| !claim.holds).collect();
    let mut page = Page::new("EASYO: the paper's experiments");
    let (held, all) = (claims.len() - failed.len(), claims.len());
    let rest = if failed.is_empty() { "" } else { " These do not:" };
    page.conclusion(&format!("{held} of the {all} statements that were tested hold.{rest}"));
    failed.iter().for_each(|claim| page.verdict(false, claim.claim, &claim.evidence));
    experiments.batch.results.show_trouble(&mut page);
    page.heading("Method");
    page.paragraph(&format!(
        "The paper is Xu, Zhang, Shi and Wang, “Energy Management and Cross Layer Optimization for \
         Wireless Sensor Network Powered by Heterogeneous Energy Sources”. The wording and the test \
         of each statement are ours. Each figure is a mean over {} slots and {}, under the guarded \
         rules unless it says otherwise. Error bars and ± give a 95% interval. A trend holds if some \
         step follows it and none goes against it; a step within the intervals, or within {}%, \
         counts as level.",
        paper.slots,
        counted(seeds, "seed"),
        100.0 * claim::LEVEL,
    ));
    page.heading("The network");
    page.paragraph(
        "The paper gives neither its map, its channel plan nor its processing gain. This network has \
         its counts and its named node types, so its trends can be tested but not its numbers.",
    );
    page.plots([report::map(paper.system.network()).about("paper")])?;
    for section in sections {
        page.heading(section.title);
        page.paragraph(&section.introduction);
        for claim in &section.claims {
            page.verdict(claim.holds, claim.claim, &claim.evidence);
        }
        page.plots(section.plots)?;
        section.tables.iter().for_each(|table| page.table(table));
    }
    page.heading("How this was made");
    Provenance::of_this_process().describe(&mut page);
    experiments.batch.results.write_csv(out)?;
    out.write(CLAIMS, Table::of_objects(&serde_json::json!(claims)).csv())?;
    report::write_page(page, out)?;
    Ok(Reproduction { claims, runs: experiments.batch })
}
