//! What all commands share: help, closed pipes and interruption.

use std::process::Stdio;

use crate::support::Folder;

#[test]
fn every_command_has_help_with_an_example() {
    let folder = Folder::new();
    let help = folder.easyo(&["--help"]).success().stdout;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    let names: Vec<_> = names.filter(|name| *name != "help").collect();
    assert!(names.contains(&"verify"));
    for name in names {
        let help = folder.easyo(&[name, "--help"]).success().stdout;
        assert!(help.contains("Example") && help.contains(&format!("  easyo {name}")), "{help}");
    }
}

#[test]
fn verify_works_in_an_empty_folder_and_shows_no_progress_off_a_terminal() {
    let ended = Folder::new().easyo(&["verify", "steady"]).success();
    let backends = easyo::Registry::builtin().backends().len();
    assert!(ended.stdout.contains(&format!("{backends} of {backends} rows pass")));
    assert_eq!(ended.stderr, "");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (folder, (reader, writer)) = (Folder::new(), std::io::pipe().unwrap());
    drop(reader);
    let output =
        folder.command(&["run", "steady"]).stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_no_file() {
    let folder = Folder::new();
    let files = || std::fs::read_dir(folder.path("")).unwrap().count();
    let mut run = folder.command(&["run", "paper", "--slots", "1e8", "--trace", "t.csv"]);
    let mut child = run.stderr(Stdio::null()).spawn().unwrap();
    while files() == 0 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let interrupt = format!("kill -INT {}", child.id());
    std::process::Command::new("sh").args(["-c", &interrupt]).status().unwrap();
    assert_eq!((child.wait().unwrap().code(), files()), (Some(130), 0));
}
