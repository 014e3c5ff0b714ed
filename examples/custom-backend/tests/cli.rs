//! The command line of `examples/cli.rs`.

use std::process::Command;

fn cli(arguments: &[&str]) -> String {
    // `cargo test` builds the examples, into a folder beside the one that holds this test.
    let test = std::env::current_exe().unwrap();
    let example = test.ancestors().nth(2).unwrap().join("examples/cli");
    let output = Command::new(example).args(arguments).output();
    let output = output.expect("the example is built by `cargo test` without `--test`");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn offers_the_backend_beside_the_built_in_ones() {
    let listed = cli(&["solvers"]);
    assert!(listed.contains("plain-fixed-point") && listed.contains("newton"), "{listed}");
    let run = cli(&["run", "steady", "--solver", "plain-fixed-point", "--json"]);
    assert!(run.contains(r#""violations":0"#), "{run}");
    let compared = cli(&["compare", "steady", "--solver", "plain-fixed-point[damping=[0,0.5]]"]);
    assert!(listed.contains("damping=0") && compared.contains("[damping=0.5]"), "{compared}");
    assert!(compared.contains("100%") && !compared.contains("missed"), "{compared}");
}
