//! Signals that stop a run, and signals that were ignored when it started.
#![cfg(unix)]

use crate::process::{Process, await_file, ring};

const ENDLESS: &str = "Endless --workers 1 --checkpoint saved --checkpoint-every 0.05";

#[test]
fn a_hangup_stops_a_search() {
    let folder = ring();
    let process = Process::eval(&folder, ENDLESS);
    await_file(&folder.path().join("saved/checkpoint"));

    process.signal("HUP");
    let stopped = process.wait();
    assert_eq!((stopped.code, stopped.json()["result"].as_str()), (152, Some("incomplete")));
}

#[test]
fn an_ignored_signal_stays_ignored() {
    for (ignored, heeded) in [("HUP", "TERM"), ("INT", "HUP"), ("TERM", "INT")] {
        let folder = ring();
        let checkpoint = folder.path().join("saved/checkpoint");
        let mut process = Process::eval_after(&format!("trap '' {ignored}"), &folder, ENDLESS);
        await_file(&checkpoint);

        // A search that has been stopped saves at most twice more.
        process.signal(ignored);
        for _ in 0..3 {
            std::fs::remove_file(&checkpoint).unwrap();
            while !checkpoint.exists() {
                assert!(process.is_running(), "{ignored} stopped the search");
                std::thread::sleep(std::time::Duration::from_millis(5));
            }
        }

        process.signal(heeded);
        assert_eq!(process.wait().code, 152);
    }
}
