//! What a policy can and cannot do to a run, and how it is scored.

use easyo_model::{
    Action, Choice, FlowId, NodeId, Observation, Policy, PolicyError, Process, keyed_uniform,
};

use crate::run::{Run, Simulation, Summary};
use crate::{Error, Registry, Result, Scenario, ceiling, registry};

struct Function<F>(F);

impl<F: FnMut(&Observation) -> Action> Policy for Function<F> {
    fn name(&self) -> &str {
        "mine"
    }

    fn decide(&mut self, seen: &Observation) -> Result<Action, PolicyError> {
        Ok(self.0(seen))
    }
}

fn scenario(name: &str, slots: u64, changes: &[(&str, &str)]) -> Scenario {
    let scenario = Scenario::load(name).unwrap().set("slots", slots).unwrap();
    changes.iter().fold(scenario, |scenario, (key, value)| scenario.set(key, value).unwrap())
}

fn under(scenario: &Scenario, policy: impl FnMut(&Observation) -> Action) -> Result<Run> {
    let mut solver = registry::reference();
    Simulation::new(scenario, &mut solver).with_policy(Function(policy)).complete(|_| Ok(()))
}

fn named(scenario: &Scenario, name: &str) -> Run {
    let policy = Registry::builtin().find_policy(name).unwrap();
    let mut solver = registry::reference();
    let simulation = Simulation::new(scenario, &mut solver).with_named_policy(&policy).unwrap();
    simulation.complete(|_| Ok(())).unwrap()
}

fn action(choose: impl FnOnce(&mut Action)) -> Action {
    let mut action = Action::default();
    choose(&mut action);
    action
}

#[test]
fn a_policy_that_chooses_nothing_is_easyo() {
    for rules in ["literal", "guarded", "lean"] {
        let scenario = scenario("market", 300, &[("control.rules", rules)]);
        let builtin = named(&scenario, "easyo");
        let empty = under(&scenario, |_| Action::default()).unwrap();
        assert_eq!(empty.end, builtin.end);
        let seconds = builtin.summary.seconds;
        assert_eq!(Summary { policy: None, seconds, ..empty.summary }, builtin.summary);
    }
}

/// The rules complete an action as they would have, whichever of their own decisions it repeats.
#[test]
fn repeating_any_of_the_rules_decisions_changes_nothing() {
    for rules in ["guarded", "lean"] {
        let scenario = scenario("market", 150, &[("control.rules", rules), ("control.v", "50")]);
        let links = scenario.system.network().links().len();
        let mut taken = Vec::new();
        let mut solver = registry::reference();
        let builtin = Simulation::new(&scenario, &mut solver).complete(|slot| {
            taken.push(slot.decisions.clone());
            Ok(())
        });
        let builtin = builtin.unwrap().summary;
        assert!(builtin.delivered > 0.5);
        // The lean rules work rates out before they lower the powers, so those cannot be repeated.
        for keys in 1..if rules == "lean" { 8 } else { 16 } {
            let repeat = |seen: &Observation| {
                let decisions = &taken[seen.state().slot() as usize];
                let mut flows = vec![None; links];
                let mut powers = vec![0.0; links];
                for sent in &decisions.transmissions {
                    flows[sent.link.index()] = Some(sent.flow);
                    powers[sent.link.index()] = sent.power;
                }
                let mut action = Action::default();
                if keys & 1 > 0 {
                    action.purchase = Choice::Each(decisions.purchase.to_vec());
                }
                if keys & 2 > 0 {
                    action.source_rate = Choice::Each(decisions.source_rate.to_vec());
                }
                if keys & 4 > 0 {
                    action.flow = Choice::Each(flows);
                }
                if keys & 8 > 0 {
                    action.power = Choice::Each(powers);
                }
                action
            };
            let repeated = under(&scenario, repeat).unwrap().summary;
            assert_eq!(repeated.cuts.unwrap().total(), 0, "{rules} {keys}");
            assert!((repeated.objective - builtin.objective).abs() < 1e-6, "{rules} {keys}");
            assert!((repeated.delivered - builtin.delivered).abs() < 1e-6, "{rules} {keys}");
        }
    }
}

#[test]
fn no_policy_passes_the_ceiling_of_its_own_run() {
    let scarce =
        [("nodes.*.harvest", "0.1"), ("nodes.*.supply", "harvest"), ("control.rules", "literal")];
    for scenario in [scenario("market", 400, &[]), scenario("steady", 400, &scarce)] {
        let network = scenario.system.network();
        let random = |seen: &Observation| {
            let draw =
                |key: u64, index: usize| keyed_uniform(&[seen.state().slot(), key, index as u64]);
            let amounts =
                |key, count| Choice::Each((0..count).map(|i| 3.0 * draw(key, i)).collect());
            let flow =
                |link| Some(FlowId::new((draw(3, link) * network.flows().len() as f64) as usize));
            action(|action| {
                action.purchase = amounts(0, network.nodes().len());
                action.source_rate = amounts(1, network.flows().len());
                action.power = amounts(2, network.links().len());
                action.flow = Choice::Each((0..network.links().len()).map(flow).collect());
            })
        };
        let everything = |_: &Observation| {
            action(|action| {
                action.purchase = Choice::All(0.0);
                action.source_rate = Choice::All(f64::INFINITY);
                action.power = Choice::All(f64::INFINITY);
            })
        };
        let own = [under(&scenario, random).unwrap(), under(&scenario, everything).unwrap()];
        for run in
            own.into_iter().chain(["greedy", "energy-neutral"].map(|name| named(&scenario, name)))
        {
            let summary = &run.summary;
            assert_eq!((summary.violations, summary.theorem_applies), (0, Some(false)));
            let bound = ceiling::for_run(&scenario.system, scenario.seed, 400, &run.end).unwrap();
            assert!(
                summary.objective.max(summary.delivered_objective.unwrap()) <= bound,
                "{summary:?}"
            );
        }
    }
}

#[test]
fn hoarding_wins_the_objective_and_loses_the_delivered_objective() {
    let scenario = scenario("paper", 1000, &[("control.rules", "lean"), ("control.v", "30")]);
    let hoard = |_: &Observation| {
        action(|action| {
            action.purchase = Choice::All(0.3);
            action.source_rate = Choice::All(3.0);
            action.flow = Choice::All(None);
        })
    };
    let hoarder = under(&scenario, hoard).unwrap();
    let lean = named(&scenario, "lean").summary;
    assert_eq!(hoarder.failure, None);
    assert!(hoarder.summary.peak_queue > 10.0 * lean.queue_bound);
    assert!(hoarder.summary.utility > lean.utility);
    assert!(
        hoarder.summary.delivered_objective < Some(0.0) && lean.delivered_objective > Some(4.0)
    );
}

#[test]
fn the_delivered_objective_follows_each_flows_own_data_after_the_warm_up() {
    for queues in ["flow", "sink"] {
        let changes =
            [("flows.*.sink", "13"), ("control.queues", queues), ("control.rules", "lean")];
        let scenario = scenario("paper", 600, &changes);
        let run = |delay: bool| {
            let mut solver = registry::reference();
            let simulation = Simulation::new(&scenario, &mut solver).with_delay(delay);
            let mut later = [0.0; 2];
            let run = simulation.with_warm_up(200).unwrap().complete(|slot| {
                if slot.index >= 200 {
                    later = [later[0] + slot.objective / 400.0, later[1] + slot.delivered / 400.0];
                }
                Ok(())
            });
            (run.unwrap().summary, later)
        };
        let (summary, [objective, delivered]) = run(true);
        assert!(
            (summary.objective - objective).abs() + (summary.delivered - delivered).abs() < 1e-9
        );
        let rates = summary.delay.as_ref().unwrap().flows.iter().map(|flow| flow.delivered);
        assert!((rates.clone().sum::<f64>() - delivered).abs() < 1e-9 && delivered > 1.0);
        let expected = 0.6 * rates.map(f64::ln_1p).sum::<f64>() - 0.2 * summary.cost;
        assert!((run(false).0.delivered_objective.unwrap() - expected).abs() < 1e-9);
    }
}

#[test]
fn a_bad_action_names_the_slot_and_the_key() {
    type Fault = (fn(&mut Action), &'static str);
    let faults: [Fault; 4] = [
        (
            |action| action.purchase = Choice::Each(vec![1.0]),
            "purchase: expected one value for each node",
        ),
        (
            |action| action.source_rate = Choice::Each(vec![1.0, f64::NAN]),
            "source_rate: the value for flow 1 is NaN",
        ),
        (|action| action.flow = Choice::All(Some(FlowId::new(2))), "flow: the value is 2"),
        (|action| action.power = Choice::All(f64::NAN), "power: the value is NaN"),
    ];
    let steady = scenario("steady", 10, &[]);
    for (fault, cause) in faults {
        let late = |seen: &Observation| {
            if seen.state().slot() == 7 { action(fault) } else { Action::default() }
        };
        let Err(Error::Input(message)) = under(&steady, late) else { panic!("{cause}") };
        assert!(message.starts_with(&format!("slot 7: the policy mine: {cause}")), "{message}");
    }
    let Err(Error::Failed(message)) = under(&steady, |_| panic!("oops")) else { panic!() };
    assert!(message.contains("panicked: oops") && message.contains("--policy mine"), "{message}");
}

#[test]
fn a_policy_sees_this_slots_sun_and_not_the_next() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("sun.csv");
    std::fs::write(&file, "sun\n1\n5\n2\n").unwrap();
    let trace = format!("{{trace: {{file: {}}}}}", file.display());
    let scenario =
        scenario("steady", 3, &[("nodes.*.harvest", &trace), ("nodes.*.supply", "mixed")]);
    let mut suns = Vec::new();
    let look = |seen: &Observation| {
        suns.push(seen.harvest(NodeId::new(0)));
        let known = &seen.system().network().nodes()[NodeId::new(0)].harvest;
        assert_eq!(*known, Process::Uniform { low: 1.0, high: 5.0 });
        Action::default()
    };
    under(&scenario, look).unwrap();
    assert_eq!(suns, [1.0, 5.0, 2.0]);
}

#[test]
fn energy_neutral_lives_on_its_harvest_and_greedy_buys_when_short() {
    let scarce = [("nodes.*.supply", "mixed"), ("nodes.*.harvest", "{uniform: [0, 0.2]}")];
    let run = |changes: &[_]| {
        let scenario = scenario("paper", 1000, changes);
        ["greedy", "energy-neutral"].map(|name| named(&scenario, name))
    };
    let [greedy, neutral] = run(&scarce).map(|run| run.summary);
    assert!(greedy.cost > 1.0 && greedy.cuts.unwrap().limit == 0, "{greedy:?}");
    assert!(neutral.cost == 0.0 && neutral.delivered > 0.1, "{neutral:?}");
    assert!(greedy.delivered > neutral.delivered);

    // With full batteries, only `greedy` runs them down.
    let runs = run(&[scarce[0], scarce[1], ("nodes.*.initial_energy", "full")]);
    let [greedy, neutral] =
        runs.map(|run| run.end.energy().iter().copied().fold(f64::MAX, f64::min));
    assert!(greedy < 1000.0 && neutral > 1180.0, "{greedy} {neutral}");
}

#[test]
fn a_node_with_the_least_battery_buys_enough_to_wake() {
    for rules in ["guarded", "lean"] {
        let changes = [
            ("nodes.*.supply", "grid"),
            ("defaults.node.battery", "2.9"),
            ("control.rules", rules),
            ("control.v", "300"),
        ];
        let run = named(&scenario("paper", 1000, &changes), "easyo");
        assert!(run.failure.is_none() && run.summary.delivered > 1.0, "{:?}", run.summary);
    }
}

#[test]
fn a_registered_policy_is_found_by_its_name() {
    let idle = || Function(|_: &Observation| Action::default());
    let registry = Registry::builtin().with_policy(idle);
    assert_eq!(registry.find_policy("Mine").unwrap().name(), "mine");
    assert!(registry.with_policy(idle).find_policy("mine").is_err());

    let lean = Registry::builtin().find_policy("lean").unwrap();
    let guarded = scenario("paper", 1, &[]);
    assert!(
        Simulation::new(&guarded, &mut registry::reference()).with_named_policy(&lean).is_err()
    );
}
