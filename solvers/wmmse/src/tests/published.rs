//! It is the published method: the same iterates, and the same quality.

use easyo_model::format::ProblemSpec;
use easyo_model::{Observer, PowerProblem, PowerSolver};

use crate::{FpLinQ, Wmmse};

fn family(name: &str) -> impl Iterator<Item = (PowerProblem, f64)> {
    let (_, lines) = easyo_golden::SHANNON_PROBLEMS.iter().find(|family| family.0 == name).unwrap();
    lines.lines().map(|line| {
        let spec: ProblemSpec = serde_json::from_str(line).unwrap();
        (spec.build().unwrap(), spec.best_known.unwrap())
    })
}

/// One step in the paper's own variables, for pairs with unit weights and power limits.
fn textbook_step(problem: &PowerProblem, amplitudes: &mut [f64]) {
    let (mut numerators, mut denominators) = (Vec::new(), vec![0.0; amplitudes.len()]);
    for (k, link) in problem.links().enumerate() {
        let heard = link.interference.iter().map(|by| (by.node.index(), by.gain));
        let heard = heard.chain([(k, link.gain)]);
        let received: f64 = heard.clone().map(|(n, gain)| gain * amplitudes[n].powi(2)).sum();
        let receiver = link.gain.sqrt() * amplitudes[k] / (link.noise + received);
        let weight = 1.0 / (1.0 - receiver * link.gain.sqrt() * amplitudes[k]);
        numerators.push(weight * receiver * link.gain.sqrt());
        heard.for_each(|(n, gain)| denominators[n] += weight * receiver * receiver * gain);
    }
    for (k, amplitude) in amplitudes.iter_mut().enumerate() {
        *amplitude = (numerators[k] / denominators[k]).min(1.0);
    }
}

#[test]
fn its_iterates_are_those_of_the_textbook_formulas() {
    for (problem, _) in family("rayleigh-10") {
        let (mut amplitudes, mut steps) = ([1.0_f64; 10], 0);
        let mut compare = |step: u32, write: &mut dyn FnMut(&mut [f64])| {
            let mut powers = [0.0; 10];
            write(&mut powers);
            for (power, amplitude) in powers.iter().zip(amplitudes) {
                assert!((power - amplitude * amplitude).abs() < 1e-6, "step {step}");
            }
            textbook_step(&problem, &mut amplitudes);
            steps += 1;
        };
        Wmmse::default().solve(&problem, &mut [0.0; 10], &mut Observer::new(&mut compare)).unwrap();
        assert!(steps > 4);
    }
}

/// One step of closed-form fractional programming in Shen and Yu's variables, for the same pairs.
fn fractional_step(problem: &PowerProblem, powers: &mut [f64]) {
    let (mut numerators, mut denominators) = (Vec::new(), vec![0.0; powers.len()]);
    for (k, link) in problem.links().enumerate() {
        let heard = link.interference.iter().map(|by| (by.node.index(), by.gain));
        let disturbance = link.noise + heard.clone().map(|(n, g)| g * powers[n]).sum::<f64>();
        let signal = link.gain * powers[k];
        let gamma = signal / disturbance;
        let y = ((1.0 + gamma) * signal).sqrt() / (signal + disturbance);
        numerators.push(y * y * (1.0 + gamma) * link.gain);
        heard.chain([(k, link.gain)]).for_each(|(n, gain)| denominators[n] += y * y * gain);
    }
    for (k, power) in powers.iter_mut().enumerate() {
        *power = (numerators[k] / denominators[k].powi(2)).min(1.0);
    }
}

#[test]
fn a_fixed_number_of_steps_gives_the_textbooks_powers_and_those_of_fractional_programming() {
    for (problem, _) in family("rayleigh-20") {
        let (mut amplitudes, mut fractional) = ([1.0; 20], [1.0; 20]);
        for step in 0..=150 {
            if [0, 1, 7, 100, 150].contains(&step) {
                let answer = |solver: &mut dyn PowerSolver| {
                    let mut powers = [0.0; 20];
                    let solved = solver.solve(&problem, &mut powers, &mut Observer::default());
                    assert_eq!(solved.unwrap().iterations, step);
                    powers
                };
                for (k, power) in answer(&mut Wmmse::textbook(step)).into_iter().enumerate() {
                    // A relative test also covers the links that are nearly off.
                    let near = |other: f64| (power - other).abs() <= 1e-6 * power + 1e-200;
                    assert!(near(amplitudes[k] * amplitudes[k]) && near(fractional[k]), "{step}");
                }
                let rounded = fractional.map(|power| f64::from(power.sqrt() > 0.5));
                assert_eq!(answer(&mut FpLinQ::new(step)), rounded);
            }
            textbook_step(&problem, &mut amplitudes);
            fractional_step(&problem, &mut fractional);
        }
    }
}

#[test]
fn it_falls_short_of_the_optimum_as_the_published_method_does() {
    for (name, expected) in [("rayleigh-10", 0.935), ("rayleigh-20", 0.904)] {
        let shares = family(name).map(|(problem, best_known)| {
            let mut powers = vec![0.0; problem.links().len()];
            Wmmse::default().solve(&problem, &mut powers, &mut Observer::default()).unwrap();
            problem.objective(&powers).unwrap() / best_known
        });
        let mean = shares.sum::<f64>() / family(name).count() as f64;
        assert!((mean - expected).abs() < 0.03, "{name}: {mean}");
    }
}
