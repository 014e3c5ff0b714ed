//! Which combination wins, and what stands against believing it.

use super::estimate::Estimate;
use super::measure::Metric;
use super::results::{PointResults, Results};
use crate::input::counted;
use crate::output::text::figure;
use crate::run::{Summary, percent};

/// How many combinations a warning names.
const MOST_NAMED: usize = 3;

impl Results {
    /// Where the delivered objective is highest and lowest. The objective would reward data that is
    /// sensed and never sent, so it serves only for runs that were stored without the other.
    pub(crate) fn conclusion(&self) -> String {
        let (metric, remark) = match self.present(&[Metric::DELIVERED_OBJECTIVE]).first() {
            Some(&metric) => (metric, ""),
            None => (
                Metric::OBJECTIVE,
                " These runs were stored without the delivered objective, so data counts when it \
                 is sensed, whether or not it arrives.",
            ),
        };
        let finished = self.points.iter().filter(|point| !point.runs.is_empty());
        let estimates = finished.map(|point| (point, point.estimate(metric)));
        let (mut ranked, unranked): (Vec<_>, Vec<_>) = estimates.partition(|(_, of)| of.count > 0);
        ranked.sort_by(|a, b| b.1.mean.total_cmp(&a.1.mean));

        let several = self.has_several_backends();
        let describe = |(point, score): &(&PointResults, Estimate)| {
            format!("with {}: {score}, {}", self.name(point, 0, several), delivery(point))
        };
        let label = metric.label;
        let mut text = match &ranked[..] {
            [] => return "No run finished.".to_owned(),
            [(point, score)] => format!("The {label} is {score}, {}.", delivery(point)),
            [best, .., worst] if best.1.mean == worst.1.mean => {
                format!("The {label} is {} in every combination.", best.1)
            }
            [best, next, ..] => {
                let caveat = match best.1.margin + next.1.margin {
                    margin if margin.is_nan() => " A single seed gives no interval.",
                    margin if best.1.mean - next.1.mean <= margin => {
                        " The intervals of the two highest overlap."
                    }
                    _ => "",
                };
                let worst = describe(&ranked[ranked.len() - 1]);
                format!("The {label} is highest {}. It is lowest {worst}.{caveat}", describe(best))
            }
        };
        let subject = if ranked.len() > 1 { "The highest" } else { "It" };
        let best = ranked[0].0;
        if best.any(Summary::is_unsettled) {
            text += &format!(" {subject} has not settled.");
        }
        if best.any(Summary::lives_off_first_charge) {
            text += &format!(" {subject} lives off its first charge.");
        }
        if !unranked.is_empty() {
            let count = counted(unranked.len(), "combination");
            text += &format!(" This leaves out {count} that an earlier release stored without it.");
        }
        text + remark
    }

    /// Warnings about the combinations whose means may not hold in the long run.
    pub(super) fn caveats(&self) -> Vec<String> {
        let mean = |point: &PointResults, metric| point.estimate(metric).mean;
        let idle = self.listed("no data reached a sink", |point| {
            point.any(|run| run.delivered == 0.0).then(|| "nothing delivered".to_owned())
        });
        let unsettled = self.listed("the queues have not settled", |point| {
            let share = point.estimate(Metric::DELIVERED_SHARE);
            let share = if share.count > 0 { percent(share.mean) } else { "over 100%".to_owned() };
            point
                .any(|run| run.is_unsettled() && run.delivered > 0.0)
                .then(|| format!("{share} delivered"))
        });
        let drained = self.listed("the nodes live off their first charge", |point| {
            let share = percent(mean(point, Metric::FIRST_CHARGE_SHARE));
            point
                .any(Summary::lives_off_first_charge)
                .then(|| format!("{share} of the energy spent"))
        });
        let excess = [(Metric::OBJECTIVE, true), (Metric::DELIVERED_OBJECTIVE, false)].map(
            |(metric, counts_sensed_data)| {
                self.listed(
                    &format!("the {} is above the long-run ceiling", metric.label),
                    |point| {
                        let above = mean(point, metric) > mean(point, Metric::CEILING);
                        let score = |run| (metric.read)(run).unwrap_or(f64::NEG_INFINITY);
                        let highest =
                            point.runs.iter().max_by(|a, b| score(a).total_cmp(&score(b)))?;
                        above.then(|| highest.summary.cause_of_excess(counts_sensed_data))
                    },
                )
            },
        );
        [idle, unsettled, drained].into_iter().chain(excess).flatten().collect()
    }

    /// `statement`, with the combinations for which there is `evidence` of it, if there are any.
    fn listed(
        &self,
        statement: &str,
        evidence: impl Fn(&PointResults) -> Option<String>,
    ) -> Option<String> {
        let several = self.has_several_backends();
        let found = self.points.iter().filter_map(|point| Some((point, evidence(point)?)));
        let found: Vec<_> = found.collect();
        let named = found.iter().take(MOST_NAMED).map(|(point, evidence)| {
            match self.name(point, 0, several) {
                name if name.is_empty() => format!("({evidence})"),
                name => format!("with {name} ({evidence})"),
            }
        });
        let more = found.len().saturating_sub(MOST_NAMED);
        let more = (more > 0).then(|| format!("and in {}", counted(more, "other combination")));
        let parts: Vec<_> = named.chain(more).collect();
        (!parts.is_empty()).then(|| format!("{statement} {}", parts.join(", ")))
    }
}

impl PointResults {
    fn any(&self, holds: impl Fn(&Summary) -> bool) -> bool {
        self.runs.iter().any(|run| holds(&run.summary))
    }
}

/// How much of a combination's data arrives, and how late.
fn delivery(point: &PointResults) -> String {
    let [share, delay, backlog, delivered] =
        [Metric::DELIVERED_SHARE, Metric::DELAY, Metric::BACKLOG, Metric::DELIVERED]
            .map(|metric| point.estimate(metric));
    if delivered.mean == 0.0 {
        return "delivering nothing".to_owned();
    }
    let share =
        if share.count > 0 { format!("{} of its ", percent(share.mean)) } else { String::new() };
    let delay = match delay.count {
        0 => format!("about {} slots (by Little's law)", figure(backlog.mean / delivered.mean)),
        _ => format!("{} slots on average", figure(delay.mean)),
    };
    format!("delivering {share}data after {delay}")
}
