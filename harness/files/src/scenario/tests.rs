use easyo_model::{InitialEnergy, Process, Supply};

use super::*;

const SMALL: &str = "\
format: easyo-scenario/1
slots: 100000
control: {v: 1000, utility_weight: 0.6}
defaults:
  node:
    max_power: 2
    harvest: {uniform: [0, 2]}
nodes:
  - {id: gate, at: [0, 0], supply: grid}
  - {id: 2, at: [300, 0], supply: grid}
  - id: 3
    at: [600, 0]
links:
  - {from: gate, to: 2, channel: 1}
  - {from: 2, to: 3, channel: 2}
flows:
  - {source: gate, sink: 3}
";

fn load(yaml: &str, sets: &[&str]) -> Result<Scenario> {
    let overrides: Result<Vec<_>> = sets.iter().map(|set| Override::parse(set)).collect();
    Scenario::from_text("s.yaml", yaml, &overrides?)
}

fn edited(old: &str, new: &str) -> String {
    assert!(SMALL.contains(old), "{old}");
    SMALL.replace(old, new)
}

#[test]
fn what_is_left_out_takes_the_value_in_paper() {
    let (_, paper) = SCENARIOS.iter().find(|(name, _)| *name == "paper").unwrap();
    let bare = load(&paper[paper.find("nodes:").unwrap()..], &[]).unwrap();
    assert_eq!(bare.fingerprint(), Scenario::load("paper").unwrap().fingerprint());
    assert_eq!((bare.name.as_str(), bare.warnings.len()), ("s", 0));
}

#[test]
fn other_spellings_give_the_same_scenario() {
    let merged = edited("nodes:\n", "x-mains: &mains {supply: grid, at: [9, 9]}\nnodes:\n");
    let spellings = [
        edited("100000", "1e5"),
        edited("100000", "100_000"),
        edited("100000", "'100000'"),
        edited("max_power: 2", "Max Power : 2,0"),
        edited("supply: grid", "SUPPLY: ' Grid '"),
        edited("from: gate", "from: Gate"),
        edited("to: 2", "to: \"2\""),
        edited("  ", "\t"),
        edited(" ", "\u{a0}"),
        merged.replace("0], supply: grid", "0], <<: *mains"),
        format!("# A title\n---\n{SMALL}\n---\n"),
    ];
    let clean = load(SMALL, &[]).unwrap().fingerprint();
    for yaml in spellings {
        assert_eq!(load(&yaml, &[]).unwrap().fingerprint(), clean, "{yaml}");
    }
}

#[test]
fn wrong_input_is_named_with_its_line_key_and_cause() {
    let cases = [
        (
            "max_power",
            "max_powr",
            "6: defaults.node: unknown key `max_powr`; did you mean `max_power`?",
        ),
        ("slots: 100000", "slots: 1\nSlots: 2", "3: duplicate key `Slots`"),
        ("id: 3", "id: 2", "11: nodes.2.id: duplicate id `2`"),
        ("from: 2, to: 3", "from: gate, to: 2", "15: links.1: duplicate link"),
        (
            "from: gate",
            "from: gaet",
            "14: links.0.from: there is no node with the id `gaet`; did you mean `gate`?",
        ),
        ("to: 3", "to: 2", "15: links.1.to: the link leads from node `2` to itself"),
        ("[600, 0]", "[300, 0]", "12: nodes.2.at: nodes `2` and `3` are in the same place"),
        ("[600, 0]", "[600]", "12: nodes.2.at: expected two or three coordinates"),
        ("from: 2, to: 3", "from: 3, to: 2", "17: flows.0.sink: node `3` cannot be reached"),
        ("sink: 3", "sink: gate", "17: flows.0.sink: node `gate` is also the flow's source"),
        ("max_power: 2", "max_power: .nan", "6: defaults.node.max_power: must be a finite number"),
        (
            "max_power: 2",
            "max_power: 1e999",
            "6: defaults.node.max_power: expected a finite number",
        ),
        ("max_power: 2", "max_power: -2", "6: defaults.node.max_power: must not be negative"),
        (
            "max_power: 2",
            "max_power:",
            "6: defaults.node.max_power: expected a number, but found nothing",
        ),
        ("max_power: 2", "max_power: 2,000", "6: defaults.node.max_power: `2,000` is ambiguous"),
        ("[0, 2]", "[2, 0]", "7: defaults.node.harvest: the range [2, 0] is reversed"),
        ("[0, 2]", "[0,5, 2]", "7: defaults.node.harvest.uniform: expected a list of 2"),
        ("uniform", "unifrom", "7: defaults.node.harvest: unknown kind `unifrom`; did you mean"),
        ("0.6", "0,6", "3: control: unknown key `6`; a comma ends a value"),
        ("v: 1000", "v: 0", "3: control.v: must be positive"),
        ("100000", "2.5", "2: slots: expected a whole number"),
        ("100000", "0", "2: slots: must be from 1"),
        ("scenario/1", "scenario/2\nnew_key: 1", "1: format: version `easyo-scenario/2` is newer"),
        ("    at: [600, 0]\n", "", "11: nodes.2: the key `at` is missing"),
        ("channel: 1}", "channel: 1", "15: not valid YAML"),
        ("channel: 2", "channel: \u{7}", "15: not valid YAML"),
    ];
    for (old, new, phrase) in cases {
        let message = load(&edited(old, new), &[]).unwrap_err().to_string();
        assert!(message.starts_with(&format!("s.yaml, line {phrase}")), "{new}: {message}");
    }
}

#[test]
fn deep_nesting_and_wide_aliases_are_refused() {
    let wide = |level: usize| {
        format!("x-{}: &a{} [{}]\n", level + 1, level + 1, format!("*a{level},").repeat(200))
    };
    let laughs =
        format!("x-0: &a0 [{}]\n{}", "1,".repeat(5000), (0..4).map(wide).collect::<String>());
    let cases = [
        (laughs, "aliases expand past the limit"),
        (format!("a: {}", "[".repeat(1_000_000)), "nesting is over the limit"),
        (format!("a:\n{}1", "- ".repeat(40)), "nesting is over the limit"),
        ("a: &a [*a]".to_owned(), "nesting is over the limit"),
        ("# nothing\n".to_owned(), "empty"),
        (format!("{SMALL}---\n{SMALL}"), "several YAML documents"),
    ];
    for (yaml, phrase) in cases {
        let message = load(&yaml, &[]).unwrap_err().to_string();
        assert!(message.contains(phrase), "{message}");
    }
}

#[test]
fn overrides_reach_lists_defaults_and_absent_keys() {
    let sets = [
        "nodes.*.supply=harvest",
        "nodes.1.initial_energy=full",
        "defaults.node.harvest.uniform.1=0.2",
        "defaults.flow.utility.alpha=2",
        "flows.0.utility={weight: 3}",
        "radio.interference_range=450",
    ];
    let scenario = load(SMALL, &sets).unwrap();
    let network = scenario.system.network();
    assert!(network.nodes().iter().all(|node| node.supply == Supply::Harvest));
    let (node, flow) = (network.nodes().get(1).unwrap(), network.flows().first().unwrap());
    assert_eq!(node.initial_energy, InitialEnergy::Full);
    assert_eq!(node.harvest, Process::Uniform { low: 0.0, high: 0.2 });
    assert_eq!((flow.utility.weight, flow.utility.alpha), (3.0, 2.0));
    assert_eq!(network.radio().interference_range, Some(450.0));
    assert_eq!(scenario.arguments[..3], ["s.yaml", "--set", sets[0]]);
}

#[test]
fn setting_another_kind_of_process_replaces_the_old_one() {
    let table = load(SMALL, &["defaults.node.harvest.table.values=[3]"]).unwrap();
    assert_eq!(table.system.network().nodes().first().unwrap().harvest.range(), (3.0, 3.0));
}

#[test]
fn a_bad_override_names_its_flag() {
    let cases = [
        ("control.v=-1", "control.v: must be positive"),
        ("contrl.v=1", "unknown key `contrl`; did you mean `control`?"),
        ("nodes.3.supply=grid", "index 3 is out of range"),
        ("nodes.supply=grid", "expected an index"),
        ("nodes.*.supply=solar", "nodes.0.supply: unknown value `solar`; expected one of harvest"),
        (
            "defaults.node.harvest.uniform.0=5",
            "defaults.node.harvest: the range [5, 2] is reversed",
        ),
        (
            "radio.fading=nan",
            "radio.fading: unknown value `nan`; expected one of uniform, table, rayleigh, trace, or a finite number",
        ),
        ("control.v", "expected KEY=VALUE"),
        ("control.v=", "the value is missing"),
        ("control.v=[1", "not valid YAML"),
    ];
    for (set, phrase) in cases {
        let message = load(SMALL, &["seed=2", set]).unwrap_err().to_string();
        assert!(message.starts_with(&format!("`--set {set}`: {phrase}")), "{message}");
    }
}

#[test]
fn a_list_of_values_splits_outside_brackets_and_quotes() {
    let list = Override::parse_list("a.b={uniform: [0, 0.2]}, 1e3,'x,y',[1,2],").unwrap();
    let values: Vec<_> = list.iter().map(Override::value).collect();
    assert_eq!(
        (list[0].key(), values),
        ("a.b", vec!["{uniform: [0, 0.2]}", "1e3", "'x,y'", "[1,2]"])
    );
    assert!(Override::parse_list("a=1,,2").is_err() && Override::parse_list("a=").is_err());
}

#[test]
fn the_fingerprint_follows_all_that_determines_a_run() {
    let sets = ["name=other", "seed=2", "slots=9", "control.rules=lean", "radio.fading=1"];
    let more = ["nodes.2.price=3", "links.0.channel=2", "flows.0.max_rate=1"];
    let print = |set| load(SMALL, &[set]).unwrap().fingerprint();
    let prints: std::collections::HashSet<_> = sets.into_iter().chain(more).map(print).collect();
    assert_eq!(prints.len(), 8);
    assert_eq!(print("name=other"), print("seed=1"));
}

#[test]
fn the_fingerprint_covers_the_values_of_a_trace_and_not_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let print = |name: &str, contents: &str| {
        std::fs::write(folder.path().join(name), contents).unwrap();
        let yaml = edited("uniform: [0, 2]", &format!("trace: {{file: {name}}}"));
        let path = folder.path().join("s.yaml");
        Scenario::from_text(path.to_str().unwrap(), &yaml, &[]).unwrap().fingerprint()
    };
    assert_eq!(print("a.csv", "1\n2.5"), print("b.csv", "t;sun\n01:00;1\n02:00;2,5"));
    assert_ne!(print("a.csv", "1\n2.5"), print("a.csv", "2.5\n1"));
}

#[test]
fn a_sink_out_of_reach_is_warned_of() {
    let warnings = |sets| load(SMALL, sets).unwrap().warnings;
    assert!(warnings(&["control.v=5"])[0].contains("the sink `3` is 2 hops from the source"));
    assert!(warnings(&["control.v=5", "control.rules=lean"]).is_empty());
    assert!(warnings(&["control.v=1", "control.rules=lean"])[0].contains("no node can relay"));
    assert!(warnings(&["nodes.0.at=[12,5, 0]"])[0].contains("decimal comma"));
}

#[test]
fn loads_through_one_cache_read_each_file_once_and_list_their_files() {
    let (folder, cache) = (tempfile::tempdir().unwrap(), Cache::default());
    let files = ["s.yaml", "sun.csv"].map(|name| folder.path().join(name));
    std::fs::write(&files[0], edited("uniform: [0, 2]", "trace: {file: sun.csv}")).unwrap();
    std::fs::write(&files[1], "1\n2.5").unwrap();
    let load = |set| {
        let sets = [Override::parse(set).unwrap()];
        Scenario::load_cached(files[0].to_str().unwrap(), &sets, &cache).unwrap()
    };
    let values =
        |scenario: &Scenario| match &scenario.system.network().nodes().first().unwrap().harvest {
            Process::Trace(trace) => (trace.values().as_ptr(), trace.values().to_vec()),
            other => panic!("{other:?}"),
        };
    let first = load("seed=2");
    files.iter().for_each(|file| std::fs::remove_file(file).unwrap());
    let second = load("seed=3");
    assert_eq!((values(&first), &first.warnings), (values(&second), &second.warnings));
    assert_eq!(values(&load("defaults.node.harvest.trace.scale=2")).1, [2.0, 5.0]);
    assert_eq!((second.seed, second.files()), (3, &files[..]));
    assert!(Scenario::load("paper").unwrap().files().is_empty());
}

#[test]
fn set_keeps_the_fields_that_a_caller_assigned() {
    let mut scenario = load(SMALL, &["seed=5"]).unwrap();
    (scenario.slots, scenario.name) = (7, "mine".to_owned());
    let changed = scenario.set("control.v", 30).unwrap().set("radio.fading", 1).unwrap();
    assert_eq!((changed.slots, changed.seed, changed.name.as_str()), (7, 5, "mine"));
    assert_eq!(scenario.set("slots", 9).unwrap().slots, 9);
    assert_eq!(scenario.set("name", "new").unwrap().name, "new");
}
