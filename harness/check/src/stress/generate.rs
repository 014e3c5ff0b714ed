//! Seeded random problems and sequences of them, meant to be awkward.

use easyo_model::{Capacity, Feature, Features, keyed_uniform};

use crate::draft::Draft;
use crate::field::Field;
use crate::miss::Step;
use crate::random::Random;

/// One case in this many is a long warm sequence, for faults that take time to show.
const LONG_EVERY: u64 = 200;
const LONG_LENGTH: usize = 300;

/// The problems of case `index`, with some of these `extensions` if there are any. The first is
/// cold, and the rest are warm.
pub(super) fn case(seed: u64, index: u64, capacity: Capacity, extensions: Features) -> Vec<Step> {
    let random = &mut Random::new(keyed_uniform(&[seed, index]).to_bits());
    let long = index % LONG_EVERY == LONG_EVERY / 2;
    let length = if long { LONG_LENGTH } else { random.pick(&[1, 1, 1, 2, 3, 6]) };
    let sizes: &[usize] = match capacity {
        _ if long => &[2, 3, 4],
        Capacity::HighSinr if random.chance(0.01) => &[70, 100],
        Capacity::HighSinr => &[1, 2, 2, 3, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 16, 20, 24, 33],
        _ if extensions.is_extended() => &[1, 2, 2, 3, 3, 4, 5],
        // Any larger, and the global optimum may take long to prove.
        _ => &[1, 2, 2, 3, 3, 4, 5, 6, 7],
    };
    let mut draft = problem(random, sizes, capacity);
    let features = some_of(extensions, random);
    let step = |number| {
        match random.uniform() {
            _ if number == 0 => {}
            ..0.1 => {}
            ..0.7 => drift(&mut draft, random),
            _ => draft = problem(random, sizes, capacity),
        }
        // A network in which no link has weight allows few extensions, and then stays plain.
        let problem = draft.clone().extended(features, random).build().or_else(|_| draft.build());
        Step { cold: number == 0, problem: problem.expect("the values are within range") }
    };
    (0..length).map(step).collect()
}

/// One of `extensions`, and perhaps others that go with it.
fn some_of(extensions: Features, random: &mut Random) -> Features {
    use Feature::{MaxMin, ProportionalFair, SelfGain};
    let is_fair = |feature| matches!(feature, MaxMin | ProportionalFair);
    let go_together = |a, b| a == SelfGain || b == SelfGain || !(is_fair(a) || is_fair(b));
    let mut all = Vec::from_iter(extensions.iter().filter(|f| Feature::EXTENSIONS.contains(f)));
    all.sort_by_cached_key(|_| random.uniform().to_bits());
    let mut taken = Vec::new();
    for feature in all {
        let fits = taken.iter().all(|&other| go_together(feature, other));
        if taken.is_empty() || (fits && random.chance(0.3)) {
            taken.push(feature);
        }
    }
    taken.into_iter().collect()
}

fn problem(random: &mut Random, sizes: &[usize], capacity: Capacity) -> Draft {
    let field = Field {
        nodes: random.pick(sizes),
        links_per_node: random.pick(&[1, 1, 2, 3, 5]),
        spacing_gain: random.decades(-3.0, 12.0),
        density: random.pick(&[0.0, 0.1, 0.33, 0.33, 1.0]),
        free: random.pick(&[0.0, 0.2, 0.2, 1.0]),
        decades: random.pick(&[0.0, 1.0, 2.0, 2.0, 6.0, 12.0]),
    };
    let mut draft = field.draw(random);

    let (zeros, price_scale) =
        (random.pick(&[0.0, 0.0, 0.15]), random.pick(&[1e-4, 1.0, 1.0, 1e3]));
    let span = random.pick(&[0.0, 1.0]);
    for node in &mut draft.nodes {
        node.price *= price_scale;
        node.max_power *= if random.chance(zeros) { 0.0 } else { random.decades(-span, span) };
    }
    let limited = random.pick(&[0.0, 0.5, 1.0]);
    for link in &mut draft.links {
        link.noise *= random.decades(-span, span);
        let heard = link.interference.iter_mut().map(|by| &mut by.gain);
        heard.chain([&mut link.gain]).filter(|_| random.chance(zeros)).for_each(|gain| *gain = 0.0);
        if random.chance(limited) {
            link.max_rate = random.decades(-0.5, 1.0);
        }
    }
    // Some nodes have no link at all, and a node's links need not stand together.
    let lone = random.pick(&[None, Some(0), Some(field.nodes - 1)]).filter(|_| field.nodes > 1);
    draft.links.retain(|link| Some(link.from) != lone);
    if random.chance(0.3) {
        draft.links.sort_by_cached_key(|_| random.uniform().to_bits());
    }
    draft.capacity = capacity;
    if random.chance(0.5) {
        let weight = random.decades(-9.0, 9.0);
        let power = random.decades(-6.0, 6.0);
        draft = draft.rescaled(weight, power, random.decades(-15.0, 9.0));
    }
    if random.chance(0.2) {
        add_tiny_values(&mut draft, random);
    }
    draft
}

/// Puts in zeros of both signs and subnormal numbers, wherever a problem may hold them.
fn add_tiny_values(draft: &mut Draft, random: &mut Random) {
    const ZEROS: [f64; 2] = [0.0, -0.0];
    const TINY: [f64; 5] = [0.0, -0.0, 5e-324, 1e-310, f64::MIN_POSITIVE];
    let mut replace = |value: &mut f64, share, choices: &[f64]| {
        if random.chance(share) {
            *value = random.pick(choices);
        }
    };
    for node in &mut draft.nodes {
        replace(&mut node.price, 0.5, &TINY);
        replace(&mut node.max_power, 0.05, &ZEROS);
    }
    for link in &mut draft.links {
        replace(&mut link.weight, 0.05, &ZEROS);
        replace(&mut link.gain, 0.1, &TINY);
        link.interference.iter_mut().for_each(|by| replace(&mut by.gain, 0.2, &TINY));
    }
}

/// Changes the problem about as much as one slot does.
fn drift(draft: &mut Draft, random: &mut Random) {
    let heaviest = draft.links.iter().map(|link| link.weight).fold(0.0, f64::max);
    draft.nodes.iter_mut().for_each(|node| node.price *= random.decades(-0.2, 0.2));
    for link in &mut draft.links {
        link.gain *= random.decades(-0.1, 0.1);
        link.interference.iter_mut().for_each(|by| by.gain *= random.decades(-0.1, 0.1));
        link.weight = match random.uniform() {
            ..0.1 => 0.0,
            ..0.2 => heaviest * random.uniform(),
            _ => link.weight * random.decades(-0.3, 0.3),
        };
    }
}
