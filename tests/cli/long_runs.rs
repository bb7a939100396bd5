//! Checkpoints, the memory budget, and searches that are stopped.

use std::fs;
use std::time::Duration;

use crate::harness::Output;
use crate::process::{Process, answer, await_file, eval, ring};

/// The message of the warning with this code, as JSON text.
fn warning(output: &Output, code: &str) -> String {
    let report = output.json();
    let warnings = report["warnings"].as_array().unwrap();
    let Some(warning) = warnings.iter().find(|warning| warning["code"] == code) else {
        panic!("no warning {code}:\n{}", output.text());
    };
    warning["message"].to_string()
}

#[test]
fn a_resumed_search_gives_the_answer_of_an_unbroken_one() {
    let folder = ring();
    let cases = [
        ("Ring", "--max-depth 6", "--workers 3"),
        ("Ring --inv Few", "--max-depth 4", "--plain"),
        ("Ring --coverage", "--max-states 300", ""),
        ("Ring --prop Opens", "--max-states 2000", "--workers 1"),
        ("Ring --config Symmetric --inv Few", "--max-depth 5", ""),
        // This stops in the second search, the one without the symmetry.
        ("Ring --config Symmetric --prop Ends", "--max-states 2000", ""),
    ];

    for (number, (model, limit, change)) in cases.into_iter().enumerate() {
        let stopped = eval(&folder, &format!("{model} {limit} --checkpoint saved{number}"));
        assert_eq!(
            (stopped.code, stopped.json()["result"].as_str()),
            (152, Some("incomplete")),
            "{model}"
        );
        assert!(stopped.stderr.contains(&format!("--resume saved{number}")));

        let resumed = eval(&folder, &format!("{model} {change} --resume saved{number}"));
        assert_eq!(answer(&resumed), answer(&eval(&folder, model)), "{model}");
    }
}

#[test]
fn registers_and_sets_that_outgrow_their_bits_survive_a_checkpoint() {
    let folder = ring()
        .module(
            "Counted",
            "EXTENDS Naturals, TLC\nVARIABLE x\nASSUME TLCSet(1, 0)\nInit == x = 0\n\
             Next == x < 9 /\\ x' = x + 1 /\\ TLCSet(1, TLCGet(1) + 1)\nAll == TLCGet(1) = 9",
        )
        .file("Counted.cfg", "INIT Init NEXT Next POSTCONDITION All CHECK_DEADLOCK FALSE")
        .module(
            "Growing",
            "EXTENDS Naturals, FiniteSets\nVARIABLE s\nInit == s = {}\n\
             Next == 299 \\notin s /\\ s' = s \\cup {Cardinality(s)}\n\
             Inv == \\A n \\in s : n < 290",
        );

    for model in ["Counted", "Growing --inv Inv"] {
        let name = model.split(' ').next().unwrap();
        assert_eq!(eval(&folder, &format!("{model} --max-depth 4 --checkpoint {name}")).code, 152);

        let resumed = eval(&folder, &format!("{model} --resume {name}"));
        assert_eq!(answer(&resumed), answer(&eval(&folder, model)));
    }
}

#[test]
fn checkpoints_of_version_1_open() {
    let folder = ring();
    let cases: [(&str, &[u8]); 2] = [
        ("Ring --prop Opens", include_bytes!("../long_runs/version-1/liveness")),
        (
            "Ring --config Symmetric --prop Ends",
            include_bytes!("../long_runs/version-1/symmetry"),
        ),
    ];

    for (model, bytes) in cases {
        fs::write(folder.path().join("checkpoint"), bytes).unwrap();
        let resumed = eval(&folder, &format!("{model} --resume ."));
        assert_eq!(answer(&resumed), answer(&eval(&folder, model)));
    }
}

#[test]
fn a_checkpoint_of_another_model_is_refused_with_what_differs() {
    let folder = ring();
    eval(&folder, "Ring --max-depth 3 --checkpoint saved");

    eval(&folder, "Ring --const Limit=3 --resume saved")
        .assert_json_error(151, "Limit is 2 there and 3 here");
    eval(&folder, "Ring --inv Few --resume saved")
        .assert_json_error(151, "invariants is Sound, AtFirst there and Few here");
    eval(&folder, "Endless --checkpoint saved")
        .assert_json_error(151, "the module Endless is absent there");
    eval(&folder, "Ring --resume nowhere").assert_json_error(153, "there is no checkpoint");

    let folder =
        folder.file("Ring.tla", include_str!("../long_runs/Ring.tla").replace("@ + 1", "@ + 2"));
    eval(&folder, "Ring --resume saved").assert_json_error(151, "the module Ring is");
}

#[test]
fn a_truncated_or_altered_checkpoint_is_an_error() {
    let folder = ring();
    let mut random = fastrand::Rng::with_seed(1);
    eval(&folder, "Ring --max-depth 7 --checkpoint .");
    let path = folder.path().join("checkpoint");
    let good = fs::read(&path).unwrap();

    let mut damaged = vec![Vec::new(), good[..good.len() - 1].to_vec(), [&good[..], &[0]].concat()];
    for _ in 0..8 {
        let mut altered = good.clone();
        let at = random.usize(20..good.len());
        altered[at] ^= 1 << random.u8(..8);
        damaged.extend([altered, good[..at].to_vec()]);
    }

    for bytes in damaged {
        fs::write(&path, bytes).unwrap();
        eval(&folder, "Ring --resume .").assert_json_error(153, "it is damaged");
    }

    fs::write(&path, [&good[..16], &[9], &good[17..]].concat()).unwrap();
    eval(&folder, "Ring --resume .").assert_json_error(153, "its format has version 9");
}

#[test]
fn a_search_that_is_killed_again_and_again_ends_with_the_right_answer() {
    let folder = ring();
    let mut random = fastrand::Rng::with_seed(2);
    let model = "Ring --const Limit=3";
    let saved = folder.path().join("saved/checkpoint");
    let partial = folder.path().join("saved/checkpoint.partial");
    assert_eq!(eval(&folder, &format!("{model} --max-depth 3 --checkpoint saved")).code, 152);

    let mut during_a_save = 0;
    for turn in 0..20 {
        let before = fs::metadata(&saved).unwrap().len();
        let _ = fs::remove_file(&partial);
        let mut process =
            Process::eval(&folder, &format!("{model} --resume saved --checkpoint-every 0"));
        while !partial.exists() && process.is_running() {
            std::thread::yield_now();
        }

        // Every other kill comes soon, to fall within the save that has just begun.
        let longest = if turn % 2 == 0 { 500 } else { 100_000 };
        std::thread::sleep(Duration::from_micros(random.u64(..longest)));
        drop(process);

        during_a_save += usize::from(partial.exists());
        assert!(fs::metadata(&saved).unwrap().len() >= before / 2);
    }

    assert!(during_a_save > 0);
    let resumed = eval(&folder, &format!("{model} --resume saved"));
    assert_eq!(answer(&resumed), answer(&eval(&folder, model)));
}

#[test]
#[cfg(unix)]
fn a_full_disk_loses_no_checkpoint() {
    let folder = ring();
    eval(&folder, "Ring --max-depth 3 --checkpoint saved");
    let cramped = |args| Process::eval_after("trap '' XFSZ; ulimit -f 8", &folder, args).wait();
    let good = fs::read(folder.path().join("saved/checkpoint")).unwrap();

    cramped("Ring --resume saved --max-depth 12")
        .assert_json_error(153, "cannot write a checkpoint in saved");
    assert_eq!(fs::read(folder.path().join("saved/checkpoint")).unwrap(), good);

    let carried_on = Process::eval_after(
        "trap '' XFSZ; ulimit -f 40",
        &folder,
        "Ring --resume saved --checkpoint-every 0",
    )
    .wait();
    assert_eq!((carried_on.code, carried_on.json()["distinct"].as_u64()), (0, Some(5488)));
    assert!(warning(&carried_on, "checkpoint").contains("cannot write"));
    assert_eq!(answer(&eval(&folder, "Ring --resume saved")), answer(&eval(&folder, "Ring")));
}

#[test]
fn a_fresh_start_does_not_replace_a_later_checkpoint() {
    let folder = ring();
    eval(&folder, "Ring --max-depth 9 --checkpoint saved");
    eval(&folder, "Ring --max-depth 3 --checkpoint saved");
    assert!(eval(&folder, "Ring --resume saved").stderr.contains("at depth 9"));
}

#[test]
#[cfg(unix)]
fn a_signal_saves_the_search_and_names_the_variable_that_grows() {
    for signal in ["INT", "TERM"] {
        let folder = ring();
        eval(&folder, "Endless --max-states 3000 --checkpoint first");
        let process = Process::eval(
            &folder,
            "Endless --resume first --checkpoint second --checkpoint-every 0.05",
        );
        await_file(&folder.path().join("second/checkpoint"));

        process.signal(signal);
        let stopped = process.wait();
        assert_eq!((stopped.code, stopped.json()["result"].as_str()), (152, Some("incomplete")));
        assert!(warning(&stopped, "growing").contains("the variable turns keeps"));

        let resumed = eval(&folder, "Endless --resume second --max-states 0");
        assert_eq!(resumed.json()["distinct"], stopped.json()["distinct"]);
    }
}

#[test]
fn a_search_that_cannot_keep_within_its_memory_is_incomplete() {
    let stopped = eval(&ring(), "Endless --memory 1M");
    assert_eq!((stopped.code, stopped.json()["result"].as_str()), (152, Some("incomplete")));
    assert!(warning(&stopped, "memory").contains("budget of 1.0 MiB"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_search_that_outgrows_its_memory_moves_to_disk() {
    // 160,000 states of 50 words take 64 MB. The budget is too small if freed memory counts as
    // used.
    let spare: Vec<String> = (0..48).map(|number| format!("v{number}")).collect();
    let spec = format!(
        "EXTENDS Naturals\nVARIABLES x, y, {0}\nInit == x = 0 /\\ y = 0 /\\ {1} = 0\n\
         Turn(a, b) == a' = (a + 1) % 400 /\\ UNCHANGED <<b, {0}>>\n\
         Next == Turn(x, y) \\/ Turn(y, x)\nFar == x + y < 798",
        spare.join(", "),
        spare.join(" = 0 /\\ ")
    );

    let folder = ring().module("Wide", &spec);
    let stopped = eval(
        &folder,
        "Wide --inv Far --memory 56M --workers 2 --max-depth 700 --checkpoint saved",
    );
    assert!(
        stopped.stderr.contains("states move to disk") && stopped.code == 152,
        "{}",
        stopped.text()
    );

    let resumed = eval(&folder, "Wide --inv Far --memory 56M --workers 2 --resume saved");
    assert!(resumed.stderr.contains("states move to disk"), "{}", resumed.stderr);
    let report = resumed.json();
    assert_eq!((resumed.code, report["distinct"].as_u64()), (12, Some(160_000)));
    assert_eq!(report["trace"].as_array().unwrap().len(), 799);
}
