//! Single slots from seeded states: the controller's behaviour, free of chaos.

use easyo_model::{Controller, PowerSolver, SolveError, State, System, keyed_uniform};

use crate::registry;
use crate::scenario::Scenario;

const STATES: u64 = 64;

/// Sums of what the controller decides in each of the seeded states.
pub(crate) fn probe(scenario: &Scenario) -> Result<Vec<(&'static str, f64)>, SolveError> {
    let (system, mut solver) = (&scenario.system, registry::reference());
    solver.set_tolerance(0.0);
    let mut sums: Vec<(&str, f64)> = Vec::new();
    for index in 0..STATES {
        let mut controller = Controller::new(system, scenario.seed.wrapping_add(index));
        let mut state = seeded_state(system, index);
        solver.reset();
        let decisions = controller.decide(&state, &mut solver)?;
        let delivered = state.advance(system, decisions);
        let links = || decisions.transmissions.iter();
        let figures = [
            ("harvest", decisions.harvest.iter().sum()),
            ("purchase", decisions.purchase.iter().sum()),
            ("cost", decisions.cost),
            ("utility", decisions.utility(system.network())),
            ("link weight", links().map(|sent| sent.weight).sum()),
            ("power", links().map(|sent| sent.power).sum()),
            ("data sent", links().map(|sent| sent.rate).sum()),
            ("data delivered", delivered),
            // Squares notice data or energy that has gone to the wrong place.
            ("squared queues", state.queues().iter().map(|queue| queue * queue).sum()),
            ("squared batteries", state.energy().iter().map(|energy| energy * energy).sum()),
        ];
        sums.resize(figures.len(), ("", 0.0));
        for (sum, (name, value)) in sums.iter_mut().zip(figures) {
            *sum = (name, sum.1 + value);
        }
    }
    Ok(sums)
}

/// A state within the bounds, with batteries near empty, near full and between, and with short
/// or long queues, so that each threshold of the rules is met from both sides.
fn seeded_state(system: &System, index: u64) -> State {
    let (network, bounds, mut state) = (system.network(), system.bounds(), State::initial(system));
    let longest = bounds.queue * [1.0, 0.1][index as usize % 2];
    for node in network.nodes().ids() {
        let draw = |key: usize| keyed_uniform(&[index, node.index() as u64, key as u64]);
        let capacity = bounds.battery[node];
        let fringe = (2.0 * bounds.worst_spend[node]).min(capacity);
        *state.energy_mut(node) = match draw(0) {
            ..0.15 => draw(1) * fringe,
            ..0.4 => capacity - draw(1) * fringe,
            _ => draw(1) * capacity,
        };
        for &id in system.queue_flows().iter().filter(|&&id| network.flows()[id].sink != node) {
            *state.queue_mut(node, id) = draw(2 + id.index()) * longest;
        }
    }
    state
}
