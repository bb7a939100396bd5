//! What a person with only the binary gets: examples, completions and help.

use crate::harness::{Folder, run};

/// The commands that `--help` lists, other than `help`.
fn commands() -> Vec<String> {
    let help = run(&["--help"]).stdout;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    listed
        .map(|line| line.split_whitespace().next().unwrap().to_owned())
        .filter(|name| name != "help")
        .collect()
}

#[test]
fn examples_run_and_edits_to_them_are_kept() {
    let folder = Folder::new();
    let clock = "my tla/specs/TwelveHourClock.tla";
    let lesson = "my tla/lessons/1-a-value-is-chosen.md";

    assert_eq!(folder.run(&["examples", "my tla"]).code, 0);
    assert_eq!(folder.run(&["eval", clock, "--json"]).json()["result"], "ok");
    assert_eq!(folder.run(&["examples", "my tla"]).code, 0);

    let folder = folder.file(clock, "mine");
    std::fs::remove_file(folder.path().join(lesson)).unwrap();
    let refused = folder.run(&["examples", "my tla"]);
    assert!(
        refused.code == 153 && refused.stderr.contains("TwelveHourClock.tla already exists"),
        "{}",
        refused.stderr
    );
    assert_eq!(std::fs::read(folder.path().join(clock)).unwrap(), b"mine");
    assert!(!folder.path().join(lesson).exists());

    assert_eq!(folder.run(&["examples", "my tla", "--force"]).code, 0);
    assert!(folder.path().join(lesson).exists() && folder.run(&["parse", clock]).code == 0);
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let scripts = ["bash", "zsh", "fish", "powershell", "elvish"]
        .map(|shell| run(&["completions", shell]).stdout);

    assert!(commands().len() > 12);
    for command in commands() {
        let help = run(&["help", &command]).stdout;
        assert!(help.contains(&format!("Example: tlars {command} ")), "{command}");
        for script in &scripts {
            assert!(script.contains(&command) && script.contains("no-deadlock"), "{command}");
        }
    }
}
