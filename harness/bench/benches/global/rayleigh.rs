//! `global` against the published method, on the sum rate of K pairs under Rayleigh fading, with
//! noise 0.01 and a power limit of 1, to within 0.01 bit.

use std::ops::ControlFlow;
use std::time::Instant;

use easyo_global::Global;
use easyo_model::*;

use crate::{TIME_LIMIT, median, published};

const NOISE: f64 = 0.01;
const TOLERANCE: f64 = 0.01 * std::f64::consts::LN_2;
const TARGET: f64 = 100.0;

fn gain(channel: u64, receiver: usize, sender: usize) -> f64 {
    -(1.0 - keyed_uniform(&[channel, receiver as u64, sender as u64])).ln()
}

fn problem(channel: u64, pairs: usize) -> PowerProblem {
    let heard = |k: usize| -> Vec<_> {
        let others = (0..pairs).filter(|&n| n != k);
        others.map(|n| Interferer::new(NodeId::new(n), gain(channel, k, n))).collect()
    };
    let heard: Vec<_> = (0..pairs).map(heard).collect();
    let link =
        |k: usize| PowerLink::new(NodeId::new(k), 1.0, gain(channel, k, k), NOISE, &heard[k]);
    let nodes = vec![PowerNode::new(1.0, 0.0); pairs];
    PowerProblem::with_capacity(Capacity::Shannon, nodes, (0..pairs).map(link))
        .expect("the gains are in range")
}

/// The sum rate, the boxes and the seconds of a cold solve. The seconds are infinite if it was not
/// closed within the time limit.
fn time_global(channel: u64, pairs: usize) -> (f64, u32, f64) {
    let (problem, mut powers) = (problem(channel, pairs), vec![0.0; pairs]);
    let started = Instant::now();
    let mut solver = Global::default().with_effort(u64::MAX).with_progress(move |_| {
        if started.elapsed() < TIME_LIMIT {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    solver.set_tolerance(TOLERANCE / pairs as f64);
    let outcome = solver.solve(&problem, &mut powers, &mut Observer::default()).expect("it solves");
    let seconds = if outcome.converged { started.elapsed().as_secs_f64() } else { f64::INFINITY };
    (problem.objective(&powers).expect("the powers are feasible"), outcome.iterations, seconds)
}

/// Returns whether `global` is as much faster as it should be.
pub(crate) fn against_the_published_method() -> bool {
    const PAIRS: usize = 14;
    println!("K = {PAIRS}       published: boxes  seconds    global: boxes  seconds     ratio");
    let (mut theirs, mut ours, mut ratios) = (0.0, 0.0, Vec::new());
    for channel in 0..21 {
        let problem = problem(channel, PAIRS);
        let started = Instant::now();
        let found = published::sum_rate::<PAIRS>(&problem, TOLERANCE, None);
        let (their_rate, splits) = (found.best, found.splits);
        let their_seconds = started.elapsed().as_secs_f64();
        let (rate, boxes, seconds) = time_global(channel, PAIRS);
        assert!((rate - their_rate).abs() <= TOLERANCE, "{rate} against {their_rate}");
        let (their_boxes, ratio) = (2 * splits + 1, their_seconds / seconds);
        println!(
            "channel {channel:2} {their_boxes:19} {their_seconds:8.3} {boxes:16} {seconds:8.5} {ratio:9.0}"
        );
        (theirs, ours) = (theirs + their_seconds, ours + seconds);
        ratios.push(ratio);
    }
    let ratio = theirs / ours;
    println!(
        "ratio of the totals {ratio:.0} (target {TARGET}), median ratio {:.0}",
        median(ratios)
    );
    ratio >= TARGET
}

/// Times `global` alone. It gives up on a channel at the time limit.
pub(crate) fn alone(pairs: usize) {
    let solves = (0..11).map(|channel| {
        let (_, boxes, seconds) = time_global(channel, pairs);
        (f64::from(boxes), seconds)
    });
    let (boxes, seconds) = solves.unzip();
    println!("K = {pairs}, median: {} boxes, {:.4} s", median(boxes), median(seconds));
}
