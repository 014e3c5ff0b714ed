//! One run seen closely: its queues and batteries, and the power step in four of its slots.

use easyo_model::{FlowId, NodeId};

use super::claim::{Claim, Section, listed};
use crate::compare::Convergence;
use crate::error::Result;
use crate::judge::Certified;
use crate::output::text::figure;
use crate::report::{Axis, Downsampled, Plot, Series, Style, Traces};
use crate::run::{Simulation, Summary};
use crate::scenario::Scenario;
use crate::{Registry, registry};

/// The flows and nodes that the paper follows, numbered from 1.
const FLOWS: [usize; 3] = [1, 5, 6];
const NODES: [usize; 9] = [2, 7, 14, 1, 8, 20, 3, 13, 19];
const SNAPSHOTS: u64 = 4;
const TOLERANCE: f64 = 1e-6;
const FEW_SWEEPS: f64 = 50.0;
/// The chance that a message is lost, and the most rounds by which one is late.
const FAULTS: [(f64, u32); 5] = [(0.0, 0), (0.1, 0), (0.2, 0), (0.4, 0), (0.2, 3)];

pub(super) struct Closeup<'a> {
    scenario: &'a Scenario,
    traces: Traces<'a>,
    summary: Summary,
    /// The first problem whose senders interfere, in the later half of each quarter of the run.
    snapshots: Vec<(u64, Certified)>,
}

impl<'a> Closeup<'a> {
    pub(super) fn run(scenario: &'a Scenario) -> Result<Self> {
        let (flows, nodes) = (FLOWS.map(|n| FlowId::new(n - 1)), NODES.map(|n| NodeId::new(n - 1)));
        let (mut traces, mut snapshots) = (Traces::new(scenario, &flows, &nodes), Vec::new());
        let run = Simulation::new(scenario, &mut registry::reference()).complete(|slot| {
            traces.record(slot);
            let due = (2 * snapshots.len() as u64 + 1) * scenario.slots / (2 * SNAPSHOTS);
            if slot.index >= due && slot.problem.is_coupled() {
                snapshots.push((slot.index, Certified::new(slot.problem.clone())));
            }
            Ok(())
        })?;
        Ok(Self { scenario, traces, summary: run.summary, snapshots })
    }

    pub(super) fn traces(&self) -> Section {
        let Summary { v, seed, slots, peak_queue, queue_bound, .. } = self.summary;
        let capacity = &self.scenario.system.bounds().battery;
        let fills = self.traces.batteries.iter().flat_map(|(node, trace)| {
            trace.points().into_iter().map(|(_, energy)| energy / capacity[*node])
        });
        let fullest = fills.fold(0.0, f64::max);
        let queues = self.traces.queues.iter().map(|(_, trace)| settled(trace));
        let batteries = self.traces.batteries.iter().map(|(_, trace)| settled(trace));
        let (queues, batteries) = (queues.fold(0.0, f64::max), batteries.fold(0.0, f64::max));
        let claims = vec![
            Claim::new(
                "No queue passes its bound.",
                peak_queue <= queue_bound,
                format!(
                    "The largest of all was {}, and Qmax is {}.",
                    figure(peak_queue),
                    figure(queue_bound)
                ),
            ),
            Claim::new(
                "No battery passes its capacity.",
                fullest <= 1.0 + 1e-12,
                format!("The fullest of the nine reached {:.2}% of its θ.", 100.0 * fullest),
            ),
            Claim::new(
                "Queues and batteries settle early.",
                queues.max(batteries) <= slots as f64 / 10.0,
                format!(
                    "The queues shown stay within 20% of their later level after slot {queues}, and \
                     the batteries after slot {batteries}. The test is a tenth of the run."
                ),
            ),
        ];
        Section {
            title: "Queues and batteries",
            introduction: format!(
                "One run at V = {v}, with seed {seed}, at the nodes that the paper follows."
            ),
            plots: self.traces.bounded(&Axis::log("slot")),
            tables: vec![],
            claims,
        }
    }

    pub(super) fn convergence(&self, registry: &Registry) -> Result<Section> {
        let watch = |spec: &str, certified: &Certified| -> Result<_> {
            let mut solver = registry.find(spec)?.solver();
            Ok(Convergence::watch(&mut solver, certified, 0.0).by_iteration())
        };
        let central = self.snapshots.iter().map(|(slot, problem)| {
            Ok((format!("slot {slot}"), watch("bcd[accelerate=false]", problem)?))
        });
        let central = central.collect::<Result<Vec<_>>>()?;
        let (last, seed) = (self.snapshots.last(), self.scenario.seed);
        let distributed = last.into_iter().flat_map(|(_, problem)| {
            FAULTS.map(|(loss, late)| {
                let delay =
                    if late > 0 { format!(", up to {late} rounds late") } else { String::new() };
                let spec = format!(
                    "bcd-distributed[accelerate=false,loss={loss},max_delay={late},seed={seed}]"
                );
                Ok((format!("{}% of messages lost{delay}", 100.0 * loss), watch(&spec, problem)?))
            })
        });
        let distributed = distributed.collect::<Result<Vec<_>>>()?;

        let plot = |name, title: String, step, curves: &[GapCurve]| {
            let lines = curves.iter().enumerate();
            Plot::new(name, title, Axis::from_zero(step), Axis::log("certified gap"))
                .with(lines.map(|(style, (label, gaps))| {
                    Series::line(label, Style::nth(style), gaps.clone()).with_end_markers()
                }))
                .with([Series::level("tolerance", TOLERANCE)])
        };
        let slot = last.map_or_else(String::new, |(slot, _)| format!(", slot {slot}"));
        Ok(Section {
            title: "Block coordinate descent",
            introduction: "The power step of four slots of that run, from a cold start, by the paper's \
                own block coordinate descent (BCD) without acceleration. In one sweep each node updates \
                its powers once. In the distributed form each node learns of the others only by \
                messages, which may be lost or late. The gap is the proved distance to the optimum, \
                divided by the sum of the links' weights."
                .to_owned(),
            plots: vec![
                plot("bcd-convergence", "paper: plain BCD in four slots".to_owned(), "sweep", &central),
                plot("bcd-distributed", format!("paper: plain BCD by messages{slot}"), "round", &distributed),
            ],
            tables: vec![],
            claims: vec![
                converges("Block updates find the best powers in few sweeps.", "sweeps", FEW_SWEEPS, &central),
                converges("Nodes find them by messages alone, with no central optimiser.", "rounds", f64::INFINITY, &distributed),
            ],
        })
    }
}

/// A label, and the gap after each step.
type GapCurve = (String, Vec<(f64, f64)>);

fn converges(claim: &'static str, unit: &str, most: f64, curves: &[GapCurve]) -> Claim {
    let steps = |(_, gaps): &GapCurve| {
        gaps.iter().find(|(_, gap)| *gap <= TOLERANCE).map(|(step, _)| *step)
    };
    let holds = curves.iter().all(|curve| steps(curve).is_some_and(|steps| steps <= most));
    let numbers = curves.iter().map(|curve| match steps(curve) {
        Some(steps) => format!("{}: {steps} {unit}", curve.0),
        None => format!("{}: never", curve.0),
    });
    let limit = if most.is_finite() { format!(" in {most} {unit}") } else { String::new() };
    match curves {
        [] => Claim::new(
            claim,
            false,
            "The run was too short for any senders to interfere.".to_owned(),
        ),
        _ => Claim::new(
            claim,
            holds,
            format!("{} The test is a gap of {TOLERANCE:e}{limit}.", listed(numbers)),
        ),
    }
}

/// The last slot at which `trace` is over a fifth away from its later mean.
fn settled(trace: &Downsampled) -> f64 {
    let points = trace.points();
    let later = &points[points.len() / 2..];
    let level = later.iter().map(|(_, value)| value).sum::<f64>() / later.len() as f64;
    let astray = points.iter().rfind(|(_, value)| (value - level).abs() > 0.2 * level);
    astray.map_or(0.0, |(slot, _)| *slot)
}
