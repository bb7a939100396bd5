//! A resumed search gives the answer of an unbroken one, or refuses to go on.

use crate::harness::{Folder, Output};
use crate::process::{Process, answer, eval};

#[test]
fn a_resumed_search_of_a_generated_spec_agrees_with_an_unbroken_one() {
    let mut resumed = 0;
    for seed in 0..40 {
        let spec = crate::generated::spec(seed);
        let whole = eval(&spec, "M --no-deadlock");
        let depth = 2 + seed % 3;
        let stopped =
            eval(&spec, &format!("M --no-deadlock --max-depth {depth} --checkpoint saved"));
        if !spec.path().join("saved/checkpoint").exists() {
            assert_eq!(stopped.code, whole.code, "{seed}");
            continue;
        }

        resumed += 1;
        let mode = if seed % 2 == 0 { "--plain" } else { "--workers 3" };
        let mut found = answer(&eval(&spec, &format!("M --no-deadlock --resume saved {mode}")));
        let mut expected = answer(&whole);

        // A search that stops early has got as far as its last batch.
        if whole.code != 0 {
            for count in ["distinct", "depth"] {
                found[count].take();
                expected[count].take();
            }
        }
        assert_eq!(found, expected, "{seed}");
    }

    assert!(resumed >= 20, "{resumed}");
}

/// The spec `Reader`, with an invariant for each way to read something from outside.
pub fn reader() -> Folder {
    let text = r#"EXTENDS Naturals, IOUtils, Json, CSV, TLC
VARIABLE n
Init == n = 0
Next == n' = (n + 1) % 12
Named == n # atoi(IOEnv.SKIPPED)
Optional == "SKIPPED" \in DOMAIN IOEnv => n >= 0
Merged == n # atoi((IOEnv @@ [SKIPPED |-> "50"]).SKIPPED)
Skipped == JsonDeserialize("skipped.json")
Filed == n # Skipped[1]
Output == IOExec(<<"cat", "skipped.json">>).stdout
Run == n > 0 => Output # ""
Logged == n < 3 => CSVRecords("log.csv") >= 0 /\ CSVWrite("%1$s", <<n>>, "log.csv")"#;
    Folder::new().module("Reader", text).file("skipped.json", "[50]")
}

/// Stops a check of an invariant, runs a command of the shell, and resumes.
#[cfg(unix)]
fn resume_after(invariant: &str, change: &str) -> Output {
    let folder = reader();
    let check = format!("Reader --allow-io --inv {invariant}");

    let stop = format!("{check} --max-depth 5 --checkpoint saved");
    let stopped = Process::eval_after("export SKIPPED=50", &folder, &stop).wait();
    assert_eq!(stopped.code, 152);

    let commands = format!("export SKIPPED=50; {change}");
    Process::eval_after(&commands, &folder, &format!("{check} --resume saved")).wait()
}

#[test]
#[cfg(unix)]
fn a_search_does_not_go_on_once_what_the_spec_read_has_changed() {
    for (invariant, change, words) in [
        ("Named", "export SKIPPED=2", "the environment variable SKIPPED"),
        ("Optional", "unset SKIPPED", "the environment variable SKIPPED"),
        ("Merged", "export SKIPPED=2", "the environment variable SKIPPED"),
        ("Filed", "echo [2] > skipped.json", "the file skipped.json"),
        ("Filed", "rm skipped.json", "the file skipped.json"),
        ("Run", "echo [2] > skipped.json", "the output of `cat skipped.json`"),
    ] {
        let report = resume_after(invariant, change).json();
        let message = report["error"]["message"].as_str();
        assert!(message.is_some_and(|message| message.contains(words)), "{report}");
    }
}

#[test]
#[cfg(unix)]
fn a_change_to_what_the_spec_did_not_read_is_no_obstacle() {
    for invariant in ["Named", "Optional", "Filed", "Run", "Logged"] {
        assert_eq!(
            resume_after(invariant, "export UNREAD=1").json()["distinct"],
            12,
            "{invariant}"
        );
    }
}

#[test]
fn settings_that_look_alike_are_told_apart() {
    let text = "EXTENDS Naturals\nCONSTANT Mark\nVARIABLE n\nPart == INSTANCE Inner\nCap == 9\n\
                Two == 2\nAny == CHOOSE k \\in 1..2 : TRUE\nInit == n = 0\n\
                Next == n' = (n + 1) % 12";

    for ((constants, options), (other_constants, other_options)) in [
        (("Mark = 1 Cap <- Two", ""), ("Mark = 1 Cap <- [Inner] Two", "")),
        (("Mark = Two", ""), ("Mark <- Two", "")),
        ((r#"Mark = "a b""#, ""), (r#"Mark = "a  b""#, "")),
        (("Mark = 1", "--choose-any Any"), ("Mark = 1", "--choose-any Part!Any")),
    ] {
        let spec = Folder::new()
            .module("M", text)
            .module("Inner", "Cap == 7\nAny == CHOOSE k \\in {3, 4} : TRUE")
            .file("M.cfg", format!("INIT Init NEXT Next CONSTANTS {constants}"))
            .file("Other.cfg", format!("INIT Init NEXT Next CONSTANTS {other_constants}"));
        let stopped = eval(&spec, &format!("M --max-depth 4 --checkpoint saved {options}"));
        assert_eq!(stopped.code, 152);

        let resumed = eval(&spec, &format!("M --config Other.cfg --resume saved {other_options}"));
        assert!(
            resumed.code == 151 && resumed.text().contains("another model"),
            "{}",
            resumed.text()
        );
        assert_eq!(eval(&spec, &format!("M --resume saved {options}")).code, 0);
    }
}
