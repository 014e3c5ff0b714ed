//! Closed loops to time.

use easyo::model::{Controller, PowerSolver, State, System, keyed_uniform};
use easyo::{Registry, Scenario, Simulation};
use easyo_files::generate;

use crate::backend;

/// A scenario, and where to run it from.
pub struct Workload {
    scenario: Scenario,
    start: Start,
}

enum Start {
    From(State),
    /// A new seeded state each time. A processor would learn the branches of a few that recur,
    /// which flatters small networks.
    Seeded {
        longest: f64,
    },
}

/// A workload with all its buffers made.
pub struct Running<'a> {
    simulation: Simulation<'a>,
    workload: &'a Workload,
    restarts: u64,
}

impl Workload {
    /// A built-in scenario, once its queues and batteries have filled.
    pub fn settled(name: &str) -> Self {
        let scenario = Scenario::load(name).expect("the benchmark names a built-in scenario");
        let capacity = scenario.system.network().radio().capacity;
        let mut solver = Registry::builtin().default_for(capacity).solver();
        let run = Simulation::new(&scenario, &mut solver).for_slots(5000).complete(|_| Ok(()));
        Self { start: Start::From(run.expect("the default backend works").end), scenario }
    }

    /// `easyo new --grid NODES --flows 6`, in seeded states where half the links carry weight.
    pub fn grid(nodes: usize) -> Self {
        let yaml = generate::grid(nodes, Some(6), 1).expect("the size is within the limits");
        let scenario = Scenario::from_text("grid", &yaml, &[]).expect("a generated scenario loads");
        let (system, mut range) = (&scenario.system, 0.0..scenario.system.bounds().queue);
        for _ in 0..12 {
            let longest = f64::midpoint(range.start, range.end);
            let mut controller = Controller::new(system, 1);
            let decided = controller
                .decide(&seeded(system, 0, longest), &mut backend("newton").solver())
                .cloned();
            let weighted = decided.expect("the reference solver works").transmissions.len();
            *(if 2 * weighted < system.network().links().len() {
                &mut range.start
            } else {
                &mut range.end
            }) = longest;
        }
        Self { start: Start::Seeded { longest: range.end }, scenario }
    }

    /// `easyo new --grid NODES --collect`, from its initial state.
    pub fn collection(nodes: usize) -> Self {
        let yaml = generate::collection(nodes, 1).expect("the size is within the limits");
        let scenario = Scenario::from_text("grid", &yaml, &[]).expect("a generated scenario loads");
        Self { start: Start::From(State::initial(&scenario.system)), scenario }
    }

    /// Starts in the first state.
    pub fn start<'a>(&'a self, solver: &'a mut dyn PowerSolver) -> Running<'a> {
        let simulation = Simulation::new(&self.scenario, solver).for_slots(u64::MAX);
        let mut running = Running { simulation, workload: self, restarts: 0 };
        running.restart();
        running
    }
}

impl Running<'_> {
    /// Jumps to the next of the workload's states, with a cold solver.
    pub fn restart(&mut self) {
        let Workload { scenario, start } = self.workload;
        match start {
            Start::From(state) => self.simulation.restart_from(state),
            Start::Seeded { longest } => {
                self.simulation.restart_from(&seeded(&scenario.system, self.restarts, *longest));
            }
        }
        self.restarts += 1;
    }

    /// Runs `count` slots with all checks on.
    pub fn slots(&mut self, count: u64) {
        for _ in 0..count {
            self.simulation.step().expect("the backend works");
        }
    }
}

/// Queues uniform up to `longest`, and batteries nearly full, as they are in a settled run.
fn seeded(system: &System, index: u64, longest: f64) -> State {
    let (network, mut state) = (system.network(), State::initial(system));
    for node in network.nodes().ids() {
        let draw = |key: usize| keyed_uniform(&[index, node.index() as u64, key as u64]);
        *state.energy_mut(node) = system.bounds().battery[node] * (1.0 - 0.1 * draw(0));
        for (id, _) in network.flows().entries().filter(|(_, flow)| flow.sink != node) {
            *state.queue_mut(node, id) = longest * draw(1 + id.index());
        }
    }
    state
}
