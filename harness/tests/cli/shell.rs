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
    let backends = ended.stdout.lines().filter(|line| line.starts_with("steady")).count();
    assert!(backends >= 8 && ended.stdout.contains("does not apply"));
    assert!(ended.stdout.contains(&format!("{backends} of {backends} rows pass")));
    assert_eq!(ended.stderr, "");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (folder, (reader, writer)) = (Folder::new(), std::io::pipe().unwrap());
    drop(reader);
    let output =
        folder.command(&["run", "steady"]).stdout(writer).stderr(Stdio::piped()).output().unwrap();
    let usual_warnings = folder.easyo(&["run", "steady"]).success().stderr;
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), usual_warnings.as_bytes()));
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

#[cfg(target_os = "linux")]
#[test]
fn a_signal_sets_the_exit_code_but_an_ignored_hangup_stays_ignored() {
    // The trace's temporary file shows that the run has started, and so has its handlers.
    let run = "easyo run paper --slots 1e8 --trace t.csv 2>/dev/null &
        until ls .easyo-* >/dev/null 2>&1; do sleep 0.01; done";
    for (before, signals, code) in
        [("", "kill -TERM $!", 143), ("trap '' HUP", "kill -HUP $!; sleep 0.2; kill -TERM $!", 143)]
    {
        let folder = Folder::new();
        folder.shell(&format!("{before}\n{run}\n{signals}; wait $!")).fails(code, &[]);
        assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 0);
    }
}
