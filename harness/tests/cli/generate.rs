//! `easyo generate`, and what the name of an input means.

use crate::support::Folder;

#[test]
fn generated_lines_are_the_problems_that_the_family_name_gives() {
    let folder = Folder::new();
    let spec = "dual-slope[pairs=3,count=4]";
    folder.write("mine.jsonl", folder.easyo(&["generate", spec]).success().stdout);
    let objectives = |input| -> Vec<_> {
        let lines = folder.easyo(&["solve", input, "--solver", "global", "--json"]).json_lines();
        lines.iter().map(|line| line["objective"].as_f64().unwrap()).collect()
    };
    assert_eq!(objectives(spec).len(), 4);
    assert_eq!(objectives(spec), objectives("mine.jsonl"));

    folder.easyo(&["generate"]).fails(0, &["cell-grid", "field=500", "first=0", "rayleigh-10"]);
    folder.easyo(&["generate", "celular"]).fails(2, &["did you mean `cellular`?"]);
    let head = folder.shell("easyo generate 'gaussian[count=1e9]' | head -n 1").success();
    assert_eq!((head.json_lines().len(), head.stderr.as_str()), (1, ""));
}

#[test]
fn a_list_of_values_gives_a_table_for_each() {
    let input = "gaussian[pairs=[2,3],count=2]";
    let ended = Folder::new().easyo(&["compare", input, "--solver", "wmmse"]);
    ended.fails(0, &["gaussian[pairs=2,count=2]: 2 problems", "gaussian[pairs=3,count=2]: 2"]);
}

#[test]
fn a_file_named_like_a_family_gets_each_commands_released_choice_and_a_warning() {
    let folder = Folder::new();
    folder.shell("easyo generate 'gaussian[pairs=2,count=1]' | tee d2d > rayleigh-10").success();
    let compare = |name| folder.easyo(&["compare", name, "--solver", "global", "--repeats", "1"]);
    compare("rayleigh-10").fails(0, &["30 problems", "for the file, write ./rayleigh-10"]);
    compare("d2d").fails(0, &["d2d: 1 problem,", "took the file"]);
    let solved = folder.easyo(&["solve", "rayleigh-10", "--solver", "global", "--json"]);
    assert_eq!(solved.json_lines().len(), 1);
}
